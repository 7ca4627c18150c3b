# How a folder becomes a library or an application.
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_BUILD_RPATH_USE_ORIGIN ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
set(CMAKE_LINK_DEPENDS_NO_SHARED ON)

# A library calls its own copy of a template, and not that of one which is optimised less.
set(COUPLET_OWN_FUNCTIONS LINKER:-Bsymbolic-functions)

# The libraries and applications, without the tests.
add_custom_target(couplet)

# Most of a small file's time goes to the headers and templates that its neighbours use too. So the
# files of a target are compiled as one, and the names that are private to them must differ.
function(couplet_unity target)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ${COUPLET_UNITY} UNITY_BUILD_BATCH_SIZE 0)
endfunction()

# couplet_optimise(TARGET Light|Plain|Kernels) sets how hard the compiler works on it. The targets
# of each kind share the headers that all code needs, compiled once.
function(couplet_optimise target kind)
    set(options -fPIC -fno-semantic-interposition ${COUPLET_OPTIONS_${kind}})
    target_compile_options(${target} PRIVATE ${options})
    set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE OFF)
    couplet_unity(${target})
    if(NOT COUPLET_UNITY OR kind STREQUAL Plain) # Too few to pay for it.
        return()
    endif()
    set(headers headers${kind})
    if(NOT TARGET ${headers})
        file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/Empty.cpp CONTENT "")
        add_library(${headers} OBJECT ${PROJECT_BINARY_DIR}/generated/Empty.cpp)
        target_compile_options(${headers} PRIVATE ${options})
        target_link_libraries(${headers} PRIVATE fmt::fmt)
        target_precompile_headers(${headers} PRIVATE <algorithm> <charconv> <cmath> <filesystem>
            <functional> <map> <memory> <numeric> <optional> <ranges> <set> <sstream> <fmt/core.h>)
    endif()
    target_precompile_headers(${target} REUSE_FROM ${headers})
endfunction()

# A second copy of a library, with AVX2 and FMA. The loader prefers it where the processor has them.
function(couplet_vector_twin target)
    set(folder lib/glibc-hwcaps/x86-64-v3)
    set(twin ${target}Vector)
    add_library(${twin} SHARED ${ARGN})
    add_dependencies(couplet ${twin})
    couplet_unity(${twin})
    target_link_options(${twin} PRIVATE ${COUPLET_OWN_FUNCTIONS})
    get_target_property(libraries ${target} LINK_LIBRARIES)
    target_link_libraries(${twin} PRIVATE ${libraries})
    target_compile_options(${twin} PRIVATE
        $<TARGET_PROPERTY:${target},COMPILE_OPTIONS> -march=x86-64-v3)
    set_target_properties(${twin} PROPERTIES OUTPUT_NAME ${target}
        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${folder} INSTALL_RPATH $ORIGIN/../..)
    install(TARGETS ${twin} LIBRARY DESTINATION ${folder})
endfunction()

# Moves the files of `list` whose paths match `pattern` into the objects `part`, which are optimised
# lightly. The other arguments are the libraries that they use.
function(couplet_light_part part list pattern)
    set(light ${${list}})
    list(FILTER light INCLUDE REGEX "${pattern}")
    list(REMOVE_ITEM ${list} ${light})
    add_library(${part} OBJECT ${light})
    couplet_optimise(${part} Light)
    target_include_directories(${part} PRIVATE ${PROJECT_SOURCE_DIR}/src)
    target_link_libraries(${part} PRIVATE ${ARGN})
    set(${list} ${${list}} $<TARGET_OBJECTS:${part}> PARENT_SCOPE)
endfunction()

# couplet_library(finiteVolume [KERNELS] [LIGHT ...] PUBLIC ... PRIVATE ...) builds src/finiteVolume
# into libcoupletFiniteVolume.so, known as Couplet::finiteVolume. KERNELS marks numerical code.
# LIGHT has patterns for the paths, below that folder, of code in which a run spends little time.
function(couplet_library folder)
    cmake_parse_arguments(ARG "KERNELS" "" "LIGHT;PUBLIC;PRIVATE" ${ARGN})
    string(SUBSTRING ${folder} 0 1 initial)
    string(SUBSTRING ${folder} 1 -1 rest)
    string(TOUPPER ${initial} initial)
    set(target couplet${initial}${rest})

    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/${folder}/*.cpp)
    if(ARG_LIGHT)
        list(JOIN ARG_LIGHT "|" patterns)
        couplet_light_part(${target}Light sources "/src/${folder}/(${patterns})[A-Za-z0-9/]*[.]cpp$"
            ${ARG_PUBLIC} ${ARG_PRIVATE})
    endif()
    add_library(${target} SHARED ${sources})
    add_library(Couplet::${folder} ALIAS ${target})
    add_dependencies(couplet ${target})
    target_link_options(${target} PRIVATE ${COUPLET_OWN_FUNCTIONS})
    target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>)
    target_link_libraries(${target} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
    if(NOT ARG_KERNELS)
        couplet_optimise(${target} Plain)
    else()
        couplet_optimise(${target} Kernels)
        if(NOT COUPLET_NATIVE AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
            couplet_vector_twin(${target} ${sources})
        endif()
    endif()
    set_target_properties(${target} PROPERTIES INSTALL_RPATH $ORIGIN)
    install(TARGETS ${target} LIBRARY DESTINATION lib)
endfunction()

# A package has a man page for each program, made from its -help.
function(couplet_manual name)
    find_program(HELP2MAN help2man)
    if(COUPLET_NATIVE OR NOT HELP2MAN)
        return()
    endif()
    set(page ${PROJECT_BINARY_DIR}/generated/${name}.1)
    add_custom_command(TARGET ${name} POST_BUILD VERBATIM
        COMMAND ${HELP2MAN} --no-info "--name=part of Couplet, a finite-volume flow framework"
                --include=${PROJECT_SOURCE_DIR}/etc/manual.h2m --output=${page} $<TARGET_FILE:${name}>)
    install(FILES ${page} DESTINATION share/man/man1)
endfunction()

# couplet_application(applications/solvers/simple LIBRARY...) builds that folder into bin/simple.
function(couplet_application folder)
    get_filename_component(name ${folder} NAME)
    file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.cpp)
    add_executable(${name} ${sources})
    add_dependencies(couplet ${name})
    couplet_optimise(${name} Light)
    target_link_libraries(${name} PRIVATE ${ARGN})
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
    if(folder MATCHES "^applications/(solvers|utilities)/")
        set_target_properties(${name} PROPERTIES INSTALL_RPATH $ORIGIN/../lib)
        install(TARGETS ${name} RUNTIME DESTINATION bin)
        install(FILES etc/completion.bash DESTINATION share/bash-completion/completions RENAME ${name})
        couplet_manual(${name})
    endif()
endfunction()
