#include "plugin/sst/meta_blocks.h"

namespace trommel::plugin {

Metaindex DecodeMetaindex(std::string_view block) {
  Metaindex handles;
  for (BlockCursor cursor(block); cursor.Next();) {
    FieldReader value(cursor.value(), kUndecodableBlock);
    handles[std::string(cursor.key())] = BlockHandle::Take(value);
  }
  return handles;
}

StoredProperties::StoredProperties(const Footer& footer, BlockHandle handle,
                                   std::string_view with_trailer) {
  if (!footer.PassesChecksum(handle, with_trailer)) {
    // Ingestion may have overwritten this property, which was zero when the
    // checksum was computed.
    constexpr std::string_view kOverwritten = "global_seqno";
    std::string original(with_trailer);
    const size_t name = original.find(kOverwritten);
    if (name != std::string::npos) {
      original.replace(name + kOverwritten.size(), sizeof(uint64_t),
                       sizeof(uint64_t), '\0');
    }
    footer.Checked(handle, original);
  }
  for (BlockCursor cursor(with_trailer.substr(0, handle.size));
       cursor.Next();) {
    values_[std::string(cursor.key())] = cursor.value();
  }
}

std::string StoredProperties::Text(const std::string& name) const {
  const auto found = values_.find("rocksdb." + name);
  return found == values_.end() ? "" : found->second;
}

std::optional<uint64_t> StoredProperties::Number(
    const std::string& name) const {
  const std::string stored = Text(name);
  if (stored.empty()) return std::nullopt;
  return FieldReader(stored, kUndecodableBlock).Varint();
}

}  // namespace trommel::plugin
