// The range and ticks of one axis of a chart.
#pragma once

#include <string>
#include <vector>

#include "tools/common/chart.h"

namespace trommel::tools {

class ChartScale {
 public:
  struct Tick {
    double pixel;
    std::string label;
  };

  // Covers `values` with round numbers, between two pixel positions. A linear
  // scale includes zero.
  ChartScale(const Axis& axis, const std::vector<double>& values,
             double first_pixel, double last_pixel);

  bool Shows(double value) const;
  double Pixel(double value) const;
  std::vector<Tick> Ticks() const;

 private:
  double PixelOfPosition(double position) const;

  Axis axis_;
  double first_pixel_;
  double last_pixel_;
  // Positions: values, or their logarithms to base 10.
  double low_;
  double high_;
  double step_;
};

}  // namespace trommel::tools
