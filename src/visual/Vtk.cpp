#include "visual/Vtk.hpp"

#include "core/Error.hpp"

#include <vtkBase64Utilities.h>
#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkImageData.h>
#include <vtkPointData.h>
#include <vtkProbeFilter.h>
#include <vtkStreamTracer.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLUnstructuredGridWriter.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace couplet {

namespace {

void addArray(const Values& values, vtkFieldData& data)
{
    // VTK stores the diagonal of a symmetric tensor first.
    constexpr std::array<int, 6> symmetric{0, 3, 5, 1, 4, 2};
    const int components = values.components;
    vtkNew<vtkDoubleArray> array;
    array->SetName(values.name.c_str());
    array->SetNumberOfComponents(components);
    array->SetNumberOfTuples(std::ssize(values.numbers) / components);
    for (Index i = 0; i < std::ssize(values.numbers); ++i) {
        array->SetValue(i, values.numbers[components == 6 ? i - i % 6 + symmetric[i % 6] : i]);
    }
    data.AddArray(array);
}

void fillGrid(const Piece& piece, vtkUnstructuredGrid& grid)
{
    vtkNew<vtkPoints> points;
    points->SetDataTypeToDouble();
    for (const Vector& point : piece.points) {
        points->InsertNextPoint(point.data());
    }
    grid.SetPoints(points);
    grid.Allocate(std::ssize(piece.shapes));
    vtkNew<vtkIdList> corners;
    for (std::size_t n = 0; n < piece.shapes.size(); ++n) {
        corners->Reset();
        for (const Label corner : piece.cell(n)) {
            corners->InsertNextId(corner);
        }
        grid.InsertNextCell(static_cast<int>(piece.shapes[n]), corners);
    }
    for (const Values& values : piece.pointData) {
        addArray(values, *grid.GetPointData());
    }
}

/// Keeps streamlines apart: each square of a coarse grid takes one pass of one line.
class Squares
{
public:
    Squares(const std::array<int, 2>& pixels, double sideInPixels)
        : side(sideInPixels),
          columns(static_cast<int>(pixels[0] / side) + 1),
          taken(columns * (static_cast<Index>(pixels[1] / side) + 1))
    {}

    Index at(double x, double y) const
    {
        const Index square = static_cast<Index>(y / side) * columns + static_cast<Index>(x / side);
        return std::clamp<Index>(square, 0, std::ssize(taken) - 1);
    }

    /// The part of a trace before it enters a square that is taken.
    Raster::Line claim(vtkPolyData& trace, std::vector<Index>& claimed)
    {
        Raster::Line line;
        for (vtkIdType n = 0; n < trace.GetNumberOfPoints(); ++n) {
            const double* point = trace.GetPoint(n);
            const Index square = at(point[0], point[1]);
            if (!line.empty() && square != at(line.back()[0], line.back()[1])) {
                if (taken[square]) {
                    break;
                }
                taken[square] = true;
                claimed.push_back(square);
            }
            line.push_back({point[0], point[1]});
        }
        return line;
    }

    double side;
    Index columns;
    std::vector<bool> taken;
};

} // namespace

void writeVtu(const Piece& piece, const std::string& path)
{
    vtkNew<vtkUnstructuredGrid> grid;
    fillGrid(piece, *grid);
    for (const Values& values : piece.cellData) {
        addArray(values, *grid->GetCellData());
    }
    vtkNew<vtkXMLUnstructuredGridWriter> writer;
    writer->SetInputData(grid);
    writer->SetFileName(path.c_str());
    writer->SetCompressorTypeToZLib();
    writer->EncodeAppendedDataOff();
    if (writer->Write() == 0 || writer->GetErrorCode() != 0) {
        throw InputError({path}, "cannot write this file");
    }
}

std::vector<Values> Raster::probe(const Piece& piece) const
{
    vtkNew<vtkUnstructuredGrid> grid;
    fillGrid(piece, *grid);
    std::array<int, 3> counts{1, 1, 1};
    counts[axes[0]] = size[0];
    counts[axes[1]] = size[1];
    vtkNew<vtkImageData> image;
    image->SetDimensions(counts.data());
    image->SetOrigin(corner.data());
    image->SetSpacing(spacing, spacing, spacing);
    vtkNew<vtkProbeFilter> filter;
    filter->SetInputData(image);
    filter->SetSourceData(grid);
    filter->Update();

    vtkPointData& found = *filter->GetOutput()->GetPointData();
    vtkDataArray& inside = *found.GetArray(filter->GetValidPointMaskArrayName());
    std::vector<Values> results;
    for (const Values& values : piece.pointData) {
        vtkDataArray& array = *found.GetArray(values.name.c_str());
        Values& result = results.emplace_back(values.name, values.components);
        for (Index pixel = 0; pixel < Index{size[0]} * size[1]; ++pixel) {
            const Index at =
                axes[0] < axes[1] ? pixel : pixel % size[0] * size[1] + pixel / size[0];
            for (int c = 0; c < values.components; ++c) {
                result.numbers.push_back(inside.GetComponent(at, 0) != 0
                                             ? array.GetComponent(at, c)
                                             : std::numeric_limits<double>::quiet_NaN());
            }
        }
    }
    return results;
}

std::vector<Raster::Line> Raster::streamlines(const Values& vectors) const
{
    Values inPlane{.name = "inPlane", .components = 3};
    for (std::size_t i = 0; i < vectors.numbers.size(); i += 3) {
        for (const int axis : axes) {
            const double part = vectors.numbers[i + axis];
            inPlane.numbers.push_back(std::isnan(part) ? 0 : part);
        }
        inPlane.numbers.push_back(0);
    }
    vtkNew<vtkImageData> image;
    image->SetDimensions(size[0], size[1], 1);
    addArray(inPlane, *image->GetPointData());
    image->GetPointData()->SetActiveVectors("inPlane");

    vtkNew<vtkStreamTracer> tracer;
    tracer->SetInputData(image);
    tracer->SetIntegratorTypeToRungeKutta4();
    tracer->SetIntegrationStepUnit(vtkStreamTracer::LENGTH_UNIT);
    tracer->SetInitialIntegrationStep(2);
    tracer->SetMaximumPropagation(2.0 * (size[0] + size[1]));
    tracer->SetComputeVorticity(false);

    Squares squares(size, std::clamp(std::min(size[0], size[1]) / 14.0, 5.0, 13.0));
    std::vector<Line> lines;
    // In a scattered order, so that no side of the picture gets all the long lines.
    const Index count = std::ssize(squares.taken);
    for (Index n = 0; n < count; ++n) {
        const Index seed = (count / 2 + n * 100003) % count;
        const std::ldiv_t place = std::ldiv(seed, squares.columns);
        if (squares.taken[seed]) {
            continue;
        }
        tracer->SetStartPosition((static_cast<double>(place.rem) + 0.5) * squares.side,
                                 (static_cast<double>(place.quot) + 0.5) * squares.side, 0);
        std::vector<Index> claimed;
        Line line;
        for (const int direction : {vtkStreamTracer::BACKWARD, vtkStreamTracer::FORWARD}) {
            tracer->SetIntegrationDirection(direction);
            tracer->Update();
            std::ranges::reverse(line);
            std::ranges::copy(squares.claim(*tracer->GetOutput(), claimed),
                              std::back_inserter(line));
        }
        if (claimed.size() < 7) {
            std::ranges::for_each(claimed, [&](Index square) { squares.taken[square] = false; });
            continue;
        }
        squares.taken[seed] = true;
        for (std::array<double, 2>& point : line) {
            point = {corner[axes[0]] + spacing * point[0], corner[axes[1]] + spacing * point[1]};
        }
        lines.push_back(std::move(line));
    }
    return lines;
}

std::string base64(std::string_view bytes)
{
    std::string text(bytes.size() / 3 * 4 + 4, '\0');
    text.resize(vtkBase64Utilities::Encode(reinterpret_cast<const unsigned char*>(bytes.data()),
                                           bytes.size(),
                                           reinterpret_cast<unsigned char*>(text.data())));
    return text;
}

} // namespace couplet
