// The curves as SVG and CSV.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "tools/common/chart.h"
#include "tools/common/units.h"
#include "tools/filters/curves.h"

namespace trommel::tools {
namespace {

Axis RateAxis() { return {"False-positive rate", true, true}; }

// A label is also a series' name in the CSV and JSON, where it cannot change.
std::string LegendOf(std::string label) {
  const size_t at = label.find(" a key");
  return at == std::string::npos ? label : label.replace(at, 2, " per");
}

std::string CurvesAsCsv(const std::vector<Curve>& curves) {
  std::string csv =
      "series,keys,hashes,model_bits_per_key,measured_bits_per_key,"
      "model_fp_rate,measured_fp_rate,measured_fp_rate_low,"
      "measured_fp_rate_high,probes\n";
  for (const Curve& curve : curves) {
    for (const CurvePoint& point : curve.points) {
      csv += fmt::format(
          "\"{}\",{},{},{:.6g},{:.6g},{:.6g},{:.6g},{:.6g},{:.6g},{}\n",
          curve.label, point.keys,
          point.hashes > 0 ? std::to_string(point.hashes) : "",
          point.model_bits_per_key, point.measured_bits_per_key,
          point.model_fp_rate, point.measured_fp_rate(), point.interval().low,
          point.interval().high, point.probes);
    }
  }
  return csv;
}

std::string Subtitle(const Curves& curves) {
  return "Lines are theory and markers are measurements. Sized for " +
         FormatCount(curves.keys) + " keys.";
}

template <typename Field>
std::string RateChart(LineChart chart, const std::vector<Curve>& curves,
                      Field CurvePoint::*x) {
  for (const Curve& curve : curves) {
    Series& series = chart.series.emplace_back(Series{LegendOf(curve.label)});
    for (const CurvePoint& point : curve.points) {
      const auto at = static_cast<double>(point.*x);
      series.line.push_back({at, point.model_fp_rate});
      series.markers.push_back({at, point.measured_fp_rate()});
    }
  }
  return RenderSvg(chart);
}

// On a linear axis the larger kinds would flatten the rest, so it has only the
// Bloom, cuckoo and ribbon filters.
bool IsCompactKind(const std::string& name) {
  return name == "bloom" || name == "cuckoo" || name == "ribbon" ||
         name.rfind("sst-", 0) == 0;
}

std::string BitsChart(const Curves& curves, bool shows_all) {
  LineChart chart = {
      shows_all ? "Bits per key for each rate: every kind"
                : "Bits per key for each rate: Bloom, cuckoo and ribbon",
      RateAxis(),
      {"Bits per key", shows_all}};
  chart.subtitle = Subtitle(curves);
  for (const Curve& curve : curves.bits_by_rate) {
    if (!shows_all && !IsCompactKind(curve.label)) continue;
    Series& series = chart.series.emplace_back(Series{curve.label});
    for (const CurvePoint& point : curve.points) {
      series.line.push_back({point.model_fp_rate, point.model_bits_per_key});
      series.markers.push_back(
          {point.measured_fp_rate(), point.measured_bits_per_key});
    }
  }
  Series bound = {"bound, log2(1 / rate)", {}, {}, /*dashed=*/true};
  for (int halves = 8; halves <= 26; ++halves) {
    bound.line.push_back({std::exp2(-halves / 2.0), halves / 2.0});
  }
  chart.series.push_back(bound);
  for (const Crossover& crossover : curves.crossovers) {
    if (shows_all) break;
    chart.annotations.push_back({{crossover.fp_rate, crossover.bits_per_key},
                                 crossover.kind + " beats bloom below " +
                                     FormatPercent(crossover.fp_rate)});
  }
  // From the right, so that no text crosses another's line.
  std::reverse(chart.annotations.begin(), chart.annotations.end());
  return RenderSvg(chart);
}

}  // namespace

std::vector<CurveFile> RenderFiles(const Curves& curves) {
  const auto chart = [&](const std::string& title, const std::string& x_label) {
    return LineChart{title, {x_label}, RateAxis(), {}, {}, Subtitle(curves)};
  };
  return {{"rate-by-keys.svg",
           RateChart(chart("The rate as a filter fills", "Keys added"),
                     curves.rate_by_keys, &CurvePoint::keys)},
          {"rate-by-keys.csv", CurvesAsCsv(curves.rate_by_keys)},
          {"rate-by-hashes.svg",
           RateChart(chart("A Bloom filter's rate for each number of hashes",
                           "Hashes"),
                     curves.rate_by_hashes, &CurvePoint::hashes)},
          {"rate-by-hashes.csv", CurvesAsCsv(curves.rate_by_hashes)},
          {"bits-by-rate.svg", BitsChart(curves, /*shows_all=*/false)},
          {"bits-by-rate-all.svg", BitsChart(curves, /*shows_all=*/true)},
          {"bits-by-rate.csv", CurvesAsCsv(curves.bits_by_rate)}};
}

}  // namespace trommel::tools
