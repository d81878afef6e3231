#include "bench/common/policies.h"

#include <fmt/core.h>
#include <rocksdb/convenience.h>
#include <rocksdb/sst_file_reader.h>
#include <rocksdb/sst_file_writer.h>
#include <trommel/rocksdb.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "bench/common/policy_by_level.h"
#include "bench/common/status.h"

namespace trommel::bench {
namespace {

// -1 is for Ribbon at every level: by default, flushes write Bloom filters.
std::string RibbonText(double bloom_equivalent_bits) {
  return fmt::format("ribbonfilter:{:.3f}:-1", bloom_equivalent_bits);
}

double MeasureStoredBits(const Policy& policy, const Calibration& calibration,
                         const std::string& path) {
  rocksdb::BlockBasedTableOptions table_options = calibration.table_options;
  table_options.filter_policy = policy.Create();
  rocksdb::Options options;
  options.compression = rocksdb::kNoCompression;
  options.table_factory.reset(NewBlockBasedTableFactory(table_options));

  // Larger tables cost time, and their overhead hardly differs.
  const uint64_t keys =
      std::clamp<uint64_t>(calibration.keys_per_table, 1'000, 200'000);
  rocksdb::SstFileWriter writer(rocksdb::EnvOptions(), options);
  Check(writer.Open(path), path);
  for (uint64_t i = 0; i < keys; ++i) {
    Check(writer.Put(fmt::format("{:016}", i), ""), path);
  }
  Check(writer.Finish(), path);

  rocksdb::SstFileReader reader(options);
  Check(reader.Open(path), path);
  return 8.0 * reader.GetTableProperties()->filter_size / keys;
}

std::shared_ptr<const rocksdb::FilterPolicy> Parse(const std::string& name,
                                                   const std::string& text) {
  Register();
  rocksdb::ConfigOptions config;
  config.ignore_unsupported_options = false;
  std::shared_ptr<const rocksdb::FilterPolicy> policy;
  const rocksdb::Status status =
      rocksdb::FilterPolicy::CreateFromString(config, text, &policy);
  if (!status.ok() || policy == nullptr) {
    throw tools::Error(fmt::format(
        "--policy '{}': {}; give {}, {}, {} or a policy string such as "
        "trommel:10",
        name, status.ok() ? "no such policy" : status.ToString(), kNoFilter,
        kBuiltinBloom, kBuiltinRibbon));
  }
  return policy;
}

}  // namespace

// The built-in Ribbon's number is the size of a Bloom filter with the same
// rate. This finds the number at which it stores the bits asked for.
std::string CalibrateRibbon(const Calibration& calibration,
                            const WorkDir& work_dir) {
  constexpr int kMaxSteps = 8;
  constexpr double kTolerance = 0.002;
  const std::string path = work_dir.PathOf("calibration.sst");
  double number = calibration.bits_per_key;
  for (int step = 0; step < kMaxSteps; ++step) {
    const double stored = MeasureStoredBits(
        {kBuiltinRibbon, RibbonText(number)}, calibration, path);
    if (stored == 0) break;
    const double correction = calibration.bits_per_key / stored;
    if (std::abs(correction - 1) < kTolerance) break;
    number *= correction;
  }
  return RibbonText(number);
}

std::shared_ptr<const rocksdb::FilterPolicy> Policy::Create() const {
  if (!has_filter()) return nullptr;
  if (name != kRibbonByLevel) return Parse(name, text);
  std::vector<std::shared_ptr<const rocksdb::FilterPolicy>> levels;
  std::istringstream texts(text);
  for (std::string level; std::getline(texts, level, ',');) {
    levels.push_back(Parse(name, level));
  }
  return std::make_shared<PolicyByLevel>(std::move(levels));
}

std::string SizedPolicy(const std::string& name, double bits_per_key) {
  return fmt::format("{}:{:g}", name, bits_per_key);
}

std::vector<Policy> ResolvePolicies(const std::vector<std::string>& names,
                                    const Calibration& calibration,
                                    bool listener, const WorkDir& work_dir) {
  std::vector<Policy> policies;
  for (const std::string& name : names) {
    if (name.empty()) {
      throw tools::Error("--policy is empty; for no filter, give 'none'");
    }
    if (name == kRibbonByLevel) {
      throw tools::Error("--policy " + name + " needs trommel-bench --scene");
    }
    Policy policy{name, name, listener};
    if (name == kNoFilter) {
      policy.text.clear();
    } else if (name == kBuiltinBloom) {
      policy.text = SizedPolicy("bloomfilter", calibration.bits_per_key);
    } else if (name == kBuiltinRibbon) {
      policy.text = CalibrateRibbon(calibration, work_dir);
    }
    // An error in the last policy should not wait for the others to run.
    policy.Create();
    policies.push_back(policy);
  }
  return policies;
}

}  // namespace trommel::bench
