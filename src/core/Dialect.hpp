// Which OpenFOAM a case was written for. The forks give a few keywords different meanings.
#pragma once

#include "core/Error.hpp"

#include <cstdint>

namespace couplet {

class Case;

enum class Fork : std::uint8_t {
    unknown,
    com, ///< openfoam.com
    org, ///< openfoam.org, from version 3 on
    old  ///< Up to version 2.4, and foam-extend
};

struct Dialect
{
    Fork fork = Fork::unknown;
    /// 2312 for openfoam.com's v2312, 11 for openfoam.org's 11. Zero stands for the current one.
    int version = 0;
    /// What tells it, for the log.
    std::string evidence{};
    /// That of the case, from which its entries name files. Empty if there is no case.
    std::string directory{};
    /// Whether the log and the function objects' files take that OpenFOAM's layout.
    bool shapesOutput = false;

    /// Whether it is that fork's, of that version or a later one.
    bool isSince(Fork wanted, int first) const
    {
        return fork == wanted && (version == 0 || version >= first);
    }

    /// Whose meaning to take, com's or org's, for an entry on which they disagree. `difference`
    /// says how. An old case takes `old`'s. Any other that cannot be told takes `usual`'s, with a
    /// warning, so ask only where the answer matters.
    Fork meaning(const Location& where, std::string_view difference, Fork usual,
                 Fork old = Fork::com) const;

    /// "openfoam.org 11, by its banners".
    std::string description() const;
};

/// By `dialect` in system/controlDict, else by the files and keywords that only one fork has, else
/// by the banners.
Dialect findDialect(const Case& files);

} // namespace couplet
