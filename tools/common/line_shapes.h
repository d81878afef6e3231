// Recognises files whose lines hold more than a key, or a key in another form.
// Any line can be a real key, so this leads only to a warning.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace trommel::tools {

// In the order in which a line is tested for them.
enum class LineShape {
  kSstDump,
  kLdb,
  kTabs,
  kCommas,
  kSemicolons,
  kHex,
  kPlain,
};

LineShape ShapeOfLine(std::string_view line);

// What such a line looks like, and how to get the keys alone. It goes on from
// "looks like". Not for kPlain.
std::string_view DescribeLineShape(LineShape shape);

class LineShapeTally {
 public:
  // Past the first lines it takes a sample, so that large files read as fast.
  void Add(std::string_view line) {
    if (++lines_ <= kLinesTestedInFull) {
      Count(line, 1);
    } else if (lines_ % kSampleStride == 0) {
      Count(line, kSampleStride);
    }
  }

  // The shape of at least nine lines in ten, or of a dump, or else kPlain.
  LineShape Prevailing() const;

 private:
  static constexpr uint64_t kLinesTestedInFull = 1000;
  // A prime, so that it does not fall in step with a pattern in the file.
  static constexpr uint64_t kSampleStride = 61;

  void Count(std::string_view line, uint64_t weight);

  uint64_t lines_ = 0;
  LineShape first_ = LineShape::kPlain;
  std::array<uint64_t, static_cast<size_t>(LineShape::kPlain) + 1> counts_ = {};
};

}  // namespace trommel::tools
