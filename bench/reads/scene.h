// A scene: the settings and the lookups of one kind of production database.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>

namespace trommel::bench {

// With nothing set, it is "plain": RocksDB's defaults, and lookups of missing
// keys that are spread evenly. docs/benchmarks.md describes each word.
struct Scene {
  double found_share() const { return hits ? 1 : found ? 0.9 : 0; }

  std::string name;
  bool cached = false;
  bool partitioned = false;
  bool universal = false;
  bool hits = false;
  bool restart = false;
  bool cold = false;
  bool window = false;
  bool skew = false;
  bool found = false;
  bool shift = false;
};

// Reads words joined by '+'. Throws Error.
Scene ParseScene(const std::string& words);

// All the words, separated by commas.
std::string SceneWords();

// The default load. Other loads keep its proportions.
inline constexpr size_t kSceneKeys = 1'700'000;
inline constexpr size_t kSceneFlushes = 340;

// The late flushes hold the checkpoints. They follow a restart or a shift, and
// are the ones that "cold" confines.
inline size_t FirstLateFlush(size_t flushes) {
  return flushes - std::max<size_t>(1, flushes * 40 / kSceneFlushes);
}

}  // namespace trommel::bench
