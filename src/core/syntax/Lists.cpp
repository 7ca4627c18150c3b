#include "core/syntax/Lists.hpp"

#include "core/Route.hpp"
#include "core/syntax/Limits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstring>

namespace couplet {
namespace {

enum class Number : std::uint8_t { scalar, label, flag };

/// The text's memory is given back after each block of this many elements.
constexpr Index block = 1 << 16;

/// What stands before the elements.
struct Opening
{
    std::optional<Index> size;
    bool repeated = false;
    /// An empty binary list may be a 0 with no brackets.
    bool bare = false;
};

Opening open(Scanner& scanner)
{
    Opening opening;
    if (isDigit(scanner.peek())) {
        opening.size = scanner.readLabel();
        opening.repeated = scanner.accept('{');
        opening.bare = !opening.repeated && opening.size == 0 && scanner.peek() != '(';
    }
    if (!opening.repeated && !opening.bare && !scanner.accept('(')) {
        scanner.failExpecting("a list");
    }
    // Checked before any memory is set aside.
    if (!opening.repeated && opening.size > std::ssize(scanner.rest())) {
        scanner.fail(fmt::format("the list declares {} elements, more than the file can hold. "
                                 "Is the file cut short?",
                                 *opening.size));
    }
    return opening;
}

bool isBinary(const Scanner& scanner, const Opening& opening)
{
    return scanner.storage.binary && opening.size > 0 && !opening.repeated;
}

/// Calls `readElement` up to the closing bracket, or once for `N{value}`.
template <class Read>
void readElements(Scanner& scanner, const Opening& opening, Read readElement)
{
    if (opening.repeated) {
        readElement();
        scanner.expect('}');
    } else if (!opening.bare) {
        Index count = 0;
        while (!scanner.accept(')')) {
            readElement();
            if (++count % block == 0) {
                scanner.release();
            }
        }
        if (opening.size && count != *opening.size) {
            checkListSize(*opening.size, count, scanner.location());
        }
    }
}

template <class Stored>
Stored load(const char* bytes)
{
    Stored value{};
    std::memcpy(&value, bytes, sizeof value);
    return value;
}

bool fitsLabel(std::int64_t value)
{
    return value == static_cast<Label>(value);
}

/// The width at which `count` numbers end at a closing bracket.
int binaryWidth(const Scanner& scanner, Index count, Number number)
{
    const std::string_view data = scanner.rest();
    const auto closes = [&](Index width) {
        return count * width < std::ssize(data) && data[count * width] == ')';
    };
    int width = number == Number::scalar ? scanner.storage.scalarBytes : scanner.storage.labelBytes;
    if (number == Number::flag) {
        width = 1;
    } else if (width == 0) {
        // A byte of narrow data may look like the bracket, so its neighbours are checked too.
        bool wide = closes(8);
        if (wide && closes(4)) {
            const std::string_view after = data.substr(count * 8 + 1);
            wide = after.empty() || spaceLength(after) > 0 || after[0] == ';' || after[0] == ')';
            for (Index i = 0; wide && number == Number::label && i < count; ++i) {
                wide = fitsLabel(load<std::int64_t>(data.data() + 8 * i));
            }
        }
        width = wide ? 8 : 4;
    }
    if (!closes(width)) {
        scanner.fail("the binary list does not end where its size says. Is the file cut short, "
                     "or is the header's format or arch wrong?");
    }
    return width;
}

template <class Stored, class Put>
void convert(Scanner& scanner, Index count, Put put)
{
    for (Index first = 0; first < count; first += block) {
        const Index length = std::min(block, count - first);
        const char* bytes = scanner.rest().data();
        bool valid = true;
        for (Index i = 0; i < length; ++i) {
            const auto value = load<Stored>(bytes + i * sizeof(Stored));
            if constexpr (std::is_floating_point_v<Stored>) {
                valid &= std::isfinite(value);
            } else {
                valid &= fitsLabel(value);
            }
            put(first + i, value);
        }
        if (!valid) {
            scanner.fail(std::is_floating_point_v<Stored>
                             ? "the binary list holds a number that is not finite"
                             : "the binary list holds a label beyond the limit of 2147483647");
        }
        scanner.advanceOverBinary(length * sizeof(Stored));
        if (length == block) {
            scanner.release();
        }
    }
    scanner.advance(1);
}

template <class Put>
void readBinaryLabels(Scanner& scanner, Index count, int width, Put put)
{
    if (width == 1) {
        convert<std::uint8_t>(scanner, count, put);
    } else if (width == 4) {
        convert<std::int32_t>(scanner, count, put);
    } else {
        convert<std::int64_t>(scanner, count, put);
    }
}

/// Appends a binary list of labels or flags, and passes its closing bracket.
template <class T>
void appendBinaryLabels(Scanner& scanner, Index count, Number number, std::vector<T>& values)
{
    const int width = binaryWidth(scanner, count, number);
    values.resize(values.size() + count);
    readBinaryLabels(scanner, count, width, [out = values.end() - count](Index i, auto value) {
        out[i] = static_cast<T>(value);
    });
}

template <class Put>
void readBinaryScalars(Scanner& scanner, Index count, int width, Put put)
{
    if (width == 4) {
        convert<float>(scanner, count, put);
    } else {
        convert<double>(scanner, count, put);
    }
}

/// Spells out `N{value}`, whose one element is the last of `values`.
template <class T>
void repeatLast(const Scanner& scanner, const Opening& opening, std::vector<T>& values)
{
    if (!opening.repeated) {
        return;
    }
    const Index size = std::ssize(values) - 1 + opening.size.value_or(0);
    if (size > limits::repeatedElements) {
        scanner.fail(fmt::format("a list of equal elements is limited to {} of them",
                                 limits::repeatedElements));
    }
    const T last = values.back();
    values.resize(size, last);
}

void appendLabels(Scanner& scanner, const Opening& opening, std::vector<Label>& labels)
{
    if (isBinary(scanner, opening)) {
        appendBinaryLabels(scanner, opening.size.value_or(0), Number::label, labels);
        return;
    }
    readElements(scanner, opening, [&] { labels.push_back(scanner.readLabel()); });
    repeatLast(scanner, opening, labels);
}

Index sizeToReserve(const Opening& opening)
{
    return opening.repeated ? 1 : opening.size.value_or(0);
}

void appendElement(Scanner& scanner, NumberList& list)
{
    if (list.components > 1) {
        scanner.expect('(');
    }
    for (int i = 0; i < list.components; ++i) {
        list.values.push_back(list.type[0] == 'l' ? scanner.readLabel() : scanner.readScalar());
    }
    if (list.components > 1) {
        scanner.expect(')');
    }
}

/// Of `count` numbers, touches only the `kept` from `first` on.
void readBinaryNumbers(Scanner& scanner, Index count, Index first, Index kept, NumberList& list)
{
    const Number whole = list.type == "bool" ? Number::flag : Number::label;
    const Number number = list.type == "label" || list.type == "bool" ? whole : Number::scalar;
    const int width = binaryWidth(scanner, count, number);
    list.values.resize(kept);
    const auto put = [&](Index i, auto value) { list.values[i] = static_cast<double>(value); };
    scanner.line(); // So that the copy need not count them again.
    Scanner part = scanner;
    part.advanceOverBinary(first * width);
    if (number == Number::scalar) {
        readBinaryScalars(part, kept, width, put);
    } else {
        readBinaryLabels(part, kept, width, put);
    }
    scanner.advanceOverBinary(count * width + 1);
}

} // namespace

void checkListSize(Index declared, Index found, const Location& where)
{
    if (declared != found) {
        throw InputError(
            where, fmt::format("the list declares {} elements but holds {}", declared, found));
    }
}

int listComponents(std::string_view word)
{
    if (word == "List<scalar>" || word == "List<label>" || word == "List<bool>") {
        return 1;
    }
    if (word == "List<vector>") {
        return 3;
    }
    if (word == "List<symmTensor>") {
        return 6;
    }
    return word == "List<tensor>" ? 9 : 0;
}

NumberList readNumberList(Scanner& scanner, std::string_view word)
{
    NumberList list;
    list.components = listComponents(word);
    list.type = word.substr(5, word.size() - 6);
    const Opening opening = open(scanner);
    const Index size = sizeToReserve(opening);
    const Slicing& slicing = scanner.slicing;
    const bool sliced =
        slicing.parts > 1 && size >= std::max<Index>(slicing.shortest, 2 * slicing.parts);
    const Slices slices{.total = size, .parts = sliced ? slicing.parts : 1};
    const Index first = slices.first(sliced ? slicing.part : 0) * list.components;
    const Index kept = slices.count(sliced ? slicing.part : 0) * list.components;

    if (isBinary(scanner, opening)) {
        readBinaryNumbers(scanner, size * list.components, first, kept, list);
    } else {
        list.values.reserve(std::min(kept, std::ssize(scanner.rest())));
        Index place = 0;
        readElements(scanner, opening, [&] {
            appendElement(scanner, list);
            if (sliced && (place < first || place >= first + kept)) {
                list.values.resize(list.values.size() - list.components);
            }
            place += list.components;
            if (sliced && place % block == 0) {
                scanner.line(); // Counted later, the lines would bring all the text back.
            }
        });
    }
    list.size = opening.size.value_or(std::ssize(list.values) / list.components);
    return list;
}

std::vector<Label> readLabelList(Scanner& scanner)
{
    const Opening opening = open(scanner);
    std::vector<Label> labels;
    labels.reserve(sizeToReserve(opening));
    appendLabels(scanner, opening, labels);
    return labels;
}

std::vector<Vector> readVectorList(Scanner& scanner)
{
    const Opening opening = open(scanner);
    const Index size = sizeToReserve(opening);
    std::vector<Vector> vectors;
    if (isBinary(scanner, opening)) {
        const int width = binaryWidth(scanner, 3 * size, Number::scalar);
        vectors.resize(size);
        readBinaryScalars(scanner, 3 * size, width,
                          [&](Index i, double value) { vectors[i / 3][i % 3] = value; });
        return vectors;
    }
    vectors.reserve(std::min(size, std::ssize(scanner.rest()) / Index{sizeof "(0 0 0"}));
    readElements(scanner, opening, [&] {
        scanner.expect('(');
        vectors.push_back({scanner.readScalar(), scanner.readScalar(), scanner.readScalar()});
        scanner.expect(')');
    });
    repeatLast(scanner, opening, vectors);
    return vectors;
}

FaceList readFaceList(Scanner& scanner)
{
    const Opening opening = open(scanner);
    if (opening.repeated) {
        scanner.fail("the faces of a mesh cannot all be the same");
    }
    FaceList faces;
    faces.offsets.reserve(sizeToReserve(opening) + 1);
    faces.points.reserve(std::min(4 * sizeToReserve(opening), std::ssize(scanner.rest())));
    faces.offsets.push_back(0);
    readElements(scanner, opening, [&] {
        // Nearly every face of a large mesh is spelt thus.
        if (!scanner.storage.binary && scanner.rest().starts_with("4(")) {
            scanner.advance(2);
            for (int corner = 0; corner < 4; ++corner) {
                faces.points.push_back(scanner.readLabel());
            }
            scanner.expect(')');
        } else {
            appendLabels(scanner, open(scanner), faces.points);
        }
        faces.offsets.push_back(static_cast<Label>(faces.points.size()));
    });
    if (std::ssize(faces.points) > limits::listSize) {
        scanner.fail(fmt::format("the faces have more than {} corners in all", limits::listSize));
    }
    return faces;
}

} // namespace couplet
