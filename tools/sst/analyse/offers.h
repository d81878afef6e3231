// Chooses the policies that `advise` offers to each column family.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "tools/sst/analyse/advise.h"

namespace trommel::tools::sst {

using Goal = Alternative::Goal;

struct Offer {
  std::string policy;
  Layout layout;
};

// One column family, and what it is offered.
struct Candidate {
  const Layout& today() const { return outlook.layout; }
  void Note(std::string note) { advice.notes.push_back(std::move(note)); }

  FamilyAdvice advice;
  Outlook outlook;
  // Whether Trommel may be offered, and whether a size would matter.
  bool is_open = false;
  bool takes_sizes = false;
  // How much larger its filters are than its database's mean, as a budget.
  int lead = 0;
  std::map<Goal, Offer> offers = {};
};

// `memory_bytes` is for the filters of each database.
void MakeOffers(std::vector<Candidate>& all,
                std::optional<uint64_t> memory_bytes);

}  // namespace trommel::tools::sst
