// A comparison as text and JSON.
#pragma once

#include <string>

#include "bench/db_bench/comparison.h"

namespace trommel::bench {

std::string RenderText(const Timings& comparison);
std::string RenderJson(const Timings& comparison);

}  // namespace trommel::bench
