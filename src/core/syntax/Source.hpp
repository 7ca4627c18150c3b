// The bytes of an input file: mapped if it is large, inflated if it is gzipped, and turned into
// UTF-8 if it is UTF-16 or UTF-32.
#pragma once

#include <string>
#include <string_view>

namespace couplet {

class Source
{
public:
    /// `name` stands for the file in messages.
    Source(const std::string& path, const std::string& name);
    Source(const Source&) = delete;
    Source& operator=(const Source&) = delete;
    ~Source();

    std::string_view text() const { return mapped_.empty() ? owned_ : mapped_; }

    /// Lets the system take back the memory of the text before `position`. It stays readable.
    void release(const char* position) const;

private:
    void load(const std::string& path, const std::string& name);
    void replace(std::string text);

    std::string_view mapped_;
    std::string owned_;
};

} // namespace couplet
