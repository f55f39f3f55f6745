find_path(NGSPM_XXHASH xxhash.h REQUIRED)

ngspm_sources(survey NEEDS ngspm_geo_inside ngspm_tomography_inside)
ngspm_join_geo(survey)
target_link_libraries(ngspm_geo PUBLIC ngspm_tomography PRIVATE ngspm_tomography_inside)
target_compile_options(ngspm_survey_objects PRIVATE $<$<CONFIG:Release>:-O2>)
target_include_directories(ngspm_survey_objects SYSTEM PRIVATE ${NGSPM_XXHASH})
