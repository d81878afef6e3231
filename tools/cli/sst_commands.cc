// The arguments of the commands that read SST files and databases.

#include <CLI/CLI.hpp>
#include <functional>
#include <memory>

#include "tools/cli/commands.h"
#include "tools/common/command_line.h"
#include "tools/common/units.h"
#include "tools/sst/commands.h"

namespace trommel::tools {
namespace {

void DeclareComparator(const std::string& text,
                       sst::DeclaredComparators& declared) {
  const size_t equals = text.rfind('=');
  const std::string order =
      equals == std::string::npos ? "" : text.substr(equals + 1);
  if (equals == 0 || (order != "bytewise" && order != "reverse")) {
    throw Error("--comparator: \"" + text +
                "\" is not NAME=bytewise or NAME=reverse");
  }
  declared[text.substr(0, equals)] =
      order == "reverse" ? sst::Direction::kReverse : sst::Direction::kBytewise;
}

// A subcommand, and the request that its options fill in.
class SstCommand {
 public:
  SstCommand(CLI::App& app, const std::string& name,
             const std::string& description,
             ExitCode (*run)(const sst::CommandArguments&))
      : command_(*app.add_subcommand(name, description)) {
    command_.add_flag("--json", request_->json, "Report as JSON");
    AddRepeated("--comparator", "NAME=ORDER",
                "Declare that the comparator NAME sorts keys by their bytes. "
                "ORDER is bytewise or reverse",
                [&declared = request_->comparators](const std::string& text) {
                  DeclareComparator(text, declared);
                });
    SetAction(command_, [run, request = request_] { return run(*request); });
  }

  CLI::App& command() { return command_; }
  sst::CommandArguments& request() { return *request_; }

  void AddPaths(const std::string& description) {
    command_.add_option("PATH", request_->paths, description)
        ->required()
        ->type_name("");
  }

  // An option that may be given many times, with one value each.
  void AddRepeated(const std::string& name, const std::string& type,
                   const std::string& description,
                   const std::function<void(const std::string&)>& take) {
    AddTextOption(command_, name, type, description, take)->trigger_on_parse();
  }

  CLI::Option* AddText(const std::string& name, const std::string& type,
                       std::optional<std::string>& text,
                       const std::string& description) {
    return AddTextOption(command_, name, type, description,
                         [&text](const std::string& value) { text = value; });
  }

  CLI::Option* AddBlockCache() {
    return AddSize("--block-cache", request_->block_cache_bytes,
                   "The size of each database's block cache, such as 512MiB, "
                   "in place of the size that its info log gives");
  }

  CLI::Option* AddMemory() {
    return AddSize("--memory", request_->memory_bytes,
                   "Also advise for this much filter memory in each database, "
                   "such as 2GiB");
  }

 private:
  CLI::Option* AddSize(const std::string& name, std::optional<uint64_t>& bytes,
                       const std::string& description) {
    return AddTextOption(command_, name, "SIZE", description,
                         [name, &bytes](const std::string& value) {
                           bytes = ParseSize(value, name);
                         });
  }

  CLI::App& command_;
  std::shared_ptr<sst::CommandArguments> request_ =
      std::make_shared<sst::CommandArguments>();
};

void AddInspect(CLI::App& app) {
  SstCommand inspect(app, "inspect",
                     "Show each file's filter, and how well it works",
                     sst::RunInspect);
  sst::CommandArguments& request = inspect.request();
  inspect.AddPaths(
      "Databases, directories that contain them, SST files or filter files");
  AddTextOption(
      inspect.command(), "--probes", "COUNT",
      "Absent keys to try on each filter (default: 30 million over all files, "
      "and 10,000 to 1 million each)",
      [&request](const std::string& value) {
        request.probes_per_file = ParseCount(value, "--probes");
      });
  CLI::Option* html = inspect.AddText(
      "--html", "FILE", request.html_path,
      "Also write a page with charts, the doctor's findings and advice");
  inspect.AddBlockCache()->needs(html);
  inspect.AddMemory()->needs(html);
  SetExamples(inspect.command(),
              "trommel inspect /var/lib/db\n"
              "trommel inspect /var/lib/kafka-streams\n"
              "trommel inspect --json /var/lib/db/000042.sst\n"
              "trommel inspect /var/lib/db --html report.html");
}

void AddVerify(CLI::App& app) {
  SstCommand verify(app, "verify",
                    "Check checksums, and that every key passes its filter",
                    sst::RunVerify);
  verify.AddPaths("Databases, directories that contain them, or SST files");
  verify.command()
      .add_option("--threads", verify.request().threads,
                  "Files to read at once (default: 4)")
      ->check(CLI::Range(1, 256).description(""))
      ->type_name("COUNT");
  SetExamples(verify.command(),
              "trommel verify /var/lib/db\n"
              "trommel verify --json incoming/*.sst");
}

void AddProbe(CLI::App& app) {
  SstCommand probe(app, "probe",
                   "Show what each file's filter answers for some keys",
                   sst::RunProbe);
  sst::CommandArguments& request = probe.request();
  const auto add_path = [&request](const std::string& path) {
    request.paths.push_back(path);
  };
  AddTextOption(probe.command(), "PATH", "",
                "A database, a directory that contains some, or an SST file",
                [&request](const std::string& path) {
                  request.paths.insert(request.paths.begin(), path);
                })
      ->required();
  probe.AddRepeated("--path", "PATH", "Look in this path too", add_path);
  // Any number. An ordinary list would split the key "[a,b]" into two.
  probe.command()
      .add_option("KEY", request.keys, "Keys, without user timestamps")
      ->expected(CLI::detail::expected_max_vector_size, -1)
      ->allow_extra_args(false)
      ->take_all()
      ->type_name("");
  probe.AddText("--keys", "FILE", request.keys_path,
                "Read keys from this file, or - for standard input");
  AddKeyFormatFlags(probe.command(), request.key_format);
  probe.AddText("--column-family", "NAME", request.family,
                "Look only in this column family");
  SetExamples(probe.command(),
              "trommel probe /var/lib/db user:17 user:18\n"
              "trommel probe /var/lib/db --hex 00ff17\n"
              "trommel probe /var/lib/db --keys slow-lookups.txt");
}

void AddDoctor(CLI::App& app) {
  SstCommand doctor(app, "doctor",
                    "Find filters that are missing, unused or read again",
                    sst::RunDoctor);
  doctor.AddPaths("Databases, or directories that contain them");
  doctor.AddBlockCache();
  doctor.AddText("--options", "FILE", doctor.request().options_path,
                 "Check against this options file, not the database's newest");
  SetExamples(doctor.command(),
              "trommel doctor /var/lib/db --block-cache 1GiB\n"
              "trommel doctor /var/lib/db --options /etc/app/rocksdb.ini");
}

void AddAdvise(CLI::App& app) {
  SstCommand advise(app, "advise",
                    "Find policies that waste fewer reads or less memory",
                    sst::RunAdvise);
  advise.AddPaths("Databases, or directories that contain them");
  advise.AddMemory();
  advise.AddBlockCache();
  SetExamples(advise.command(),
              "trommel advise /var/lib/db\n"
              "trommel advise /var/lib/db --memory 2GiB\n"
              "trommel advise /var/lib/db --block-cache 512MiB");
}

}  // namespace

void AddSstCommands(CLI::App& app) {
  AddInspect(app);
  AddVerify(app);
  AddProbe(app);
  AddDoctor(app);
  AddAdvise(app);
}

}  // namespace trommel::tools
