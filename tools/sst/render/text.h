// Reports for a terminal. Problems are not included: they go to standard error.
#pragma once

#include <string>
#include <vector>

#include "tools/common/key_reader.h"
#include "tools/sst/analyse/advise.h"
#include "tools/sst/analyse/doctor.h"
#include "tools/sst/analyse/inspect.h"
#include "tools/sst/analyse/probe.h"
#include "tools/sst/analyse/verify.h"

namespace trommel::tools::sst {

std::string InspectionText(const std::vector<SourceReport>& reports);
std::string VerificationText(const Verification& verification);
// Shows keys in the form that they were given in.
std::string ProbingText(const Probing& probing, KeyFormat format);
std::string FindingsText(const std::vector<Finding>& findings,
                         size_t unread_files);
std::string AdviceText(const SourceReport& database,
                       const std::vector<FamilyAdvice>& advice);

}  // namespace trommel::tools::sst
