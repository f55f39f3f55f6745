ngspm_sources(tomography NEEDS ngspm_core_inside)
target_compile_options(ngspm_tomography_objects PRIVATE $<$<CONFIG:Release>:-O2>)
ngspm_sanitize_lightly(ngspm_tomography_objects)

# The API comes from the shared core; the archive after it adds the hidden pieces.
ngspm_shared_library(tomography $<TARGET_OBJECTS:ngspm_tomography_objects>)
target_link_libraries(ngspm_tomography PUBLIC ngspm_core PRIVATE ngspm_core_inside)
