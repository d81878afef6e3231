#include "tools/common/key_reader.h"

#include <gtest/gtest.h>
#include <zstd.h>

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

namespace trommel::tools {
namespace {

using Keys = std::vector<std::string>;
using std::string_literals::operator""s;

// Hands over a few bytes at a time, as a pipe may.
class TrickleSource : public ByteSource {
 public:
  TrickleSource(std::string bytes, size_t step, size_t* consumed)
      : ByteSource("keys"),
        bytes_(std::move(bytes)),
        step_(step),
        consumed_(consumed) {}

 private:
  size_t Produce(char* to, size_t capacity) override {
    const size_t count = bytes_.copy(to, std::min(capacity, step_), *consumed_);
    *consumed_ += count;
    return count;
  }

  std::string bytes_;
  size_t step_;
  size_t* consumed_;
};

Keys ReadKeys(const std::string& bytes, KeyFormat format = KeyFormat::kLines,
              size_t step = SIZE_MAX) {
  size_t consumed = 0;
  KeyReader reader(std::make_unique<TrickleSource>(bytes, step, &consumed),
                   format);
  Keys keys;
  for (std::vector<std::string_view> batch; reader.NextBatch(batch);) {
    keys.insert(keys.end(), batch.begin(), batch.end());
  }
  return keys;
}

std::string ReadingError(const std::string& bytes,
                         KeyFormat format = KeyFormat::kLines,
                         size_t step = SIZE_MAX) {
  try {
    ReadKeys(bytes, format, step);
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

std::string ReadingWarnings(const std::string& bytes, size_t step) {
  testing::internal::CaptureStderr();
  ReadKeys(bytes, KeyFormat::kLines, step);
  return testing::internal::GetCapturedStderr();
}

void ExpectOneWarning(const std::string& bytes, const char* part,
                      size_t step = 4096) {
  const std::string warnings = ReadingWarnings(bytes, step);
  EXPECT_NE(warnings.find(part), std::string::npos) << part << ": " << warnings;
  EXPECT_EQ(std::count(warnings.begin(), warnings.end(), '\n'), 1) << warnings;
}

std::string Zstd(const std::string& bytes) {
  std::string frame(ZSTD_compressBound(bytes.size()), '\0');
  frame.resize(
      ZSTD_compress(frame.data(), frame.size(), bytes.data(), bytes.size(), 1));
  return frame;
}

template <typename Unit>
std::string WideBytes(const std::basic_string<Unit>& text, bool big_endian) {
  std::string bytes;
  for (const Unit unit : text) {
    for (size_t i = 0; i < sizeof(Unit); ++i) {
      bytes += static_cast<char>(unit >>
                                 8 * (big_endian ? sizeof(Unit) - 1 - i : i));
    }
  }
  return bytes;
}

TEST(KeyReader, EveryWayToSaveAFileGivesTheSameKeys) {
  const Keys expected = {"Ab", " a b ", "é€😀"};
  const std::string clean = "Ab\n a b \né€😀\n";
  const std::u16string wide = u"\uFEFFAb\r\n a b \r\né€😀\r\n";
  const Keys files = {clean,
                      "Ab\n a b \né€😀",
                      "Ab\r\n a b \r\né€😀\r\n",
                      "Ab\r a b \ré€😀\r",
                      "\n\nAb\r\n\r\n\r a b \n\né€😀\n\n",
                      "\xEF\xBB\xBF" + clean,
                      WideBytes(wide, false),
                      WideBytes(wide, true),
                      WideBytes(U"\uFEFFAb\n a b \né€😀"s, false),
                      Zstd(clean.substr(0, 5)) + Zstd(clean.substr(5))};
  for (const std::string& file : files) {
    for (const size_t step : {1, 3, 4096}) {
      EXPECT_EQ(ReadKeys(file, KeyFormat::kLines, step), expected) << file;
      if (file[0] == '\x28') continue;
      EXPECT_EQ(ReadKeys(Zstd(file), KeyFormat::kLines, step), expected)
          << file;
    }
  }
}

TEST(KeyReader, AFileWithNoKeysIsEmpty) {
  for (const std::string& file :
       {""s, "\r\n\n"s, "\xEF\xBB\xBF"s, "\xFF\xFE"s, Zstd("")}) {
    EXPECT_EQ(ReadKeys(file), Keys{});
  }
}

TEST(KeyReader, KeysSurviveTheEdgesOfItsBuffer) {
  Keys expected;
  std::string file;
  for (int i = 0; i < 9000; ++i) {
    expected.push_back(std::to_string(i) + std::string(i % 301, 'x'));
    file += expected.back() + (i % 3 == 0 ? "\r\n" : "\n");
  }
  EXPECT_TRUE(ReadKeys(file) == expected);
  EXPECT_TRUE(ReadKeys(Zstd(file)) == expected);
}

TEST(KeyReader, WarnsOnceOfTextThatIsNotUtf8AndKeepsItsBytes) {
  const std::string latin1 = "tea\ncaf\xE9\nna\xEFve\n";
  for (const size_t step : {1, 4096}) {
    ExpectOneWarning(latin1, "keys: line 2: not UTF-8", step);
    EXPECT_EQ(ReadingWarnings("tea\ncafé\n", step), "");
    EXPECT_NE(ReadingWarnings("a\0\n\0"s, step).find("UTF-16"),
              std::string::npos);
  }
  EXPECT_EQ(ReadKeys(latin1), (Keys{"tea", "caf\xE9", "na\xEFve"}));
}

TEST(KeyReader, WarnsOnceThatALineOfSpacesIsAKey) {
  ExpectOneWarning("a \n \n\t\n", "line 2: has only spaces");
  EXPECT_EQ(ReadKeys("a \n \n\t\n"), (Keys{"a ", " ", "\t"}));
}

TEST(KeyReader, WarnsOnceOfKeysInSpacesOrQuotationMarks) {
  EXPECT_EQ(ReadingWarnings("a \nb c\n\"d\n", 4096), "");
  ExpectOneWarning("a \nb\n\tc\nd \n",
                   "line 3: the key begins or ends with a space");
  ExpectOneWarning("\"a\"\n\"b\"\n\"c\"\n",
                   "line 2: the key is in quotation marks");
}

std::string NumberedLines(int count, const std::string& before,
                          const std::string& after) {
  std::string lines;
  for (int i = 0; i < count; ++i) {
    lines.append(before).append(std::to_string(10 + i % 90));
    lines.append(after).append("\n");
  }
  return lines;
}

TEST(KeyReader, WarnsOnceOfLinesThatAreMoreThanKeysAndKeepsThem) {
  const std::string sst_dump_head =
      "options.env is 0x7f8c\nProcess db/000009.sst\n"
      "Sst file format: block-based\nfrom [] to []\n";
  for (const int count : {2, 5000}) {
    const std::pair<std::string, const char*> cases[] = {
        {NumberedLines(count, "k", " : a,b"), "ldb scan (KEY : VALUE)"},
        {NumberedLines(count, "0x", " : 0x76"), "ldb scan (KEY : VALUE)"},
        {NumberedLines(count, "k", " ==> v") + "Keys in range: 2\n",
         "ldb dump"},
        {sst_dump_head + NumberedLines(count, "'k", "' seq:1, type:1 => v"),
         "sst_dump"},
        {NumberedLines(count, "k", " : \x01\n\x02\r\x03\n\x04"), "ldb scan"},
        {"id,name\n" + NumberedLines(count, "k", ",a;b"), "cut -d, -f1"},
        {NumberedLines(count, "k", ";1,5"), "cut -d';' -f1"},
        {NumberedLines(count, "k", "\ta, b"), "cut -f1"},
        {NumberedLines(count, "0x6B", ""), "give --hex"}};
    for (const auto& [file, advice] : cases) ExpectOneWarning(file, advice);
  }
  EXPECT_EQ(ReadKeys("a : 1\nb : 2\n"), (Keys{"a : 1", "b : 2"}));
}

TEST(KeyReader, JudgesTheShapeOfLinesByTheWholeFile) {
  const auto warns = [](int first_pairs, int plain, int last_pairs) {
    return !ReadingWarnings(NumberedLines(first_pairs, "k", ",v") +
                                NumberedLines(plain, "k", "") +
                                NumberedLines(last_pairs, "k", ",v"),
                            4096)
                .empty();
  };
  EXPECT_TRUE(warns(90, 10, 0));
  EXPECT_FALSE(warns(89, 11, 0));
  EXPECT_FALSE(warns(1, 0, 0));
  EXPECT_FALSE(warns(5000, 5000, 0));
  EXPECT_TRUE(warns(0, 1500, 30'000));
}

TEST(KeyReader, RefusesBzip2OfAnyLevelButNoKeyThatBeginsLikeIt) {
  EXPECT_NE(ReadingError("BZh31AY&SY....").find("bzcat"), std::string::npos);
  EXPECT_EQ(ReadKeys("BZh3\n"), Keys{"BZh3"});
}

TEST(KeyReader, DoesNotWarnOfOrdinaryKeys) {
  for (const char* start : {"user:", "http://a/b?c=", "0xyz", "cafe", "a b "}) {
    EXPECT_EQ(ReadingWarnings(NumberedLines(50, start, ""), 4096), "") << start;
  }
}

TEST(KeyReader, ABadHexLineIsNamedByItsShape) {
  EXPECT_NE(
      ReadingError("0x6B31 : 0x76\n", KeyFormat::kHex)
          .find("line 1: not hexadecimal; it looks like the output of ldb"),
      std::string::npos);
  // 2c is a comma.
  EXPECT_EQ(ReadingError("2czz\n", KeyFormat::kHex).find("CSV"),
            std::string::npos);
}

TEST(KeyReader, HexCarriesBinaryKeys) {
  EXPECT_EQ(ReadKeys("000aFF\r\n\n \n 0x0D \n0x\n", KeyFormat::kHex),
            (Keys{"\0\n\xFF"s, "\r", ""}));
}

TEST(KeyReader, ABadHexLineIsReportedWithItsNumber) {
  for (const char* file : {"00\n\nabc\n", "00\r\n\r\nzz\r\n", "00\r\r0 0"}) {
    for (const size_t step : {1, 4096}) {
      EXPECT_EQ(ReadingError(file, KeyFormat::kHex, step)
                    .find("keys: line 3: not hex"),
                0);
    }
  }
}

TEST(KeyReader, ZeroTerminatedKeysKeepEveryOtherByte) {
  EXPECT_EQ(ReadKeys("\xFF\xFEx\r\n\0\0last"s, KeyFormat::kZeroTerminated),
            (Keys{"\xFF\xFEx\r\n", "", "last"}));
}

TEST(KeyReader, ReadsBackWhatAppendKeyWrites) {
  const Keys keys = {"a\nb", "", "\xFF"};
  for (const KeyFormat format : {KeyFormat::kHex, KeyFormat::kZeroTerminated}) {
    std::string file;
    for (const std::string& key : keys) AppendKey(key, format, file);
    EXPECT_EQ(ReadKeys(file, format), keys);
  }
}

TEST(KeyReader, TakesALineOfOneMebibyteAndNoLonger) {
  const std::string longest(1 << 20, 'k');
  EXPECT_TRUE(ReadKeys("a\n" + longest + "\r\n") == (Keys{"a", longest}));
  EXPECT_EQ(ReadingError("a\n" + longest + "k\n").find("keys: line 2: longer"),
            0);
}

TEST(KeyReader, RefusesALongLineWithoutReadingToItsEnd) {
  size_t consumed = 0;
  KeyReader reader(std::make_unique<TrickleSource>(std::string(4 << 20, 'k'),
                                                   SIZE_MAX, &consumed),
                   KeyFormat::kLines);
  std::string_view key;
  EXPECT_THROW(reader.Next(key), Error);
  EXPECT_LT(consumed, 2 << 20);
}

TEST(KeyReader, DoesNotWaitForInputBeyondTheKeyItReturns) {
  size_t consumed = 0;
  KeyReader reader(std::make_unique<TrickleSource>("a\nlater\n", 1, &consumed),
                   KeyFormat::kLines);
  std::vector<std::string_view> batch;
  ASSERT_TRUE(reader.NextBatch(batch));
  EXPECT_EQ(batch, std::vector<std::string_view>{"a"});
  EXPECT_EQ(consumed, 2);
}

TEST(KeyReader, RefusesInputThatItWouldMisread) {
  const std::string frame = Zstd("one\ntwo\nthree\n");
  const std::pair<std::string, const char*> cases[] = {
      {frame.substr(0, frame.size() - 1), "cut short"},
      {frame + "trailing", "cannot decompress"},
      {"\x1F\x8B\x08\x08", "gzip"},
      {"PK\x03\x04", "spreadsheet"},
      {"\xFF\xFEx\0y"s, "UTF-16LE"},
      {"\xFE\xFF\xDC\x01\0x"s, "UTF-16BE"}};
  for (const auto& [file, cause] : cases) {
    EXPECT_NE(ReadingError(file).find(cause), std::string::npos) << cause;
  }
}

}  // namespace
}  // namespace trommel::tools
