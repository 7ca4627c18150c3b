// Spells entries and lists as OpenFOAM does, into a buffer.
#pragma once

#include "core/OutputFile.hpp"

#include <functional>

namespace couplet {

class Printer
{
public:
    using Drain = std::function<void(std::string_view)>;

    /// `drain` takes the text in large blocks.
    Printer(const WriteFormat& format, Drain drain);

    const WriteFormat& format() const { return format_; }

    void text(std::string_view text);
    /// Indents, and pads the key so that values stand in a column.
    void key(std::string_view key);
    void beginDictionary(std::string_view key);
    void endDictionary();
    void entry(const Entry& entry);
    void entries(const Dictionary& dictionary);

    /// A precision of 0 gives the shortest text that reads back exactly.
    void element(std::span<const double> components, int precision);
    void list(std::span<const double> values, int components, int precision);
    void list(std::span<const Label> values);

    void flush();

private:
    /// Room for `length` more characters, of at most a block.
    char* reserve(std::size_t length);
    void indent();
    void numberList(const NumberList& list);
    template <class T>
    void binaryList(std::span<const T> values, std::size_t size);

    WriteFormat format_;
    Drain drain_;
    std::string buffer_;
    std::size_t used_ = 0;
    int depth_ = 0;
};

} // namespace couplet
