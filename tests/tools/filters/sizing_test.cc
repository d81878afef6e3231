#include <cmath>

#include "tests/tools/filters/command_fixture.h"
#include "tools/filters/kinds.h"

namespace trommel::test {
namespace {

TEST_F(FilterCommands, PlanGivesTheTextbookBloomSizes) {
  const nlohmann::json plan = Json("plan --keys 1000 --fp-rate 0.001");
  EXPECT_EQ(plan["kinds"].size(), tools::FilterKinds().size());
  EXPECT_EQ(plan["kinds"][0]["bits"], 14'378);
  EXPECT_NEAR(plan["bound_bits_per_key"], 9.9658, 1e-4);
  EXPECT_NE(Output("plan --keys 10,000 --fp-rate 0.01%").find(" 191,702 "),
            std::string::npos);
  EXPECT_NEAR(
      Json("plan --keys 1M --fp-rate 0.01 --hashes 3")["bloom_with_hashes"]
                                                      ["bits"],
      12.36e6, 0.005e6);
}

TEST_F(FilterCommands, PlanStaysWithinTheMemoryOrSaysWhyNot) {
  const nlohmann::json plan = Json("plan --keys 1M --memory 1.25MB");
  EXPECT_EQ(plan, Json("plan --keys 1M --bits-per-key 10"));
  EXPECT_NEAR(plan["kinds"][0]["fp_rate"], 0.0082, 0.00005);
  for (const nlohmann::json& kind : plan["kinds"]) {
    if (kind["kind"] == "invertible-table") {
      EXPECT_TRUE(kind.contains("obstacle"));
    } else if (!kind.contains("obstacle")) {
      EXPECT_LE(kind["bits"], 10'000'000) << kind;
      EXPECT_GE(kind["fp_rate"], 1.0 / 1024) << kind;
    }
  }
  ExpectRefusal("trommel plan --keys 0", "--keys: must be at least 1");
  ExpectRefusal("trommel plan --keys 1 --memory 1G --fp-rate 0.1", "excludes");
  ExpectRefusal("trommel plan --keys 1 --memory lots", "--memory: 'lots'");
}

TEST_F(FilterCommands, CurvesMeasureWhatTheirModelsPredict) {
  const nlohmann::json curves =
      Json("curves --keys 5000 --probes 10k -o new/place");
  for (const std::string name : {"keys", "hashes"}) {
    const nlohmann::json& points = curves["rate_by_" + name];
    EXPECT_GT(points.size(), 50);
    EXPECT_EQ(LineCount(Get("new/place/rate-by-" + name + ".csv")),
              points.size() + 1);
    EXPECT_EQ(Get("new/place/rate-by-" + name + ".svg").find("<svg"), 0);
    for (const nlohmann::json& point : points) {
      // Five standard deviations, and a tenth for the luck of so small a
      // filter.
      const double probes = point["probes"];
      const double expected = probes * point["model_fp_rate"].get<double>();
      EXPECT_NEAR(probes * point["measured_fp_rate"].get<double>(), expected,
                  5 * std::sqrt(expected + 1) + expected / 10)
          << point;
    }
  }
  const std::string every_kind = Get("new/place/bits-by-rate-all.svg");
  for (const tools::FilterKind& kind : tools::FilterKinds()) {
    EXPECT_NE(every_kind.find(">" + kind.name + "<"), std::string::npos)
        << kind.name;
  }
  // With b = log2(1 / rate), (b + 3) / load = b / ln 2: for loads from 0.92 to
  // 0.96, that is from 0.1% to 0.5%.
  EXPECT_EQ(curves["crossovers"][0]["kind"], "cuckoo");
  EXPECT_NEAR(curves["crossovers"][0]["fp_rate"], 0.003, 0.002);
  EXPECT_NE(Get("new/place/bits-by-rate.svg").find("cuckoo beats bloom"),
            std::string::npos);
}

}  // namespace
}  // namespace trommel::test
