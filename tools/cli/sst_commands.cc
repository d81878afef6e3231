#include "tools/cli/sst_commands.h"

#include <CLI/CLI.hpp>
#include <functional>
#include <memory>

#include "tools/common/command_line.h"
#include "tools/common/units.h"
#include "tools/sst/commands.h"

namespace trommel::tools {
namespace {

// A subcommand, and the request that its options fill in.
class SstCommand {
 public:
  SstCommand(CLI::App& app, const std::string& name,
             const std::string& description,
             ExitCode (*run)(const sst::Request&))
      : command_(*app.add_subcommand(name, description)) {
    command_.add_flag("--json", request_->json, "Report as JSON");
    SetAction(command_, [run, request = request_] { return run(*request); });
  }

  CLI::App& command() { return command_; }
  sst::Request& request() { return *request_; }

  void AddPaths(const std::string& description) {
    command_.add_option("PATH", request_->paths, description)
        ->required()
        ->type_name("");
  }

  void AddOnePath(const std::string& name, const std::string& description) {
    AddValue(name, "", description, [&paths = request_->paths](auto& path) {
      paths = {path};
    })->required();
  }

  CLI::Option* AddText(const std::string& name, const std::string& type,
                       std::optional<std::string>& text,
                       const std::string& description) {
    return AddValue(name, type, description,
                    [&text](const std::string& value) { text = value; });
  }

  CLI::Option* AddBlockCache() {
    return AddSize("--block-cache", request_->block_cache_bytes,
                   "The block cache's size, such as 512MiB, to check the "
                   "filters against");
  }

  CLI::Option* AddMemory() {
    return AddSize("--memory", request_->memory_bytes,
                   "Also advise for this much filter memory, such as 2GiB");
  }

  CLI::Option* AddValue(const std::string& name, const std::string& type,
                        const std::string& description,
                        const std::function<void(const std::string&)>& take) {
    return command_.add_option_function<std::string>(name, take, description)
        ->type_name(type);
  }

 private:
  CLI::Option* AddSize(const std::string& name, std::optional<uint64_t>& bytes,
                       const std::string& description) {
    return AddValue(name, "SIZE", description,
                    [name, &bytes](const std::string& value) {
                      bytes = ParseSize(value, name);
                    });
  }

  CLI::App& command_;
  std::shared_ptr<sst::Request> request_ = std::make_shared<sst::Request>();
};

void AddInspect(CLI::App& app) {
  SstCommand inspect(app, "inspect",
                     "Show each file's filter, and how well it works",
                     sst::RunInspect);
  sst::Request& request = inspect.request();
  inspect.AddPaths("Databases, SST files or filter files");
  inspect.AddValue(
      "--probes", "COUNT",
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
              "trommel inspect --json /var/lib/db/000042.sst\n"
              "trommel inspect /var/lib/db --html report.html");
}

void AddVerify(CLI::App& app) {
  SstCommand verify(app, "verify",
                    "Check checksums, and that every key passes its filter",
                    sst::RunVerify);
  verify.AddPaths("Databases or SST files");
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
  sst::Request& request = probe.request();
  probe.AddOnePath("PATH", "A database or an SST file");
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
  SstCommand doctor(app, "doctor", "Find filters that are missing or unused",
                    sst::RunDoctor);
  doctor.AddOnePath("DB", "A database's directory");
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
  advise.AddOnePath("DB", "A database's directory");
  advise.AddMemory();
  SetExamples(advise.command(),
              "trommel advise /var/lib/db\n"
              "trommel advise /var/lib/db --memory 2GiB");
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
