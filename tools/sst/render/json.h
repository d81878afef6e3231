// Reports for programs.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "tools/sst/analyse/advise.h"
#include "tools/sst/analyse/doctor.h"
#include "tools/sst/analyse/inspect.h"
#include "tools/sst/analyse/probe.h"
#include "tools/sst/analyse/verify.h"

namespace trommel::tools::sst {

nlohmann::ordered_json InspectionJson(const std::vector<SourceReport>& reports);
nlohmann::ordered_json VerificationJson(const Verification& verification);
nlohmann::ordered_json ProbingJson(const Probing& probing);
nlohmann::ordered_json FindingsJson(const std::vector<Finding>& findings);
nlohmann::ordered_json AdviceJson(const std::vector<FamilyAdvice>& advice);

// The text of `report`, with an `errors` list added.
std::string JsonDocument(nlohmann::ordered_json report,
                         const std::vector<Problem>& problems);

}  // namespace trommel::tools::sst
