// Reports for programs.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "tools/sst/analyse/advise.h"
#include "tools/sst/analyse/inspect.h"
#include "tools/sst/analyse/probe.h"
#include "tools/sst/analyse/verify.h"
#include "tools/sst/doctor/doctor.h"

namespace trommel::tools::sst {

nlohmann::ordered_json InspectionJson(const std::vector<SourceReport>& reports);
nlohmann::ordered_json VerificationJson(
    const std::vector<FileVerdict>& verdicts);
nlohmann::ordered_json ProbingJson(const std::vector<KeyTrace>& keys);
nlohmann::ordered_json FindingsJson(const std::vector<Finding>& findings);
nlohmann::ordered_json AdviceJson(const std::vector<FamilyAdvice>& advice);

// The text of `report`, with `coverage`, `warnings` and `errors` added.
std::string JsonDocument(nlohmann::ordered_json report, const ReadLog& log);

}  // namespace trommel::tools::sst
