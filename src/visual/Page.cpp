#include "visual/Page.hpp"

#include "core/Error.hpp"
#include "core/io/Staging.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>

namespace couplet {

namespace {

namespace fs = std::filesystem;

constexpr std::string_view style = R"(
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff;
       max-width: 1160px; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere }
h2 { border-bottom: 1px solid #ccc; margin-top: 1.6em }
.table { overflow-x: auto; margin: .8em 0 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal }
th, td { text-align: left; padding: .2em 1.4em .2em 0; border-bottom: 1px solid #e4e4e4 }
figure { display: inline-block; vertical-align: top; margin: .6em 1em .6em 0; max-width: 100% }
figcaption { color: #555 }
img { max-width: 100% }
pre { background: #f5f5f5; padding: .8em; overflow-x: auto }
summary { cursor: pointer }
.film { display: grid }
.film > div { grid-area: 1 / 1; visibility: hidden; background: #fff }
)";

} // namespace

std::string escaped(std::string_view text)
{
    std::string result;
    for (const char c : text) {
        const bool special = std::string_view("<>&\"'").find(c) != std::string_view::npos;
        result += special ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c);
    }
    return result;
}

void Page::heading(const std::string& text, int level)
{
    body_ += fmt::format("<h{0}>{1}</h{0}>\n", level, escaped(text));
}

void Page::paragraph(const std::string& text)
{
    body_ += fmt::format("<p>{}</p>\n", escaped(text));
}

void Page::table(const Row& columns, const std::vector<Row>& rows)
{
    const auto addRow = [&](const Row& row, std::string_view tag) {
        body_ += "<tr>";
        for (const std::string& cell : row) {
            body_ += fmt::format("<{0}>{1}</{0}>", tag, escaped(cell));
        }
        body_ += "</tr>\n";
    };
    body_ += "<div class=\"table\"><table>\n";
    addRow(columns, "th");
    for (const Row& row : rows) {
        addRow(row, "td");
    }
    body_ += "</table></div>\n";
}

void Page::listing(const std::string& summary, const std::string& text)
{
    body_ += fmt::format("<details><summary>{}</summary><pre>{}</pre></details>\n",
                         escaped(summary), escaped(text));
}

void Page::figure(const std::string& caption, const std::optional<Picture>& picture)
{
    if (!picture) {
        return;
    }
    body_ += fmt::format("<figure><figcaption>{0}</figcaption>"
                         "<img alt=\"{0}\" src=\"data:image/{1};base64,{2}\"></figure>\n",
                         escaped(caption), picture->format == "svg" ? "svg+xml" : picture->format,
                         base64(picture->bytes));
    pictures_.emplace_back(caption, *picture);
}

void Page::animation(std::span<const std::pair<std::string, Picture>> frames)
{
    constexpr double seconds = 0.35;
    const auto count = static_cast<double>(frames.size());
    body_ += fmt::format("<style>@keyframes turn {{ 0% {{ visibility: visible }} {:.3f}%, to {{ "
                         "visibility: hidden }} }}</style>\n<div class=\"film\">\n",
                         100.5 / count);
    for (int n = 0; const auto& [caption, picture] : frames) {
        body_ += fmt::format("<div style=\"animation: turn {}s {}s step-end infinite\">",
                             seconds * count, seconds * n++);
        figure(caption, picture);
        body_ += "</div>\n";
    }
    body_ += "</div>\n";
}

void Page::write(const std::string& path) const
{
    writeFile(path,
              fmt::format("<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
                          "<meta name=\"viewport\" content=\"width=device-width\">\n"
                          "<title>{0}</title>\n<style>{1}</style>\n<h1>{0}</h1>\n{2}</html>\n",
                          escaped(title_), style, body_));
}

void Page::writePictures(const std::string& folder) const
{
    for (const auto& [caption, picture] : pictures_) {
        std::string name;
        for (const unsigned char c : caption.substr(0, 120)) {
            if (std::isalnum(c) != 0) {
                name += static_cast<char>(c);
            } else if (!name.empty() && name.back() != '-') {
                name += '-';
            }
        }
        name.erase(name.find_last_not_of('-') + 1);
        writeFile(fmt::format("{}/{}.{}", folder, name, picture.format), picture.bytes);
    }
}

std::string readFile(const std::string& path)
{
    const std::ifstream file(path, std::ios::binary);
    if (!file) {
        throw InputError({path}, "cannot read this file");
    }
    std::ostringstream bytes;
    bytes << file.rdbuf();
    return bytes.str();
}

void writeFile(const std::string& path, std::string_view bytes)
{
    const fs::path folder = fs::absolute(path).parent_path();
    std::error_code error;
    fs::create_directories(folder, error);
    const Stage stage(folder);
    const std::string staged = stage.path() + "/file";
    std::ofstream file(staged, std::ios::binary);
    file << bytes;
    file.close();
    if (file) {
        fs::rename(staged, path, error);
    }
    if (!file || error) {
        throw InputError({path}, "cannot write this file" + (error ? ": " + error.message() : ""));
    }
}

} // namespace couplet
