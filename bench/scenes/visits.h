// Timed lookups after the load, in which the policies take turns.
#pragma once

#include <vector>

#include "bench/scenes/play.h"

namespace trommel::bench {

// The shares of keys that exist in Form::kPressure: none, and Scene::hit_share.
std::vector<double> HitShares(const Scene& scene);

// Reopens the stores of `outcomes` as the scene's form asks, and adds to their
// visits. Nothing else should be running.
void MakeVisits(const Stage& stage, std::vector<Outcome>& outcomes);

}  // namespace trommel::bench
