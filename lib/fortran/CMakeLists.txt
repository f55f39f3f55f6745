ngspm_shared_library(fortran c_interface.f90 ngspm.f90)
set(modules ${CMAKE_CURRENT_BINARY_DIR}/modules)
file(MAKE_DIRECTORY ${modules})
set_target_properties(ngspm_fortran PROPERTIES Fortran_MODULE_DIRECTORY ${modules})
target_include_directories(ngspm_fortran INTERFACE
  $<BUILD_INTERFACE:${modules}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/ngspm/fortran>)
target_link_libraries(ngspm_fortran PUBLIC ngspm_c)

# A .mod file suits only the compiler that made it; the sources are there for the others.
if(NGSPM_INSTALL)
  install(FILES ${modules}/ngspm.mod c_interface.f90 ngspm.f90 DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ngspm/fortran)
endif()
