#include "core/syntax/Printer.hpp"

#include <algorithm>
#include <charconv>
#include <limits>

namespace couplet {
namespace {

constexpr std::size_t blockSize = 1 << 16;
constexpr std::size_t longestNumber = 32;

std::string spelledKey(const Entry& entry)
{
    return entry.hasQuotedKey() ? toString(Token{.kind = Token::Kind::string, .text = entry.key()})
                                : entry.key();
}

} // namespace

Printer::Printer(const WriteFormat& format, Drain drain)
    : format_(format), drain_(std::move(drain)), buffer_(blockSize, '\0')
{
    format_.precision = std::clamp(format.precision, 1, std::numeric_limits<double>::max_digits10);
}

void Printer::flush()
{
    drain_({buffer_.data(), used_});
    used_ = 0;
}

char* Printer::reserve(std::size_t length)
{
    if (used_ + length > buffer_.size()) {
        flush();
    }
    return buffer_.data() + used_;
}

void Printer::text(std::string_view text)
{
    while (!text.empty()) {
        const std::size_t length = std::min(text.size(), blockSize);
        text.copy(reserve(length), length);
        used_ += length;
        text.remove_prefix(length);
    }
}

void Printer::indent()
{
    for (int level = 0; level < depth_; ++level) {
        text("    ");
    }
}

void Printer::key(std::string_view key)
{
    constexpr std::string_view padding = "                ";
    indent();
    text(key);
    text(padding.substr(std::min(key.size(), padding.size() - 1)));
}

void Printer::beginDictionary(std::string_view key)
{
    indent();
    text(key);
    text("\n");
    indent();
    text("{\n");
    ++depth_;
}

void Printer::endDictionary()
{
    --depth_;
    indent();
    text("}\n");
}

void Printer::entry(const Entry& entry)
{
    if (entry.isDictionary()) {
        beginDictionary(spelledKey(entry));
        entries(entry.dictionary());
        endDictionary();
        return;
    }
    const std::span<const Token> tokens = entry.tokens();
    if (tokens.size() == 1 && tokens[0].kind == Token::Kind::call) {
        indent();
        text(toString(tokens[0]) + '\n');
        return;
    }
    key(spelledKey(entry));
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        const Token& token = tokens[i];
        if (token.is(';') && i > 0 && (tokens[i - 1].dictionary || tokens[i - 1].is(';'))) {
            continue; // OpenFOAM refuses a stray one between the dictionaries of a list.
        }
        const bool sized = i > 0 && tokens[i - 1].isCount() && token.is('(') && token.attached;
        if (i > 0 && !tokens[i - 1].is('(') && !token.is(')') && !sized) {
            text(" ");
        }
        if (token.list) {
            numberList(*token.list);
        } else if (token.dictionary) {
            beginDictionary("");
            entries(*token.dictionary);
            endDictionary();
            indent();
        } else if (format_.binary && token.isCount() && i > 0
                   && tokens[i - 1].text == "nonuniform") {
            // In a binary file a size announces raw bytes; brackets alone hold text.
            text(i + 1 < tokens.size() ? "" : "0");
        } else {
            text(toString(token));
        }
    }
    text(";\n");
}

void Printer::entries(const Dictionary& dictionary)
{
    for (const Entry& each : dictionary.entries()) {
        if (each.key() != "FoamFile") {
            entry(each);
        }
    }
}

void Printer::element(std::span<const double> components, int precision)
{
    const std::size_t room = (components.size() + 1) * longestNumber;
    char* const first = reserve(room);
    char* at = first;
    if (components.size() > 1) {
        *at++ = '(';
    }
    for (double value : components) {
        // OpenFOAM refuses numbers too small to be normal.
        value = std::abs(value) < std::numeric_limits<double>::min() ? 0 : value;
        at = precision > 0
                 ? std::to_chars(at, first + room, value, std::chars_format::general, precision).ptr
                 : std::to_chars(at, first + room, value, std::chars_format::general).ptr;
        *at++ = ' ';
    }
    if (components.size() > 1) {
        at[-1] = ')';
    } else {
        --at;
    }
    used_ += at - first;
}

template <class T>
void Printer::binaryList(std::span<const T> values, std::size_t size)
{
    text(std::to_string(size) + '\n');
    if (size > 0) {
        text("(");
        text({reinterpret_cast<const char*>(values.data()), values.size_bytes()});
        text(")");
    }
}

void Printer::list(std::span<const double> values, int components, int precision)
{
    const std::size_t size = values.size() / components;
    if (format_.binary) {
        binaryList(values, size);
        return;
    }
    text(std::to_string(size) + "\n(\n");
    for (std::size_t i = 0; i < size; ++i) {
        element(values.subspan(i * components, components), precision);
        *reserve(1) = '\n';
        ++used_;
    }
    text(")");
}

void Printer::list(std::span<const Label> values)
{
    if (format_.binary) {
        binaryList(values, values.size());
        return;
    }
    text(std::to_string(values.size()) + "\n(\n");
    for (const Label value : values) {
        char* const first = reserve(longestNumber);
        char* const end = std::to_chars(first, first + longestNumber - 1, value).ptr;
        *end = '\n';
        used_ += end + 1 - first;
    }
    text(")");
}

void Printer::numberList(const NumberList& list)
{
    text("List<" + list.type + "> ");
    const bool repeated = std::ssize(list.values) != list.size * list.components;
    if (repeated && !format_.binary) {
        text(std::to_string(list.size) + '{');
        element(list.values, 0);
        text("}");
        return;
    }
    const std::vector<double> spelledOut = repeated ? list.spelledOut() : std::vector<double>();
    const std::span<const double> values = repeated ? spelledOut : list.values;
    if (list.type == "label") {
        this->list(std::vector<Label>(values.begin(), values.end()));
    } else if (list.type == "bool" && format_.binary) {
        std::vector<std::uint8_t> flags(values.size());
        std::ranges::transform(values, flags.begin(), [](double value) { return value != 0; });
        binaryList<std::uint8_t>(flags, flags.size());
    } else {
        this->list(values, list.components, 0);
    }
}

} // namespace couplet
