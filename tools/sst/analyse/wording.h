// Sentences that more than one command says.
#pragma once

#include <string>
#include <string_view>

#include "tools/sst/analyse/inspect.h"

namespace trommel::tools::sst {

inline constexpr std::string_view kAboutLevelDb =
    "This is a LevelDB database. LevelDB cannot load Trommel, and trommel "
    "cannot measure its filters. RocksDB ignores those filters, so after a "
    "move to RocksDB, set a filter policy and compact.";

// How to put `policy`, such as "trommel:10", into effect.
std::string HowToAdopt(std::string_view policy);

// For a RocksDB that cannot load Trommel.
std::string AdviceForOldRelease(const FamilyOptions& options);

// For a comparator that may call different bytes equal.
std::string WhyAddNoFilter(const KeyOrder& order);

// For a family with unread files.
std::string LeavesOutUnread(const FamilyReport& family);

// What the rates of legacy Bloom filters assume. Empty if none was measured.
std::string AboutLegacyRates(const FamilyReport& family);

}  // namespace trommel::tools::sst
