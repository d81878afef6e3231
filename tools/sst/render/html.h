// One self-contained page: no script, and nothing fetched.
#pragma once

#include <string>
#include <vector>

#include "tools/sst/analyse/advise.h"
#include "tools/sst/analyse/inspect.h"
#include "tools/sst/doctor/doctor.h"

namespace trommel::tools::sst {

struct ReportPage {
  const std::vector<SourceReport>& reports;
  std::vector<Finding> findings;
  std::vector<FamilyAdvice> advice;
  // Descriptions of standalone filter files, as plain text.
  std::vector<std::string> filter_files;
  const ReadLog& log;
};

std::string RenderHtml(const ReportPage& page);

}  // namespace trommel::tools::sst
