// A policy as text: a short form, trommel[.KIND][:BITS|:fit|:SIZE], and then
// options by name. Only syntax is checked here; CheckOptions judges the values.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "plugin/policy/policy_options.h"

namespace trommel::plugin {

inline constexpr std::string_view kPolicyName = kPluginName;

// RocksDB silently drops an id that no factory claims, so ours claim all that
// were meant for them, valid or not: those with one of these starts or parts. A
// long form that RocksDB could not split, or that lacks "id", comes whole.
inline constexpr const char* kClaimedStarts[] = {
    "trommel", "Trommel", "TROMMEL", " trommel", "{trommel", "{ trommel"};
inline constexpr const char* kClaimedParts[] = {"=trommel", "= trommel"};

bool IsClaimedId(std::string_view id);

// An id is the short form, and then "|name:value" for each further option.
// RocksDB takes a policy's id to say all that a partial change leaves as it is,
// and equal ids to mean equal policies. No id is written to an OPTIONS file.
std::string FormatId(const FullOptions& options);
rocksdb::Status ParseId(std::string_view id, FullOptions* options);

// The short form, or the long form with an id.
std::string FormatPolicyString(const FullOptions& options);
rocksdb::Status ParsePolicyString(std::string_view text, FullOptions* options);

std::vector<std::string> OptionNames();
bool IsOptionName(std::string_view name);

rocksdb::Status ParseOption(std::string_view name, std::string_view value,
                            FullOptions* options);

std::string FormatShortForm(const FullOptions& options);

// What the short form leaves unsaid, as "name=value", each then `delimiter`.
std::string FormatFurtherOptions(const FullOptions& options,
                                 std::string_view delimiter);

}  // namespace trommel::plugin
