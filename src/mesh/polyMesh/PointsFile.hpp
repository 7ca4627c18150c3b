// Writes a polyMesh's points.
#pragma once

#include "core/OutputFile.hpp"

namespace couplet {

/// With all their digits, since a restart would take any rounding for a motion.
inline void writePointsFile(const std::string& path, std::span<const double> coordinates,
                            WriteFormat format, const Communicator* ranks = nullptr)
{
    format.precision = 17;
    OutputFile file(path, format, ranks);
    file.header("vectorField", "points");
    file.list(coordinates, 3);
    file.close();
}

} // namespace couplet
