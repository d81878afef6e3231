// The offline tool's own parsers of RocksDB's files.
#include <sys/mman.h>
#include <unistd.h>

#include <stdexcept>
#include <string>

#include "tests/fuzz/targets.h"
#include "tools/common/file_descriptor.h"
#include "tools/sst/read/builtin_formats.h"
#include "tools/sst/read/family_options.h"
#include "tools/sst/read/log_records.h"
#include "tools/sst/read/manifest_edit.h"
#include "tools/sst/read/table_file.h"

namespace trommel::fuzz {
namespace {

template <typename Read>
void ReadOrRefuse(Read read) {
  try {
    read();
  } catch (const std::runtime_error&) {
    return;
  }
}

void ReadAsTable(const std::string& path) {
  tools::sst::TableFile table(tools::sst::OpenForReading(path));
  for (const tools::sst::FilterBlock& filter : table.filters()) {
    Require(filter.size() < table.facts().file_bytes,
            "a filter lies inside its file");
  }
  ReadOrRefuse([&] { table.CheckMetaBlocks(); });
  table.entries().ForEach([&](std::string_view entry) {
    Require(table.FilterFor(table.facts().order.ParseEntry(entry)) <=
                table.partition_ends().size(),
            "every entry has a partition");
  });
  table.entries().First("key");
}

}  // namespace

void FuzzDatabaseFile(std::string_view input) {
  const double rate = tools::sst::DescribeBuiltin(input).expected_fp_rate;
  Require(rate >= 0 && rate <= 1, "a built-in block's rate is a probability");

  const tools::FileDescriptor file(memfd_create("input", 0));
  Require(write(file.get(), input.data(), input.size()) ==
              static_cast<ssize_t>(input.size()),
          "the input can be put in a file");
  const std::string path = "/proc/self/fd/" + std::to_string(file.get());
  ReadOrRefuse([&] { ReadAsTable(path); });
  ReadOrRefuse([&] { tools::sst::ReadOptionsFile(path); });
  ReadOrRefuse([&] {
    tools::sst::ForEachLogRecord(*tools::OpenFile(path),
                                 tools::sst::DecodeManifestEdit);
  });
  // No mutation passes a record's checksum, so an edit is also given bare.
  ReadOrRefuse([&] { tools::sst::DecodeManifestEdit(input); });
}

}  // namespace trommel::fuzz
