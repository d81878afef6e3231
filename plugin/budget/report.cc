#include "plugin/budget/report.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <locale>
#include <map>
#include <new>
#include <sstream>
#include <string_view>
#include <utility>

#include "plugin/budget/listener.h"
#include "plugin/budget/pool.h"
#include "trommel/rocksdb.h"

namespace trommel::plugin {
namespace {

std::ostringstream NewText() {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.exceptions(std::ios::badbit);
  text.precision(4);
  return text;
}

int64_t Whole(double count) { return std::llround(std::max(count, 0.0)); }

// The bytes of the UTF-8 character at the start of `text`, or 0 for none.
size_t Utf8Length(std::string_view text) {
  const auto byte = [&](size_t i) {
    return i < text.size() ? static_cast<unsigned char>(text[i]) : 0;
  };
  const int lead = byte(0);
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const size_t length = 2 + (lead >= 0xe0) + (lead >= 0xf0);
  for (size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xc0) != 0x80) return 0;
  }
  // Overlong forms, surrogates, and what lies beyond Unicode.
  const int start = lead << 8 | byte(1);
  const bool invalid = (lead == 0xe0 && start < 0xe0a0) ||
                       (lead == 0xed && start >= 0xeda0) ||
                       (lead == 0xf0 && start < 0xf090) || start >= 0xf490;
  return invalid ? 0 : length;
}

// A column family's name may be any bytes. Those that are not UTF-8 are written
// as the characters with the same numbers.
std::string JsonString(std::string_view text) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string json = "\"";
  while (!text.empty()) {
    const auto first = static_cast<unsigned char>(text[0]);
    const size_t length = Utf8Length(text);
    if (length == 0 || first < ' ' || first == '"' || first == '\\') {
      json += std::string("\\u00") + kDigits[first / 16] + kDigits[first % 16];
    } else {
      json += text.substr(0, length);
    }
    text.remove_prefix(std::max<size_t>(length, 1));
  }
  return json + '"';
}

double BitsPerKeyOf(const FileSizes& sizes) {
  return 8 * sizes.filter_bytes / std::max(sizes.filtered_entries, 1.0);
}

// Stores with different caches may differ, and the tightest speaks for all.
const char* LimitOf(const Pool& pool) {
  Price::Limit limit = pool.goal().kind == Goal::Kind::kFit
                           ? Price::Limit::kRate
                           : Price::Limit::kAverage;
  for (const Store* store : pool.stores()) {
    if (store->price) limit = std::max(limit, store->price->limit);
  }
  constexpr const char* kNames[] = {"average", "rate", "cap", "cache"};
  return kNames[static_cast<size_t>(limit)];
}

std::string NameOf(const Pool& pool) {
  const uint64_t cap = pool.goal().memory_bytes;
  return cap == 0 ? "fit" : "fit:" + std::to_string(cap);
}

bool IsShared(const Store& store) {
  return store.pool() != nullptr &&
         store.pool()->goal().kind == Goal::Kind::kFit;
}

void WriteStore(const std::string& name, const Store& store,
                std::ostream& json) {
  const FileSizes sizes = store.Sizes();
  const LookupCounts counts = store.sample.counts();
  json << "{\"name\":" << JsonString(name)
       << ",\"policy\":" << JsonString(store.budget()->policy) << ",\"pool\":"
       << (IsShared(store) ? JsonString(NameOf(*store.pool())) : "null")
       << ",\"files\":" << Whole(sizes.files)
       << ",\"unread_files\":" << Whole(store.unread_files())
       << ",\"filter_bytes\":" << Whole(sizes.filter_bytes)
       << ",\"bits_per_key\":" << BitsPerKeyOf(sizes)
       << ",\"other_filters\":" << Whole(sizes.other_filters)
       << ",\"lookups\":" << Whole(counts.lookups)
       << ",\"misses\":" << Whole(counts.misses)
       << ",\"wasted_reads\":" << Whole(counts.wasted_reads)
       << ",\"filter_reloads\":" << Whole(counts.loads - store.blocks_built)
       << '}';
}

std::string ReportAsJson() {
  std::ostringstream json = NewText();
  const BudgetLock lock(BudgetMutex());
  std::map<uint64_t, const Pool*> pools;
  json << "{\"databases\":[";
  const char* comma = "";
  for (const Database* database : OpenDatabases(lock)) {
    json << std::exchange(comma, ",")
         << "{\"path\":" << JsonString(database->path())
         << ",\"column_families\":[";
    const char* inner_comma = "";
    for (const auto& [name, store] : database->stores(lock)) {
      if (store->budget() == nullptr) continue;
      json << std::exchange(inner_comma, ",");
      WriteStore(name, *store, json);
      if (IsShared(*store)) {
        pools[store->pool()->goal().memory_bytes] = store->pool().get();
      }
    }
    json << "]}";
  }
  json << "],\"pools\":[";
  comma = "";
  for (const auto& [cap, pool] : pools) {
    json << std::exchange(comma, ",")
         << "{\"name\":" << JsonString(NameOf(*pool))
         << ",\"filter_bytes\":" << Whole(pool->FilterBytes())
         << ",\"limit\":" << JsonString(LimitOf(*pool)) << '}';
  }
  json << "]}";
  return json.str();
}

}  // namespace

void LogSummaryIfDue(Database& database) {
  BudgetLock lock(BudgetMutex());
  if (!database.IsSummaryDue(lock)) return;
  FileSizes sizes;
  LookupCounts counts;
  const Pool* pool = nullptr;
  for (const auto& [name, store] : database.stores(lock)) {
    if (store->budget() == nullptr) continue;
    sizes.Add(store->Sizes());
    counts.lookups += store->sample.counts().lookups;
    counts.wasted_reads += store->sample.counts().wasted_reads;
    if (IsShared(*store)) pool = store->pool().get();
  }
  if (sizes.files == 0) return;
  std::ostringstream text = NewText();
  text << Whole(sizes.files) << " files have " << Whole(sizes.filter_bytes)
       << " bytes of filters, at " << BitsPerKeyOf(sizes) << " bits per key; "
       << Whole(sizes.other_filters) << " are not yet Trommel's; "
       << Whole(counts.lookups) << " lookups have wasted about "
       << Whole(counts.wasted_reads) << " reads";
  if (pool != nullptr) {
    text << "; the pool " << NameOf(*pool) << " has "
         << Whole(pool->FilterBytes()) << " bytes, and is bound by the "
         << LimitOf(*pool);
  }
  lock.unlock();
  rocksdb::Info(database.options().info_log, "[trommel summary] %s",
                text.str().c_str());
}

}  // namespace trommel::plugin

std::string trommel::Report() {
  try {
    return plugin::ReportAsJson();
  } catch (const std::bad_alloc&) {
    return {};
  }
}
