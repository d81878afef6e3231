// Aligned text tables.
#pragma once

#include <string>
#include <vector>

namespace trommel::tools {

enum class Align { kLeft, kRight };

struct Column {
  std::string heading;
  Align align = Align::kRight;
};

struct Table {
  // Escapes every cell for the terminal. A row may have fewer cells than there
  // are columns. If every heading is empty, there is no line of headings.
  std::string Render() const;

  std::vector<Column> columns;
  std::vector<std::vector<std::string>> rows = {};
};

}  // namespace trommel::tools
