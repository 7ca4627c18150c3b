cmake_minimum_required(VERSION 3.25)
project(Couplet VERSION 0.1.0 LANGUAGES C CXX)

option(COUPLET_NATIVE "Optimise for the processor of this machine" ON)
option(COUPLET_WERROR "Turn warnings on, as errors" OFF)
option(COUPLET_UNITY "Compile the files of each library together" ON)
option(COUPLET_TESTS "Build the tests" OFF)
option(COUPLET_FUZZ "Build the fuzz target, for tests/fuzz/Allrun" OFF)

include(cmake/Compiler.cmake)
include(cmake/Targets.cmake)
include(cmake/Optional.cmake)

find_package(Boost REQUIRED COMPONENTS program_options)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(ZLIB REQUIRED)
find_library(MUPARSER_LIBRARY muparser REQUIRED)

# Each library may include only from those above it.
couplet_library(core PUBLIC fmt::fmt
    LIGHT [C-Z] code dictionary time "syntax/(Dir|Mac|Pa|Pr|Un)" "io/(Pro|Run|Sta|Text)"
    PRIVATE Boost::program_options ZLIB::ZLIB ${MUPARSER_LIBRARY} ${CMAKE_DL_LIBS})
target_link_libraries(coupletCore PRIVATE OpenMP::OpenMP_CXX)
target_compile_definitions(coupletCoreLight PRIVATE COUPLET_VERSION="${PROJECT_VERSION}")
include(cmake/Snippets.cmake)
couplet_library(mesh LIGHT preparation interfaces/Interface moving/Shared PUBLIC Couplet::core PRIVATE Eigen3::Eigen)
couplet_library(fields LIGHT code conditions functions io PUBLIC Couplet::mesh PRIVATE Boost::headers)
couplet_library(linear KERNELS PUBLIC Couplet::fields PRIVATE Eigen3::Eigen)
# GCC 12 finds fault with its own AVX-512 intrinsics, where Eigen's products inline them.
target_compile_options(coupletLinear PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-uninitialized$<SEMICOLON>-Wno-maybe-uninitialized>)
couplet_library(finiteVolume KERNELS LIGHT "controls/[CST]" schemes/Scheme PUBLIC Couplet::linear)
couplet_library(thermo KERNELS PUBLIC Couplet::finiteVolume)
couplet_library(scalarTransport KERNELS PUBLIC Couplet::finiteVolume)
couplet_library(sources KERNELS PUBLIC Couplet::thermo Couplet::scalarTransport)
couplet_library(turbulence KERNELS LIGHT input conditions/Atm conditions/Inlets walls/Periodic PUBLIC Couplet::thermo)
# GCC runs out of memory when it spells out the types of their deepest formulas for the debugger.
target_compile_options(coupletSources PRIVATE $<$<CONFIG:Debug>:-g0>)
target_compile_options(coupletTurbulence PRIVATE $<$<CONFIG:Debug>:-g0>)
couplet_library(flow KERNELS PUBLIC Couplet::turbulence Couplet::sources)
couplet_library(acceleration KERNELS PUBLIC Couplet::flow)
couplet_library(motion LIGHT [A-Za-z] PUBLIC Couplet::flow PRIVATE Boost::headers Eigen3::Eigen)
couplet_library(run LIGHT [A-Za-z] PUBLIC Couplet::acceleration Couplet::motion PRIVATE Boost::headers)
couplet_library(postProcessing LIGHT [A-Za-z] PUBLIC Couplet::run)
# A solver calls nothing in it by name, so the linker would otherwise leave it out.
target_link_options(coupletPostProcessing INTERFACE LINKER:--no-as-needed)

foreach(solver simple simpleC simpleR piso limpo variableDensityCavity)
    couplet_application(applications/solvers/${solver} Couplet::postProcessing)
endforeach()

couplet_application(applications/utilities/newSolver Couplet::core)
couplet_application(applications/utilities/potentialFlow Couplet::run)
include(cmake/OpenFoamNames.cmake)

# These two libraries are loaded on demand. A run that needs one that is absent says so.
couplet_optional(MPI "there is no -parallel")
if(TARGET Optional::MPI)
    couplet_library(mpi PRIVATE Couplet::core Optional::MPI)
endif()
couplet_optional(hypre "there is no BoomerAMG")
if(TARGET Optional::hypre)
    couplet_library(hypre PRIVATE Couplet::core Optional::hypre)
endif()

# The solvers never load VTK.
couplet_optional(VTK "caseToVTK, caseReport and compareAlgorithms are not built")
if(TARGET Optional::VTK)
    couplet_library(visual LIGHT [A-Za-z] PUBLIC Couplet::postProcessing PRIVATE Optional::VTK)
    foreach(utility caseToVTK caseReport compareAlgorithms)
        couplet_application(applications/utilities/${utility} Couplet::visual)
    endforeach()
endif()

set(complete ON)
if(COUPLET_LEFT_OUT)
    set(complete OFF)
endif()
set(COUPLET_COMPLETE ${complete} CACHE INTERNAL "Whether every optional part is built")

include(cmake/Released.cmake)
include(cmake/Install.cmake)

if(COUPLET_FUZZ)
    couplet_application(tests/fuzz/readers Couplet::fields -fsanitize=fuzzer)
endif()
if(COUPLET_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
