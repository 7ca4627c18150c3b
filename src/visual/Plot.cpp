#include "visual/Plot.hpp"

#include "core/io/Process.hpp"
#include "core/io/Staging.hpp"
#include "mesh/structured/MeshLines.hpp"
#include "postProcessing/Table.hpp"
#include "visual/Page.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

namespace couplet {

namespace {

/// Within single quotes gnuplot substitutes nothing, and a doubled quote stands for one.
std::string quoted(const std::string& text)
{
    std::string result = "'";
    for (const char c : text) {
        result.append(c == '\'' ? 2 : 1, c >= 0 && c < ' ' ? ' ' : c);
    }
    return result + "'";
}

/// `data` is there for the script as the file "data".
Picture runGnuplot(const std::string& format, const std::string& script, std::string_view data = {})
{
    const std::string program = findProgram("gnuplot");
    if (program.empty()) {
        throw std::runtime_error("Pictures need gnuplot, which is not on the PATH. On Debian, "
                                 "install the package gnuplot-nox");
    }
    const Stage stage(std::filesystem::temp_directory_path());
    writeFile(stage.path() + "/data", data);
    writeFile(stage.path() + "/script", "set encoding utf8\nset output 'picture'\n" + script);
    const ProcessResult result = runProcess(
        {std::filesystem::absolute(program), "--default-settings", "script"}, {}, stage.path());
    if (result.status != 0) {
        throw std::runtime_error("gnuplot failed: " + result.output);
    }
    return {.format = format, .bytes = readFile(stage.path() + "/picture")};
}

/// A long curve keeps the lowest and the highest point of each stretch, and so its outline.
std::vector<std::size_t> pointsToShow(const Curve& curve)
{
    const std::size_t stretch = curve.y.size() / 1000 + 1;
    std::vector<std::size_t> shown;
    for (std::size_t first = 0; first < curve.y.size(); first += stretch) {
        const auto part =
            std::span(curve.y).subspan(first, std::min(stretch, curve.y.size() - first));
        const auto [low, high] = std::ranges::minmax_element(part);
        shown.push_back(first + (std::min(low, high) - part.begin()));
        if (low != high) {
            shown.push_back(first + (std::max(low, high) - part.begin()));
        }
    }
    return shown;
}

std::string axisSettings(char axis, const std::string& label, bool logarithmic, const Range& range)
{
    std::string text = fmt::format("set {}label {}\n", axis, quoted(label));
    if (logarithmic) {
        text += fmt::format("set logscale {}\n", axis);
    }
    if (logarithmic && range.high < 300 * range.low) {
        std::vector<std::string> ticks;
        for (int power = static_cast<int>(std::log10(range.low)) - 1;
             std::pow(10, power) < 2 * range.high; ++power) {
            for (const int digit : {1, 2, 3, 5}) {
                ticks.push_back(fmt::format("{:g}", digit * std::pow(10, power)));
            }
        }
        text += fmt::format("set {0}tics ({1})\nset {0}range [{2}:{3}]\n", axis, joined(ticks, ","),
                            range.low / 1.4, range.high * 1.4);
    } else if (const double size = std::abs(range.high); range.high - range.low <= 1e-5 * size) {
        const double margin = size > 0 ? 0.05 * size : 1;
        text += fmt::format("set {}range [{}:{}]\n", axis, range.low - margin, range.high + margin);
    }
    return text + fmt::format("set format {} '%.8g'\n", axis);
}

/// 1, 2 or 5 times a power of ten, and not below `least`.
double roundStep(double least)
{
    const double power = std::pow(10, std::floor(std::log10(least)));
    for (const int digit : {1, 2, 5}) {
        if (digit * power >= least) {
            return digit * power;
        }
    }
    return 10 * power;
}

/// Margins in pixels, so that each value is one pixel. The colour bar lies above.
std::string frameFor(const std::array<int, 2>& size, const std::string& label, const Range& range)
{
    const auto [columns, rows] = size;
    const double left = 85;
    const double bottom = 55;
    const double width = std::max(columns, 380) + left + 35;
    const double height = rows + bottom + 85;
    const std::string script =
        fmt::format("set terminal pngcairo size {},{} noenhanced font 'sans,11'\n"
                    "set lmargin at screen {}\nset rmargin at screen {}\n"
                    "set bmargin at screen {}\nset tmargin at screen {}\n"
                    "set colorbox horizontal user origin screen {},{} size screen {},{}\n"
                    "set label {} at screen {},{}\n",
                    width, height, left / width, (left + columns) / width, bottom / height,
                    (bottom + rows) / height, left / width, 1 - 45 / height,
                    std::clamp(columns, 380, 560) / width, 14 / height, quoted(label), left / width,
                    1 - 16 / height);

    const double band = roundStep((range.high - range.low) / 25);
    const double low = std::floor(range.low / band + 0.01);
    const double high = std::ceil(range.high / band - 0.01);
    // The colours are viridis (van der Walt and Smith), whose lightness rises evenly.
    return script
           + fmt::format("set palette defined (0 '#440154', 1 '#472d7b', 2 '#3b528b', 3 '#2c728e', "
                         "4 '#21918c', "
                         "5 '#28ae80', 6 '#5ec962', 7 '#addc30', 8 '#fde725') maxcolors {}\n"
                         "set cbrange [{}:{}]\nset cbtics {} scale 0 offset 0,0.4\n"
                         "set format '%.9g'\nset tics out nomirror scale 0.6\nunset key\n",
                         high - low, low * band, high * band,
                         roundStep((high - low) * band / (std::abs(low) > 1e4 ? 3.5 : 6)));
}

} // namespace

Range colourRange(std::span<const double> values)
{
    std::vector<double> sorted;
    std::ranges::copy_if(values, std::back_inserter(sorted),
                         [](double x) { return std::isfinite(x); });
    if (sorted.empty()) {
        return {0, 1};
    }
    std::ranges::sort(sorted);
    const std::size_t tail = sorted.size() / 200;
    const Range inner{sorted[tail], sorted[sorted.size() - 1 - tail]};
    const double width = inner.high - inner.low;
    Range range{sorted.front(), sorted.back()};
    if (width > 0) {
        range.low = inner.low - range.low > 0.3 * width ? inner.low : range.low;
        range.high = range.high - inner.high > 0.3 * width ? inner.high : range.high;
    }
    if (range.high - range.low <= 1e-9 * std::abs(range.high)) {
        return {range.low - 1, range.high + 1};
    }
    return range;
}

std::optional<Picture> draw(const Graph& graph)
{
    // Okabe and Ito's colours, which the colour-blind can tell apart.
    constexpr std::array colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                 "#e69f00", "#56b4e9", "#000000"};
    constexpr std::array symbols{7, 5, 9, 13, 11, 6, 4};
    std::string data;
    std::vector<std::string> plots;
    Range x;
    Range y;
    for (std::size_t n = 0; n < graph.curves.size(); ++n) {
        const Curve& curve = graph.curves[n];
        std::string points;
        for (const std::size_t i : pointsToShow(curve)) {
            if (std::isfinite(curve.x[i] + curve.y[i]) && (!graph.logX || curve.x[i] > 0)
                && (!graph.logY || curve.y[i] > 0)) {
                points += fmt::format("{} {}\n", curve.x[i], curve.y[i]);
                x.add(curve.x[i]);
                y.add(curve.y[i]);
            } else if (!points.empty()) {
                points += "\n";
            }
        }
        if (!points.empty()) {
            data += fmt::format("$curve{} << END\n{}END\n", n, points);
            plots.push_back(
                fmt::format("$curve{} with {} lw 1.8 lc rgb '{}' dt {} title {}", n,
                            graph.marked || curve.x.size() == 1
                                ? fmt::format("linespoints ps 0.7 pt {}", symbols[n % 7])
                                : "lines",
                            colours[n % 7], 1 + n / 7 % 5, quoted(curve.title)));
        }
    }
    if (plots.empty()) {
        return std::nullopt;
    }
    const bool brief = std::ranges::all_of(
        graph.curves, [](const Curve& curve) { return curve.title.size() <= 12; });
    return runGnuplot(
        "svg",
        fmt::format(
            "set terminal svg size 560,340 noenhanced font 'sans-serif,13' background 'white'\n"
            "set key {} Left reverse samplen 2\nset grid lc rgb '#dddddd' dt 1\n"
            "set tics nomirror scale 0.6\n{}{}{}plot {}\n",
            brief ? "outside right top" : "above\nset rmargin 4\nset key",
            axisSettings('x', graph.xLabel, graph.logX, x),
            axisSettings('y', graph.yLabel, graph.logY, y), data, joined(plots, ", ")));
}

Picture draw(const Raster& raster, std::span<const double> values, const std::string& label,
             std::span<const Raster::Line> lines, std::optional<Range> colours)
{
    const auto [columns, rows] = raster.size;
    const double step = raster.spacing;
    const double x = raster.corner[raster.axes[0]];
    const double y = raster.corner[raster.axes[1]];

    std::string script = frameFor(raster.size, label, colours ? *colours : colourRange(values));
    script += fmt::format(
        "set xrange [{}:{}]\nset yrange [{}:{}]\nset xtics {}\nset ytics {}\n"
        "set xlabel '{} (m)'\nset ylabel '{} (m)'\n"
        "set object rectangle from graph 0,0 to graph 1,1 behind fc rgb '#d9d9d9' fs solid\n",
        x - step / 2, x + (columns - 0.5) * step, y - step / 2, y + (rows - 0.5) * step,
        roundStep(70 * step), roundStep(std::clamp(rows / 6.0, 22.0, 70.0) * step),
        "xyz"[raster.axes[0]], "xyz"[raster.axes[1]]);

    std::string paths;
    for (const Raster::Line& line : lines) {
        for (const auto& point : line) {
            paths += fmt::format("{} {}\n", point[0], point[1]);
        }
        paths += "\n";
        const auto& tail = line[line.size() / 2 - 1];
        const auto& head = line[line.size() / 2 + 1];
        script += fmt::format(
            "set arrow from {},{} to {},{} size first {},22 fixed filled front lc rgb 'white'\n",
            tail[0], tail[1], head[0], head[1], 6 * step);
    }
    script += fmt::format("$lines << END\n{}END\nplot 'data' binary array=({},{}) format='%double' "
                          "origin=({},{}) dx={} dy={} with image{}\n",
                          paths, columns, rows, x, y, step, step,
                          lines.empty() ? "" : ", $lines with lines lw 0.9 lc rgb 'white'");
    return runGnuplot("png", script,
                      {reinterpret_cast<const char*>(values.data()), values.size_bytes()});
}

Picture draw(const Portrait& portrait, const std::string& label)
{
    std::vector<double> pixels;
    for (auto darkness = portrait.darkness.begin(); const double value : portrait.values) {
        pixels.insert(pixels.end(), {value, 255 * *darkness++});
    }
    const std::string data = fmt::format("'data' binary array=({},{}) format='%double%double'",
                                         portrait.size[0], portrait.size[1]);
    return runGnuplot(
        "png",
        frameFor(portrait.size, label, colourRange(portrait.values))
            + fmt::format("unset xtics\nunset ytics\nset border 0\nset xrange [-0.5:{0}]\nset "
                          "yrange [-0.5:{1}]\n"
                          "plot {2} using 1 with image, {2} using (0):(0):(0):2 with rgbalpha\n",
                          portrait.size[0] - 0.5, portrait.size[1] - 0.5, data),
        {reinterpret_cast<const char*>(pixels.data()), std::span(pixels).size_bytes()});
}

} // namespace couplet
