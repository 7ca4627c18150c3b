// The sections on what a run has left under postProcessing/.
#include "Sections.hpp"

#include "finiteVolume/schemes/Schemes.hpp"
#include "postProcessing/Table.hpp"
#include "run/loops/Monitor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>
#include <set>

namespace couplet {

namespace {

/// The columns from `first` on, but for those that are no more than round-off of another.
std::vector<std::size_t> tellingColumns(const Table& table, std::size_t first)
{
    std::vector<double> sizes(table.columns.size());
    for (const std::vector<double>& row : table.rows) {
        for (std::size_t n = first; n < row.size(); ++n) {
            sizes[n] = std::fmax(sizes[n], std::abs(row[n]));
        }
    }
    std::vector<std::size_t> telling;
    for (std::size_t n = first; n < sizes.size(); ++n) {
        if (sizes[n] > 1e-13 * std::ranges::max(sizes)) {
            telling.push_back(n);
        }
    }
    return telling;
}

void addHistory(Page& page, const std::string& caption, const Table& table,
                const std::string& xLabel)
{
    if (table.rows.empty()) {
        return;
    }
    constexpr std::size_t mostRows = 30;
    constexpr std::size_t mostCurves = 7;
    std::vector<Page::Row> rows = table.lastRows;
    page.paragraph(caption
                   + (rows.size() > mostRows
                          ? fmt::format(", the first {} of {} rows", mostRows, rows.size())
                          : ""));
    rows.resize(std::min(rows.size(), mostRows));
    page.table(table.columns, rows);
    const auto isText = [](double value) { return std::isnan(value); };
    if (table.rows.size() < 3 || std::ranges::any_of(table.rows.back(), isText)) {
        return;
    }
    Graph graph{.xLabel = xLabel,
                .yLabel =
                    caption.ends_with(".dat") ? "Value" : caption.substr(caption.rfind(": ") + 2)};
    const std::vector<std::size_t> columns = tellingColumns(table, 1);
    for (const std::size_t n : std::span(columns).first(std::min(columns.size(), mostCurves))) {
        const std::string& name = table.columns[n];
        const bool numbered = name[0] >= '0' && name[0] <= '9';
        graph.curves.push_back(
            {(numbered ? "probe " : "") + name, table.column(0), table.column(n)});
    }
    page.figure(caption + " over the run", draw(graph));
}

bool isProfile(const std::string& file)
{
    return file.ends_with(".xy") || file.ends_with(".csv");
}

/// "line" for "line_p_T.xy", if the columns are p and T.
std::string setNameOf(const std::string& file, const std::string& firstField)
{
    const std::string stem = file.substr(0, file.rfind('.'));
    const std::string field = firstField.substr(0, firstField.rfind("_x"));
    return stem.substr(0, stem.find("_" + field));
}

/// One graph for each quantity and abscissa, with a curve for each line.
void addProfiles(Page& page, const std::string& function, const std::string& folder)
{
    std::map<std::pair<std::string, std::string>, Graph> graphs;
    for (const std::string& file : namesIn(folder)) {
        const Table table =
            isProfile(file) ? Table::read(fmt::format("{}/{}", folder, file)) : Table();
        if (table.columns.size() < 2 || table.rows.empty()) {
            continue;
        }
        const std::size_t first = table.columns.size() > 3 && table.columns[2] == "z" ? 3 : 1;
        std::size_t along = 0;
        const auto span = [&](std::size_t n) {
            return std::abs(table.rows.back()[n] - table.rows[0][n]);
        };
        for (std::size_t n = 1; n < first; ++n) {
            along = span(n) > span(along) ? n : along;
        }
        for (const std::size_t n : tellingColumns(table, first)) {
            Graph& graph = graphs[{table.columns[n], table.columns[along]}];
            graph.xLabel = table.columns[along] + " (m)";
            graph.yLabel = table.columns[n];
            graph.curves.push_back(
                {setNameOf(file, table.columns[first]), table.column(along), table.column(n)});
        }
    }
    for (const auto& [key, graph] : graphs) {
        page.figure(fmt::format("{}: {} against {} at time {}", function, key.first, key.second,
                                folder.substr(folder.rfind('/') + 1)),
                    draw(graph));
    }
}

} // namespace

std::string timeLabel(const Case& files)
{
    return Schemes(files.read("system/fvSchemes")).time().isSteady() ? "Iteration" : "Time (s)";
}

Table readHistory(const std::string& folder, const std::string& file)
{
    Table history;
    for (const std::string& start : timeFolders(folder)) {
        Table part = Table::read(fmt::format("{}/{}", start, file));
        if (part.rows.empty()) {
            continue;
        }
        std::erase_if(history.rows, [&](const std::vector<double>& row) {
            return row[0] >= part.rows[0][0] || history.columns != part.columns;
        });
        part.rows.insert(part.rows.begin(), history.rows.begin(), history.rows.end());
        history = std::move(part);
    }
    return history;
}

std::string residualsFolder(const Case& files)
{
    const auto lastWrite = [&](std::string_view name) {
        const std::vector<std::string> starts =
            timeFolders(files.path(fmt::format("postProcessing/{}", name)));
        std::error_code absent;
        return std::filesystem::last_write_time(
            starts.empty() ? "" : starts.back() + "/residuals.dat", absent);
    };
    // A function object may write the first, a moment after the run itself has written the second.
    const bool isSecond =
        lastWrite(residualsFolders[1]) + std::chrono::seconds(2) > lastWrite(residualsFolders[0]);
    return files.path(fmt::format("postProcessing/{}", residualsFolders[isSecond ? 1 : 0]));
}

void addResiduals(Page& page, const Case& files)
{
    const Table table = readHistory(residualsFolder(files), "residuals.dat");
    if (table.rows.empty()) {
        page.paragraph("No run has recorded any yet.");
        return;
    }
    Graph graph{.xLabel = timeLabel(files), .yLabel = "Residual", .logY = true};
    for (std::size_t n = 1; n < table.columns.size(); ++n) {
        graph.curves.push_back({table.columns[n], table.column(0), table.column(n)});
    }
    page.table(table.columns, table.lastRows);
    page.figure("Residuals over the run", draw(graph));
}

void addFunctionResults(Page& page, const Case& files, const TimeDirectory& time)
{
    bool any = false;
    for (const std::string& function : namesIn(files.path("postProcessing"))) {
        const std::string folder = files.path("postProcessing/" + function);
        const std::vector<std::string> times = timeFolders(folder);
        if (std::ranges::count(residualsFolders, function) > 0 || times.empty()) {
            continue;
        }
        any = true;
        page.heading(function, 3);
        const auto same = std::ranges::find(times, folder + "/" + time.name);
        addProfiles(page, function, same != times.end() ? *same : times.back());
        std::set<std::string> histories;
        for (const std::string& start : times) {
            std::ranges::remove_copy_if(namesIn(start), std::inserter(histories, histories.end()),
                                        isProfile);
        }
        for (const std::string& file : histories) {
            addHistory(page, fmt::format("{}: {}", function, file), readHistory(folder, file),
                       timeLabel(files));
        }
    }
    if (!any) {
        page.paragraph(
            "No function object has written any. Add one to `functions` in system/controlDict.");
    }
}

} // namespace couplet
