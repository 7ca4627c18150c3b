// A frame of reference that turns about a fixed axis.
#pragma once

#include "fields/conditions/Spin.hpp"

namespace couplet {

class Case;

inline constexpr const char* rotatingZonesFile = "constant/MRFProperties";

struct Frame
{
    /// From `origin`, `axis`, and the speed in `rate`. In 2D the axis must suit the mesh.
    Frame(const Mesh& mesh, const Dictionary& settings, const Dictionary& rate);

    Vector origin;
    Vector axis; ///< Of unit length.
    Spin spin;

    Vector angularVelocity(double time) const { return scaled(axis, spin(time)); }
    /// The velocity of a point of the frame, at unit angular speed.
    Vector sweep(const Vector& point) const { return cross(axis, difference(point, origin)); }
};

/// Whether the case is solved for Urel, the velocity in the frame of constant/SRFProperties.
bool hasSingleFrame(const Case& files, const std::string& timeName);
Frame readSingleFrame(const Mesh& mesh, const Case& files);

} // namespace couplet
