#include "core/block/kind.h"

#include "core/block/bloom/bloom.h"
#include "core/block/cuckoo/cuckoo.h"
#include "core/block/ribbon/ribbon.h"

namespace trommel::block {

OpenFunction Kind::OpenFunctionFor(uint8_t stored_version) const {
  if (stored_version == version) return open;
  for (const OlderVersion* old = older; old != nullptr; old = old->older) {
    if (old->version == stored_version) return old->open;
  }
  return nullptr;
}

const std::vector<const Kind*>& Kinds() {
  // Never destroyed: compactions may still run while the host exits.
  static const auto* const kinds =
      new std::vector<const Kind*>{&bloom::kKind, &cuckoo::kPlainKind,
                                   &cuckoo::kSemiSortedKind, &ribbon::kKind};
  return *kinds;
}

const Kind* FindKind(std::string_view name) {
  for (const Kind* kind : Kinds()) {
    if (kind->name == name) return kind;
  }
  return nullptr;
}

const Kind* FindKindById(uint8_t id, const std::vector<const Kind*>& kinds) {
  for (const Kind* kind : kinds) {
    if (kind->id == id) return kind;
  }
  return nullptr;
}

}  // namespace trommel::block
