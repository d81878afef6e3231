// Reports for a terminal. Problems are not included: they go to standard error.
#pragma once

#include <string>
#include <vector>

#include "tools/common/key_reader.h"
#include "tools/sst/analyse/advise.h"
#include "tools/sst/analyse/inspect.h"
#include "tools/sst/analyse/probe.h"
#include "tools/sst/analyse/verify.h"
#include "tools/sst/doctor/doctor.h"

namespace trommel::tools::sst {

std::string InspectionText(const std::vector<SourceReport>& reports,
                           const Coverage& coverage);
std::string VerificationText(const std::vector<FileVerdict>& verdicts,
                             const Coverage& coverage);
// Shows keys in the form that they were given in.
std::string ProbingText(const std::vector<KeyTrace>& keys, KeyFormat format,
                        const Coverage& coverage);
std::string FindingsText(const std::vector<Finding>& findings,
                         const Coverage& coverage);
std::string AdviceText(const std::vector<SourceReport>& reports,
                       const std::vector<FamilyAdvice>& advice,
                       const Coverage& coverage);

}  // namespace trommel::tools::sst
