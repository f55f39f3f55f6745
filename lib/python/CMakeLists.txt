find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(pybind11 2.9 REQUIRED CONFIG)

# The package is put together in python/ngspm under the build folder. It holds the libraries' code
# itself, so that it needs none of their files.
set(package ${PROJECT_BINARY_DIR}/python/ngspm)
Python_add_library(_ngspm MODULE WITH_SOABI bindings/core.cpp bindings/tomography.cpp)
if(NGSPM_GEO)
  target_sources(_ngspm PRIVATE bindings/files.cpp bindings/picks.cpp bindings/stored.cpp
                               bindings/surveys.cpp)
endif()
ngspm_configure(_ngspm)
ngspm_build_by_folder(_ngspm)
set_target_properties(_ngspm PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
target_link_libraries(_ngspm PRIVATE pybind11::headers ngspm_static Eigen3::Eigen)
target_compile_options(_ngspm PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_options(_ngspm PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)
target_compile_definitions(_ngspm PRIVATE $<$<BOOL:${NGSPM_GEO}>:NGSPM_WITH_GEO>)

file(GLOB files RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/ngspm CONFIGURE_DEPENDS ngspm/*.py)
foreach(file ${files} _ngspm.pyi py.typed)
  configure_file(ngspm/${file} ${package}/${file} COPYONLY)
endforeach()
