#include "postProcessing/Table.hpp"

#include "core/Error.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <limits>
#include <sstream>

namespace couplet {

namespace {

namespace fs = std::filesystem;

double numberOrNan(std::string_view text)
{
    double value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    return error == std::errc{} && end == text.end() ? value
                                                     : std::numeric_limits<double>::quiet_NaN();
}

/// Each word with its components: "1 (2 3 4) mag(U)" has three, of sizes 1, 3 and 1.
std::vector<std::vector<std::string>> cellsOf(const std::string& line)
{
    std::vector<std::vector<std::string>> cells;
    std::istringstream words(line);
    bool inside = false;
    for (std::string word; words >> word;) {
        if (!inside) {
            cells.emplace_back();
            inside = word.starts_with('(');
            word.erase(0, word.find_first_not_of('('));
        }
        if (inside && word.ends_with(')')) {
            word.erase(word.find_last_not_of(')') + 1);
            inside = false;
        }
        cells.back().push_back(word);
    }
    return cells;
}

std::vector<std::string> nameColumns(const std::string& heading, const std::string& firstRow)
{
    const auto names = cellsOf(heading);
    const auto cells = cellsOf(firstRow);
    std::vector<std::string> columns;
    for (std::size_t n = 0; n < cells.size(); ++n) {
        std::vector<std::string> parts =
            names.size() == cells.size() ? names[n] : std::vector{fmt::format("column{}", n + 1)};
        if (parts.size() != cells[n].size()) {
            parts = componentNames(parts.front(), static_cast<int>(cells[n].size()));
        }
        columns.insert(columns.end(), parts.begin(), parts.end());
    }
    return columns;
}

Table parse(std::istream& file, bool csv)
{
    Table table;
    std::string heading;
    for (std::string line; std::getline(file, line) && !file.eof();) {
        if (csv) {
            std::ranges::replace(line, ',', ' ');
        }
        if (line.starts_with('#') || (csv && heading.empty())) {
            heading = line.substr(csv ? 0 : 1);
            continue;
        }
        std::vector<std::string> words;
        for (const std::vector<std::string>& cell : cellsOf(line)) {
            words.insert(words.end(), cell.begin(), cell.end());
        }
        if (table.columns.empty()) {
            table.columns = nameColumns(heading, line);
        }
        if (words.empty() || words.size() != table.columns.size()) {
            continue;
        }
        std::ranges::transform(words, table.rows.emplace_back(words.size()).begin(), numberOrNan);
        if (!table.lastRows.empty() && table.lastRows[0][0] != words[0]) {
            table.lastRows.clear();
        }
        table.lastRows.push_back(std::move(words));
    }
    return table;
}

} // namespace

TableFile::TableFile(std::string path) : path_(std::move(path))
{
    std::error_code ignored; // fopen reports it.
    fs::create_directories(fs::path(path_).parent_path(), ignored);
    file_.reset(std::fopen(path_.c_str(), "we"));
    if (!file_) {
        fail();
    }
}

void TableFile::fail() const
{
    throw InputError({path_}, fmt::format("cannot write: {}", std::strerror(errno)));
}

void TableFile::dropRowsAfter(double time)
{
    std::ifstream written(path_);
    off_t kept = 0;
    for (std::string row; std::getline(written, row); kept += std::ssize(row) + 1) {
        if (numberOrNan(row.substr(0, row.find('\t'))) > time) {
            break;
        }
    }
    if (ftruncate(fileno(file_.get()), kept) != 0 || std::fseek(file_.get(), 0, SEEK_END) != 0) {
        fail();
    }
}

Table TableFile::lastRow() const
{
    std::istringstream text(heading_ + "\n" + last_ + "\n");
    return parse(text, false);
}

void TableFile::line(const std::string& text)
{
    (text.starts_with('#') ? heading_ : last_) = text;
    if (std::fputs((text + "\n").c_str(), file_.get()) < 0 || std::fflush(file_.get()) != 0) {
        fail();
    }
}

std::string formatValue(std::span<const double> components, int precision)
{
    std::string text;
    for (const double value : components) {
        text += fmt::format("{}{:.{}g}", text.empty() ? "" : " ", value + 0.0, precision);
    }
    return components.size() == 1 ? text : "(" + text + ")";
}

std::string joined(std::span<const std::string> items, std::string_view separator)
{
    std::string text;
    for (const std::string& item : items) {
        text.append(&item == items.data() ? "" : separator).append(item);
    }
    return text;
}

std::vector<std::string> componentNames(const std::string& name, int components)
{
    if (components == 1) {
        return {name};
    }
    constexpr std::array<std::string_view, 6> pairs{"xx", "xy", "xz", "yy", "yz", "zz"};
    std::vector<std::string> names;
    names.reserve(components);
    for (int c = 0; c < components; ++c) {
        const std::string other = components == 6 ? std::string(pairs.at(c)) : std::to_string(c);
        names.push_back(
            fmt::format("{}_{}", name, components == 3 ? std::string(1, "xyz"[c]) : other));
    }
    return names;
}

std::string asFileName(std::string name)
{
    std::ranges::replace_if(name, [](unsigned char c) { return c == '/' || c < ' '; }, '_');
    return name.empty() || name.starts_with('.') ? "_" + name : name;
}

std::string asCsvText(const std::string& text)
{
    std::string safe = text.find_first_of("=+-@\t\r") == 0 ? "'" : "";
    for (const char c : text) {
        safe.append(c == '"' ? 2 : 1, c);
    }
    return safe.find_first_of(",\"\n\r") == std::string::npos ? safe : '"' + safe + '"';
}

Table Table::read(const std::string& path)
{
    std::ifstream file(path);
    return parse(file, path.ends_with(".csv"));
}

std::vector<double> Table::column(std::size_t index) const
{
    std::vector<double> values(rows.size());
    std::ranges::transform(rows, values.begin(), [&](const auto& row) { return row[index]; });
    return values;
}

std::vector<std::string> namesIn(const std::string& folder)
{
    std::vector<std::string> names;
    std::error_code ignored;
    for (const fs::directory_entry& item : fs::directory_iterator(folder, ignored)) {
        if (const std::string name = item.path().filename(); !name.starts_with('.')) {
            names.push_back(name);
        }
    }
    std::ranges::sort(names);
    return names;
}

std::vector<std::string> timeFolders(const std::string& folder)
{
    std::vector<std::string> names = namesIn(folder);
    std::erase_if(names, [](const std::string& name) { return !std::isfinite(numberOrNan(name)); });
    std::ranges::sort(names, {}, numberOrNan);
    for (std::string& name : names) {
        name.insert(0, folder + "/");
    }
    return names;
}

} // namespace couplet
