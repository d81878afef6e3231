// Builds the plugin's ribbon filter by itself, and loads it as any other file.

#include <trommel/static_filter.h>

#include <cstdio>
#include <memory>
#include <string>

int main() {
  trommel::StaticFilter::Builder builder("ribbon");
  for (int i = 0; i < 10000; ++i) builder.Add("key " + std::to_string(i));
  const std::string file = builder.BuildForFpRate(0.001).Save();

  const std::unique_ptr<trommel::Filter> filter = trommel::LoadFilter(file);
  const trommel::Key keys[] = {"key 42", "no such key"};
  bool answers[2];
  filter->MayContainBatch(keys, 2, answers);
  std::printf("%zu bytes, rate %g\n", file.size(), filter->FpRate());
  return answers[0] && !answers[1] ? 0 : 1;
}
