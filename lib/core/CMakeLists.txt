find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(hwy 1.0 REQUIRED)

ngspm_sources(core NEEDS Eigen3::Eigen OpenMP::OpenMP_CXX hwy::hwy)
ngspm_build_quickly(ngspm_core_objects)
ngspm_sanitize_lightly(ngspm_core_objects)
target_compile_definitions(ngspm_core_objects PRIVATE NGSPM_VERSION="${PROJECT_VERSION}")

# That leaves AVX-512, AVX2, NEON and plain code. The kernels keep vectors in structs, which the
# sizeless ones of SVE and RVV do not allow; the others would lengthen the build for little.
set(unused HWY_SSSE3 HWY_SSE4 HWY_AVX3_DL HWY_SVE HWY_SVE2 HWY_SVE_256 HWY_SVE2_128 HWY_RVV)
list(JOIN unused "|" unused)
target_compile_definitions(ngspm_core_objects PRIVATE "HWY_DISABLED_TARGETS=(${unused})")
# Plain code has one lane. Highway's other choice, an emulated vector, takes Clang many minutes.
target_compile_definitions(ngspm_core_objects PRIVATE HWY_BROKEN_EMU128=1)

# Lets a thread claim a cache line before it writes to it.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-mprfchw NGSPM_HAVE_PREFETCHW)
target_compile_options(ngspm_core_objects PRIVATE $<$<BOOL:${NGSPM_HAVE_PREFETCHW}>:-mprfchw>)

# These include themselves once for each instruction set. With a precompiled header, GCC would give
# their functions that header's level of optimisation, and leave the loops over the axes rolled.
set(vector_code src/march/kernel.cpp src/adjoint/planes.cpp src/paths/many_segments.cpp src/rays/spots.cpp
  src/rays/directions.cpp src/media/thomsen.cpp src/media/lanes.cpp)
set_source_files_properties(${vector_code} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON)

# GCC would copy a struct of vectors 16 bytes at a time. Each load of a whole vector would then wait
# for those stores to reach the cache, which slows the march by a fifth.
check_cxx_compiler_flag("-mmove-max=512 -mstore-max=512" NGSPM_HAVE_WIDE_MOVES)
if(NGSPM_HAVE_WIDE_MOVES)
  target_compile_options(ngspm_core_objects PRIVATE -mmove-max=512 -mstore-max=512)
endif()

# The march is tens of times slower unoptimised, which a parent project's debug build should not suffer.
if(NOT NGSPM_SANITIZE)
  set_source_files_properties(${vector_code} src/march/march.cpp src/march/front.cpp src/march/windows.cpp
    src/adjoint/sweep.cpp src/media/probe.cpp src/media/transverse.cpp src/media/medium.cpp src/media/sampler.cpp
    PROPERTIES COMPILE_OPTIONS -O3)
endif()

ngspm_shared_library(core $<TARGET_OBJECTS:ngspm_core_objects>)
target_compile_features(ngspm_core INTERFACE cxx_std_17)
target_link_libraries(ngspm_core PRIVATE OpenMP::OpenMP_CXX hwy::hwy INTERFACE $<BUILD_INTERFACE:Eigen3::Eigen>)
