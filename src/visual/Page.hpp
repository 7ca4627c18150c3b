// An HTML page that needs no other file and runs no script. Whatever it is given stays text.
#pragma once

#include "visual/Plot.hpp"

namespace couplet {

class Page
{
public:
    using Row = std::vector<std::string>;

    explicit Page(std::string title) : title_(std::move(title)) {}

    void heading(const std::string& text, int level = 2);
    void paragraph(const std::string& text);
    void table(const Row& columns, const std::vector<Row>& rows);
    /// Folded away under `summary`.
    void listing(const std::string& summary, const std::string& text);
    void figure(const std::string& caption, const std::optional<Picture>& picture);
    /// They take turns, each with its own caption.
    void animation(std::span<const std::pair<std::string, Picture>> frames);

    void write(const std::string& path) const;
    /// Each picture as a file that is named for its caption.
    void writePictures(const std::string& folder) const;

private:
    std::string title_;
    std::string body_;
    std::vector<std::pair<std::string, Picture>> pictures_;
};

/// For HTML and XML, also within an attribute.
std::string escaped(std::string_view text);

std::string readFile(const std::string& path);

/// Creates the folder too. A reader sees the old file or the new one, never a part.
void writeFile(const std::string& path, std::string_view bytes);

} // namespace couplet
