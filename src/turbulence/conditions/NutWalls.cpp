// The wall functions of nut, which give the wall its shear stress.
#include "turbulence/conditions/NutWall.hpp"

#include <algorithm>

namespace couplet {

namespace {

/// The sublayer and the log layer, joined as `blending` says.
class TwoLayerWall : public NutWall
{
public:
    TwoLayerWall(const PatchField& patch, const Dictionary& given) : NutWall(patch, given)
    {
        warnOfForeignBlending(Blending::stepwise);
    }

protected:
    double logLawRatio(double yPlus) const
    {
        return blend(1, yPlus * law.kappa / std::log(std::max(law.e * yPlus, 1 + 1e-4)), yPlus);
    }
};

class NutLowReWall : public NutWall
{
public:
    NutLowReWall(const PatchField& patch, const Dictionary& given) : NutWall(patch, given)
    {
        for (const Index face : patch.faces()) {
            patch.fixValue(face, {});
        }
    }
};

/// The friction velocity follows from k, so the stress does not vanish where the flow reattaches.
class NutKWall : public TwoLayerWall
{
public:
    using TwoLayerWall::TwoLayerWall;

    void update(const FieldSet& flow) override
    {
        const Array& k = flow.require("k", where())[0].values;
        setFaces(flow, [&](const BoundaryFace& face, double nu) {
            return logLawRatio(law.cMuQuarter * std::sqrt(k[face.node]) * face.distance / nu);
        });
    }
};

class NutUWall : public TwoLayerWall
{
public:
    using TwoLayerWall::TwoLayerWall;

    void update(const FieldSet& flow) override
    {
        setFromReynolds(flow, [this](double reynolds) {
            // Newton's method on y+ ln(E y+) = κ Re.
            return logLawRatio(fixedPoint(law.sublayerEdge, [&](double yPlus) {
                return (law.kappa * reynolds + yPlus) / (1 + std::log(law.e * yPlus));
            }));
        });
    }
};

/// Spalding (1961): y+ = u+ + (exp(κ u+) - 1 - κ u+ - (κ u+)² / 2 - (κ u+)³ / 6) / E.
class NutUSpaldingWall : public NutWall
{
public:
    NutUSpaldingWall(const PatchField& patch, const Dictionary& given) : NutWall(patch, given)
    {
        given.ignore({"maxIter", "tolerance"}); // The law is solved to round-off.
    }

    void update(const FieldSet& flow) override
    {
        setFromReynolds(flow, [this](double reynolds) {
            // u+ y+ is convex in u+, and this start is above the root, so Newton's method is safe.
            const double start =
                std::min(std::sqrt(reynolds), (4 + std::log1p(law.e * reynolds)) / law.kappa);
            const double uPlus = fixedPoint(start, [&](double u) {
                const double x = law.kappa * u;
                const double tail = std::expm1(x) - x - x * x / 2;
                const double yPlus = u + (tail - x * x * x / 6) / law.e;
                return u - (u * yPlus - reynolds) / (yPlus + u + x * tail / law.e);
            });
            return reynolds / (uPlus * uPlus);
        });
    }
};

/// Menter, Carregal Ferreira, Esch and Konno (2003): the friction velocity is the n-norm of those
/// of the sublayer and of the log layer.
class NutUBlendedWall : public NutWall
{
public:
    NutUBlendedWall(const PatchField& patch, const Dictionary& given) : NutWall(patch, given)
    {
        blending = Blending::binomial;
    }

    void update(const FieldSet& flow) override
    {
        const VolField& velocity = flow.require(flow.velocityName, where());
        setFaces(flow, [&](const BoundaryFace& face, double nu) {
            // Only the part of the velocity along the wall makes the stress.
            const Vector slip =
                difference(velocity.at(face.node), velocity.onBoundary(face.meshFace));
            const double reynolds =
                magnitude(cross(slip, flow.mesh.faceNormal(face.meshFace))) * face.distance / nu;
            if (reynolds <= 1e-12) {
                return 1.0;
            }
            const double yPlus = fixedPoint(std::sqrt(reynolds), [&](double y) {
                // The log law's pole lies deep in the sublayer, where it has no meaning.
                const double logarithmic = law.kappa / std::max(std::log(law.e * y), 1.0);
                return std::sqrt(y * reynolds * blend(1 / y, logarithmic, y));
            });
            return yPlus * yPlus * nu / (magnitude(slip) * face.distance);
        });
    }
};

const bool addedNutWalls =
    BoundaryConditions::add<NutLowReWall>({"nutLowReWallFunction"})
    && BoundaryConditions::add<NutKWall>({"nutkWallFunction"})
    && BoundaryConditions::add<NutUWall>({"nutUWallFunction"})
    && BoundaryConditions::add<NutUSpaldingWall>({"nutUSpaldingWallFunction"})
    && BoundaryConditions::add<NutUBlendedWall>({"nutUBlendedWallFunction"});

} // namespace

} // namespace couplet
