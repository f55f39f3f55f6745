find_package(Boost 1.74 REQUIRED CONFIG COMPONENTS unit_test_framework)
find_package(hwy REQUIRED)
find_package(Threads REQUIRED)

# Against the shared libraries, and so only through what they export.
file(GLOB sources CONFIGURE_DEPENDS analytic/*.cpp)
add_executable(core_tests ${sources})
ngspm_configure(core_tests)
ngspm_build_by_folder(core_tests)
target_compile_options(core_tests PRIVATE -O1 -Wno-missing-field-initializers -Wno-sign-compare)
ngspm_sanitize_lightly(core_tests)
target_precompile_headers(core_tests PRIVATE analytic/support.hpp)
set_source_files_properties(analytic/main.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(core_tests PRIVATE ngspm::core ngspm::tomography ngspm::c Boost::unit_test_framework hwy::hwy
  Threads::Threads)

# This case runs alone: threads that wait for each other crawl while other tests hold the cores.
set(threads properties/any_thread_count_gives_the_same_bits)
add_test(NAME core.threads COMMAND core_tests --run_test=${threads})
set_tests_properties(core.threads PROPERTIES RUN_SERIAL ON)
foreach(suite media earth fronts windows robustness rough cells surfaces phases properties rays sensitivities
              gradients tomography interface constants)
  add_test(NAME core.${suite} COMMAND core_tests --run_test=${suite} --run_test=!${threads})
endforeach()
foreach(target narrowest middle)
  # Convergence takes large grids, and says nothing more about the vector code.
  add_test(NAME core.${target}_vectors COMMAND core_tests --run_test=!media/gradients_converge_at_second_order
                                                --run_test=!${threads})
  set_tests_properties(core.${target}_vectors PROPERTIES ENVIRONMENT NGSPM_TEST_TARGET=${target})
endforeach()

# The parts, one at a time, through their private headers.
file(GLOB sources CONFIGURE_DEPENDS unit/*.cpp)
if(NOT NGSPM_GEO)
  list(FILTER sources EXCLUDE REGEX resampling)
endif()
add_executable(unit_tests ${sources})
ngspm_configure(unit_tests)
ngspm_build_by_folder(unit_tests)
target_compile_options(unit_tests PRIVATE -O1 -Wno-missing-field-initializers -Wno-sign-compare)
ngspm_sanitize_lightly(unit_tests)
target_include_directories(unit_tests PRIVATE .)
target_precompile_headers(unit_tests PRIVATE analytic/support.hpp)
set_source_files_properties(unit/main.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(unit_tests PRIVATE $<IF:$<BOOL:${NGSPM_GEO}>,ngspm_geo_inside,ngspm_core_inside>
  Boost::unit_test_framework)
add_test(NAME units COMMAND unit_tests)

if(NOT TARGET ngspm)
  return()
endif()

add_executable(fuzz_seeded fuzz/seeded.cpp fuzz/parsers.cpp)
set(fuzzers fuzz_seeded)
if(NGSPM_SANITIZE MATCHES fuzzer-no-link)
  add_executable(fuzz_parsers fuzz/parsers.cpp)
  target_link_options(fuzz_parsers PRIVATE -fsanitize=fuzzer)
  list(APPEND fuzzers fuzz_parsers)
endif()
foreach(target IN LISTS fuzzers)
  ngspm_configure(${target})
  target_compile_options(${target} PRIVATE -O1 -Wno-missing-field-initializers)
  target_link_libraries(${target} PRIVATE ngspm_survey_inside)
endforeach()
add_test(NAME parsers.seeded COMMAND fuzz_seeded)
set_tests_properties(parsers.seeded PROPERTIES TIMEOUT 120)

# Never built: this gives the linters these programs' flags. The tests build them against an installed prefix.
file(GLOB examples ${PROJECT_SOURCE_DIR}/examples/*.c ${PROJECT_SOURCE_DIR}/examples/*.cpp
     released/*/*.c released/*/*.cpp)
add_library(examples OBJECT EXCLUDE_FROM_ALL ${examples})
target_link_libraries(examples PRIVATE ngspm::geo ngspm::c)

# The program is tested from Python, whose netCDF4, GDAL and pyproj make and check its files.
find_package(Python REQUIRED COMPONENTS Interpreter)
file(GLOB suites RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS program/test_*.py released/test_*.py)
if(NOT NGSPM_PYTHON OR NOT NGSPM_FORTRAN)
  list(FILTER suites EXCLUDE REGEX "python|linking|libraries")
endif()
set(environment NGSPM_BUILD=${PROJECT_BINARY_DIR} PYTHONPATH=${PROJECT_BINARY_DIR}/python PYTHONDONTWRITEBYTECODE=1)
if(NGSPM_SANITIZE)
  list(APPEND environment NGSPM_SANITIZED=1)
endif()
if(NOT NGSPM_MPI)
  list(APPEND environment NGSPM_WITHOUT_MPI=1)
endif()
foreach(suite IN LISTS suites)
  string(REGEX REPLACE "/test_(.*)\\.py" ".\\1" name ${suite})
  add_test(NAME ${name} COMMAND Python::Interpreter -m pytest -q -p no:cacheprovider
                                --confcutdir=${CMAKE_CURRENT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/${suite})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}")
endforeach()
