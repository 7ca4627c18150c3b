# The libraries that are loaded on demand: MPI with Scotch, and hypre. Without their packages all
# else still builds, and a run that needs one of them says so.
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS CXX)
find_path(SCOTCH_INCLUDE_DIR ptscotch.h PATH_SUFFIXES scotch)
find_library(PTSCOTCH_LIBRARY ptscotch)
find_library(SCOTCH_LIBRARY scotch)
find_library(SCOTCH_ERROR_LIBRARY scotcherr)
find_path(HYPRE_INCLUDE_DIR HYPRE.h PATH_SUFFIXES hypre)
find_library(HYPRE_LIBRARY HYPRE)

if(NOT (MPI_FOUND AND SCOTCH_INCLUDE_DIR AND PTSCOTCH_LIBRARY AND SCOTCH_LIBRARY
        AND SCOTCH_ERROR_LIBRARY))
    message(STATUS "No MPI or no Scotch: -parallel will not be available")
    return()
endif()
couplet_library(mpi PRIVATE Couplet::core MPI::MPI_CXX ${PTSCOTCH_LIBRARY} ${SCOTCH_LIBRARY}
    -Wl,--push-state,--no-as-needed ${SCOTCH_ERROR_LIBRARY} -Wl,--pop-state)
target_include_directories(coupletMpi SYSTEM PRIVATE ${SCOTCH_INCLUDE_DIR})

if(NOT (HYPRE_INCLUDE_DIR AND HYPRE_LIBRARY))
    message(STATUS "No hypre: BoomerAMG will not be available")
    return()
endif()
couplet_library(hypre PRIVATE Couplet::core MPI::MPI_CXX ${HYPRE_LIBRARY})
target_include_directories(coupletHypre SYSTEM PRIVATE ${HYPRE_INCLUDE_DIR})
