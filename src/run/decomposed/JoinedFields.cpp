#include "run/decomposed/JoinedFields.hpp"

#include "mesh/polyMesh/PointsFile.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace couplet {

namespace {

enum class FieldSite : std::uint8_t { cells, faces, points };

std::optional<FieldSite> siteOf(const std::string& className)
{
    if (!className.ends_with("Field")) {
        return std::nullopt;
    }
    return className.starts_with("vol")       ? std::optional(FieldSite::cells)
           : className.starts_with("surface") ? std::optional(FieldSite::faces)
           : className.starts_with("point")   ? std::optional(FieldSite::points)
                                              : std::nullopt;
}

/// Interleaved values. A width of 0 stands for none so far.
struct Numbers
{
    int width = 0;
    std::vector<double> values{};

    void copy(Index to, const Numbers& from, Index place, bool negated = false)
    {
        for (int c = 0; c < width; ++c) {
            values[to * width + c] = (negated ? -1 : 1) * from.values[place * width + c];
        }
    }
};

bool isUniformEntry(const Entry& entry)
{
    return entry.tokens().size() > 1 && entry.tokens().front().text == "uniform";
}

/// None unless the entry has a value for each of `count` places.
std::optional<Numbers> numbersAt(const Entry& entry, Index count)
{
    const std::span<const Token> tokens = entry.tokens();
    if (isUniformEntry(entry)) {
        const auto width =
            static_cast<int>(std::ranges::count(tokens, Token::Kind::number, &Token::kind));
        return width > 0 ? std::optional(Numbers{width, entry.fieldValues(count, width, dim::none)})
                         : std::nullopt;
    }
    if (tokens.size() == 2 && tokens[0].text == "nonuniform" && tokens[1].list
        && tokens[1].list->size == count) {
        return Numbers{tokens[1].list->components, tokens[1].list->spelledOut()};
    }
    return std::nullopt;
}

/// Where a stretch of a processor's values lies in the whole mesh's list.
struct Stretch
{
    std::vector<Label> places;
    std::vector<bool> isReversed{};

    bool negates(std::size_t n) const { return n < isReversed.size() && isReversed[n]; }
};

Stretch stretchOfFaces(const ProcessorMesh& processor, Index start, Index size, Index origin)
{
    Stretch stretch;
    for (Index face = start; face < start + size; ++face) {
        stretch.places.push_back(static_cast<Label>(processor.faces[face] - origin));
        stretch.isReversed.push_back(processor.isReversed[face]);
    }
    return stretch;
}

Stretch interiorOf(const ProcessorMesh& processor, FieldSite site)
{
    if (site == FieldSite::faces) {
        return stretchOfFaces(processor, 0, processor.internalFaces, 0);
    }
    Stretch stretch{.places = site == FieldSite::points ? processor.points
                                                        : std::vector<Label>(processor.cells)};
    if (site == FieldSite::cells) {
        std::iota(stretch.places.begin(), stretch.places.end(),
                  static_cast<Label>(processor.firstCell));
    }
    return stretch;
}

Stretch stretchOf(const JoinedMesh& mesh, const ProcessorMesh& processor,
                  const ProcessorPatch& patch)
{
    return stretchOfFaces(processor, patch.start, patch.size,
                          patch.whole < 0 ? 0 : mesh.whole.patches[patch.whole].start);
}

Index interiorSize(const PolyMesh& whole, FieldSite site)
{
    return site == FieldSite::cells   ? whole.cells
           : site == FieldSite::faces ? whole.internalFaces()
                                      : std::ssize(whole.points);
}

void scatterInto(Numbers& whole, Index size, const Numbers& own, const Stretch& stretch)
{
    if (whole.width == 0) {
        whole = {own.width, std::vector<double>(size * own.width)};
    }
    for (Index n = 0; own.width == whole.width && n < std::ssize(stretch.places); ++n) {
        whole.copy(stretch.places[n], own, n, stretch.negates(n));
    }
}

Numbers shareOf(const Numbers& whole, const Stretch& stretch)
{
    Numbers own{whole.width, std::vector<double>(stretch.places.size() * whole.width)};
    for (Index n = 0; n < std::ssize(stretch.places); ++n) {
        own.copy(n, whole, stretch.places[n], stretch.negates(n));
    }
    return own;
}

/// One processor's entries for some of a list's places.
struct Contribution
{
    Dictionary entries;
    Stretch stretch;
};

/// An entry that all give alike stays as it is written.
void joinEntry(OutputFile& file, const Entry& model, std::span<const Contribution> all, Index size)
{
    std::vector<Contribution> nested;
    Numbers whole;
    bool isAlike = isUniformEntry(model);
    bool isList = true;
    for (const auto& [entries, stretch] : all) {
        const Entry* own = entries.findExact(model.key());
        own = own == nullptr && model.key() == "internalField" ? &entries.at("value")
                                                               : own; // A processor patch's.
        if (own == nullptr || stretch.places.empty()) {
            continue;
        }
        if (own->isDictionary()) {
            nested.push_back({own->dictionary(), stretch});
        } else if (const std::optional<Numbers> numbers =
                       numbersAt(*own, std::ssize(stretch.places))) {
            isAlike = isAlike && own->words() == model.words()
                      && std::ranges::count(stretch.isReversed, true) == 0;
            scatterInto(whole, size, *numbers, stretch);
        } else if (model.key() == "internalField" || model.key() == "value") {
            own->fail(
                fmt::format("this processor's mesh needs {} values here", stretch.places.size()));
        } else {
            isList = false;
        }
    }
    if (model.isDictionary()) {
        file.beginDictionary(model.key());
        for (const Entry& entry : model.dictionary().entries()) {
            joinEntry(file, entry, nested, size);
        }
        file.endDictionary();
    } else if (isAlike || !isList || whole.width == 0) {
        file.entry(model);
    } else {
        file.field(model.key(), whole.values, whole.width);
    }
}

void joinBoundary(OutputFile& file, const JoinedMesh& mesh, std::span<const Dictionary> fields,
                  FieldSite site)
{
    file.beginDictionary("boundaryField");
    for (const Entry& entry : fields.front().subDictionary("boundaryField").entries()) {
        const std::vector<Patch>& patches = mesh.whole.patches;
        const auto patch = std::ranges::find(patches, entry.key(), &Patch::name);
        if (patch == patches.end() || patch->type == "empty") {
            if (!entry.key().starts_with("proc") || patch != patches.end()) {
                file.entry(entry);
            }
            continue;
        }
        std::vector<Contribution> all;
        const Entry* model = nullptr;
        for (auto field = fields.begin(); const ProcessorMesh& processor : mesh.processors) {
            const Dictionary& boundary = field++->subDictionary("boundaryField");
            for (const ProcessorPatch& part : processor.patches) {
                const Entry* own = part.whole == patch - patches.begin() && part.size > 0
                                       ? boundary.findExact(part.name)
                                       : nullptr;
                if (own != nullptr && (part.neighbour < 0 || site == FieldSite::faces)) {
                    all.push_back({own->dictionary(), stretchOf(mesh, processor, part)});
                    model = model == nullptr && part.neighbour < 0 ? own : model;
                }
            }
        }
        file.beginDictionary(entry.key());
        for (const Entry& own : (model != nullptr ? *model : entry).dictionary().entries()) {
            site == FieldSite::points ? file.entry(own) : joinEntry(file, own, all, patch->size);
        }
        file.endDictionary();
    }
    file.endDictionary();
}

void splitEntries(OutputFile& file, const Dictionary& entries, Index size, const Stretch& stretch)
{
    for (const Entry& entry : entries.entries()) {
        if (entry.isDictionary()) {
            file.beginDictionary(entry.key());
            splitEntries(file, entry.dictionary(), size, stretch);
            file.endDictionary();
        } else if (const auto whole =
                       isUniformEntry(entry) ? std::nullopt : numbersAt(entry, size)) {
            file.field(entry.key(), shareOf(*whole, stretch).values, whole->width);
        } else {
            file.entry(entry);
        }
    }
}

/// A processor patch has the values of the cells beyond it.
Stretch cellsBeyond(const JoinedMesh& mesh, const ProcessorMesh& processor,
                    const ProcessorPatch& patch)
{
    const PolyMesh& whole = mesh.whole;
    Stretch stretch;
    for (Index face = patch.start; face < patch.start + patch.size; ++face) {
        Index joined = processor.faces[face];
        if (patch.whole >= 0) {
            const Patch& own = whole.patches[patch.whole];
            joined +=
                std::ranges::find(whole.patches, own.neighbour, &Patch::name)->start - own.start;
        }
        stretch.places.push_back((patch.whole >= 0 || processor.isReversed[face]
                                      ? whole.owner
                                      : whole.neighbour)[joined]);
    }
    return stretch;
}

void splitBoundary(OutputFile& file, const JoinedMesh& mesh, const ProcessorMesh& processor,
                   const Dictionary& boundary, const Numbers& interior, FieldSite site)
{
    file.beginDictionary("boundaryField");
    for (const ProcessorPatch& patch : processor.patches) {
        const Patch* whole = patch.whole >= 0 ? &mesh.whole.patches[patch.whole] : nullptr;
        const Dictionary* entries =
            whole != nullptr ? boundary.findDictionary(whole->name) : nullptr;
        file.beginDictionary(patch.name);
        if (patch.neighbour < 0 && entries != nullptr) {
            splitEntries(file, *entries, site == FieldSite::points ? -1 : whole->size,
                         stretchOf(mesh, processor, patch));
        } else {
            file.entry("type", patch.type);
        }
        if (patch.neighbour >= 0 && site == FieldSite::cells) {
            file.field("value", shareOf(interior, cellsBeyond(mesh, processor, patch)).values,
                       interior.width);
        } else if (patch.neighbour >= 0 && site == FieldSite::faces) {
            const Numbers faces = entries != nullptr
                                      ? numbersAt(entries->at("value"), whole->size).value()
                                      : Numbers{};
            file.field(
                "value",
                shareOf(entries != nullptr ? faces : interior, stretchOf(mesh, processor, patch))
                    .values,
                interior.width);
        }
        file.endDictionary();
    }
    file.endDictionary();
}

std::string classOf(const Case& files, const std::string& file)
{
    return ListFile(files, file).header().get<std::string>("class", "");
}

std::string objectOf(const std::string& file)
{
    return file.substr(file.rfind('/') + 1);
}

} // namespace

void joinField(const JoinedMesh& mesh, const Case& files, const std::string& file,
               const std::string& path)
{
    if (file.ends_with("/polyMesh/points")) {
        Numbers whole;
        for (const ProcessorMesh& processor : mesh.processors) {
            ListFile list(files, processor.folder + "/" + file);
            const Numbers own{3, list.readNumbers(3)};
            if (own.values.size() != 3 * processor.points.size()) {
                list.fail("it has another number of points than the mesh in constant");
            }
            scatterInto(whole, std::ssize(mesh.whole.points), own,
                        interiorOf(processor, FieldSite::points));
        }
        writePointsFile(path, whole.values, {.binary = true});
        return;
    }
    const std::string className = classOf(files, "processor0/" + file);
    const std::optional<FieldSite> site = siteOf(className);
    if (!site) {
        return;
    }
    std::vector<Dictionary> fields;
    std::vector<Contribution> interiors;
    for (const ProcessorMesh& processor : mesh.processors) {
        const Dictionary& field = fields.emplace_back(files.read(processor.folder + "/" + file));
        interiors.push_back({field, interiorOf(processor, *site)});
        for (const ProcessorPatch& patch : processor.patches) {
            if (*site == FieldSite::faces && patch.whole < 0 && patch.neighbour >= 0) {
                interiors.push_back({field.subDictionary("boundaryField").subDictionary(patch.name),
                                     stretchOf(mesh, processor, patch)});
            }
        }
    }
    // Any other is a macro, which has been expanded.
    constexpr std::array<std::string_view, 4> meant{"dimensions", "oriented", "referenceLevel",
                                                    "sources"};
    OutputFile joined(path, {.binary = true});
    joined.header(className, objectOf(file));
    for (const Entry& entry : fields.front().entries()) {
        if (entry.key() == "internalField") {
            joinEntry(joined, entry, interiors, interiorSize(mesh.whole, *site));
        } else if (entry.key() == "boundaryField") {
            joinBoundary(joined, mesh, fields, *site);
        } else if (std::ranges::count(meant, entry.key()) > 0) {
            joined.entry(entry);
        }
    }
    joined.close();
}

void splitField(const JoinedMesh& mesh, const Case& joined, const std::string& file,
                std::span<const std::string> paths, const WriteFormat& format)
{
    if (file.ends_with("/polyMesh/points")) {
        const Numbers whole{3, ListFile(joined, file).readNumbers(3)};
        for (auto path = paths.begin(); const ProcessorMesh& processor : mesh.processors) {
            writePointsFile(
                *path++, shareOf(whole, interiorOf(processor, FieldSite::points)).values, format);
        }
        return;
    }
    const std::string className = classOf(joined, file);
    const FieldSite site = siteOf(className).value();
    const Dictionary field = joined.read(file);
    const Numbers interior =
        numbersAt(field.at("internalField"), interiorSize(mesh.whole, site)).value();
    const WriteFormat own = format.of(field.get<Dimensions>("dimensions"));
    for (auto path = paths.begin(); const ProcessorMesh& processor : mesh.processors) {
        OutputFile share(*path++, own);
        share.header(className, objectOf(file));
        for (const Entry& entry : field.entries()) {
            if (entry.key() == "internalField") {
                share.field(entry.key(), shareOf(interior, interiorOf(processor, site)).values,
                            interior.width);
            } else if (entry.key() == "boundaryField") {
                splitBoundary(share, mesh, processor, entry.dictionary(), interior, site);
            } else if (entry.key() != "FoamFile") {
                share.entry(entry);
            }
        }
        share.close();
    }
}

} // namespace couplet
