find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.9 REQUIRED CONFIG)

# The package is put together in python/ngspm under the build folder. It holds the libraries' code
# itself, so that it needs none of their files.
set(package ${PROJECT_BINARY_DIR}/python/ngspm)
Python_add_library(_ngspm MODULE WITH_SOABI bindings.cpp)
ngspm_configure(_ngspm)
set_target_properties(_ngspm PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
target_link_libraries(_ngspm PRIVATE pybind11::headers $<IF:$<BOOL:${NGSPM_GEO}>,ngspm_geo_inside,ngspm_core_inside>)
target_link_options(_ngspm PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)
target_compile_definitions(_ngspm PRIVATE $<$<BOOL:${NGSPM_GEO}>:NGSPM_WITH_GEO>)

foreach(file __init__.py _ngspm.pyi py.typed)
  configure_file(ngspm/${file} ${package}/${file} COPYONLY)
endforeach()
