#include "plugin/policy/policy_string.h"

#include <rocksdb/convenience.h>

#include <algorithm>
#include <iterator>
#include <unordered_map>
#include <vector>

#include "plugin/policy/number_text.h"
#include "plugin/policy/policy_options.h"

namespace trommel::plugin {
namespace {

using Allocation = PolicyOptions::Allocation;

// As in RocksDB's own lists, such as compression_per_level.
constexpr char kListSeparator = ':';
// An id can have neither '=' nor ';'.
constexpr char kIdSeparator = '|';

std::string Quoted(std::string_view text) {
  return "\"" + std::string(text) + "\"";
}

std::string_view Trimmed(std::string_view text) {
  constexpr std::string_view kSpace = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(kSpace), text.size()));
  return text.substr(0, text.find_last_not_of(kSpace) + 1);
}

// Some RocksDB versions strip a value's braces, and some leave them on.
std::string_view WithoutBraces(std::string_view text) {
  text = Trimmed(text);
  if (text.size() < 2 || text.front() != '{' || text.back() != '}') return text;
  return Trimmed(text.substr(1, text.size() - 2));
}

std::vector<std::string> SplitList(std::string_view text) {
  std::vector<std::string> items;
  for (size_t start = 0; !text.empty() && start <= text.size();) {
    const size_t end = std::min(text.find(kListSeparator, start), text.size());
    items.emplace_back(Trimmed(text.substr(start, end - start)));
    start = end + 1;
  }
  return items;
}

std::string JoinList(const std::vector<std::string>& items) {
  std::string text;
  for (const std::string& item : items) {
    if (!text.empty()) text += kListSeparator;
    text += item;
  }
  return text;
}

bool ParseFlag(std::string_view value, bool& flag) {
  flag = value == "true" || value == "1";
  return flag || value == "false" || value == "0";
}

struct OptionSyntax {
  std::string_view name;
  std::string_view expected;
  // False if `value` is not what is expected.
  bool (*parse)(std::string_view value, FullOptions& options);
  // Empty if the short form or the default already says it.
  std::string (*format)(const FullOptions& options);
};

std::string InShortForm(const FullOptions& /*options*/) { return {}; }

constexpr OptionSyntax kOptionSyntax[] = {
    {"kind", "a kind's name",
     [](std::string_view value, FullOptions& options) {
       options.kind = value;
       return true;
     },
     [](const FullOptions& options) {
       const bool said = options.allocation == Allocation::kUniform ||
                         options.kind == kAutoKind;
       return said ? std::string() : options.kind;
     }},
    {"bits_per_key", "a number",
     [](std::string_view value, FullOptions& options) {
       options.bits_per_key = ParseNumber(value);
       return options.bits_per_key.has_value();
     },
     InShortForm},
    {"fp_rate", "a number",
     [](std::string_view value, FullOptions& options) {
       options.fp_rate = ParseNumber(value);
       return options.fp_rate.has_value();
     },
     [](const FullOptions& options) {
       return options.fp_rate ? FormatNumber(*options.fp_rate) : std::string();
     }},
    {"memory", "a count of bytes, such as 512M",
     [](std::string_view value, FullOptions& options) {
       const std::optional<uint64_t> bytes = ParseByteCount(value);
       options.fit = true;
       options.memory = bytes.value_or(0);
       return bytes.has_value();
     },
     InShortForm},
    {"allocation", "levels or uniform",
     [](std::string_view value, FullOptions& options) {
       options.allocation =
           value == "uniform" ? Allocation::kUniform : Allocation::kLevels;
       return value == "uniform" || value == "levels";
     },
     InShortForm},
    {"semi_sort", "true or false",
     [](std::string_view value, FullOptions& options) {
       return ParseFlag(value, options.semi_sort);
     },
     [](const FullOptions& options) {
       return std::string(options.semi_sort ? "true" : "");
     }},
    {"level_bits", "numbers with colons between, such as 16:12:9",
     [](std::string_view value, FullOptions& options) {
       options.level_bits.clear();
       for (const std::string& item : SplitList(value)) {
         const std::optional<double> bits = ParseNumber(item);
         if (!bits) return false;
         options.level_bits.push_back(*bits);
       }
       return true;
     },
     [](const FullOptions& options) {
       std::vector<std::string> items;
       std::transform(options.level_bits.begin(), options.level_bits.end(),
                      std::back_inserter(items), FormatNumber);
       return JoinList(items);
     }},
    {"level_kinds", "kinds with colons between",
     [](std::string_view value, FullOptions& options) {
       options.level_kinds = SplitList(value);
       return true;
     },
     [](const FullOptions& options) { return JoinList(options.level_kinds); }},
    {"max_filter_bytes", "a count of bytes, such as 65536 or 64K",
     [](std::string_view value, FullOptions& options) {
       const std::optional<uint64_t> bytes = ParseByteCount(value);
       options.max_filter_bytes = bytes.value_or(0);
       return bytes.has_value();
     },
     [](const FullOptions& options) {
       return options.max_filter_bytes == 0
                  ? std::string()
                  : std::to_string(options.max_filter_bytes);
     }},
    {"follow_lookups", "true or false",
     [](std::string_view value, FullOptions& options) {
       return ParseFlag(value, options.follow_lookups);
     },
     [](const FullOptions& options) {
       return std::string(options.follow_lookups ? "" : "false");
     }},
};

const OptionSyntax* FindOption(std::string_view name) {
  for (const OptionSyntax& option : kOptionSyntax) {
    if (option.name == name) return &option;
  }
  return nullptr;
}

rocksdb::Status UnknownOption(std::string_view name) {
  std::string known;
  for (const OptionSyntax& option : kOptionSyntax) {
    known.append(known.empty() ? "" : ", ").append(option.name);
  }
  return InvalidArgument("unknown option " + Quoted(name) +
                         "; the options are " + known);
}

rocksdb::Status UnreadablePolicy(std::string_view text) {
  const std::string_view form = WithoutBraces(text);
  const std::string_view name = form.substr(0, form.find_first_of(".:=; "));
  std::string cause;
  if (form.empty()) {
    cause = ", which is empty";
  } else if (name == "bloomfilter" || name == "ribbonfilter" ||
             name == "rocksdb") {
    cause = ", which is one of RocksDB's own";
  } else if (form.find('=') != std::string_view::npos) {
    cause = ", which is not a list of NAME=VALUE with an id";
  } else if (name != kPolicyName) {
    cause =
        ", which is named " + Quoted(name) + " and not " + Quoted(kPolicyName);
  }
  return InvalidArgument(
      "cannot read the policy " + Quoted(text) + cause +
      "; write trommel:BITS, trommel:fit, trommel:512M, trommel.KIND:BITS or "
      "{id=trommel; NAME=VALUE; ...}");
}

// What follows the colon. A number is bits per key, unless it has a unit.
rocksdb::Status ParseSize(std::string_view size, FullOptions* options) {
  if (const std::optional<double> bits = ParseNumber(size)) {
    options->bits_per_key = bits;
    return rocksdb::Status::OK();
  }
  options->fit = true;
  options->memory = ParseByteCount(size).value_or(0);
  if (size == "fit" || options->memory != 0) return rocksdb::Status::OK();
  return InvalidArgument(
      "bits_per_key must be a number, not " + Quoted(size) +
      "; or write trommel:fit, or a cap such as trommel:512M");
}

rocksdb::Status ParseShortForm(std::string_view text, FullOptions* options) {
  const std::string_view form = WithoutBraces(text);
  const size_t colon = form.find(':');
  const std::string_view head = form.substr(0, colon);
  const size_t dot = head.find('.');
  // RocksDB passes on a long form that it cannot split as if it were an id.
  if (head.substr(0, dot) != kPolicyName ||
      form.find_first_of("=;") != std::string_view::npos) {
    return UnreadablePolicy(text);
  }
  if (dot != std::string_view::npos) {
    options->kind = head.substr(dot + 1);
    options->allocation = Allocation::kUniform;
  }
  if (colon == std::string_view::npos) return rocksdb::Status::OK();
  return ParseSize(WithoutBraces(form.substr(colon + 1)), options);
}

// In the largest unit that is exact.
std::string FormatBytes(uint64_t bytes) {
  const char* unit = "BKMGT";
  for (; bytes % 1024 == 0 && unit[1] != 0; bytes /= 1024) ++unit;
  return std::to_string(bytes) + *unit;
}

}  // namespace

bool IsClaimedId(std::string_view id) {
  const auto starts = [&](const char* start) {
    return id.rfind(start, 0) == 0;
  };
  const auto has = [&](const char* part) { return id.find(part) != id.npos; };
  return std::any_of(std::begin(kClaimedStarts), std::end(kClaimedStarts),
                     starts) ||
         std::any_of(std::begin(kClaimedParts), std::end(kClaimedParts), has);
}

std::string FormatId(const FullOptions& options) {
  std::string id = FormatShortForm(options);
  for (const OptionSyntax& option : kOptionSyntax) {
    const std::string value = option.format(options);
    if (value.empty()) continue;
    id.append(1, kIdSeparator).append(option.name).append(":").append(value);
  }
  return id;
}

rocksdb::Status ParseId(std::string_view id, FullOptions* options) {
  size_t end = id.find(kIdSeparator);
  rocksdb::Status status = ParseShortForm(id.substr(0, end), options);
  while (status.ok() && end != std::string_view::npos) {
    id.remove_prefix(end + 1);
    end = id.find(kIdSeparator);
    const std::string_view item = id.substr(0, end);
    const size_t colon = std::min(item.find(':'), item.size());
    status =
        ParseOption(item.substr(0, colon),
                    item.substr(std::min(colon + 1, item.size())), options);
  }
  return status;
}

rocksdb::Status ParsePolicyString(std::string_view text, FullOptions* options) {
  std::unordered_map<std::string, std::string> values;
  if (!rocksdb::StringToMap(std::string(WithoutBraces(text)), &values).ok() ||
      values.count("id") == 0) {
    return ParseShortForm(text, options);
  }
  rocksdb::Status status =
      ParseShortForm(values.extract("id").mapped(), options);
  for (const auto& [name, value] : values) {
    if (status.ok()) status = ParseOption(name, value, options);
  }
  return status;
}

std::vector<std::string> OptionNames() {
  std::vector<std::string> names;
  for (const OptionSyntax& option : kOptionSyntax)
    names.emplace_back(option.name);
  return names;
}

bool IsOptionName(std::string_view name) { return FindOption(name) != nullptr; }

rocksdb::Status ParseOption(std::string_view name, std::string_view value,
                            FullOptions* options) {
  const OptionSyntax* option = FindOption(name);
  if (option == nullptr) return UnknownOption(name);
  if (option->parse(WithoutBraces(value), *options)) {
    return rocksdb::Status::OK();
  }
  return InvalidArgument(std::string(name) + " must be " +
                         std::string(option->expected) + ", not " +
                         Quoted(value));
}

std::string FormatShortForm(const FullOptions& options) {
  std::string text(kPolicyName);
  if (options.allocation == Allocation::kUniform) text += "." + options.kind;
  if (options.fit) {
    return text + ":" +
           (options.memory == 0 ? "fit" : FormatBytes(options.memory));
  }
  if (options.bits_per_key) text += ":" + FormatNumber(*options.bits_per_key);
  return text;
}

std::string FormatPolicyString(const FullOptions& options) {
  const std::string further = FormatFurtherOptions(options, ";");
  return further.empty()
             ? FormatShortForm(options)
             : "{id=" + FormatShortForm(options) + ";" + further + "}";
}

std::string FormatFurtherOptions(const FullOptions& options,
                                 std::string_view delimiter) {
  std::string text;
  for (const OptionSyntax& option : kOptionSyntax) {
    const std::string value = option.format(options);
    if (value.empty()) continue;
    text.append(option.name).append("=").append(value).append(delimiter);
  }
  return text;
}

}  // namespace trommel::plugin
