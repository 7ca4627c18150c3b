#include "core/OutputFile.hpp"

#include "core/Ranks.hpp"
#include "core/syntax/Printer.hpp"

#include <fmt/core.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

namespace couplet {
namespace {

std::string_view typeName(int components)
{
    switch (components) {
    case 1:
        return "scalar";
    case 3:
        return "vector";
    case 6:
        return "symmTensor";
    case 9:
        return "tensor";
    default:
        throw std::invalid_argument("a field has 1, 3, 6 or 9 components");
    }
}

} // namespace

struct OutputFile::State
{
    State(const std::string& name, const WriteFormat& format)
        : path(format.compressed ? name + ".gz" : name),
          printer(format, [this](std::string_view block) { write(block); }),
          // Level 1 is several times faster than the default; T writes without compression.
          file(discards ? nullptr : gzopen(path.c_str(), format.compressed ? "wbe1" : "wbeT"))
    {
        check(file != nullptr);
    }

    void check(bool succeeded) const
    {
        if (!succeeded && !discards) {
            throw InputError({path},
                             "cannot write the file: " + std::generic_category().message(errno));
        }
    }

    void write(std::string_view block) const
    {
        check(discards || gzfwrite(block.data(), 1, block.size(), file) == block.size());
    }

    bool discards = !isFirstRank(); ///< Every rank may describe a file, but only one writes it.
    std::string path;
    Printer printer;
    gzFile file;
    bool complete = false;
};

OutputFile::OutputFile(const std::string& path, const WriteFormat& format)
    : state_(std::make_unique<State>(path, format))
{}

OutputFile::~OutputFile()
{
    if (state_->file != nullptr) {
        gzclose(state_->file);
    }
    if (!state_->complete && !state_->discards) {
        unlink(state_->path.c_str());
    }
}

void OutputFile::header(std::string_view className, std::string_view object,
                        std::string_view location)
{
    beginDictionary("FoamFile");
    entry("version", "2.0");
    entry("format", state_->printer.format().binary ? "binary" : "ascii");
    if (state_->printer.format().binary) {
        entry("arch", "\"LSB;label=32;scalar=64\"");
    }
    entry("class", className);
    if (!location.empty()) {
        entry("location", fmt::format("\"{}\"", location));
    }
    entry("object", object);
    endDictionary();
    text("\n");
}

void OutputFile::text(std::string_view text)
{
    state_->printer.text(text);
}

void OutputFile::entry(std::string_view key, std::string_view value)
{
    state_->printer.key(key);
    text(value);
    text(";\n");
}

void OutputFile::entry(const Entry& entry)
{
    state_->printer.entry(entry);
}

void OutputFile::entries(const Dictionary& dictionary)
{
    state_->printer.entries(dictionary);
}

void OutputFile::beginDictionary(std::string_view key)
{
    state_->printer.beginDictionary(key);
}

void OutputFile::endDictionary()
{
    state_->printer.endDictionary();
}

void OutputFile::field(std::string_view key, std::span<const double> values, int components)
{
    Printer& printer = state_->printer;
    const std::string_view type = typeName(components);
    printer.key(key);
    if (!values.empty() && std::equal(values.begin() + components, values.end(), values.begin())) {
        text("uniform ");
        // A binary file is exact, also where it holds text.
        printer.element(values.first(components),
                        printer.format().binary ? 0 : printer.format().precision);
    } else {
        text(fmt::format("nonuniform List<{}> ", type));
        printer.list(values, components, printer.format().precision);
    }
    text(";\n");
}

void OutputFile::list(std::span<const double> values, int components)
{
    state_->printer.list(values, components, state_->printer.format().precision);
    text("\n");
}

void OutputFile::list(std::span<const Label> values)
{
    state_->printer.list(values);
    text("\n");
}

void OutputFile::close()
{
    state_->printer.flush();
    const int status = gzclose(state_->file);
    state_->file = nullptr;
    state_->check(status == Z_OK);
    state_->complete = true;
}

std::string toString(double value)
{
    // Adding zero turns -0 into 0.
    return fmt::format("{}", value + 0.0);
}

std::string toString(const Vector& value)
{
    return fmt::format("({} {} {})", toString(value[0]), toString(value[1]), toString(value[2]));
}

std::string toString(const Dictionary& dictionary)
{
    std::string text;
    Printer printer({}, [&](std::string_view block) { text += block; });
    printer.entries(dictionary);
    printer.flush();
    return text;
}

} // namespace couplet
