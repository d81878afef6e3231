// SVG charts. Each is one <svg> element with no id, style sheet or background,
// so it serves as a file or inline in HTML, on a light page or a dark one. All
// text is escaped. Values that an axis cannot show are not drawn.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace trommel::tools {

struct Axis {
  std::string label;
  bool logarithmic = false;
  // Labels the ticks as percentages: 0.01 is "1%".
  bool percent = false;
};

struct Bar {
  std::string label;
  double value = 0;
  // Written after the bar. If empty, the value is.
  std::string text = {};
  // An index into the palette: 0 is blue, 1 orange, 2 green, and 7 grey.
  size_t color = 0;
};

// Horizontal bars, from top to bottom.
struct BarChart {
  std::string title;
  Axis axis;
  std::vector<Bar> bars = {};
  // A dashed line across the bars, such as a limit.
  std::optional<double> reference = {};
  std::string reference_label = {};
};

struct Point {
  double x = 0;
  double y = 0;
};

// A line, markers, or both, in one colour and under one legend entry.
struct Series {
  std::string label;
  std::vector<Point> line = {};
  std::vector<Point> markers = {};
  bool dashed = false;
};

struct Annotation {
  Point at;
  std::string text;
};

struct LineChart {
  std::string title;
  Axis x;
  Axis y;
  std::vector<Series> series = {};
  std::vector<Annotation> annotations = {};
  // A line of smaller text under the title.
  std::string subtitle = {};
};

std::string RenderSvg(const BarChart& chart);
std::string RenderSvg(const LineChart& chart);

}  // namespace trommel::tools
