// One self-contained page: no script, and nothing fetched.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/sst/analyse/advise.h"
#include "tools/sst/analyse/doctor.h"
#include "tools/sst/analyse/inspect.h"

namespace trommel::tools::sst {

struct PageSection {
  const SourceReport* source = nullptr;
  // Unset for files that were named one by one.
  std::optional<std::vector<Finding>> findings = {};
  // In step with the source's families, or empty.
  std::vector<FamilyAdvice> advice = {};
};

struct Page {
  std::vector<PageSection> sections;
  // Descriptions of standalone filter files, as plain text.
  std::vector<std::string> filter_files;
  std::vector<Problem> problems;
};

std::string RenderHtml(const Page& page);

}  // namespace trommel::tools::sst
