// The parts of a case's report.
#pragma once

#include "core/time/TimeControls.hpp"
#include "flow/Flow.hpp"
#include "postProcessing/Table.hpp"
#include "visual/Page.hpp"
#include "visual/StoredCase.hpp"

namespace couplet {

/// Patches that are shown as one.
struct PatchGroup
{
    std::string name;
    std::vector<Index> members;
};

/// Three or more patches of one group become one, if `kindOf` is the same for them.
std::vector<PatchGroup> foldPatches(std::span<const Patch> patches,
                                    const std::function<std::string(Index)>& kindOf = {});

/// The least and the greatest coordinates.
using Box = std::array<Range, 3>;
Box boxOf(const PolyMesh& mesh);

/// The walls that are small beside the domain. None if there are only others.
std::vector<Index> bodyPatches(const StoredCase& stored);

/// In brackets, after a space.
std::string unitsOf(const Dimensions& dimensions);

// From the files under postProcessing/.

/// One file from the folder of each start time, end to end. A restart replaces what followed it.
Table readHistory(const std::string& folder, const std::string& file);
std::string timeLabel(const Case& files);
/// That of the latest run.
std::string residualsFolder(const Case& files);

void addVerdict(Page& page, const Case& files);
/// Returns false if the case monitors nothing.
bool addMonitored(Page& page, const Case& files);
void addResiduals(Page& page, const Case& files);
void addFunctionResults(Page& page, const Case& files, const TimeDirectory& time);

// From the flow at one time.

void addWorries(Page& page, const Flow& flow);
void addWalls(Page& page, const Flow& flow, const StoredCase& stored);
void addBalances(Page& page, const Flow& flow);

// From the stored fields.

void addSetup(Page& page, const Case& files, const StoredCase& stored,
              std::span<const FieldFile> fields);
/// `normal` is the axis across the plane of the pictures, if the user has chosen one.
void addContours(Page& page, const Case& files, const StoredCase& stored,
                 std::span<const FieldFile> fields, std::optional<int> normal);
/// Of the speed, at the last stored times up to that one. It moves the mesh.
void addAnimation(Page& page, const Case& files, StoredCase& stored, const TimeDirectory& time,
                  std::optional<int> normal);

} // namespace couplet
