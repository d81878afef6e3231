#include "tools/common/line_shapes.h"

#include <algorithm>
#include <numeric>

#include "tools/common/hex.h"

namespace trommel::tools {
namespace {

bool LineHas(std::string_view line, std::string_view part) {
  return line.find(part) != std::string_view::npos;
}

bool LineBegins(std::string_view line, std::string_view start) {
  return line.substr(0, start.size()) == start;
}

// The lines around the entries count too, or a small dump would go unnoticed.
bool IsFromSstDump(std::string_view line) {
  return (LineBegins(line, "'") && LineHas(line, "' seq:")) ||
         (LineBegins(line, "Process ") && LineHas(line, ".sst")) ||
         LineBegins(line, "options.env is ") ||
         LineBegins(line, "Sst file format: ") || LineBegins(line, "from [") ||
         LineBegins(line, "Internal keys in range: ");
}

}  // namespace

LineShape ShapeOfLine(std::string_view line) {
  if (IsFromSstDump(line)) return LineShape::kSstDump;
  if (LineHas(line, " : ") || LineHas(line, " ==> ") ||
      LineBegins(line, "Keys in range: ")) {
    return LineShape::kLdb;
  }
  // A tab at either end of a line separates nothing.
  const size_t tab = line.find('\t', line.find_first_not_of('\t'));
  if (line.find_first_not_of('\t', tab) != std::string_view::npos) {
    return LineShape::kTabs;
  }
  const size_t separator = line.find_first_of(",;");
  if (separator != std::string_view::npos) {
    return line[separator] == ',' ? LineShape::kCommas : LineShape::kSemicolons;
  }
  const bool has_prefix = LineBegins(line, "0x") || LineBegins(line, "0X");
  return has_prefix && DecodeHex(line) ? LineShape::kHex : LineShape::kPlain;
}

std::string_view DescribeLineShape(LineShape shape) {
  switch (shape) {
    case LineShape::kSstDump:
      return "the output of sst_dump or ldb idump ('KEY' seq:N, type:N => "
             "VALUE). For the keys alone, run `sst_dump --command=scan "
             "--output_hex --file=PATH | cut -s -d\"'\" -f2`, and read that "
             "with --hex";
    case LineShape::kLdb:
      return "the output of ldb scan (KEY : VALUE) or ldb dump (KEY ==> "
             "VALUE). For the keys alone, run `ldb scan --no_value --key_hex "
             "--column_family=default --db=PATH` for each column family, with "
             "an ldb no older than the database, and read that with --hex";
    case LineShape::kTabs:
      return "tab-separated columns (TSV). For the first column alone, use "
             "`cut -f1`";
    case LineShape::kCommas:
      return "comma-separated columns (CSV). For the first column alone, use "
             "`cut -d, -f1`";
    case LineShape::kSemicolons:
      return "semicolon-separated columns (CSV). For the first column alone, "
             "use `cut -d';' -f1`";
    case LineShape::kHex:
      return "a key in hexadecimal (0x...). For the bytes that the digits "
             "stand for, give --hex";
    case LineShape::kPlain:
      break;
  }
  return {};
}

void LineShapeTally::Count(std::string_view line, uint64_t weight) {
  const LineShape shape = ShapeOfLine(line);
  if (lines_ == 1) first_ = shape;
  counts_[static_cast<size_t>(shape)] += weight;
}

LineShape LineShapeTally::Prevailing() const {
  const uint64_t* most =
      std::max_element(counts_.data(), counts_.data() + counts_.size());
  const uint64_t all =
      std::accumulate(counts_.begin(), counts_.end(), uint64_t{0});
  // Line ends inside binary values break a dump's entries into several lines,
  // but it still begins with one.
  const uint64_t like_first = counts_[static_cast<size_t>(first_)];
  if (first_ <= LineShape::kLdb && like_first > 1 && like_first * 20 >= all) {
    return first_;
  }
  if (all == 0 || *most * 10 < all * 9) return LineShape::kPlain;
  const auto shape = static_cast<LineShape>(most - counts_.data());
  // One line with a comma in it is not yet a table.
  const bool is_table =
      shape >= LineShape::kTabs && shape <= LineShape::kSemicolons;
  return is_table && all == 1 ? LineShape::kPlain : shape;
}

}  // namespace trommel::tools
