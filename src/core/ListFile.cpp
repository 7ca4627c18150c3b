#include "core/ListFile.hpp"

#include "core/syntax/Lists.hpp"
#include "core/syntax/Parser.hpp"
#include "core/syntax/Source.hpp"

#include <algorithm>

namespace couplet {

struct ListFile::State
{
    State(Case caseFiles, const std::string& name)
        : files(std::move(caseFiles)),
          source(files.path(name), name),
          scanner(source, name),
          parser(scanner, &files),
          header(parser.readHeader())
    {}

    /// Checks that nothing follows the list.
    template <class List>
    List finish(List list)
    {
        while (scanner.accept(';')) {
        }
        if (!scanner.atEnd()) {
            scanner.failExpecting("the end of the file");
        }
        scanner.release();
        return list;
    }

    Case files;
    Source source;
    Scanner scanner;
    Parser parser;
    Dictionary header;
};

ListFile::ListFile(const Case& files, std::string_view file)
    : state_(std::make_unique<State>(files, files.require(file)))
{}

ListFile::~ListFile() = default;

const Dictionary& ListFile::header() const
{
    return state_->header;
}

std::vector<Label> ListFile::readLabels()
{
    return state_->finish(readLabelList(state_->scanner));
}

std::vector<Vector> ListFile::readVectors()
{
    return state_->finish(readVectorList(state_->scanner));
}

FaceList ListFile::readFaces()
{
    if (header().get<std::string>("class", "") != "faceCompactList") {
        return state_->finish(readFaceList(state_->scanner));
    }
    FaceList faces{readLabelList(state_->scanner), readLabelList(state_->scanner)};
    if (faces.offsets.empty()) {
        faces.offsets.push_back(0);
    }
    if (faces.offsets.front() != 0 || faces.offsets.back() != std::ssize(faces.points)
        || !std::ranges::is_sorted(faces.offsets)) {
        fail("the offsets of the faces must rise from 0 to the number of their points");
    }
    return state_->finish(std::move(faces));
}

Dictionary ListFile::readNamedDictionaries()
{
    return state_->finish(state_->parser.readNamedDictionaries());
}

void ListFile::fail(std::string_view message) const
{
    throw InputError({state_->scanner.file()}, message);
}

} // namespace couplet
