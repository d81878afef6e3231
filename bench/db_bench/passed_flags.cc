#include "bench/db_bench/passed_flags.h"

#include <fmt/core.h>

#include <algorithm>
#include <string_view>

#include "tools/common/error.h"

namespace trommel::bench {
namespace {

struct Refusal {
  // A final '*' matches any ending.
  std::vector<std::string_view> flags;
  const char* reason;
};

bool Matches(std::string_view pattern, std::string_view flag) {
  if (pattern.back() != '*') return pattern == flag;
  pattern.remove_suffix(1);
  return flag.substr(0, pattern.size()) == pattern;
}

void CheckAllowed(const std::string& flag) {
  static const std::vector<Refusal> refusals = {
      {{"db", "wal_dir", "backup_dir", "restore_dir", "secondary_path",
        "leader_path", "read_cache_path"},
       "db_bench would overwrite that directory; use --dir, which makes a new "
       "one inside it"},
      {{"use_existing_db", "use_existing_keys", "readonly", "num_multi_db",
        "use_secondary_db"},
       "each policy must write one database of its own"},
      {{"bloom_bits", "use_ribbon_filter"},
       "choose filters with --policy and --bits-per-key"},
      {{"flagfile", "fromenv", "tryfromenv"},
       "give the flags themselves, so that they can be checked"},
      {{"charge_*", "cost_write_buffer_to_cache", "use_blob_cache",
        "compressed_cache_size", "use_trie_index"},
       "an OPTIONS file cannot hold it, so it would have no effect"}};
  for (const Refusal& refusal : refusals) {
    for (const std::string_view pattern : refusal.flags) {
      if (Matches(pattern, flag)) {
        throw tools::Error(
            fmt::format("--{} is not passed on: {}", flag, refusal.reason));
      }
    }
  }
}

}  // namespace

// gflags takes one dash or two, '-' for '_', and a value after '=' or a space.
PassedFlags ScreenFlags(const std::vector<std::string>& arguments) {
  PassedFlags passed;
  bool may_be_value = false;
  for (size_t i = 0; i < arguments.size(); ++i) {
    const std::string& argument = arguments[i];
    if (argument == "--") continue;
    const size_t begin = argument.find_first_not_of('-');
    if (begin == 0 || begin == std::string::npos) {
      if (!may_be_value) {
        throw tools::Error(fmt::format(
            "unexpected argument '{}'; db_bench takes --NAME=VALUE", argument));
      }
      passed.arguments.push_back(argument);
      may_be_value = false;
      continue;
    }

    const size_t equals = argument.find('=');
    std::string flag = argument.substr(begin, equals - begin);
    std::replace(flag.begin(), flag.end(), '-', '_');
    CheckAllowed(flag);
    may_be_value = equals == std::string::npos && flag != "options_file";
    if (flag != "options_file") {
      passed.arguments.push_back(argument);
    } else if (equals != std::string::npos) {
      passed.options_file = argument.substr(equals + 1);
    } else if (++i < arguments.size()) {
      passed.options_file = arguments[i];
    } else {
      throw tools::Error("--options_file needs a file");
    }
  }
  return passed;
}

}  // namespace trommel::bench
