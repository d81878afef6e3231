#include "bench/scenes/stage.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <sstream>

#include "bench/scenes/stores.h"
#include "bench/scenes/writes.h"
#include "tools/common/error.h"

namespace trommel::bench {
namespace {

Scene WithKeys(Scene scene, size_t keys) {
  scene.keys = keys;
  scene.flushes = std::min<size_t>(scene.flushes, keys);
  return scene;
}

uint64_t FlushBytes(const Stage& stage) {
  const std::string path = stage.work_dir.PathOf("sample.sst");
  WriteTable(stage.data, stage.plan.back(), SharedOptions(stage.scene, 1),
             path);
  return std::filesystem::file_size(path);
}

bool RemoveSuffix(std::string& text, std::string_view suffix) {
  const size_t at = text.size() - std::min(text.size(), suffix.size());
  if (text.compare(at, suffix.size(), suffix) != 0) return false;
  text.resize(at);
  return true;
}

}  // namespace

Stage::Stage(const Scene& wanted)
    : data(wanted),
      scene(WithKeys(wanted, data.size())),
      plan(PlanLoad(scene)),
      work_dir(scene.workspace),
      options(SharedOptions(scene, FlushBytes(*this))) {}

Contender Stage::Resolve(const std::string& name, double bits_per_key) const {
  const size_t flushes_per_file = scene.form == Scene::Form::kGrowing ? 4 : 16;
  const Calibration calibration = {
      bits_per_key,
      std::min(scene.keys, scene.keys * flushes_per_file / scene.flushes),
      TableOptionsOf(options)};
  const char separator = scene.stores.size() > 1 ? '/' : '\0';

  const std::lock_guard lock(calibration_mutex_);
  Contender contender = {{name, "", scene.listener}, {}};
  std::istringstream parts(name + separator);
  for (std::string part; std::getline(parts, part, separator);) {
    const bool hits = RemoveSuffix(part, "+hits");
    const Policy policy =
        ResolvePolicies({part}, calibration, scene.listener, work_dir)[0];
    if (!contender.stores.empty()) contender.policy.text += separator;
    contender.policy.text += policy.text;
    contender.stores.push_back({policy, hits});
  }
  if (contender.stores.size() == 1) {
    contender.stores.resize(scene.stores.size(),
                            StorePolicy(contender.stores[0]));
  } else if (contender.stores.size() != scene.stores.size()) {
    throw tools::Error(fmt::format(
        "--policy '{}': give one policy, or one for each of the {} stores",
        name, scene.stores.size()));
  }
  return contender;
}

std::string Stage::RibbonFor(double bits_per_key,
                             uint64_t keys_per_file) const {
  const std::lock_guard lock(calibration_mutex_);
  return CalibrateRibbon({bits_per_key, keys_per_file, TableOptionsOf(options)},
                         work_dir);
}

std::string Stage::NewDatabaseName() const {
  return "db" + std::to_string(++databases_);
}

}  // namespace trommel::bench
