#include <fmt/core.h>

#include "tools/filters/describe.h"
#include "tools/filters/structures/typed.h"
#include "trommel/invertible_bloom_table.h"

namespace trommel::tools {

namespace {

InvertibleBloomTable CreateInvertibleTable(const Design& design) {
  const Recipe& recipe = design.recipe;
  // With --slots, the shape must not depend on the number of keys.
  auto shape = recipe.slots
                   ? InvertibleBloomTable::Shape{*recipe.slots}
                   : InvertibleBloomTable::ShapeFor(
                         design.capacity, design.FpRate(), recipe.load);
  shape.hashes = recipe.hashes.value_or(shape.hashes);
  return {{recipe.key_bytes.value_or(kDefaultKeyBytes), 0}, shape};
}

void InsertIntoInvertible(InvertibleBloomTable& table, const Entries& entries,
                          uint32_t /*hops*/) {
  for (size_t i = 0; i < entries.texts.size(); ++i) {
    try {
      table.Insert(entries.texts[i]);
    } catch (const Error&) {
      throw Error(fmt::format(
          "the key on line {} has {} bytes; build the table with --key-bytes "
          "of at least that",
          entries.lines[i], entries.texts[i].size()));
    }
  }
}

bool EraseFromInvertible(InvertibleBloomTable& table, const Entries& entries,
                         size_t index) {
  const std::string& key = entries.texts[index];
  const InvertibleBloomTable::Lookup found = table.Get(key);
  if (found.known && found.entry.copies <= 0) return false;
  table.Erase(key);
  return true;
}

}  // namespace

FilterKind InvertibleTableKind() {
  Operations<InvertibleBloomTable> operations;
  operations.create_empty = CreateInvertibleTable;
  operations.insert = InsertIntoInvertible;
  operations.erase = EraseFromInvertible;
  operations.check_can_erase = [](const InvertibleBloomTable& table) {
    if (FindParameter(table.Describe(), "value_bytes") > 0) {
      throw Error("its entries have values, which only the library can erase");
    }
  };
  operations.unite = &InvertibleBloomTable::UnionWith;
  operations.subtract = &InvertibleBloomTable::Subtract;

  FilterKind kind = {"invertible-table",
                     FilterType::kInvertibleTable,
                     "lists the difference of two sets",
                     "--capacity --load --slots --hashes --key-bytes",
                     Repeats::kDropped,
                     EntryForm::kText};
  kind.is_sized_for_listing = true;
  kind.check_recipe = [](const Recipe& recipe) {
    if (recipe.hashes && !recipe.slots) {
      throw Error("--hashes needs --slots for the kind invertible-table");
    }
  };
  return WithOperations(kind, operations);
}

}  // namespace trommel::tools
