// Whether a point lookup consults a file's filter, under a database's options.
#pragma once

#include <string_view>

#include "tools/sst/read/options_file.h"
#include "tools/sst/read/table_facts.h"

namespace trommel::tools::sst {

enum class Usage {
  kUsed,
  kNothingToUse,
  kNoPolicy,
  // A Trommel filter under a built-in policy.
  kNeedsPlugin,
  kForeignName,
  // The filter has neither whole keys nor prefixes of the kind looked up.
  kOtherKeys,
  kSkippedForHits,
};

// `in_last_run`: whether the file is in the last sorted run that a lookup
// meets.
Usage UsageOf(const TableFacts& facts, std::string_view kind,
              const FamilyOptions& options, bool in_last_run);

// Why a filter that exists goes unused; otherwise empty.
std::string_view WhyUnused(Usage usage);

}  // namespace trommel::tools::sst
