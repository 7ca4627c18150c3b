#include "core/dictionary/StandardNames.hpp"

#include <algorithm>
#include <array>
#include <string>

namespace couplet {

namespace {

struct Family
{
    std::string_view kind;
    /// Parted by spaces. It is asked only about names that we lack, so ours need not be here.
    std::string_view names;
};

constexpr auto families = std::to_array<Family>({
    {"boundary condition",
     "acousticWaveTransmissive activeBaffleVelocity activePressureForceBaffleVelocity "
     "adsorptionMassFraction atmAlphatkWallFunction atmTurbulentHeatFluxTemperature "
     "buoyantPressure compressible::epsilonWallFunction compressible::kqRWallFunction "
     "compressible::omegaWallFunction compressible::thermalBaffle "
     "compressible::thermalBaffle1D compressible::turbulentHeatFluxTemperature "
     "compressible::turbulentTemperatureCoupledBaffleMixed "
     "compressible::turbulentTemperatureRadCoupledMixed convectiveHeatTransfer "
     "coupledTemperature cyclicACMI cyclicPeriodicAMI cyclicSlip dynamicPressure "
     "electrostaticDeposition epsilonmWallFunction externalCoupled externalCoupledTemperature "
     "extrapolatedCalculated fixedFluxExtrapolatedPressure "
     "fixedIncidentRadiation fixedInternalValue fixedJumpAMI fixedMeanOutletInlet "
     "fixedPressureCompressibleDensity fixedShearStress fixedValueInletOutlet "
     "freeSurfacePressure freeSurfaceVelocity fWallFunction greyDiffusiveRadiation "
     "greyDiffusiveRadiationViewFactor humidityTemperatureCoupledMixed "
     "inletOutletTotalTemperature interfaceCompression interstitialInletVelocity "
     "lumpedMassTemperature mappedField mappedFixedInternalValue "
     "mappedFixedPushedInternalValue mappedFlowRate mappedFlowRateVelocity mappedMixed "
     "mappedMixedField mappedValue mappedVelocityFlux MarshakRadiation "
     "MarshakRadiationFixedTemperature matchedFlowRateOutletVelocity movingMappedWallVelocity "
     "mutkWallFunction nutTabulatedWallFunction nutWallFunction "
     "oscillatingFixedValue outletMachNumberPressure outletMappedUniformInlet "
     "outletMappedUniformInletHeatAddition outletPhaseMeanVelocity overset "
     "permeableAlphaPressureInletOutletVelocity phaseHydrostaticPressure plenumPressure "
     "pressure pressureInletUniformVelocity "
     "pressurePIDControlInletVelocity prghCyclicPressure prghPermeableAlphaTotalPressure "
     "prghTotalHydrostaticPressure rotatingPressureInletOutletVelocity rotatingTotalPressure "
     "semiPermeableBaffleMassFraction semiPermeableBaffleVelocity sorptionWallFunction "
     "speciesSorption specieTransferTemperature specieTransferVelocity specularRadiation "
     "supersonicFreestream swirlFanVelocity "
     "swirlInletVelocity syringePressure timeVaryingUniformFixedValue "
     "totalFlowRateAdvectiveDiffusive totalTemperature transonicEntrainmentPressure "
     "turbulentDigitalFilterInlet turbulentHeatFluxTemperature "
     "uniformDensityHydrostaticPressure uniformJumpAMI v2WallFunction "
     "variableHeightFlowRate variableHeightFlowRateInletVelocity wallHeatTransfer waveAlpha "
     "waveInletOutlet waveSurfacePressure waveTransmissive waveVelocity "
     "wideBandDiffusiveRadiation zeroFixedValue zeroInletOutlet"},
    {"convection scheme",
     "biLinearFit blended cellCoBlended clippedLinear cubicUpwindFit deferred "
     "deferredCorrection downwind filteredLinear3 filteredLinear3V harmonic limiterBlended "
     "limitWith linearFit linearPureUpwindFit localMax localMin multivariateIndependent "
     "multivariateSelection outletStabilised Phi pointLinear quadraticFit quadraticLinearFit "
     "quadraticLinearUpwindFit quadraticUpwindFit reverseLinear weighted weightedFlux "
     "zoneBlended"},
    {"time scheme", "CoEuler CrankNicholson SLTS"},
    {"normal-gradient scheme",
     "faceCorrected linearFit phaseStabilised quadraticFit relaxed skewCorrected"},
    {"turbulence model",
     "buoyantKEpsilon DeardorffDiffStress dynamicLagrangian EBRSM kEpsilonPhitF kkLOmega kL "
     "kOmega2006 kOmegaSSTIDDES kOmegaSSTSAS LamBremhorstKE LienCubicKE LienLeschziner LRR "
     "qZeta ShihQuadraticKE SSG v2f"},
    {"equationOfState",
     "adiabaticPerfectFluid icoPolynomial icoTabulated linear PengRobinsonGas perfectFluid "
     "rhoTabulated rPolynomial"},
    {"transport", "Andrade icoTabulated logPolynomial tabulated WLF"},
    {"thermo",
     "eIcoTabulated ePolynomial ePower eTabulated hIcoTabulated hPolynomial hPower hTabulated "
     "janaf"},
    {"mixture", "coefficientWilkeMulticomponentMixture homogeneousMixture inhomogeneousMixture "
                "multiComponentMixture multicomponentMixture pureZoneMixture reactingMixture "
                "singleStepReactingMixture valueMulticomponentMixture"},
    {"motion solver", "coded displacementInterpolation displacementLayeredMotion "
                      "displacementLinearMotion displacementMeshMover "
                      "displacementPointSmoothing rigidBodyMotion rigidBodyMotionSolver "
                      "solidBodyDisplacementLaplacian "
                      "surfaceAlignedSBRStress velocityDisplacement"},
    {"solid-body motion", "drivenLinearMotion SDA tabulated6DoFMotion"},
    {"motion diffusivity", "file motionDirectional"},
    {"restraint", "linearSpringDamper softWall tabulatedAxialAngularSpring"},
    {"condition on points",
     "codedFixedValue edgeSlipDisplacement lumpedPointDisplacement pointAttraction "
     "sixDoFRigidBodyDisplacement "
     "surfaceDisplacement surfaceSlipDisplacement timeVaryingMappedFixedValue "
     "uncoupledSixDoFRigidBodyDisplacement uniformInterpolatedDisplacement"},
    {"function of time",
     "coded functionObjectTrigger functionObjectValue inputValueMapper nonUniformTable "
     "normalise uniformTable"},
});

} // namespace

bool isStandardName(std::string_view kind, std::string_view name)
{
    const auto* family = std::ranges::find(families, kind, &Family::kind);
    // A template's arguments follow its name, as in thermalBaffle1D<hConstSolidThermoPhysics>.
    const std::string word = ' ' + std::string(name.substr(0, name.find('<'))) + ' ';
    return family != families.end()
           && (' ' + std::string(family->names) + ' ').find(word) != std::string::npos;
}

} // namespace couplet
