"""The time to a receiver through a tilted shale whose speed rises with depth."""
import numpy as np

import ngspm

x, z = np.arange(201) * 10.0, np.arange(101) * 10.0
model = ngspm.Model({"z": z, "x": x}, vp=2000 + 0.5 * z[:, None], epsilon=0.2, delta=0.2, tilt=30)

times = ngspm.solve(model, (500, 100))
print(f"{times.at((1755, 605)):.7f}")
