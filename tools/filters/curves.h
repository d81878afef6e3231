// `trommel curves`: the models beside filters that are built and probed.
#pragma once

#include <cstdint>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "tools/common/statistics.h"

namespace trommel::tools {

struct CurvePoint {
  double measured_fp_rate() const {
    return static_cast<double>(false_positives) / probes;
  }
  Interval interval() const {
    return BinomialInterval(false_positives, probes);
  }

  uint64_t keys = 0;
  // 0 unless the filter is a Bloom filter whose shape we chose.
  uint32_t hashes = 0;
  double model_bits_per_key = 0;
  double model_fp_rate = 0;
  double measured_bits_per_key = 0;
  uint64_t probes = 0;
  uint64_t false_positives = 0;
};

struct Curve {
  std::string label;
  std::vector<CurvePoint> points = {};
};

// Below this rate, the kind is smaller than the classic Bloom filter.
struct Crossover {
  std::string kind;
  double fp_rate = 0;
  double bits_per_key = 0;
};

struct Curves {
  uint64_t keys = 0;
  std::vector<Curve> rate_by_keys = {};
  std::vector<Curve> rate_by_hashes = {};
  std::vector<Curve> bits_by_rate = {};
  std::vector<Crossover> crossovers = {};
};

// The same numbers on every run. `probes` is the most for one point.
Curves MeasureCurves(uint64_t keys, uint64_t probes);

struct CurveFile {
  std::string name;
  std::string contents;
};

// The SVG and CSV files.
std::vector<CurveFile> RenderFiles(const Curves& curves);
nlohmann::ordered_json ToJson(const Curves& curves);

}  // namespace trommel::tools
