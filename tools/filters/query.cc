#include "tools/filters/query.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <vector>

#include "core/base/hash.h"
#include "tools/common/console.h"
#include "tools/filters/filter_file.h"
#include "tools/filters/key_printer.h"
#include "tools/filters/kinds.h"

namespace trommel::tools {
namespace {

void AppendJsonItem(const KeyPrinter& printer, std::string_view key,
                    const std::string& value, std::string& out) {
  if (!value.empty()) out += "{\"key\": ";
  printer.AppendJson(key, out);
  if (!value.empty()) out += ", \"value\": " + value + "}";
}

}  // namespace

void QueryFilterFile(const QueryRequest& request) {
  const auto filter = LoadFilterFile(request.filter_path).filter;
  const FilterKind& kind = KindOf(*filter);
  if (request.prints_values) kind.Require("--values");
  KeyReader reader(request.keys.path, request.keys.format);
  const KeyPrinter printer(request.keys.format);
  const bool lists_json = request.prints_json && !request.prints_only_count;

  std::string out = request.prints_json ? "{" : "";
  if (lists_json) out += "\n  \"keys\": [";
  uint64_t keys_read = 0;
  uint64_t selected = 0;
  std::array<Key, KeyReader::kBatchKeys> keys;
  std::array<bool, KeyReader::kBatchKeys> answers;
  for (std::vector<std::string_view> texts; reader.NextBatch(texts);) {
    keys_read += texts.size();
    for (size_t i = 0; i < texts.size(); ++i) {
      keys[i] = Key::FromHash(HashKey(texts[i]));
    }
    filter->MayContainBatch(keys.data(), texts.size(), answers.data());
    for (size_t i = 0; i < texts.size(); ++i) {
      if (answers[i] == request.inverts) continue;
      ++selected;
      if (request.prints_only_count) continue;
      const std::string value =
          request.prints_values
              ? std::to_string(kind.operations.value_of(*filter, keys[i]))
              : "";
      if (lists_json) {
        out += selected > 1 ? ",\n    " : "\n    ";
        AppendJsonItem(printer, texts[i], value, out);
      } else {
        printer.AppendLine(texts[i], value, out);
      }
    }
    Print(out);
    out.clear();
    // The next read may wait, and so may whoever reads our answers.
    FlushOutput();
  }

  if (lists_json) out += selected > 0 ? "\n  ]," : "],";
  if (request.prints_json) {
    out += fmt::format("\n  \"keys_read\": {},\n  \"count\": {}\n}}\n",
                       keys_read, selected);
  } else if (request.prints_only_count) {
    out += fmt::format("{}\n", selected);
  }
  Print(out);
}

}  // namespace trommel::tools
