// The initial residuals of chosen fields, as a table.
#include "postProcessing/FunctionObject.hpp"

#include <algorithm>

namespace couplet {

namespace {

class SolverInfo : public FunctionObject
{
public:
    explicit SolverInfo(const FunctionSetup& setup) : FunctionObject(setup), type_(setup.type)
    {
        settings().ignore({"writeResidualFields"});
        if (const Entry* fields = settings().find("fields")) {
            fields_ = namesOf(*fields);
        }
    }

    bool readsFields() const override { return false; }

    void write(Snapshot& now) override
    {
        // Every run writes postProcessing/residuals, with all its fields.
        if (now.residuals != nullptr && foreignLayout() != nullptr) {
            writeAsOpenFoam(now);
            return;
        }
        if (now.residuals == nullptr || (name() == "residuals" && type_ == "residuals")) {
            return;
        }
        std::vector<std::string> columns;
        std::vector<std::string> cells;
        for (const NamedResidual& residual : now.residuals->entries) {
            if (isWanted(now.flow, residual.name)) {
                columns.push_back(residual.name + (type_ == "solverInfo" ? "_initial" : ""));
                cells.push_back(text(residual.value));
            }
        }
        addRow(now, type_ + ".dat", "Residuals", columns, cells);
    }

private:
    static std::string fieldOf(const Flow& flow, const std::string& residual)
    {
        const auto variable = std::ranges::find(flow.variables(), residual, &Variable::name);
        return variable != flow.variables().end() ? (*variable)->field : residual;
    }

    /// By field, in the order in which the case names them.
    void writeAsOpenFoam(const Snapshot& now)
    {
        std::vector<std::string> columns;
        std::vector<std::string> cells;
        const auto add = [&](const std::string& column, const std::string& cell) {
            columns.push_back(column);
            cells.push_back(cell);
        };
        for (const Entry& field : fields_) {
            std::vector<NamedResidual> own = now.residuals->entries;
            std::erase_if(own, [&](const NamedResidual& one) {
                return !field.matches(fieldOf(now.flow, one.name));
            });
            const bool isFull = type_ == "solverInfo" && !own.empty();
            if (isFull) {
                add(field.key() + "_solver", "Couplet");
            }
            for (const NamedResidual& one : own) {
                add(one.name + (isFull ? "_initial" : ""), text(one.value));
                if (isFull) {
                    add(one.name + "_final", text(one.value * one.solve.remainder));
                    add(one.name + "_iters", std::to_string(one.solve.iterations));
                }
            }
            if (isFull) {
                const bool met = std::ranges::all_of(
                    own, [](const NamedResidual& one) { return one.value <= one.tolerance; });
                add(field.key() + "_converged", met ? "true" : "false");
            }
        }
        addRow(now, type_ + ".dat", "Residuals", columns, cells);
    }

    bool isWanted(const Flow& flow, const std::string& residual) const
    {
        const std::string field = fieldOf(flow, residual);
        return fields_.empty() || std::ranges::any_of(fields_, [&](const Entry& item) {
                   return item.matches(field) || item.matches(residual);
               });
    }

    std::string type_;
    std::vector<Entry> fields_;
};

const bool addedSolverInfo = FunctionObjects::add<SolverInfo>({"residuals", "solverInfo"});

} // namespace

} // namespace couplet
