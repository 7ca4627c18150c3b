# How a folder becomes a library or an application.
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_BUILD_RPATH_USE_ORIGIN ON)
set(CMAKE_LINK_DEPENDS_NO_SHARED ON)

# The libraries and applications, without the tests.
add_custom_target(couplet)

# couplet_library(finiteVolume [KERNELS] PUBLIC ... PRIVATE ...) builds src/finiteVolume into
# libcoupletFiniteVolume.so, known as Couplet::finiteVolume. KERNELS marks numerical code.
function(couplet_library folder)
    cmake_parse_arguments(ARG "KERNELS" "" "PUBLIC;PRIVATE" ${ARGN})
    string(SUBSTRING ${folder} 0 1 initial)
    string(SUBSTRING ${folder} 1 -1 rest)
    string(TOUPPER ${initial} initial)
    set(target couplet${initial}${rest})

    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/${folder}/*.cpp)
    add_library(${target} SHARED ${sources})
    add_library(Couplet::${folder} ALIAS ${target})
    add_dependencies(couplet ${target})
    target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>)
    target_link_libraries(${target} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
    target_compile_options(${target} PRIVATE -fno-semantic-interposition)
    if(ARG_KERNELS)
        target_compile_options(${target} PRIVATE ${COUPLET_KERNEL_OPTIONS})
    endif()
endfunction()

# couplet_application(applications/solvers/simple LIBRARY...) builds that folder into bin/simple.
function(couplet_application folder)
    get_filename_component(name ${folder} NAME)
    file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.cpp)
    add_executable(${name} ${sources})
    add_dependencies(couplet ${name})
    target_link_libraries(${name} PRIVATE ${ARGN})
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endfunction()
