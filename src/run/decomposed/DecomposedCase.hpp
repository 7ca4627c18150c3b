// A case whose mesh and fields lie in processor directories. They are joined into a hidden case,
// which any number of ranks solves as usual, and what is written there is shared out again. The
// first rank does all of that, and the others have no such object.
#pragma once

#include "core/CommandLine.hpp"
#include "core/io/Staging.hpp"
#include "run/decomposed/JoinedFields.hpp"

#include <filesystem>
#include <map>

namespace couplet {

inline constexpr const char* joinedFolder = ".joined";

class DecomposedCase
{
public:
    /// Joins the start time, or those that -postProcess asks for.
    DecomposedCase(const Case& files, const CommandLine& command);

    /// Shares out the files that have been written since the last call.
    void update();

    /// Removes the hidden case. After a fault it stays, since the message names its lines.
    void finish();

private:
    void link() const;
    void joinTime(const std::string& name);
    void splitTime(const Case& joined, const std::string& name,
                   const std::vector<std::string>& changed);
    /// Where a file of a time directory lies in a processor's.
    std::string storedName(const std::string& file) const;

    Case files_;
    std::filesystem::path hidden_;
    DirectoryLock lock_;
    JoinedMesh mesh_;
    std::string stamp_; ///< Tells this decomposition from others.
    std::map<std::string, std::filesystem::file_time_type> joinedFiles_;
    std::vector<std::string> purgeable_;
};

} // namespace couplet
