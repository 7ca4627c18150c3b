// Finds misspelt keywords without a list of the right ones. While a run is set up, a key that
// nothing reads, and that resembles one that was looked for in vain beside it, is a misspelling.
#pragma once

#include "core/Dictionary.hpp"

namespace couplet::spelling {

/// Starts to follow this thread's look-ups.
void watch();
/// Warns of the misspellings since `watch`, and stops following.
void report();

void noteFound(const Entry& entry);
void noteMissing(std::string_view key, std::span<const Entry> present);
/// `present` is a file that is there, named from the case directory.
void noteFoundFile(const std::string& present);
void noteMissingFile(const std::string& name, const std::string& present);

/// div(phi,T) is no misspelling of div(phi,U), nor kFinal of pFinal.
bool nameDifferentFields(std::string_view a, std::string_view b);

void warn(const Location& where, std::string_view written, std::string_view meant);

} // namespace couplet::spelling
