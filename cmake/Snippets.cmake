# The headers against which a case's own code is compiled. They are built into the core library as
# one string, so that an installation needs no path to them.
set(text "")
foreach(header src/core/code/SnippetHost.hpp etc/snippets/Values.hpp etc/snippets/Fields.hpp
        etc/snippets/Streams.hpp etc/snippets/Mesh.hpp etc/snippets/Bases.hpp)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header})
    file(READ ${PROJECT_SOURCE_DIR}/${header} part)
    string(APPEND text "${part}")
endforeach()
string(REGEX REPLACE "#pragma once|#include \"[^\"]*\"" "" text "${text}")
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/SnippetHeaders.inc
    CONTENT "R\"header(@text@)header\"\n" @ONLY)
target_include_directories(coupletCoreLight SYSTEM PRIVATE ${PROJECT_BINARY_DIR}/generated)
