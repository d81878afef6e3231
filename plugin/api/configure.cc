// trommel::Configure: the policy and the listener in one call.
#include <rocksdb/table.h>

#include <algorithm>
#include <memory>
#include <new>
#include <string>
#include <utility>
#include <vector>

#include "plugin/budget/listener.h"
#include "plugin/policy/partitioning.h"
#include "plugin/policy/policy.h"
#include "plugin/policy/policy_options.h"
#include "trommel/rocksdb.h"

namespace trommel {
namespace {

using Factory = std::shared_ptr<rocksdb::TableFactory>;

// The old factory may be shared with other options, so it is never changed.
rocksdb::Status CopyWithPolicy(const Factory& factory, std::string_view policy,
                               Factory* copy) {
  const std::string format = factory == nullptr ? "none" : factory->Name();
  const auto* table =
      format == rocksdb::TableFactory::kBlockBasedTableName()
          ? factory->GetOptions<rocksdb::BlockBasedTableOptions>()
          : nullptr;
  if (table == nullptr) {
    return plugin::InvalidArgument(
        "the table format is " + format +
        ", which takes no filter policy; use " +
        rocksdb::TableFactory::kBlockBasedTableName());
  }
  rocksdb::BlockBasedTableOptions changed = *table;
  rocksdb::Status status = plugin::ParsePolicy(policy, &changed.filter_policy);
  if (!status.ok()) return status;
  if (changed.cache_index_and_filter_blocks &&
      static_cast<const plugin::Policy&>(*changed.filter_policy)
          .options()
          .fit) {
    plugin::PartitionIfSafe(&changed);
  }
  copy->reset(rocksdb::NewBlockBasedTableFactory(changed));
  return status;
}

// Changes nothing until nothing more can fail.
rocksdb::Status ConfigureFamilies(
    rocksdb::DBOptions* db_options,
    const std::vector<rocksdb::ColumnFamilyOptions*>& families,
    std::string_view policy) {
  if (db_options == nullptr ||
      std::count(families.begin(), families.end(), nullptr) != 0) {
    return plugin::InvalidArgument("Configure was given null options");
  }
  // Another version's options have another layout.
  if (rocksdb::Status loaded = plugin::CheckLoadedRocksDb(); !loaded.ok()) {
    return loaded;
  }
  Register();
  std::vector<Factory> factories(families.size());
  for (size_t i = 0; i < families.size(); ++i) {
    rocksdb::Status status =
        CopyWithPolicy(families[i]->table_factory, policy, &factories[i]);
    if (!status.ok()) return status;
  }
  auto& listeners = db_options->listeners;
  if (std::none_of(listeners.begin(), listeners.end(), plugin::IsListener)) {
    listeners.push_back(plugin::NewListener());
  }
  plugin::KeepListenersReadable(*db_options);
  for (size_t i = 0; i < families.size(); ++i) {
    families[i]->table_factory = std::move(factories[i]);
  }
  return rocksdb::Status::OK();
}

}  // namespace

rocksdb::Status Configure(rocksdb::Options* options, std::string_view policy) {
  return Configure(options, options, policy);
}

rocksdb::Status Configure(rocksdb::DBOptions* db_options,
                          rocksdb::ColumnFamilyOptions* family,
                          std::string_view policy) {
  try {
    return ConfigureFamilies(db_options, {family}, policy);
  } catch (const std::bad_alloc&) {
    return rocksdb::Status::MemoryLimit();
  }
}

rocksdb::Status Configure(
    rocksdb::DBOptions* db_options,
    std::vector<rocksdb::ColumnFamilyDescriptor>* families,
    std::string_view policy) {
  try {
    if (families == nullptr || families->empty()) {
      return plugin::InvalidArgument("Configure was given no column families");
    }
    std::vector<rocksdb::ColumnFamilyOptions*> options;
    options.reserve(families->size());
    for (auto& family : *families) options.push_back(&family.options);
    return ConfigureFamilies(db_options, options, policy);
  } catch (const std::bad_alloc&) {
    return rocksdb::Status::MemoryLimit();
  }
}

}  // namespace trommel
