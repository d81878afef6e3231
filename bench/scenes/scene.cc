#include "bench/scenes/scene.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <sstream>
#include <string_view>

#include "bench/common/policies.h"
#include "tools/common/error.h"

namespace trommel::bench {
namespace {

using Names = std::vector<std::string>;

// It has the Bloom filter's rate in about 70% of its memory.
std::string RibbonLikeBloom(double bits) {
  return SizedPolicy("ribbonfilter", bits) + ":-1";
}

void SetTree(Scene& scene) {
  scene.default_policies = [](double bits) {
    Names names = {kNoFilter, kBuiltinBloom, kBuiltinRibbon};
    for (const char* name :
         {"trommel.bloom", "trommel.cuckoo", "trommel.ribbon", "trommel"}) {
      names.push_back(SizedPolicy(name, bits));
    }
    return names;
  };
}

void SetPressure(Scene& scene) {
  scene.form = Scene::Form::kPressure;
  scene.default_policies = [](double bits) {
    return Names{kBuiltinBloom, RibbonLikeBloom(bits),
                 SizedPolicy("trommel", bits),
                 SizedPolicy("trommel", 0.7 * bits)};
  };
  scene.keys = 3'000'000;
  // Leaves one file in level 0, which holds 0 to 3 over its cycle.
  scene.flushes = 357;
  scene.shape = TreeShape::kDynamic;
  scene.partitioned = true;
  scene.workload = Workload::kMixed;
  scene.direct_io = true;
}

void SetPlain(Scene& scene) {
  scene.form = Scene::Form::kGrowing;
  scene.default_policies = [](double bits) {
    return Names{kBuiltinBloom, kBuiltinRibbon, SizedPolicy("trommel", bits)};
  };
  scene.keys = 1'700'000;
  scene.tenant_prefix = "tenant";
  scene.shape = TreeShape::kDynamic;
  scene.flushes = 340;
  scene.late_share = 40.0 / 340;
  scene.cache = {Cache::Kind::kDefault, 64 << 20};
  scene.lookups_per_flush = 2'000;
  scene.checkpoints = 8;
}

void SetOne(Scene& scene) {
  scene.default_policies = [](double bits) {
    return Names{kBuiltinBloom, RibbonLikeBloom(bits), "trommel:fit"};
  };
  scene.keys = 2'000'000;
  scene.tenant_prefix = "t";
  scene.flushes = 400;
  scene.late_share = 0.2;
  scene.may_partition = true;
  scene.zipf = true;
  scene.lookups_per_flush = 1'000;
  scene.checkpoints = 5;
  scene.warm_checkpoints = true;
}

void SetFive(Scene& scene) {
  SetOne(scene);
  scene.stores = {{"log", 0.40, 0, 0},
                  {"bodies", 0.30, 0.25, 1},
                  {"ids", 0.15, 0.50, 0.1},
                  {"accounts", 0.14, 0.20, 0.7, /*skew=*/true},
                  {"metadata", 0.01, 0.05, 0.5}};
}

void SetUnread(Scene& scene) {
  for (Store& store : scene.stores) {
    store.late_lookup_share =
        store.lookup_share == 0 ? 0.25 : 0.75 * store.lookup_share;
  }
}

void SetCached(Scene& scene) {
  scene.filters_in_cache = true;
  scene.max_open_files = 500;
}

void SetFoundShare(Scene& scene, double share) {
  for (Store& store : scene.stores) store.found_share = share;
}

template <Cache::Kind kKind>
void SetCache(Scene& scene) {
  scene.cache.kind = kKind;
  scene.cache.bytes = 0;
  scene.filters_in_cache = true;
  scene.partitioned |= kKind != Cache::Kind::kSmallShards;
}

struct Word {
  // One that ends in '=' takes the cache's bytes per key.
  std::string_view text;
  void (*set)(Scene&);
};

// They apply in this order, however they are given.
constexpr Word kWords[] = {
    {"plain", [](Scene&) {}},
    {"one", SetOne},
    {"five", SetFive},
    {"databases", [](Scene& scene) { scene.databases = true; }},
    {"unread", SetUnread},
    {"cached", SetCached},
    {"partitioned",
     [](Scene& scene) {
       SetCached(scene);
       scene.partitioned = true;
     }},
    {"lru=", SetCache<Cache::Kind::kLru>},
    {"clock=", SetCache<Cache::Kind::kClock>},
    {"shards=", SetCache<Cache::Kind::kSmallShards>},
    {"universal", [](Scene& scene) { scene.shape = TreeShape::kUniversal; }},
    {"found", [](Scene& scene) { SetFoundShare(scene, 0.9); }},
    {"hits",
     [](Scene& scene) {
       SetFoundShare(scene, 1);
       scene.optimize_for_hits = true;
     }},
    {"restart", [](Scene& scene) { scene.restart = true; }},
    {"cold", [](Scene& scene) { scene.cold = true; }},
    {"window",
     [](Scene& scene) {
       scene.window = true;
       scene.shape = TreeShape::kAscending;
     }},
    {"skew",
     [](Scene& scene) {
       for (Store& store : scene.stores) store.skew = true;
     }},
    {"shift", [](Scene& scene) { scene.shift = true; }},
    {"rewrite", [](Scene& scene) { scene.rewrite = true; }},
};

void ApplyWords(Scene& scene) {
  const auto require = [&](bool holds, const std::string& cause) {
    if (holds) return;
    throw tools::Error(fmt::format("--scene '{}': {}", scene.name, cause));
  };
  std::map<std::string_view, bool> given;
  for (const Word& word : kWords) given[word.text] = false;
  SetPlain(scene);
  std::istringstream stream(scene.name + "+");
  for (std::string text; std::getline(stream, text, '+');) {
    const size_t number = text.find('=') + 1;
    const auto word = given.find(number == 0 ? text : text.substr(0, number));
    require(word != given.end(),
            fmt::format("'{}' is not one of {}", text, SceneWords()));
    word->second = true;
    if (number == 0) continue;
    require(scene.cache.bytes_per_key == 0, "give one cache only");
    char* end = nullptr;
    const double size = std::strtod(text.c_str() + number, &end);
    require(*end == '\0' && size >= 0.01 && size <= 1e6,
            fmt::format("'{}' needs bytes per key, from 0.01 to 1e6", text));
    scene.cache.bytes_per_key = size;
  }
  require(!given["one"] || !given["five"], "give either one or five");
  require(given["five"] || !(given["databases"] || given["unread"]),
          "databases and unread need five");
  require(!given["shift"] || given["skew"] || given["five"],
          "shift moves the hot range, so it needs skew");
  require(!given["cold"] || !given["window"],
          "cold and window each choose the order of the keys; give one");
  require(!given["window"] || !given["universal"],
          "window uses leveled compaction; leave out universal");
  for (const Word& word : kWords) {
    if (given[word.text]) word.set(scene);
  }
}

}  // namespace

size_t Scene::FirstLateFlush() const {
  return flushes -
         std::max<size_t>(1, static_cast<size_t>(flushes * late_share + 1e-6));
}

uint64_t Scene::CacheBytes() const {
  return cache.bytes + static_cast<uint64_t>(cache.bytes_per_key * keys);
}

Scene ParseScene(const std::string& words, Scene base) {
  base.name = words;
  if (words == "tree") {
    SetTree(base);
  } else if (words == "pressure") {
    SetPressure(base);
  } else {
    ApplyWords(base);
  }
  return base;
}

std::string SceneWords() {
  std::string all;
  for (const Word& word : kWords) {
    all += fmt::format("{}{}{}", all.empty() ? "" : ", ", word.text,
                       word.text.back() == '=' ? "BYTES" : "");
  }
  return all;
}

}  // namespace trommel::bench
