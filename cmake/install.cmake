# The package files and the .deb. Each library installs itself; see targets.cmake.
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/ngspm)
install(EXPORT ngspm NAMESPACE ngspm:: FILE ngspm-targets.cmake DESTINATION ${package_dir})
configure_package_config_file(cmake/ngspm-config.cmake.in ngspm-config.cmake INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(ngspm-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/ngspm-config.cmake ${PROJECT_BINARY_DIR}/ngspm-config-version.cmake
        DESTINATION ${package_dir})

# Relative to the file itself, so that the prefix can move.
file(RELATIVE_PATH pc_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/ngspm.pc.in ngspm.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/ngspm.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

install(FILES README.md LICENSE CITATION.cff TYPE DOC)
install(DIRECTORY docs data examples TYPE DOC PATTERN __pycache__ EXCLUDE)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The ngspm maintainers")
  set(CPACK_PACKAGE_DESCRIPTION "A library and a GDAL-style program that solve the eikonal equation on georeferenced grids.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)  # which also has the package run ldconfig
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "fonts-dejavu-core, libeigen3-dev")
  include(CPack)
endif()
