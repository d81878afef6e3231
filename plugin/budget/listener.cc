#include "plugin/budget/listener.h"

namespace trommel::plugin {
namespace {

class Listener final : public rocksdb::EventListener {
 public:
  const char* Name() const override { return kListenerName; }
};

}  // namespace

std::unique_ptr<rocksdb::EventListener> NewListener() {
  return std::make_unique<Listener>();
}

bool IsListener(const std::shared_ptr<rocksdb::EventListener>& listener) {
  return listener != nullptr && listener->IsInstanceOf(kListenerName);
}

}  // namespace trommel::plugin
