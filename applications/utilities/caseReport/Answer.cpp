// What the report opens with: how the run has ended, and the quantities that the case monitors.
#include "Sections.hpp"

#include "run/loops/Monitor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <sstream>

namespace couplet {

namespace {

/// The columns that an engineer reads first, if the file has any.
std::vector<std::size_t> leadingColumns(const std::string& file, const Table& table)
{
    const bool isReduction = file.ends_with("FieldValue.dat");
    std::vector<std::size_t> columns;
    double largest = 0;
    for (std::size_t n = 1; n < table.columns.size(); ++n) {
        const std::string& name = table.columns[n];
        if (isReduction || name == "Cd" || name == "Cl" || name == "Cm" || name == "CmPitch"
            || name.starts_with("total_")) {
            columns.push_back(n);
            largest = std::fmax(largest, std::abs(table.rows.back()[n]));
        }
    }
    std::erase_if(columns, [&](std::size_t n) {
        return !(std::abs(table.rows.back()[n]) > 1e-12 * largest);
    });
    return columns;
}

/// The last part of a history.
Curve endOf(const Table& table, std::size_t column, double share)
{
    Curve curve{.title = table.columns[column]};
    const auto count =
        static_cast<std::size_t>(std::ceil(share * static_cast<double>(table.rows.size())));
    for (const std::vector<double>& row : std::span(table.rows).last(count)) {
        curve.x.push_back(row[0]);
        curve.y.push_back(row[column]);
    }
    return curve;
}

/// Over time, if the steps differ.
double averageOf(const Curve& curve, bool steady, const std::function<double(std::size_t)>& valueAt)
{
    double total = 0;
    double weights = 0;
    for (std::size_t n = 0; n < curve.y.size(); ++n) {
        const double weight =
            steady || curve.y.size() < 2
                ? 1
                : curve.x[std::max<std::size_t>(n, 1)] - curve.x[std::max<std::size_t>(n, 1) - 1];
        total += weight * valueAt(n);
        weights += weight;
    }
    return total / weights;
}

/// Amplitudes, under Hann's window. The steps need not be equal, so this is no FFT.
Curve spectrumOf(const Curve& history, double mean)
{
    const double span = history.x.back() - history.x.front();
    const auto at = [&](double frequency) {
        std::complex<double> total;
        for (std::size_t n = 1; n < history.x.size(); ++n) {
            const double time = history.x[n] - history.x.front();
            total += (1 - std::cos(2 * std::numbers::pi * time / span)) * (history.y[n] - mean)
                     * (history.x[n] - history.x[n - 1])
                     * std::polar(1.0, 2 * std::numbers::pi * frequency * time);
        }
        return 2 * std::abs(total) / span;
    };
    constexpr int count = 1000;
    const double highest = std::min(0.5 * static_cast<double>(history.x.size()), 400.0);
    Curve spectrum{.title = history.title};
    for (int n = 0; n < count; ++n) {
        spectrum.y.push_back(
            at(spectrum.x.emplace_back(std::pow(highest, n / (count - 1.0)) / span)));
    }
    return spectrum;
}

} // namespace

void addVerdict(Page& page, const Case& files)
{
    const std::vector<std::string> starts = timeFolders(residualsFolder(files));
    if (starts.empty() || !files.has(starts.back() + "/" + verdictFile)) {
        page.paragraph("No run has recorded its end: one may be going on, or have been cut short.");
        return;
    }
    std::istringstream lines(readFile(starts.back() + "/" + verdictFile));
    std::string line;
    std::getline(lines, line);
    page.heading(line, 3);
    while (std::getline(lines, line)) {
        page.paragraph(line);
    }
}

bool addMonitored(Page& page, const Case& files)
{
    const bool steady = timeLabel(files) == "Iteration";
    std::vector<Page::Row> rows;
    std::vector<std::pair<std::string, Graph>> graphs;
    for (const std::string& function : namesIn(files.path("postProcessing"))) {
        const std::string folder = files.path("postProcessing/" + function);
        for (const std::string file :
             {"coefficient.dat", "forceCoeffs.dat", "force.dat", "moment.dat",
              "surfaceFieldValue.dat", "volFieldValue.dat"}) {
            const Table table = readHistory(folder, file);
            const std::string source =
                file == "force.dat" || file == "moment.dat"
                    ? fmt::format("{}, {}", function, file.substr(0, file.find('.')))
                    : function;
            Graph spectra{
                .xLabel = "Frequency (Hz)", .yLabel = "Amplitude", .logX = true, .logY = true};
            for (const std::size_t n :
                 table.rows.empty() ? std::vector<std::size_t>{} : leadingColumns(file, table)) {
                const Curve end = endOf(table, n, steady ? 0.25 : 0.5);
                const double mean = averageOf(end, steady, [&](std::size_t i) { return end.y[i]; });
                const double spread = std::sqrt(averageOf(
                    end, steady, [&](std::size_t i) { return std::pow(end.y[i] - mean, 2); }));
                rows.push_back({source, end.title, fmt::format("{:.6g}", end.y.back()),
                                fmt::format("{:.6g}", mean), fmt::format("{:.2g}", spread)});
                graphs.emplace_back(
                    fmt::format("{}: {}, but for the first tenth of the run", source, end.title),
                    Graph{.xLabel = timeLabel(files),
                          .yLabel = end.title,
                          .curves = {endOf(table, n, 0.9)}});
                if (constexpr std::size_t fewest = 16; !steady && end.x.size() >= fewest) {
                    const Curve& spectrum = spectra.curves.emplace_back(spectrumOf(end, mean));
                    rows.back().push_back(fmt::format(
                        "{:.3g}",
                        spectrum.x[std::ranges::max_element(spectrum.y) - spectrum.y.begin()]));
                }
            }
            graphs.emplace_back(source + ": spectrum of the last half", spectra);
        }
    }
    if (rows.empty()) {
        return false;
    }
    Page::Row columns{"Function",
                      "Quantity",
                      "Last",
                      steady ? "Mean of the last quarter" : "Mean of the last half",
                      "Standard deviation",
                      "Strongest frequency (Hz)"};
    columns.resize(steady ? 5 : 6);
    page.table(columns, rows);
    for (const auto& [caption, graph] : graphs) {
        page.figure(caption, draw(graph));
    }
    return true;
}

} // namespace couplet
