// A comparison as text and JSON.
#pragma once

#include <string>

#include "bench/db_bench/comparison.h"

namespace trommel::bench {

std::string RenderText(const Comparison& comparison);
std::string RenderJson(const Comparison& comparison);

}  // namespace trommel::bench
