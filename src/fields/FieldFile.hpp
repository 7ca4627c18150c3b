// A field as a time directory stores it: values in the user's cell or face order, components
// interleaved.
#pragma once

#include "core/Case.hpp"
#include "core/Clock.hpp"
#include "mesh/Patch.hpp"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace couplet {

enum class FieldClass : std::uint8_t { volScalar, volVector, surfaceScalar };

struct PatchRecord
{
    std::string name;
    /// Its keywords, `type` among them.
    Dictionary settings;
    /// When writing, takes the place of the settings' `value`. Reading leaves it empty.
    std::optional<std::vector<double>> value;
};

struct FieldFile
{
    std::string name;
    FieldClass fieldClass = FieldClass::volScalar;
    Dimensions dimensions;
    std::vector<double> internal;
    std::vector<PatchRecord> patches; ///< One for each patch of the mesh, in its order.
    Location dimensionsLocation;
    Location internalLocation;

    /// Reads a file such as "0/U", which must be of that class and hold `count` values. Finds each
    /// patch's entry by name, group or pattern, and checks it against constraint patches.
    static FieldFile read(const Case& files, const std::string& file, FieldClass fieldClass,
                          Index count, std::span<const Patch> patches);

    /// Writes it fully expanded, as `directory`/`name`.
    void write(const std::string& directory, const WriteFormat& format) const;
};

} // namespace couplet
