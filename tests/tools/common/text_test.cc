#include <gtest/gtest.h>

#include <cmath>
#include <string>

#include "core/base/quantity.h"
#include "tools/common/chart.h"
#include "tools/common/chart_scale.h"
#include "tools/common/error.h"
#include "tools/common/escape.h"
#include "tools/common/statistics.h"
#include "tools/common/table.h"
#include "tools/common/units.h"

namespace trommel::tools {
namespace {

TEST(Escape, KnowsUtf8ByTheRulesOfUnicode) {
  for (const char* text : {"", "é€😀", "\xED\x9F\xBF", "\xF4\x8F\xBF\xBF"}) {
    EXPECT_TRUE(IsUtf8(text)) << text;
  }
  // Stray, cut, overlong, a surrogate, and beyond U+10FFFF.
  for (const char* text :
       {"\x80", "\xE2\x82", "\xC3x", "\xC0\xAF", "\xE0\x9F\xBF", "\xED\xA0\x80",
        "\xF4\x90\x80\x80", "\xFF"}) {
    EXPECT_FALSE(IsUtf8(text)) << EscapeForTerminal(text);
  }
}

TEST(Escape, LeavesNothingThatATerminalOrAParserWouldObey) {
  EXPECT_EQ(EscapeForTerminal("é\x1B[2J\n\xFF\xC2\x9B\xE2\x80\xAE"),
            R"(é\x1b[2J\x0a\xff\xc2\x9b\xe2\x80\xae)");
  EXPECT_EQ(EscapeForMarkup("<a b=\"'&\">\x01"),
            R"(&lt;a b=&quot;&#39;&amp;&quot;&gt;\x01)");
  EXPECT_EQ(EscapeForJson("é\n\"\xE9"), "é\n\"\\xe9");
}

TEST(Units, ParsesSizesCountsAndRates) {
  EXPECT_EQ(ParseSize("4096", "--x"), 4096);
  EXPECT_EQ(ParseSize("64MiB", "--x"), 67'108'864);
  EXPECT_EQ(ParseSize("1.5g", "--x"), 1'610'612'736);
  EXPECT_EQ(ParseSize("2 kB", "--x"), 2000);
  for (const char* text :
       {"1000000", "1,000,000", "1_000_000", "1e6", "1M", "0.001G"}) {
    EXPECT_EQ(ParseCount(text, "--x"), 1'000'000) << text;
  }
  for (const char* text : {"0.001", ".001", "1e-3", "0.1%"}) {
    EXPECT_DOUBLE_EQ(ParseRate(text, "--x"), 0.001) << text;
  }
}

TEST(Units, ReadsEverySpellingOfASize) {
  for (const char* text : {"536870912", "512M", "512m", "512MiB", "512 mib",
                           "524288K", "0.5G", ".5GiB", "5.12e2M"}) {
    EXPECT_EQ(ParseByteCount(text), uint64_t{1} << 29) << text;
  }
  EXPECT_EQ(ParseByteCount("512MB"), 512'000'000U);
  EXPECT_EQ(ParseByteCount("100B"), 100U);
  EXPECT_EQ(ParseByteCount("2T"), uint64_t{1} << 41);
  EXPECT_EQ(ParseByteCount("18446744073709551615"), UINT64_MAX);
  for (const char* text : {"18446744073709551616", "17179869184G", "M", "1iB",
                           "1MM", "1e", "1.2.3", "1-2", "+1", " 1"}) {
    EXPECT_EQ(ParseByteCount(text), std::nullopt) << text;
  }
}

TEST(Units, RefusesWhatIsNotSuchANumber) {
  for (const char* text :
       {"", ".", "-1", "nan", "inf", "0x10", "1o", "1,5M", "1e30", "1e9999"}) {
    EXPECT_THROW(ParseSize(text, "--x"), Error) << text;
    EXPECT_THROW(ParseCount(text, "--x"), Error) << text;
    EXPECT_THROW(ParseRate(text, "--x"), Error) << text;
  }
  EXPECT_THROW(ParseCount("1.5", "--x"), Error);
  for (const char* text : {"0", "1", "100%", "0,01"}) {
    EXPECT_THROW(ParseRate(text, "--x"), Error) << text;
  }
}

TEST(Units, FormatsToThreeSignificantDigits) {
  EXPECT_EQ(FormatSize(1023), "1023 B");
  EXPECT_EQ(FormatSize(1536), "1.50 KiB");
  EXPECT_EQ(FormatSize((1 << 20) - 1), "1.00 MiB");
  EXPECT_EQ(FormatCount(1'234'567), "1,234,567");
  EXPECT_EQ(FormatCount(100), "100");
  EXPECT_EQ(FormatPercent(0.0081937), "0.819%");
  EXPECT_EQ(FormatNumber(9.996), "10.0");
  EXPECT_EQ(FormatNumber(-1204.4), "-1,204");
}

TEST(Table, AlignsByCharactersAndEscapesCells) {
  const Table table = {{{"name", Align::kLeft}, {"n"}},
                       {{"é\t", "100"}, {"b"}}};
  EXPECT_EQ(table.Render(), "name     n\né\\x09  100\nb\n");
}

TEST(BinomialInterval, EndsWhereTheCountIsZDeviationsAway) {
  const Interval interval = BinomialInterval(81, 263, 2);
  for (const double rate : {interval.low, interval.high}) {
    EXPECT_NEAR(std::abs(81 - 263 * rate),
                2 * std::sqrt(263 * rate * (1 - rate)), 1e-9);
  }
  EXPECT_LT(interval.low, interval.high);
  EXPECT_EQ(BinomialInterval(0, 96, 2).low, 0);
  EXPECT_DOUBLE_EQ(BinomialInterval(0, 96, 2).high, 0.04);
  EXPECT_EQ(BinomialInterval(0, 0).high, 1);
}

TEST(Chart, ScalesCoverTheirValuesWithRoundTicks) {
  const ChartScale linear({}, {3, 58}, 0, 600);
  EXPECT_DOUBLE_EQ(linear.Pixel(30), 300);
  EXPECT_EQ(linear.Ticks().back().label, "60");
  const ChartScale logarithmic({"", true, true}, {0, 0.002, 0.7}, 0, 300);
  EXPECT_DOUBLE_EQ(logarithmic.Pixel(0.01), 100);
  EXPECT_EQ(logarithmic.Ticks().front().label, "0.1%");
}

TEST(Chart, KeepsLabelsAsTextAndSkipsWhatAnAxisCannotShow) {
  const std::string label = "<script>";
  const Axis axis = {label, /*logarithmic=*/true};
  const Series series = {
      label, {{1, 0}, {2, NAN}, {3, 3}, {4, 4}}, {{INFINITY, 1}}};
  for (const std::string& svg :
       {RenderSvg(
            BarChart{label, axis, {{label, 0}, {label, 5, label}}, 0, label}),
        RenderSvg(BarChart{label, {}}), RenderSvg(LineChart{label, axis, axis}),
        RenderSvg(LineChart{label, axis, axis, {series}, {{{3, 3}, label}}})}) {
    EXPECT_NE(svg.find("&lt;script&gt;"), std::string::npos);
    for (const char* unwanted : {"<script", "nan", "inf"}) {
      EXPECT_EQ(svg.find(unwanted), std::string::npos) << svg;
    }
  }
}

}  // namespace
}  // namespace trommel::tools
