#include "tools/common/chart.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <string_view>

#include "tools/common/chart_scale.h"
#include "tools/common/escape.h"
#include "tools/common/units.h"

namespace trommel::tools {
namespace {

// Mid-tones, which stand out from both white and black.
constexpr std::string_view kInk = "#767d87";
constexpr std::string_view kPalette[] = {
    "#2f81f7", "#e0701a", "#1f9d55", "#d6409f", "#8e63e6", "#b89500",
    "#12a0b0", "#8b929c", "#e5484d", "#a1704f", "#7ba428", "#5f76b5"};

// In pixels. SVG cannot measure text, so widths are estimates.
constexpr double kCharacterWidth = 7.4;
constexpr double kMargin = 12;
constexpr double kBaselineShift = 4.5;
constexpr std::string_view kDashes = R"( stroke-dasharray="6 4")";

std::string_view PaletteColor(size_t index) {
  return kPalette[index % std::size(kPalette)];
}

double TextWidth(std::string_view text) {
  return kCharacterWidth * EscapeForTerminal(text).size();
}

class Canvas {
 public:
  // Centred on `at.y`. `anchor` is "start", "middle" or "end".
  void Text(Point at, std::string_view anchor, std::string_view text,
            std::string_view attributes = {}) {
    if (text.empty()) return;
    body_ += fmt::format(
        "<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\"{}>{}</text>\n",
        at.x, at.y + kBaselineShift, anchor, attributes, EscapeForMarkup(text));
  }

  void Line(const std::vector<Point>& points, std::string_view color,
            double width, std::string_view attributes) {
    if (points.size() < 2) return;
    std::string path;
    for (const Point& at : points) {
      path +=
          fmt::format("{}{:.1f} {:.1f}", path.empty() ? 'M' : 'L', at.x, at.y);
    }
    body_ += fmt::format(
        "<path d=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{}\"{}/>\n",
        path, color, width, attributes);
  }

  void GridLine(Point from, Point to) {
    Line({from, to}, kInk, 1, R"( stroke-opacity="0.25")");
  }

  // Shapes tell series apart for readers who cannot tell the colours.
  void Marker(Point at, size_t series) {
    constexpr std::string_view kShapes[] = {
        "m-3.2 0a3.2 3.2 0 1 0 6.4 0a3.2 3.2 0 1 0-6.4 0", "m-3-3h6v6h-6",
        "m0-4l4 7h-8", "m0-4l4 4l-4 4l-4-4", "m0 4l4-7h-8"};
    body_ +=
        fmt::format("<path d=\"M{:.1f} {:.1f}{}z\" fill=\"{}\"/>\n", at.x, at.y,
                    kShapes[series % std::size(kShapes)], PaletteColor(series));
  }

  void Box(Point corner, Point size, std::string_view color) {
    body_ += fmt::format(
        "<rect x=\"{:.1f}\" y=\"{:.1f}\" width=\"{:.1f}\" height=\"{:.1f}\" "
        "rx=\"2\" fill=\"{}\"/>\n",
        corner.x, corner.y, size.x, size.y, color);
  }

  void HorizontalAxis(const Axis& axis, const ChartScale& scale, double top,
                      double bottom) {
    const std::vector<ChartScale::Tick> ticks = scale.Ticks();
    for (const ChartScale::Tick& tick : ticks) {
      GridLine({tick.pixel, top}, {tick.pixel, bottom});
      Text({tick.pixel, bottom + 14}, "middle", tick.label);
    }
    Text({(ticks.front().pixel + ticks.back().pixel) / 2, bottom + 36},
         "middle", axis.label);
  }

  std::string Finish(std::string_view title, Point size) {
    Text({kMargin, 18}, "start", title,
         R"( font-size="16" font-weight="bold")");
    return fmt::format(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0:.0f}\" "
        "height=\"{1:.0f}\" viewBox=\"0 0 {0:.0f} {1:.0f}\" role=\"img\" "
        "font-family=\"Helvetica, Arial, sans-serif\" font-size=\"13\" "
        "fill=\"{2}\">\n<title>{3}</title>\n{4}</svg>\n",
        std::max(size.x, 1.25 * TextWidth(title) + 2 * kMargin), size.y, kInk,
        EscapeForMarkup(title), body_);
  }

 private:
  std::string body_;
};

std::string BarText(const Bar& bar, const Axis& axis) {
  if (!bar.text.empty()) return bar.text;
  return axis.percent ? FormatPercent(bar.value) : FormatNumber(bar.value);
}

// Returns the right edge of the legend.
double DrawLegend(const std::vector<Series>& all, Point at, Canvas& canvas) {
  double right = at.x;
  for (size_t i = 0; i < all.size(); ++i, at.y += 22) {
    if (!all[i].line.empty()) {
      canvas.Line({at, {at.x + 26, at.y}}, PaletteColor(i), 2,
                  all[i].dashed ? kDashes : "");
    }
    if (!all[i].markers.empty()) canvas.Marker({at.x + 13, at.y}, i);
    canvas.Text({at.x + 32, at.y}, "start", all[i].label);
    right = std::max(right, at.x + 32 + TextWidth(all[i].label));
  }
  return right;
}

}  // namespace

std::string RenderSvg(const BarChart& chart) {
  constexpr double kRowHeight = 28;
  constexpr double kPlotWidth = 440;
  double label_width = 0;
  double text_width = 30;
  std::vector<double> values;
  for (const Bar& bar : chart.bars) {
    label_width = std::max(label_width, TextWidth(bar.label));
    text_width = std::max(text_width, TextWidth(BarText(bar, chart.axis)));
    values.push_back(bar.value);
    // Leaves the shortest bar some length.
    if (chart.axis.logarithmic) values.push_back(0.8 * bar.value);
  }
  if (chart.reference) values.push_back(*chart.reference);
  const double left = label_width + 2 * kMargin;
  const double top = chart.reference ? 58 : 40;
  const double bottom = top + kRowHeight * chart.bars.size();
  const ChartScale scale(chart.axis, values, left, left + kPlotWidth);
  double right = left + kPlotWidth + text_width;

  Canvas canvas;
  canvas.HorizontalAxis(chart.axis, scale, top, bottom);
  double y = top + kRowHeight / 2;
  for (const Bar& bar : chart.bars) {
    const double end = scale.Shows(bar.value) ? scale.Pixel(bar.value) : left;
    canvas.Text({left - 8, y}, "end", bar.label);
    canvas.Box({left, y - 9}, {end - left, 18}, PaletteColor(bar.color));
    canvas.Text({end + 6, y}, "start", BarText(bar, chart.axis),
                R"( font-weight="bold")");
    y += kRowHeight;
  }
  if (chart.reference && scale.Shows(*chart.reference)) {
    const double x = scale.Pixel(*chart.reference);
    canvas.Line({{x, top - 6}, {x, bottom}}, kInk, 1.5, kDashes);
    canvas.Text({x - 4, top - 15}, "start", chart.reference_label);
    right = std::max(right, x + TextWidth(chart.reference_label));
  }
  return canvas.Finish(chart.title, {right + 2 * kMargin, bottom + 52});
}

std::string RenderSvg(const LineChart& chart) {
  constexpr double kLeft = 92;
  constexpr double kRight = kLeft + 540;
  const double top = chart.subtitle.empty() ? 44 : 64;
  const double bottom = top + std::max(360.0, 22.0 * chart.series.size());
  std::vector<double> xs;
  std::vector<double> ys;
  for (const Series& series : chart.series) {
    for (const auto* points : {&series.line, &series.markers}) {
      for (const Point& point : *points) {
        xs.push_back(point.x);
        ys.push_back(point.y);
      }
    }
  }
  const ChartScale x(chart.x, xs, kLeft, kRight);
  const ChartScale y(chart.y, ys, bottom, top);
  const auto to_pixels = [&](const std::vector<Point>& points) {
    std::vector<Point> pixels;
    for (const Point& point : points) {
      if (!x.Shows(point.x) || !y.Shows(point.y)) continue;
      pixels.push_back({x.Pixel(point.x), y.Pixel(point.y)});
    }
    return pixels;
  };

  Canvas canvas;
  canvas.Text({kMargin, 39}, "start", chart.subtitle);
  canvas.HorizontalAxis(chart.x, x, top, bottom);
  for (const ChartScale::Tick& tick : y.Ticks()) {
    canvas.GridLine({kLeft, tick.pixel}, {kRight, tick.pixel});
    canvas.Text({kLeft - 8, tick.pixel}, "end", tick.label);
  }
  canvas.Text({-(top + bottom) / 2, kMargin + 4}, "middle", chart.y.label,
              " transform=\"rotate(-90)\"");
  for (size_t i = 0; i < chart.series.size(); ++i) {
    const Series& series = chart.series[i];
    canvas.Line(to_pixels(series.line), PaletteColor(i), 1.75,
                series.dashed ? kDashes : "");
    for (const Point& at : to_pixels(series.markers)) canvas.Marker(at, i);
  }
  // Each is a line from its point to the top of the plot, and its text there.
  double text_y = top + 12;
  for (const Annotation& annotation : chart.annotations) {
    for (const Point& at : to_pixels({annotation.at})) {
      const bool text_is_right = at.x < (kLeft + kRight) / 2;
      canvas.Line({at, {at.x, text_y - 8}}, kInk, 1,
                  R"( stroke-dasharray="2 3")");
      canvas.Text({at.x + (text_is_right ? 5 : -5), text_y},
                  text_is_right ? "start" : "end", annotation.text);
      text_y += 18;
    }
  }
  const double right =
      std::max(DrawLegend(chart.series, {kRight + 24, top + 8}, canvas),
               TextWidth(chart.subtitle));
  return canvas.Finish(chart.title, {right + kMargin, bottom + 52});
}

}  // namespace trommel::tools
