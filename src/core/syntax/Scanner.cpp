#include "core/syntax/Scanner.hpp"

#include "core/syntax/Limits.hpp"
#include "core/syntax/Source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace couplet {
namespace {

/// The start of `text`, safe to print.
std::string excerpt(std::string_view text)
{
    std::string shown(text.substr(0, 40));
    std::ranges::replace_if(
        shown, [](char letter) { return static_cast<unsigned char>(letter) < ' '; }, '?');
    return shown;
}

} // namespace

std::size_t spaceLength(std::string_view text)
{
    if (text.empty()) {
        return 0;
    }
    const auto first = static_cast<unsigned char>(text[0]);
    constexpr unsigned char latin1Space = 0xa0;
    constexpr unsigned char dosEndOfFile = 0x1a;
    if (first <= latin1Space) {
        const bool blank = first == ' ' || (first >= '\t' && first <= '\r');
        return blank || first == latin1Space || first == dosEndOfFile ? 1 : 0;
    }
    for (const std::string_view space :
         {"\u00a0", "\u2007", "\u2009", "\u200b", "\u202f", "\u3000", "\ufeff"}) {
        if (text.starts_with(space)) {
            return space.size();
        }
    }
    return 0;
}

std::optional<double> parseNumber(std::string_view text)
{
    const bool negative = text.starts_with('-');
    text.remove_prefix(negative || text.starts_with('+') ? 1 : 0);
    if (text.empty() || (!isDigit(text[0]) && text[0] != '.')) {
        return std::nullopt;
    }
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (end != text.data() + text.size()) {
        return std::nullopt;
    }
    if (error == std::errc::result_out_of_range) {
        const bool tiny = text.find('-') != std::string_view::npos;
        value = tiny ? 0 : HUGE_VAL;
    }
    return negative ? -value : value;
}

std::string notANumber(std::string_view found)
{
    std::string pointed(found);
    std::ranges::replace(pointed, ',', '.');
    std::string_view hint;
    if (pointed != found && parseNumber(pointed)) {
        hint = ". Write a decimal point, not a comma, and part numbers with spaces";
    } else if (found.find("\u2212") != std::string_view::npos) {
        hint = ". Write the minus sign as -";
    }
    return fmt::format("expected a finite number, found \"{}\"{}", excerpt(found), hint);
}

Scanner::Scanner(std::string_view text, std::string file, int firstLine)
    : position_(text.data()),
      end_(text.data() + text.size()),
      counted_(position_),
      line_(firstLine),
      file_(std::move(file))
{}

Scanner::Scanner(const Source& source, std::string file) : Scanner(source.text(), std::move(file))
{
    source_ = &source;
}

int Scanner::line() const
{
    for (; counted_ < position_; ++counted_) {
        const bool loneReturn = *counted_ == '\r' && (counted_ + 1 == end_ || counted_[1] != '\n');
        line_ += *counted_ == '\n' || loneReturn ? 1 : 0;
    }
    return line_;
}

void Scanner::fail(std::string_view message) const
{
    throw InputError(location(), message);
}

void Scanner::failExpecting(std::string_view what) const
{
    if (position_ == end_) {
        fail(fmt::format("expected {}, but the file ends", what));
    }
    const std::string_view found = rest().substr(0, std::max<std::size_t>(numberText().size(), 1));
    fail(fmt::format("expected {}, found \"{}\"", what, excerpt(found)));
}

void Scanner::advanceOverBinary(std::size_t count)
{
    line();
    position_ += count;
    counted_ = position_;
}

void Scanner::release() const
{
    if (source_ != nullptr) {
        source_->release(position_);
    }
}

char Scanner::peekPastComments()
{
    while (position_ != end_) {
        const std::string_view text = rest();
        if (const std::size_t length = spaceLength(text); length > 0) {
            advance(length);
        } else if (text.starts_with("//")) {
            advance(std::min(text.find_first_of("\r\n"), text.size()));
        } else if (text.starts_with("/*")) {
            const std::size_t close = text.find("*/", 2);
            if (close == std::string_view::npos) {
                fail("this comment is never closed with */");
            }
            advance(close + 2);
        } else {
            return *position_;
        }
    }
    return 0;
}

std::string_view Scanner::numberText() const
{
    const char* at = position_;
    for (; at != end_; ++at) {
        const bool plain = isNameLetter(*at) || *at == '.' || *at == '-';
        if (!plain
            && (std::string_view("(){};/").find(*at) != std::string_view::npos
                || spaceLength({at, end_}) > 0)) {
            break;
        }
    }
    return {position_, at};
}

Label Scanner::readRareLabel()
{
    const std::string_view text = numberText();
    const auto value = parseNumber(text);
    if (!value || *value != std::trunc(*value)) {
        failExpecting("a whole number");
    }
    if (std::abs(*value) > limits::listSize) {
        fail(fmt::format("{} is beyond the limit of {} for sizes and labels", excerpt(text),
                         limits::listSize));
    }
    advance(text.size());
    return static_cast<Label>(*value);
}

double Scanner::readRareScalar()
{
    double quick = 0;
    const auto [end, error] = std::from_chars(position_, end_, quick);
    if (error == std::errc() && std::isfinite(quick) && endsNumber(end)) {
        position_ = end;
        return quick;
    }
    const std::string_view text = numberText();
    if (text.empty()) {
        failExpecting("a number");
    }
    const auto value = parseNumber(text);
    if (!value || !std::isfinite(*value)) {
        fail(notANumber(text));
    }
    advance(text.size());
    return *value;
}

} // namespace couplet
