// Which entry of a field's boundaryField belongs to which patch, and what any of them may hold.
#pragma once

#include "core/Dictionary.hpp"
#include "mesh/Patch.hpp"

namespace couplet {

/// By name, then by group, then by pattern; the last entry wins. As in OpenFOAM, a pattern never
/// applies to an empty patch.
const Entry* findPatchEntry(const Dictionary& boundary, const Patch& patch);

[[noreturn]] void failForMissingEntry(const Dictionary& boundary, const Patch& patch,
                                      std::span<const Patch> patches);

/// Declares harmless the entries that another overrides or that are there just in case. Those
/// for a patch that the mesh lacks are left to be reported.
void ignoreSpareEntries(const Dictionary& boundary, std::span<const Patch> patches);

/// Declares harmless what OpenFOAM allows or writes in every condition.
void ignoreCommonSettings(const Dictionary& settings);

/// Whether the field of this name is one for which the pressure equation may be solved.
inline bool isPressure(std::string_view field)
{
    return field == "p" || field == "p_rgh";
}

/// One name or a list of them, as entries whose keys match like those of a dictionary.
std::vector<Entry> keysOf(const Entry& names);

/// The patches that names, groups or patterns select. Each must match one at least.
std::vector<Index> patchesNamed(std::span<const Patch> patches, const Entry& names);

} // namespace couplet
