find_package(Boost 1.74 REQUIRED CONFIG COMPONENTS program_options)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(GDAL 3.6 REQUIRED)  # for --config, --formats and --version

file(GLOB sources CONFIGURE_DEPENDS cli/*.cpp verbs/*.cpp)
add_library(ngspm_verbs STATIC ${sources})
ngspm_configure(ngspm_verbs)
ngspm_build_by_folder(ngspm_verbs)
target_compile_options(ngspm_verbs PRIVATE $<$<CONFIG:Release>:-O1>)
target_include_directories(ngspm_verbs PUBLIC .)
target_link_libraries(ngspm_verbs PUBLIC ngspm_static GDAL::GDAL
  PRIVATE Boost::program_options nlohmann_json::nlohmann_json)

if(NGSPM_MPI)
  find_package(MPI QUIET COMPONENTS C)
endif()
if(NGSPM_MPI AND MPI_C_FOUND)
  set_source_files_properties(cli/cluster.cpp PROPERTIES COMPILE_DEFINITIONS "NGSPM_WITH_MPI;OMPI_SKIP_MPICXX;MPICH_SKIP_MPICXX")
  target_link_libraries(ngspm_verbs PRIVATE MPI::MPI_C)
endif()

add_executable(ngspm main.cpp)
add_executable(ngspm_describe_program describe_program.cpp)
foreach(target ngspm ngspm_describe_program)
  ngspm_configure(${target})
  target_link_libraries(${target} PRIVATE ngspm_verbs)
endforeach()

add_custom_command(OUTPUT ngspm.1 ngspm.bash COMMAND ngspm_describe_program ngspm.1 ngspm.bash DEPENDS ngspm_describe_program)
add_custom_target(ngspm_man_page ALL DEPENDS ngspm.1 ngspm.bash)

if(NGSPM_INSTALL)
  install(TARGETS ngspm)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/ngspm.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/ngspm.bash RENAME ngspm
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()
