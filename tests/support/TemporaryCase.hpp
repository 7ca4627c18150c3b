// An empty directory for a test to fill, removed afterwards. Files are named from it.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <string>
#include <vector>

namespace couplet {

class TemporaryCase
{
public:
    TemporaryCase() : path_(std::filesystem::temp_directory_path() / "couplet-XXXXXX")
    {
        if (mkdtemp(path_.data()) == nullptr) {
            throw std::runtime_error("cannot create " + path_);
        }
    }
    TemporaryCase(const TemporaryCase&) = delete;
    TemporaryCase& operator=(const TemporaryCase&) = delete;
    ~TemporaryCase()
    {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }

    const std::string& path() const { return path_; }

    void write(const std::string& file, const std::string& text) const
    {
        std::filesystem::create_directories(locate(file).parent_path());
        std::ofstream(locate(file), std::ios::binary) << text;
    }

    std::string read(const std::string& file) const
    {
        std::ifstream stream(locate(file), std::ios::binary);
        return {std::istreambuf_iterator<char>(stream), {}};
    }

    void remove(const std::string& file) const { std::filesystem::remove_all(locate(file)); }

    /// The names in a folder, sorted.
    std::vector<std::string> list(const std::string& folder) const
    {
        std::vector<std::string> names;
        for (const auto& item : std::filesystem::directory_iterator(locate(folder))) {
            names.push_back(item.path().filename());
        }
        std::ranges::sort(names);
        return names;
    }

private:
    std::filesystem::path locate(const std::string& file) const { return path_ + "/" + file; }

    std::string path_;
};

} // namespace couplet
