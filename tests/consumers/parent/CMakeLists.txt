# A project that takes ngspm in with FetchContent, and checks that nothing of its own has changed.
cmake_minimum_required(VERSION 3.22)
project(parent CXX)

set(NGSPM_GEO OFF)
set(CMAKE_DISABLE_FIND_PACKAGE_GDAL ON)
include(FetchContent)
FetchContent_Declare(ngspm GIT_REPOSITORY ${URL} GIT_TAG ${COMMIT})
FetchContent_MakeAvailable(ngspm)

foreach(setting CMAKE_BUILD_TYPE CMAKE_CXX_FLAGS CMAKE_CXX_STANDARD CMAKE_RUNTIME_OUTPUT_DIRECTORY
                CMAKE_EXPORT_COMPILE_COMMANDS CMAKE_INSTALL_LIBDIR BUILD_TESTING CPACK_GENERATOR)
  if(${setting})
    message(FATAL_ERROR "ngspm has set ${setting} in its parent")
  endif()
endforeach()

add_executable(shale ${ngspm_SOURCE_DIR}/examples/shale.cpp)
target_link_libraries(shale ngspm::core)
