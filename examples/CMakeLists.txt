# Builds the examples against an installed ngspm:
#   cmake -S examples -B build-examples -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build-examples
cmake_minimum_required(VERSION 3.22)
project(ngspm_examples C CXX)

find_package(ngspm REQUIRED)

add_executable(shale_cpp shale.cpp)
target_link_libraries(shale_cpp ngspm::core)

add_executable(crosswell crosswell.cpp)
target_link_libraries(crosswell ngspm::core)

add_executable(shale_c shale.c)
target_link_libraries(shale_c ngspm::c)

if(TARGET ngspm::geo)
  add_executable(files files.cpp)
  target_link_libraries(files ngspm::geo)
  add_executable(stations stations.cpp)
  target_link_libraries(stations ngspm::geo)
endif()

if(TARGET ngspm::fortran)
  enable_language(Fortran)
  add_executable(shale_fortran shale.f90)
  target_link_libraries(shale_fortran ngspm::fortran)
endif()
