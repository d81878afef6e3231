#include "trommel/filter.h"

namespace trommel {

void Filter::MayContainBatch(const Key* keys, size_t count,
                             bool* answers) const {
  for (size_t i = 0; i < count; ++i) answers[i] = MayContain(keys[i]);
}

void MutableFilter::InsertBatch(const Key* keys, size_t count) {
  for (size_t i = 0; i < count; ++i) Insert(keys[i]);
}

}  // namespace trommel
