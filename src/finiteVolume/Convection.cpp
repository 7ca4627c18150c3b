#include "finiteVolume/Convection.hpp"

#include <charconv>

namespace couplet {

namespace {

using Words = std::span<const std::string>;

/// Some schemes that use no gradient are often followed by the name of one, which does no harm.
void refuseArguments(Words arguments, const Location& where)
{
    for (const std::string& word : arguments) {
        if (!word.starts_with("grad(") && word != "default" && word != "limited" && word != "phi") {
            throw InputError(where, "unexpected \"" + word + "\" after the convection scheme");
        }
    }
}

class Upwind : public ConvectionScheme
{
public:
    Upwind(Words arguments, const Location& where) { refuseArguments(arguments, where); }

    bool defers() const override { return false; }
    void assemble(const ConvectionTerms& terms) const override
    {
        assembleImplicit(terms,
                         [](const auto&, double, double conductance) { return conductance; });
    }
};

/// Spalding (1972): central below a Peclet number of 2, and upwind without diffusion above.
class Hybrid : public Upwind
{
public:
    using Upwind::Upwind;

    void assemble(const ConvectionTerms& terms) const override
    {
        assembleImplicit(terms, [](const auto& face, double flux, double conductance) {
            return std::max(conductance - antidiffusion(face, flux), 0.0);
        });
    }
};

/// Patankar (1980): diffusion scaled by (1 - |Pe| / 10)⁵.
class PowerLaw : public Upwind
{
public:
    using Upwind::Upwind;

    void assemble(const ConvectionTerms& terms) const override
    {
        assembleImplicit(terms, [](const auto&, double flux, double conductance) {
            const double base = std::max(1 - 0.1 * std::abs(flux) / (conductance + 1e-300), 0.0);
            const double square = base * base;
            return conductance * square * square * base;
        });
    }
};

class Linear : public ConvectionScheme
{
public:
    Linear(Words arguments, const Location& where) { refuseArguments(arguments, where); }

    void assemble(const ConvectionTerms& terms) const override
    {
        assembleDeferred(terms, [](const auto& face, double flux, double jump) {
            return antidiffusion(face, flux) * jump;
        });
    }
};

/// A scheme that extrapolates from the upwind node with its gradient.
class GradientScheme : public ConvectionScheme
{
public:
    GradientScheme(Words /*arguments*/, const Location& /*where*/) {}

    bool needsGradient() const override { return true; }

protected:
    /// What extrapolation adds to the upwind flux.
    static double extrapolated(const auto& face, double flux, const Array& gradient)
    {
        const double fromOwner = face.fromOwner(gradient);
        const double fromNeighbour = face.fromNeighbour(gradient);
        return flux * (flux > 0 ? fromOwner : fromNeighbour);
    }

    /// A scheme in Sweby's (1984) form: `limited(behind, ahead)` is the limiter times `ahead`, the
    /// jump across the face, where `behind` is the jump upstream of it.
    static void assembleLimited(const ConvectionTerms& terms, const auto& limited)
    {
        assembleDeferred(terms, [&](const auto& face, double flux, double jump) {
            const double owner = face.ownerJump(terms.gradient);
            const double neighbour = face.neighbourJump(terms.gradient);
            const double behind = 2 * (flux > 0 ? owner : neighbour) - jump;
            return antidiffusion(face, flux) * limited(behind, jump);
        });
    }

    /// `value`, kept between zero and `bound`, whichever sign that has.
    static double between(double value, double bound)
    {
        return std::min(std::max(value, std::min(bound, 0.0)), std::max(bound, 0.0));
    }
};

class LinearUpwind : public GradientScheme
{
public:
    using GradientScheme::GradientScheme;

    void assemble(const ConvectionTerms& terms) const override
    {
        assembleDeferred(terms, [&](const auto& face, double flux, double) {
            return extrapolated(face, flux, terms.gradient);
        });
    }
};

/// Leonard's (1979) parabola is the mean of central and linear upwind differences. As in OpenFOAM,
/// the face value stays between those of its two nodes.
class Quick : public GradientScheme
{
public:
    using GradientScheme::GradientScheme;

    void assemble(const ConvectionTerms& terms) const override
    {
        assembleDeferred(terms, [&](const auto& face, double flux, double jump) {
            const double central = antidiffusion(face, flux) * jump;
            return between(0.5 * (central + extrapolated(face, flux, terms.gradient)), 2 * central);
        });
    }
};

/// The limiter max(0, min(2 r / k, 1)), for k from 0 (nearly central) to 1.
class LimitedLinear : public GradientScheme
{
public:
    LimitedLinear(Words arguments, const Location& where) : GradientScheme(arguments, where)
    {
        double k = -1;
        if (arguments.size() == 1 || (arguments.size() == 2 && arguments[1] == "phi")) {
            std::from_chars(arguments[0].data(), arguments[0].data() + arguments[0].size(), k);
        }
        if (k < 0 || k > 1) {
            throw InputError(where, "limitedLinear must be followed by one number from 0 to 1");
        }
        slope_ = 2 / std::max(k, 1e-15);
    }

    void assemble(const ConvectionTerms& terms) const override
    {
        assembleLimited(terms, [slope = slope_](double behind, double ahead) {
            return between(slope * behind, ahead);
        });
    }

private:
    double slope_ = 0;
};

/// Van Leer (1974).
class VanLeer : public GradientScheme
{
public:
    using GradientScheme::GradientScheme;

    void assemble(const ConvectionTerms& terms) const override
    {
        assembleLimited(terms, [](double behind, double ahead) {
            return (behind * std::abs(ahead) + std::abs(behind) * ahead)
                   / (std::abs(behind) + std::abs(ahead) + 1e-300);
        });
    }
};

// The V forms limit a vector's components together. Staggered components share no face, so there
// each is limited on its own.
const bool added =
    ConvectionSchemes::add<Upwind>({"upwind"}) && ConvectionSchemes::add<Hybrid>({"hybrid"})
    && ConvectionSchemes::add<PowerLaw>({"powerLaw"}) && ConvectionSchemes::add<Linear>({"linear"})
    && ConvectionSchemes::add<LinearUpwind>({"linearUpwind"})
    && ConvectionSchemes::add<Quick>({"QUICK"})
    && ConvectionSchemes::add<LimitedLinear>({"limitedLinear", "limitedLinearV"})
    && ConvectionSchemes::add<VanLeer>({"vanLeer", "vanLeerV"});

} // namespace

} // namespace couplet
