// A flow at one time, as function objects see it, with the fields that they derive from it.
#pragma once

#include "flow/Convergence.hpp"

namespace couplet {

class FunctionObject;

class Snapshot
{
public:
    Snapshot(const Flow& of, std::string nameOfTime)
        : flow(of), state(of.state()), mesh(state.mesh), timeName(std::move(nameOfTime))
    {}

    const Flow& flow;
    const State& state;
    const Mesh& mesh;
    std::string timeName;
    /// The length of the step that led here. Zero at a stored time.
    double deltaT = 0;
    /// Null at a stored time.
    const Residuals* residuals = nullptr;
    /// Those that are asked for a field which the flow does not have.
    std::vector<FunctionObject*> providers;

    /// A field of the flow, a function object's result, `mag(name)`, or at a stored time any
    /// field in its directory. Null if there is none.
    const VolField* find(const std::string& name);

    /// Those that a list of names and patterns asks for. A name that is not found gets a warning.
    std::vector<const VolField*> select(const Entry& names);

    /// Holds a derived field for as long as the snapshot lasts, so that it is found by its name.
    VolField& keep(const std::string& name, const Dimensions& dimensions, int components);
    const VolField& keepMagnitude(const std::string& name, const VolField& field);

private:
    std::vector<std::unique_ptr<VolField>> kept_;
};

/// The components at a cell's node, and on a boundary face.
std::vector<double> valueAt(const VolField& field, Index node);
std::vector<double> valueOn(const VolField& field, Index face);

double magnitudeOf(std::span<const double> components);

/// Sets every cell from valueOf(node) and every boundary face from valueOf(face), as components.
void fillField(VolField& field, const std::function<std::vector<double>(Index)>& ofCell,
               const std::function<std::vector<double>(Index)>& ofFace);

/// Reads any field of cell values, whatever its conditions. Null if the file holds something else.
std::unique_ptr<VolField> readStoredField(const Mesh& mesh, const Case& files,
                                          const std::string& file);

} // namespace couplet
