# Language level, warnings and optimisation for every target.
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

# No function that passes a vector register leaves its file, so their calling convention is moot.
add_compile_options(-Wno-psabi)
if(COUPLET_WERROR)
    add_compile_options(-Wall -Wextra -Werror)
endif()
# Collecting its garbage takes GCC a tenth of its time, and a library needs under 1.5 GB without.
add_compile_options(-fvisibility-inlines-hidden $<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=1000000>)
# Unoptimised, GCC 12 cannot compile the prefetches in Eigen's vector code.
add_compile_definitions($<$<CONFIG:Debug>:EIGEN_DONT_VECTORIZE>)
if(COUPLET_NATIVE)
    add_compile_options(-march=native)
endif()

# What lets loops over fields vectorise: sums may be reordered and branches become selects.
# NaN and infinity keep their meaning, because the divergence check depends on them.
set(COUPLET_KERNEL_OPTIONS
    $<$<CONFIG:Release>:-O3>
    -fno-math-errno -fno-trapping-math -fno-signed-zeros -fassociative-math)

# For couplet_optimise.
set(COUPLET_OPTIONS_Kernels ${COUPLET_KERNEL_OPTIONS})
set(COUPLET_OPTIONS_Light $<$<CONFIG:Release>:-O1>)
