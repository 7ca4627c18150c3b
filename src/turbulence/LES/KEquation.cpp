// The subgrid models that transport the subgrid energy k.
#include "finiteVolume/fvm.hpp"
#include "turbulence/FilterWidth.hpp"
#include "turbulence/LES/TestFilter.hpp"
#include "turbulence/TurbulenceModel.hpp"

namespace couplet {

namespace {

class SubgridEnergyModel : public TurbulenceModel
{
public:
    SubgridEnergyModel(State& state, const Dictionary& settings)
        : TurbulenceModel(state, settings), delta(selectFilterWidth(state, settings))
    {}

protected:
    /// The dissipation is Ce k^(3/2) / Δ.
    void solveWith(const Operand auto& ce)
    {
        auto shear = cells.borrowNodes();
        auto expansion = cells.borrowNodes();
        findShear(shear, expansion);
        fvm::solve(
            fvm::ddt(rho, k) + fvm::div(phi, k) - fvm::laplacian(mu + rho * nut, k)
            == rho * nut * inCells(shear)
                   - fvm::Sp(rho * (ce * sqrt(k) / delta->width + 2.0 / 3 * inCells(expansion)),
                             k));
    }

    void updateWith(const Operand auto& ck)
    {
        setEddyViscosity(ck * sqrt(max(k, 0.0)) * delta->width);
    }

    std::unique_ptr<FilterWidth> delta;
    TurbulentScalar k{state(), "k", dim::kineticEnergy, coefficient("kMin", smallestTurbulence),
                      Zero::allowed};
};

/// Yoshizawa (1986).
class KEquation : public SubgridEnergyModel
{
public:
    KEquation(State& state, const Dictionary& settings)
        : SubgridEnergyModel(state, settings), ce_(coefficient("Ce", settings.get("Ce", 1.048)))
    {}

    void solve() override { solveWith(ce_); }

    void update() override
    {
        k.applyFloor();
        delta->update();
        updateWith(ck_);
    }

private:
    double ck_ = coefficient("Ck", 0.094);
    double ce_;
};

/// Kim and Menon (1995): both constants are those that fit the eddies between Δ and 2Δ.
class DynamicKEquation : public SubgridEnergyModel
{
    /// The six components of a symmetric tensor.
    static constexpr std::array<std::array<int, 2>, 6> pairs{
        {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}}};

public:
    DynamicKEquation(State& state, const Dictionary& settings)
        : SubgridEnergyModel(state, settings), filter_(state.mesh)
    {
        ignoreCoefficients({"Ck", "Ce"});
        if (const Entry* filter = findCoefficient("filter");
            filter != nullptr && filter->as<std::string>() != "simple") {
            filter->fail("the filter \"" + filter->as<std::string>()
                         + R"(" is not supported; use "simple")");
        }
        if (cells.anywhere(cells.indexed && !cells.indexed->rotations.empty())) {
            settings.fail("dynamicKEqn is not supported with rotational cyclic patches; use kEqn");
        }
    }

    void followMesh() override
    {
        filter_.followMesh();
        SubgridEnergyModel::followMesh();
    }

    void solve() override
    {
        const Resolved resolved = resolvedEddies();
        Field lost = filter_.filtered(resolved.strainSquared);
        for (std::size_t n = 0; n < pairs.size(); ++n) {
            assign(lost, lost - weightOf(n) * sqr(resolved.strain[n]));
        }
        const Field dissipation = filter_((mu / rho + nut) * lost);
        const Field scale = filter_(resolved.energy * sqrt(resolved.energy) / (2 * width()));
        solveWith(max(dissipation / scale, 0.0));
    }

    void update() override
    {
        k.applyFloor();
        delta->update();
        const Resolved resolved = resolvedEddies();
        const Field length = width();
        Field fit(nut.mesh);
        Field square(nut.mesh);
        for (std::size_t n = 0; n < pairs.size(); ++n) {
            const Field stress =
                filter_(resolved.stress[n] - (n < 3 ? 2.0 / 3 : 0) * resolved.energy);
            const Field modelled =
                filter_(-2 * length * sqrt(resolved.energy) * resolved.strain[n]);
            assign(fit, fit + 0.5 * weightOf(n) * stress * modelled);
            assign(square, square + weightOf(n) * sqr(modelled));
        }
        updateWith(max(filter_.filtered(fit) / max(filter_.filtered(square), 1e-300), 0.0));
    }

private:
    /// What the test filter finds. The strain is without its trace.
    struct Resolved
    {
        std::vector<Field> stress; ///< Leonard's.
        std::vector<Field> strain; ///< Filtered.
        Field energy;
        Field strainSquared; ///< Not filtered.
    };

    static double weightOf(std::size_t pair) { return pair < 3 ? 1 : 2; }

    /// With its cells' values on the boundary.
    Field width() const
    {
        Field length = delta->width;
        length.evaluateBoundary();
        return length;
    }

    Resolved resolvedEddies() const
    {
        const Mesh& mesh = nut.mesh;
        Resolved resolved{
            .stress = {}, .strain = {}, .energy = Field(mesh), .strainSquared = Field(mesh)};
        std::vector<Field> strain(pairs.size(), Field(mesh));
        gradient.forEach([&](Index i, const GradientTensor& tensor) {
            for (std::size_t n = 0; n < pairs.size(); ++n) {
                strain[n].values[i] = tensor.shear(pairs[n][0], pairs[n][1]);
            }
            resolved.strainSquared.values[i] = 0.5 * tensor.shearSquared();
        });
        resolved.strainSquared.evaluateBoundary();

        const auto along = [&](int d) -> const Field& { return state().U[mesh.component(d)]; };
        const std::array mean{filter_.filtered(along(0)), filter_.filtered(along(1)),
                              filter_.filtered(along(2))};
        for (std::size_t n = 0; const auto [i, j] : pairs) {
            Field& stress = resolved.stress.emplace_back(filter_(along(i) * along(j)));
            assign(stress, stress - mean[i] * mean[j]);
            strain[n].evaluateBoundary();
            resolved.strain.push_back(filter_.filtered(strain[n++]));
        }
        assign(resolved.energy,
               max(0.5 * (resolved.stress[0] + resolved.stress[1] + resolved.stress[2]),
                   smallestTurbulence));
        return resolved;
    }

    TestFilter filter_;
};

const bool addedEnergyModels =
    addLESModel<KEquation>("kEqn") && addLESModel<DynamicKEquation>("dynamicKEqn");

} // namespace

} // namespace couplet
