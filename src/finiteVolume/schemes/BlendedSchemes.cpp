// Schemes that mix two others, with a share that may differ from face to face.
#include "core/Case.hpp"
#include "fields/io/FaceFieldFile.hpp"
#include "finiteVolume/Convection.hpp"
#include "finiteVolume/State.hpp"
#include "finiteVolume/VelocityGradient.hpp"
#include "finiteVolume/schemes/SchemeArguments.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace couplet {

namespace {

using Arguments = std::span<const std::string>;

class Blended : public ConvectionScheme
{
public:
    bool needsGradient() const override { return either(&ConvectionScheme::needsGradient); }
    bool followsValues() const override { return either(&ConvectionScheme::followsValues); }
    bool limitsVectors() const override { return either(&ConvectionScheme::limitsVectors); }

    void findVectorLimiter(const VectorTerms& terms, Array& limiter) const override
    {
        parts_[parts_[0]->limitsVectors() ? 0 : 1]->findVectorLimiter(terms, limiter);
    }

    void follow(const State& flow, std::string_view field) const final
    {
        const Grid& cells = flow.mesh.cells();
        findShares(flow, field, found_);
        shares_.resize(cells.faceSlots, -1);
        forFaces(cells, [&](const auto& face) { shares_[face.index] = found_[face.index]; });
        if (!cells.indexed) {
            cells.exchangeVectors(shares_);
        }
    }

    void assemble(const ConvectionTerms& terms) const final
    {
        // The coefficients may be written over the flux and the conductance.
        const Grid& grid = terms.matrix.grid;
        const auto copyOf = [&](const Array& faces, Array& copy) {
            std::ranges::copy(faces, copy.begin());
        };
        auto flux = grid.borrowFaces();
        auto conductance = grid.borrowFaces();
        copyOf(terms.flux, flux);
        copyOf(terms.conductance, conductance);
        const auto assemblePart = [&](const ConvectionScheme& part, Array& deferred) {
            std::ranges::fill(deferred, 0.0);
            part.assemble({.flux = flux,
                           .conductance = conductance,
                           .values = terms.values,
                           .gradient = terms.gradient,
                           .matrix = terms.matrix,
                           .deferred = deferred,
                           .limiter = part.limitsVectors() ? terms.limiter : nullptr,
                           .inertia = terms.inertia});
        };
        auto firstUpper = grid.borrowFaces();
        auto firstDeferred = grid.borrowFaces();
        assemblePart(*parts_[0], firstDeferred);
        copyOf(terms.matrix.upper, firstUpper);
        assemblePart(*parts_[1], terms.deferred);

        forFaces(grid, [&, shift = grid.strided.staggerStride](const auto& face) {
            const Index f = face.index;
            // A staggered grid's face takes the mean of two, or the one that is between cells.
            const double larger = std::max(std::max(shares_[f], shares_[f + shift]), 0.0);
            const double smaller = std::min(shares_[f], shares_[f + shift]);
            const double share = smaller < 0 ? larger : 0.5 * (larger + smaller);
            const double more = share * (firstUpper[f] - terms.matrix.upper[f]);
            terms.matrix.upper[f] += more;
            terms.matrix.lower[f] += more;
            terms.deferred[f] += share * (firstDeferred[f] - terms.deferred[f]);
        });
    }

protected:
    /// `schemes` are the two, with their own arguments and `between` other words. Returns those.
    Arguments readParts(Arguments schemes, std::size_t between, const Location& where,
                        std::string_view usage)
    {
        const auto second = std::ranges::find_if(
            schemes.subspan(std::min<std::size_t>(schemes.size(), 1 + between)),
            ConvectionSchemes::has);
        if (second == schemes.end()) {
            throw InputError(where, usage);
        }
        const auto firstEnd = second - static_cast<Index>(between);
        for (std::size_t n = 0; const Arguments words : {Arguments(schemes.begin(), firstEnd),
                                                         Arguments(second, schemes.end())}) {
            parts_[n] = ConvectionSchemes::make(words.front(), where, words.subspan(1), where);
            if (dynamic_cast<const Blended*>(parts_[n++].get()) != nullptr) {
                throw InputError(where, "a blend of blended schemes is not supported");
            }
        }
        if (parts_[0]->limitsVectors() && parts_[1]->limitsVectors()) {
            throw InputError(
                where,
                "a blend of two schemes that each limit a vector as a whole is not supported");
        }
        return {firstEnd, second};
    }

    /// The first scheme's, on the faces of the cells. `shares` is empty at the first call.
    virtual void findShares(const State& flow, std::string_view field, Array& shares) const = 0;

private:
    bool either(bool (ConvectionScheme::*property)() const) const
    {
        return std::invoke(property, parts_[0]) || std::invoke(property, parts_[1]);
    }

    std::array<std::unique_ptr<ConvectionScheme>, 2> parts_;
    mutable Array found_;
    mutable Array shares_; ///< The same, but -1 in a slot that is no face.
};

class FixedBlend : public Blended
{
public:
    FixedBlend(Arguments arguments, const Location& where)
        : share_(schemeNumber(arguments, 0, where, usage, 1))
    {
        readParts(arguments.subspan(1), 0, where, usage);
    }

private:
    void findShares(const State& flow, std::string_view /*field*/, Array& shares) const override
    {
        shares.resize(flow.mesh.cells().faceSlots, share_);
    }

    static constexpr std::string_view usage =
        "fixedBlended must be followed by a number from 0 to 1, and two schemes";
    double share_;
};

/// By the face field <field>BlendingFactor.
class LocalBlend : public Blended
{
public:
    LocalBlend(Arguments arguments, const Location& where) : where_(where)
    {
        readParts(arguments, 0, where, "localBlended must be followed by two schemes");
    }

private:
    void findShares(const State& flow, std::string_view field, Array& shares) const override
    {
        if (!shares.empty()) {
            return;
        }
        if (flow.mesh.moves() && flow.mesh.cells().indexed->overlaps) {
            throw InputError(where_, "localBlended is not supported with a sliding interface");
        }
        const Case& files = flow.setup.files;
        const std::string name = fmt::format("/{}BlendingFactor", field);
        const std::array places{flow.setup.startName + name, "0" + name, "constant" + name};
        const auto* file =
            std::ranges::find_if(places, [&](const auto& one) { return files.has(one); });
        if (file == places.end()) {
            throw InputError(where_,
                             fmt::format("localBlended needs the first scheme's share on each "
                                         "face, in {}",
                                         places.front()));
        }
        const std::optional<FaceField> stored = readFaceField(flow.mesh, files, *file, dim::none);
        if (stored) {
            shares = stored->interior; // With the signs of fluxes.
            std::ranges::transform(shares, shares.begin(), [](double x) { return std::abs(x); });
        }
        if (flow.mesh.cells().anywhere(!stored || std::ranges::max(shares) > 1)) {
            throw InputError({*file}, "a blending factor must be a pure number from 0 to 1");
        }
    }

    Location where_;
};

/// The first scheme below one Courant number of the face, and the second above another.
class CourantBlend : public Blended
{
public:
    CourantBlend(Arguments arguments, const Location& where)
        : where_(where),
          low_(schemeNumber(arguments, 0, where, usage)),
          high_(schemeNumber(readParts(arguments.subspan(1), 1, where, usage), 0, where, usage))
    {
        if (high_ <= low_) {
            throw InputError(where, usage);
        }
    }

private:
    void findShares(const State& flow, std::string_view /*field*/, Array& shares) const override
    {
        if (flow.stepping.step.scheme.isSteady()) {
            throw InputError(where_,
                             "CoBlended goes by the Courant number, and a steady run has none");
        }
        shares.resize(flow.mesh.cells().faceSlots, 1);
        forFaces(flow.mesh.cells(), [&, deltaT = flow.stepping.step.deltaT](const auto& face) {
            const double courant = deltaT * std::abs(flow.phi.interior[face.index])
                                   * face.inverseDistance
                                   / (face.area * face.interpolate(flow.rho.values));
            shares[face.index] = std::min(std::max((high_ - courant) / (high_ - low_), 0.0), 1.0);
        });
    }

    static constexpr std::string_view usage =
        "CoBlended must be followed by a Courant number and a scheme, and then by a higher number "
        "and another scheme";
    Location where_;
    double low_;
    double high_;
};

/// Travin et al. (2002), as corrected by Spalart et al. (2012): the first scheme where the mesh
/// resolves eddies, and the second in boundary layers and in irrotational flow.
class DetachedEddyBlend : public Blended
{
public:
    DetachedEddyBlend(Arguments arguments, const Location& where) : where_(where)
    {
        std::size_t first = arguments.size();
        while (first > 0 && parseNumber(arguments[first - 1])) {
            --first;
        }
        const Arguments numbers = arguments.subspan(first);
        if (first < 3 || numbers.size() < 6 || numbers.size() > 7) {
            throw InputError(where, usage);
        }
        readParts(arguments.first(first - 1), 0, where, usage);
        widthName_ = arguments[first - 1];
        cDES_ = schemeNumber(numbers, 0, where, usage);
        length_ = schemeNumber(numbers, 2, where, usage);
        rate_ = schemeNumber(numbers, 1, where, usage) / length_;
        least_ = schemeNumber(numbers, 3, where, usage, 1);
        most_ = schemeNumber(numbers, 4, where, usage, 1);
        leastVorticity_ = schemeNumber(numbers, 5, where, usage) * rate_;
        nutLimit_ = numbers.size() > 6 ? schemeNumber(numbers, 6, where, usage) : 1;
        if (rate_ <= 0 || !std::isfinite(rate_)) {
            throw InputError(where, usage);
        }
    }

    bool readsVelocity() const override { return true; }

private:
    const Field& widthIn(const State& flow) const
    {
        for (const auto& [name, width] : flow.filterWidths) {
            if (name == widthName_) {
                return *width;
            }
        }
        throw InputError(
            where_,
            fmt::format(R"(DEShybrid needs an LES model with a filter width "{}")", widthName_));
    }

    void findShares(const State& flow, std::string_view /*field*/, Array& shares) const override
    {
        const Grid& cells = flow.mesh.cells();
        const Array& widths = widthIn(flow).values;
        auto second = cells.borrowNodes();
        const VelocityGradient gradient(flow, flow.setup.schemes.gradient("U"));
        gradient.forEach([&, &nut = (*flow.nut)[0].values](Index i, const GradientTensor& tensor) {
            const double strain = std::sqrt(tensor.strainSquared());
            const double vorticity = std::sqrt(tensor.vorticitySquared());
            const double square = tensor.magnitudeSquared();
            const double b = 2 * vorticity * std::max(strain, vorticity)
                             / std::max({square, leastVorticity_ * leastVorticity_, 1e-300});
            const double smagorinsky = 0.18 * 0.18 * widths[i] * widths[i] * strain;
            const double viscosity = std::max(nut[i], std::min(smagorinsky, nutLimit_ * nut[i]))
                                     + flow.mu.values[i] / flow.rho.values[i];
            const double eddy =
                std::sqrt(viscosity / (0.027 * std::max(std::sqrt(square), 0.1 * rate_)));
            const double a = std::max(
                cDES_ * widths[i] / std::max(eddy * std::tanh(b * b * b * b), 1e-15 * length_)
                    - 0.5,
                0.0);
            second[i] = std::max(most_ * std::tanh(a * a * a), least_);
        });
        cells.exchange(second);
        shares.resize(cells.faceSlots);
        forFaces(cells,
                 [&](const auto& face) { shares[face.index] = 1 - face.interpolate(second); });
    }

    static constexpr std::string_view usage = "DEShybrid must be followed by two schemes, the name "
                                              "of a filter width, CDES, a speed and a "
                                              "length above 0, the least and the greatest share of "
                                              "the second scheme, and a least vorticity";
    Location where_;
    std::string widthName_;
    double cDES_ = 0;
    double length_ = 0;
    double rate_ = 0;
    double least_ = 0;
    double most_ = 0;
    double leastVorticity_ = 0;
    double nutLimit_ = 0;
};

const bool addedBlends = ConvectionSchemes::add<FixedBlend>({"fixedBlended"})
                         && ConvectionSchemes::add<LocalBlend>({"localBlended"})
                         && ConvectionSchemes::add<CourantBlend>({"CoBlended"})
                         && ConvectionSchemes::add<DetachedEddyBlend>({"DEShybrid"});

} // namespace

} // namespace couplet
