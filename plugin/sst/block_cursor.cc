#include "plugin/sst/block_cursor.h"

namespace trommel::plugin {
namespace {

std::string_view TakeFromEnd(std::string_view& block, uint64_t bytes) {
  if (bytes > block.size()) throw std::runtime_error(kUndecodableBlock);
  const std::string_view end = block.substr(block.size() - bytes);
  block.remove_suffix(bytes);
  return end;
}

template <typename Number>
Number TakeNumberFromEnd(std::string_view& block) {
  return Load<Number>(TakeFromEnd(block, sizeof(Number)).data());
}

}  // namespace

BlockCursor::BlockCursor(std::string_view block, bool has_value_sizes)
    : start_(block.data()), has_value_sizes_(has_value_sizes) {
  constexpr uint32_t kHasHashIndex = 1U << 31;
  constexpr uint32_t kKeysAreUniform = 1U << 29;
  constexpr uint32_t kValuesAreApart = 1U << 28;
  const auto footer = TakeNumberFromEnd<uint32_t>(block);
  values_are_apart_ = (footer & kValuesAreApart) != 0;
  const uint32_t values_offset =
      values_are_apart_ ? TakeNumberFromEnd<uint32_t>(block) : 0;
  if ((footer & kHasHashIndex) != 0) {
    TakeFromEnd(block, TakeNumberFromEnd<uint16_t>(block));
  }
  // An unknown flag makes this count impossible.
  const uint64_t restarts =
      footer & ~(kHasHashIndex | kKeysAreUniform | kValuesAreApart);
  restarts_ = TakeFromEnd(block, restarts * sizeof(uint32_t));
  entries_ = {block, kUndecodableBlock};
  if (values_are_apart_) {
    values_ = entries_;
    entries_ = {values_.Bytes(values_offset), kUndecodableBlock};
  }
}

bool BlockCursor::PassRestart() {
  const auto offset = static_cast<size_t>(entries_.rest().data() - start_);
  if (restarts_.empty() || Load<uint32_t>(restarts_.data()) != offset) {
    return false;
  }
  restarts_.remove_prefix(sizeof(uint32_t));
  return true;
}

}  // namespace trommel::plugin
