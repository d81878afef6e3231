#include "tools/common/chart_scale.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "tools/common/units.h"

namespace trommel::tools {
namespace {

constexpr double kMostSteps = 8;
// Keeps a value that is on a tick, but for rounding, from adding a step.
constexpr double kTickSlack = 1e-9;

double RoundStep(double least) {
  const double decade = std::pow(10, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * decade >= least) return factor * decade;
  }
  return 10 * decade;
}

std::string TickLabel(double value) {
  if (value >= 1000 && value < 1e15) return FormatCount(std::llround(value));
  return fmt::format("{:.6g}", value);
}

}  // namespace

ChartScale::ChartScale(const Axis& axis, const std::vector<double>& values,
                       double first_pixel, double last_pixel)
    : axis_(axis), first_pixel_(first_pixel), last_pixel_(last_pixel) {
  std::vector<double> positions;
  for (const double value : values) {
    if (!Shows(value)) continue;
    positions.push_back(axis.logarithmic ? std::log10(value) : value);
  }
  if (positions.empty() || !axis.logarithmic) positions.push_back(0);
  const double least = *std::min_element(positions.begin(), positions.end());
  double most = *std::max_element(positions.begin(), positions.end());
  if (most == least) most += 1;
  step_ = RoundStep((most - least) / kMostSteps);
  if (axis.logarithmic) step_ = std::max(1.0, step_);
  low_ = std::floor(least / step_ + kTickSlack) * step_;
  high_ = std::max(low_ + step_, std::ceil(most / step_ - kTickSlack) * step_);
}

bool ChartScale::Shows(double value) const {
  return std::isfinite(value) && (value > 0 || !axis_.logarithmic);
}

double ChartScale::Pixel(double value) const {
  return PixelOfPosition(axis_.logarithmic ? std::log10(value) : value);
}

double ChartScale::PixelOfPosition(double position) const {
  return first_pixel_ +
         (position - low_) / (high_ - low_) * (last_pixel_ - first_pixel_);
}

std::vector<ChartScale::Tick> ChartScale::Ticks() const {
  std::vector<Tick> ticks;
  for (int i = 0; i <= std::lround((high_ - low_) / step_); ++i) {
    const double position = (std::round(low_ / step_) + i) * step_;
    const double value = axis_.logarithmic ? std::pow(10, position) : position;
    ticks.push_back(
        {PixelOfPosition(position),
         axis_.percent ? TickLabel(100 * value) + "%" : TickLabel(value)});
  }
  return ticks;
}

}  // namespace trommel::tools
