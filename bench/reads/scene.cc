#include "bench/reads/scene.h"

#include <fmt/core.h>

#include <array>
#include <sstream>

#include "tools/common/error.h"

namespace trommel::bench {
namespace {

struct Word {
  const char* text;
  bool Scene::*flag;
};

constexpr char kPlain[] = "plain";
constexpr std::array<Word, 10> kWords = {{{"cached", &Scene::cached},
                                          {"partitioned", &Scene::partitioned},
                                          {"universal", &Scene::universal},
                                          {"hits", &Scene::hits},
                                          {"restart", &Scene::restart},
                                          {"cold", &Scene::cold},
                                          {"window", &Scene::window},
                                          {"skew", &Scene::skew},
                                          {"found", &Scene::found},
                                          {"shift", &Scene::shift}}};

}  // namespace

Scene ParseScene(const std::string& words) {
  const auto error = [&](const std::string& cause) {
    return tools::Error(fmt::format("--scene '{}': {}", words, cause));
  };
  Scene scene = {words};
  std::istringstream stream(words + "+");
  for (std::string text; std::getline(stream, text, '+');) {
    if (text == kPlain) continue;
    const auto* word =
        std::find_if(kWords.begin(), kWords.end(),
                     [&](const Word& known) { return text == known.text; });
    if (word == kWords.end()) {
      throw error(fmt::format("'{}' is not one of {}", text, SceneWords()));
    }
    scene.*word->flag = true;
  }
  if (scene.shift && !scene.skew) {
    throw error("shift moves the hot range, so it needs skew");
  }
  if (scene.cold && scene.window) {
    throw error("cold and window each choose the order of the keys; give one");
  }
  if (scene.window && scene.universal) {
    throw error("window uses leveled compaction; leave out universal");
  }
  return scene;
}

std::string SceneWords() {
  std::string all = kPlain;
  for (const Word& word : kWords) all += std::string(", ") + word.text;
  return all;
}

}  // namespace trommel::bench
