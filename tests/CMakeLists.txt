find_package(GTest REQUIRED)
include(GoogleTest)

# Tests are compiled lightly optimised and in batches: most of their build time is GoogleTest's headers.
function(couplet_tests name folder)
    file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/*.cpp)
    if(NOT sources)
        return()
    endif()
    add_executable(${name} ${sources})
    target_compile_options(${name} PRIVATE -O0)
    target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    target_link_libraries(${name} PRIVATE GTest::gtest_main GTest::gmock ${ARGN})
    gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST PROPERTIES ENVIRONMENT OMP_NUM_THREADS=1)
endfunction()

couplet_tests(coreTests unit/core Couplet::core rapidcheck)
couplet_tests(meshTests unit/mesh Couplet::mesh rapidcheck)
couplet_tests(fieldsTests unit/fields Couplet::fields rapidcheck)
