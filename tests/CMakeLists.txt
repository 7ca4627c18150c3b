find_package(GTest REQUIRED)
include(GoogleTest)

# Tests are compiled lightly optimised and in batches: most of their build time is GoogleTest's headers.
function(couplet_tests name folder)
    file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/*.cpp)
    if(NOT sources)
        return()
    endif()
    add_executable(${name} ${sources})
    couplet_unity(${name})
    target_compile_options(${name} PRIVATE -O0)
    target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    target_link_libraries(${name} PRIVATE GTest::gtest_main GTest::gmock ${ARGN})
    gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST PROPERTIES ENVIRONMENT OMP_NUM_THREADS=1)
endfunction()

couplet_tests(coreTests unit/core Couplet::core rapidcheck)
couplet_tests(meshTests unit/mesh Couplet::mesh rapidcheck)
couplet_tests(fieldsTests unit/fields Couplet::fields rapidcheck)
couplet_tests(linearTests unit/linear Couplet::linear)
couplet_tests(finiteVolumeTests unit/finiteVolume Couplet::finiteVolume)
couplet_tests(thermoTests unit/thermo Couplet::thermo)
couplet_tests(turbulenceTests unit/turbulence Couplet::turbulence)
couplet_tests(flowTests unit/flow Couplet::postProcessing)

# Programs that the tests and benchmarks run.
find_package(benchmark REQUIRED)
couplet_application(tests/applications/spoiled Couplet::postProcessing)
couplet_application(tests/benchmarks/kernels Couplet::finiteVolume benchmark::benchmark)
target_include_directories(kernels PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_options(kernels PRIVATE ${COUPLET_KERNEL_OPTIONS})
set_target_properties(kernels PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)

# These are built elsewhere. This target only tells clang-tidy and editors how to read them.
file(GLOB builtElsewhere CONFIGURE_DEPENDS ../docs/examples/*.cpp ../etc/solverTemplate/*.cpp fuzz/*/*.cpp)
add_library(builtElsewhere OBJECT EXCLUDE_FROM_ALL ${builtElsewhere})
target_link_libraries(builtElsewhere PRIVATE Couplet::run)

# Tests that run whole cases. Debian's own Python is the one that sees python3-numpy.
file(GLOB caseTests CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/cases/test_*.py)
foreach(script IN LISTS caseTests)
    cmake_path(GET script STEM name)
    add_test(NAME cases.${name} COMMAND /usr/bin/python3 -B -m support ${script}
             WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
    set_tests_properties(cases.${name} PROPERTIES ENVIRONMENT COUPLET_BIN=${PROJECT_BINARY_DIR}/bin
                         SKIP_RETURN_CODE 77)
endforeach()
