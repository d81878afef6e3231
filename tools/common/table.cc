#include "tools/common/table.h"

#include <algorithm>

#include "tools/common/escape.h"

namespace trommel::tools {
namespace {

size_t CharacterCount(const std::string& utf8) {
  return std::count_if(utf8.begin(), utf8.end(),
                       [](char byte) { return (byte & 0xC0) != 0x80; });
}

}  // namespace

std::string Table::Render() const {
  std::vector<std::vector<std::string>> lines(1);
  bool has_headings = false;
  for (const Column& column : columns) {
    lines[0].push_back(column.heading);
    has_headings = has_headings || !column.heading.empty();
  }
  if (!has_headings) lines.clear();
  lines.insert(lines.end(), rows.begin(), rows.end());

  std::vector<size_t> widths(columns.size());
  for (std::vector<std::string>& cells : lines) {
    cells.resize(columns.size());
    for (size_t i = 0; i < cells.size(); ++i) {
      cells[i] = EscapeForTerminal(cells[i]);
      widths[i] = std::max(widths[i], CharacterCount(cells[i]));
    }
  }

  std::string text;
  for (const std::vector<std::string>& cells : lines) {
    std::string line;
    for (size_t i = 0; i < cells.size(); ++i) {
      const std::string padding(widths[i] - CharacterCount(cells[i]), ' ');
      line += columns[i].align == Align::kLeft ? cells[i] + padding
                                               : padding + cells[i];
      line += "  ";
    }
    line.erase(line.find_last_not_of(' ') + 1);
    text += line + '\n';
  }
  return text;
}

}  // namespace trommel::tools
