# How every target of the project is compiled. Nothing here reaches a parent project.

function(ngspm_configure target)
  target_compile_features(${target} PRIVATE cxx_std_20)
  set_target_properties(${target} PROPERTIES
    CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON
    CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wno-psabi -fno-math-errno)
  # GCC 12 sees overruns in the standard library's strings and vectors that are not there.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict -Wno-array-bounds>)
  if(NGSPM_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=${NGSPM_SANITIZE} -fno-sanitize-recover=all)
    target_link_options(${target} PRIVATE -fsanitize=${NGSPM_SANITIZE})
  endif()
endfunction()

# Compiles each folder of a target as one file, since most of a compiler's time goes to templates that
# the files share. CMAKE_UNITY_BUILD=OFF turns that off. A file with options of its own stays alone.
function(ngspm_build_by_folder target)
  if(DEFINED CMAKE_UNITY_BUILD AND NOT CMAKE_UNITY_BUILD)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(RELATIVE_PATH source OUTPUT_VARIABLE path)
    string(REGEX MATCH "^(src/)?[a-z]+/" folder ${path})
    string(MAKE_C_IDENTIFIER "of_${folder}" group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

# For a library of many folders. Outside the march, -O2 is as good as -O3, and every file needs these
# headers. CMAKE_DISABLE_PRECOMPILE_HEADERS turns them off.
function(ngspm_build_quickly target)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O2>)
  target_precompile_headers(${target} PRIVATE
    <algorithm> <filesystem> <fstream> <functional> <map> <memory> <optional> <set> <sstream> <Eigen/Core> ${ARGN})
endfunction()

# Makes ngspm_NAME a versioned shared library, known as ngspm::NAME, that exports only its API.
function(ngspm_shared_library name)
  add_library(ngspm_${name} SHARED ${ARGN})
  add_library(ngspm::${name} ALIAS ngspm_${name})
  set_target_properties(ngspm_${name} PROPERTIES
    EXPORT_NAME ${name} VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
    INSTALL_RPATH "$ORIGIN")
  if(NOT name STREQUAL "fortran")
    ngspm_configure(ngspm_${name})
    target_include_directories(ngspm_${name} PUBLIC
      $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
      target_link_options(ngspm_${name} PRIVATE
        "LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map" "LINKER:--exclude-libs,ALL")
    endif()
  endif()
  if(NGSPM_INSTALL)
    install(TARGETS ngspm_${name} EXPORT ngspm)
    if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/include)
      install(DIRECTORY include/ TYPE INCLUDE)
    endif()
  endif()
endfunction()

# Compiles a library's sources once. ngspm_NAME_objects goes into the shared library, and
# ngspm_NAME_inside lets the unit tests and the other libraries use what that hides.
function(ngspm_sources name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "WITHOUT" "NEEDS")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
  if(arg_WITHOUT)
    list(FILTER sources EXCLUDE REGEX "/src/${arg_WITHOUT}[^/]*$")
  endif()
  add_library(ngspm_${name}_objects OBJECT ${sources})
  add_library(ngspm_${name}_inside STATIC $<TARGET_OBJECTS:ngspm_${name}_objects>)
  ngspm_configure(ngspm_${name}_objects)
  ngspm_build_by_folder(ngspm_${name}_objects)
  foreach(target ngspm_${name}_objects ngspm_${name}_inside)
    target_include_directories(${target} PUBLIC include src)
    target_link_libraries(${target} PUBLIC ${arg_NEEDS})
  endforeach()
  target_link_libraries(ngspm_static INTERFACE $<LINK_ONLY:ngspm_${name}_inside>)
  target_include_directories(ngspm_static INTERFACE ${CMAKE_CURRENT_SOURCE_DIR}/include)
endfunction()

# All the libraries' code, with their public headers and no others, for the program and for Python.
add_library(ngspm_static INTERFACE)

# Puts a library's objects and headers into the shared library ngspm::geo.
function(ngspm_join_geo name)
  target_sources(ngspm_geo PRIVATE $<TARGET_OBJECTS:ngspm_${name}_objects>)
  target_include_directories(ngspm_geo PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
  if(NGSPM_INSTALL)
    install(DIRECTORY include/ TYPE INCLUDE)
  endif()
endfunction()

# For numerical code under the sanitizers. Coverage counters and checks on every pointer keep Eigen
# and the vectors from being inlined, at many times the cost; AddressSanitizer still sees each access.
function(ngspm_sanitize_lightly target)
  if(NGSPM_SANITIZE)
    target_compile_options(${target} PRIVATE -O2 -fno-sanitize=null,alignment,pointer-overflow,object-size,vptr
      $<$<CXX_COMPILER_ID:Clang>:-fno-sanitize=fuzzer-no-link>)
  endif()
  if(NGSPM_SANITIZE MATCHES address)
    target_compile_options(${target} PRIVATE -fno-sanitize-address-use-after-scope)
  endif()
endfunction()
