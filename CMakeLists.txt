cmake_minimum_required(VERSION 3.25)
project(Couplet VERSION 0.1.0 LANGUAGES C CXX)

option(COUPLET_NATIVE "Optimise for the processor of this machine" ON)
option(COUPLET_WERROR "Treat warnings as errors" OFF)
option(COUPLET_TESTS "Build the tests" OFF)
option(COUPLET_FUZZ "Build the fuzz target, for tests/fuzz/Allrun" OFF)

include(cmake/Compiler.cmake)
include(cmake/Targets.cmake)

find_package(Boost REQUIRED COMPONENTS program_options)
find_package(fmt REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(ZLIB REQUIRED)
find_library(MUPARSER_LIBRARY muparser REQUIRED)

# Each library may include only from those above it.
couplet_library(core PUBLIC fmt::fmt
    PRIVATE Boost::program_options ZLIB::ZLIB ${MUPARSER_LIBRARY} OpenMP::OpenMP_CXX)
couplet_library(mesh PUBLIC Couplet::core)
couplet_library(fields PUBLIC Couplet::mesh)
couplet_library(linear KERNELS PUBLIC Couplet::fields)
couplet_library(finiteVolume KERNELS PUBLIC Couplet::linear)
couplet_library(thermo KERNELS PUBLIC Couplet::finiteVolume)
couplet_library(turbulence KERNELS PUBLIC Couplet::thermo)
couplet_library(flow KERNELS PUBLIC Couplet::turbulence)
couplet_library(postProcessing PUBLIC Couplet::flow)
# A solver calls nothing in it by name, so the linker would otherwise leave it out.
target_link_options(coupletPostProcessing INTERFACE LINKER:--no-as-needed)
include(cmake/Parallel.cmake)
set_source_files_properties(src/core/CommandLine.cpp
    PROPERTIES COMPILE_DEFINITIONS COUPLET_VERSION="${PROJECT_VERSION}")

foreach(solver simple simpleC simpleR piso limpo variableDensityCavity)
    couplet_application(applications/solvers/${solver} Couplet::postProcessing)
endforeach()

couplet_application(applications/utilities/newSolver Couplet::core)

# The solvers build without VTK, and never load it.
find_package(VTK 9 QUIET COMPONENTS CommonCore CommonDataModel FiltersCore FiltersFlowPaths IOCore IOXML)
if(VTK_FOUND)
    couplet_library(visual PUBLIC Couplet::postProcessing PRIVATE ${VTK_LIBRARIES})
    foreach(utility caseToVTK caseReport compareAlgorithms)
        couplet_application(applications/utilities/${utility} Couplet::visual)
    endforeach()
else()
    message(STATUS "VTK 9 was not found, so caseToVTK, caseReport and compareAlgorithms are not built")
endif()

set(complete OFF)
if(TARGET coupletVisual AND TARGET coupletHypre)
    set(complete ON)
endif()
set(COUPLET_COMPLETE ${complete} CACHE INTERNAL "Whether every optional part is built")

include(cmake/Install.cmake)

if(COUPLET_FUZZ)
    couplet_application(tests/fuzz/readers Couplet::fields -fsanitize=fuzzer)
endif()
if(COUPLET_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
