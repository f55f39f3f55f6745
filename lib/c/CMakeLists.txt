ngspm_shared_library(c src/ngspm_c.cpp)
target_link_libraries(ngspm_c PRIVATE ngspm_core)
