#include "tools/sst/analyse/entry_checker.h"

#include <cstring>
#include <utility>

namespace trommel::tools::sst {

// Assigning to a std::string would cost more than the probe.
void EntryChecker::Batch::Add(std::string_view bytes) {
  std::string& buffer = buffers[count];
  if (bytes.size() > buffer.size()) buffer.resize(bytes.size());
  std::memcpy(buffer.data(), bytes.data(), bytes.size());
  items[count++] = {buffer.data(), bytes.size()};
  latest.emplace(buffer.data(), bytes.size());
}

EntryChecker::EntryChecker(const TableFile& table, PrefixOf prefix_of,
                           FileVerdict& verdict)
    : table_(table),
      order_(table.facts().order),
      prefix_of_(std::move(prefix_of)),
      verdict_(verdict) {}

// Flattened: a library function that is left out of line may be linked to an
// unoptimised copy from another target.
[[gnu::flatten]] void EntryChecker::Check(std::string_view entry) {
  const std::string_view key = order_.KeyOf(entry);
  const bool is_new_key = keys_.latest != key;
  if (table_.EndsBeyond(filter_, key)) {
    if (is_new_key) Add(key, true, false);
    return;
  }
  // A read of the newest version, and a read of this one through a snapshot or
  // a timestamp, may each consult another partition.
  if (is_new_key) Add(key, true, MoveTo({key}));
  if (MoveTo(order_.ParseEntry(entry))) Add(key, false, true);
}

void EntryChecker::Flush() {
  // MultiGet rejects every key of a partition of zero bytes, as the probe does.
  if (table_.facts().whole_keys || table_.filters()[filter_].size() == 0) {
    Probe(keys_, false);
  }
  Probe(prefixes_, true);
  keys_.count = 0;
  prefixes_.count = 0;
}

bool EntryChecker::MoveTo(const Position& position) {
  const size_t filter = table_.FilterFor(position);
  if (filter == filter_) return false;
  Flush();
  filter_ = filter;
  return true;
}

void EntryChecker::Add(std::string_view key, bool is_new_key,
                       bool in_new_partition) {
  if (const auto prefix = prefix_of_ ? prefix_of_(key) : std::nullopt) {
    const bool is_new_prefix = prefixes_.latest != *prefix;
    if (is_new_prefix) ++verdict_.prefixes_checked;
    if (is_new_prefix && in_new_partition) CheckSeekTo(*prefix);
    if (is_new_prefix || in_new_partition) prefixes_.Add(*prefix);
  }
  if (is_new_key && table_.facts().whole_keys) ++verdict_.keys_checked;
  keys_.Add(key);
  // There are never more prefixes than keys.
  if (keys_.count == FilterBlock::kMaxBatch) Flush();
}

// A seek to the bare prefix may land in the partition before its first key.
void EntryChecker::CheckSeekTo(std::string_view prefix) {
  const size_t filter = table_.FilterFor({prefix});
  if (filter < filter_ && prefix_of_(prefix) == prefix && keys_.latest &&
      order_.Compare(*keys_.latest, prefix) < 0 &&
      !table_.filters()[filter].MayContain(prefix)) {
    verdict_.RecordLost(prefix, true);
  }
}

void EntryChecker::Probe(Batch& batch, bool are_prefixes) {
  if (batch.count == 0) return;
  std::array<bool, FilterBlock::kMaxBatch> answers{};
  table_.filters()[filter_].MayContain(batch.items.data(), batch.count,
                                       answers.data());
  for (size_t i = 0; i < batch.count; ++i) {
    if (!answers[i]) verdict_.RecordLost(batch.items[i], are_prefixes);
  }
}

}  // namespace trommel::tools::sst
