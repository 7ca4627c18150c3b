# One program under the names of OpenFOAM's solvers, in a folder that is on no PATH by default.
couplet_application(applications/openfoam/foamRun Couplet::run)
set_target_properties(foamRun PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/openfoam
    INSTALL_RPATH $ORIGIN/../..)
install(TARGETS foamRun RUNTIME DESTINATION lib/couplet/openfoam)

file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/openfoam)
foreach(name simpleFoam porousSimpleFoam SRFSimpleFoam buoyantSimpleFoam buoyantBoussinesqSimpleFoam
        icoFoam nonNewtonianIcoFoam pisoFoam pimpleFoam SRFPimpleFoam buoyantPimpleFoam
        buoyantBoussinesqPimpleFoam buoyantFoam potentialFoam)
    file(CREATE_LINK foamRun ${PROJECT_BINARY_DIR}/openfoam/${name} SYMBOLIC)
    install(FILES ${PROJECT_BINARY_DIR}/openfoam/${name} DESTINATION lib/couplet/openfoam)
endforeach()
