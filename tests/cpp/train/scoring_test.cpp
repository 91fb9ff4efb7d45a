#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>

#include "core/error.h"
#include "train/arguments.h"
#include "train/data/strips.h"
#include "train/scoring/beat_match.h"
#include "train/scoring/database_score.h"
#include "train/scoring/figures.h"
#include "train/scoring/json.h"

namespace afscope::train {
namespace {

template <class Action>
std::string code_of(const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.code();
  }
  return "none";
}

// A folder of made-up databases.
class Databases : public testing::Test {
 protected:
  void SetUp() override { ASSERT_NE(mkdtemp(root_.data()), nullptr); }
  void TearDown() override { std::filesystem::remove_all(root_); }

  void write(const std::string& name, const std::string& bytes) const {
    const std::filesystem::path path = root_ + "/" + name;
    std::filesystem::create_directories(path.parent_path());
    std::ofstream(path, std::ios::binary) << bytes;
  }

  // 300 beats a second apart, from 1 s on. A rhythm starts half a second before the beat it is listed with.
  void write_record(const std::string& name, const std::map<int, std::string>& rhythms = {}) const {
    std::string bytes;
    const auto word = [&](int code, std::size_t value) {
      bytes += {static_cast<char>(value), static_cast<char>(code << 2 | value >> 8)};
    };
    for (int beat = 1; beat <= 300; ++beat) {
      if (rhythms.contains(beat)) {
        const std::string& text = rhythms.at(beat);
        word(28, 50);
        word(63, text.size());
        bytes += text + std::string(text.size() % 2, '\0');
      }
      word(1, rhythms.contains(beat) ? 50 : 100);
    }
    word(0, 0);
    write(name + ".atr", bytes);
    write(name + ".hea", "x 0 100 0\n");
  }

  std::string root_ = testing::TempDir() + "afscope-XXXXXX";
};

std::string result_line(const std::string& name, const std::string& episodes, double burden) {
  return R"({"recording":{"name":")" + name +
         R"(","kind":"rr","durationS":300},"verdict":"af","episodes":[)" + episodes +
         R"(],"unreadable":[{"startS":0,"endS":3}],"summary":{"burdenPercent":)" + std::to_string(burden) +
         "}}\n";
}

TEST(BeatMatch, PairsOneToOneWithin150Ms) {
  const Confusion match =
      match_beats(std::vector{1.0, 2.0, 3.0, 4.0, 9.0}, std::vector{0.9, 1.1, 2.16, 3.14, 4.0, 8.5},
                  std::vector<Span>{{8, 10}});
  EXPECT_EQ(match.tp, 3U);
  EXPECT_EQ(match.fp, 2U);
  EXPECT_EQ(match.fn, 1U);
}

TEST_F(Databases, ScoresBeatsEpisodesAndBurden) {
  write_record("mine/a",
               {{51, "(AFIB"}, {101, "(AFL"}, {151, "(AFIB"}, {191, "(N"}, {251, "(AFIB"}, {256, "(N"}});
  const std::string episodes =
      R"({"startS":60.5,"endS":110.5},{"startS":200.5,"endS":240.5},{"startS":280.5,"endS":285.5})";
  const auto scores = score_results(list_records(root_ + "/mine"), result_line("a.qrs", episodes, 40));
  const Score& score = scores.at(0);
  EXPECT_EQ(std::tuple(score.af.tp, score.af.fp, score.af.fn, score.af.tn), std::tuple(40U, 55U, 55U, 150U));
  EXPECT_EQ(std::tuple(score.reference_episodes, score.found_episodes), std::tuple(2U, 1U));
  EXPECT_EQ(std::tuple(score.detected_episodes, score.true_episodes), std::tuple(2U, 1U));
  EXPECT_EQ(score.onset_errors_s, std::vector{10.0F});
  EXPECT_NEAR(score.burden_error_sum, 40 - 95.0 / 3, 1e-9);
  EXPECT_NE(score_json(scores).find(R"("f1":42.105)"), std::string::npos);
  EXPECT_NE(score_table(scores).find("42.11"), std::string::npos);
}

TEST_F(Databases, RefusesResultsThatDoNotFit) {
  write_record("mine/a");
  for (const std::string& lines :
       {std::string(), std::string("a.hea: no AF"), result_line("b.hea", "", 0),
        std::string(R"({"name":"a.hea","error":{"code":"empty","message":"Empty."}})")}) {
    EXPECT_EQ(code_of([&] { score_results(list_records(root_ + "/mine"), lines); }), "bad-results") << lines;
  }
}

TEST_F(Databases, RunsAMethodOnAnnotatedBeats) {
  write_record("mine/deep/a");
  const auto records = list_records(root_ + "/mine");
  EXPECT_EQ(score_method(records, find_method("lsvm")).at(0).af.tn, 300U);
  EXPECT_EQ(code_of([&] { score_method(records, find_method("strip")); }), "needs-waveform");
  EXPECT_EQ(code_of([&] { score_method(records, find_method("lsvm"), "qrs"); }), "no-annotations");
}

TEST_F(Databases, TrainingCannotReachATestRecord) {
  for (const char* name : {"afdb/a", "nsrdb/1", "nsrdb/2", "nsrdb/3", "nsrdb/4", "nstdb/stress", "mine/a"})
    write_record(name);
  write("nstdb/noise.hea", "x 0 100 0\n");
  const TrainingData data({root_, {{"ltafdb", root_ + "/afdb"}}}, {root_ + "/mine/"});
  EXPECT_EQ(data.records("nsrdb").back().name, "2");
  EXPECT_EQ(data.records("nstdb").size(), 1U);
  EXPECT_EQ(data.own().size(), 1U);
  EXPECT_TRUE(data.available("svdb").empty());
  EXPECT_EQ(code_of([&] { data.records("svdb"); }), "database-missing");
  for (const char* database : {"afdb", "ltafdb", "mine/../afdb"})
    EXPECT_EQ(code_of([&] { data.available(database); }), "test-database");
  for (const std::string& own : {root_ + "/afdb/", root_ + "/nsrdb", root_}) {
    EXPECT_EQ(code_of([&] { TrainingData({root_}, {own}); }), "test-database") << own;
  }
}

TEST_F(Databases, LeavesUnmarkedBeatsOfLtafdbUnlabelled) {
  write_record("ltafdb/a", {{101, "(AFIB"}});
  const Reference reference = load_reference(list_records(root_ + "/ltafdb").at(0));
  EXPECT_EQ(reference.labels[99], Label::kUnknown);
  EXPECT_EQ(reference.labels[100], Label::kAf);
  EXPECT_EQ(score_record(reference, {}).af.total(), 200U);
}

TEST_F(Databases, ReadsVitalDbColumnsByName) {
  write("vitaldb/a.csv",
        "\xEF\xBB\xBFrhythm_label,time_second,beat_type\r\nN,100,N\r\nN,100.5,\r\nAFIB/"
        "AFL,101,S\r\nNoise,102.5,U\r\n");
  const Reference reference = load_reference(list_records(root_ + "/vitaldb").at(0));
  EXPECT_EQ(reference.times_s, (std::vector{0.0, 1.0, 2.5}));
  EXPECT_EQ(reference.labels, (std::vector{Label::kNotAf, Label::kAf, Label::kUnknown}));
}

TEST_F(Databases, LabelsStripsByTableOrDiagnosis) {
  for (const char* name : {"table/a.hea", "table/b.hea"}) write(name, "x 0 100 0\n");
  write("table/REFERENCE.csv", "b,~\n");
  write("coded/a.hea", "x 0 100 0\n#Dx: 1,164889003\n");
  write("coded/b.hea", "x 0 100 0\n# Dx: 164890007\n");
  const auto listed = label_strips(list_records(root_ + "/table"));
  ASSERT_EQ(listed.size(), 1U);
  EXPECT_EQ(listed[0].rhythm, Rhythm::kNoisy);
  const auto coded = label_strips(list_records(root_ + "/coded"));
  EXPECT_EQ(coded.at(0).rhythm, Rhythm::kAf);
  EXPECT_TRUE(coded.at(1).flutter && coded.at(1).rhythm == Rhythm::kOther);
}

TEST(Bootstrap, SpansWhatResamplingTheRecordsCanGive) {
  std::vector<Score> scores(100);
  for (std::size_t i = 0; i < scores.size(); ++i) scores[i].af.add(true, i % 2 == 0);
  const auto se = std::find_if(figures().begin(), figures().end(),
                               [](const Figure& figure) { return figure.key == "se"; });
  const Interval interval = bootstrap_intervals(scores).at(se - figures().begin());
  EXPECT_NEAR(interval.low, 40, 1.01);  // the quantiles of the binomial distribution
  EXPECT_NEAR(interval.high, 60, 1.01);
}

TEST(Arguments, TakeRepeatedOptionsAndRefuseTheRest) {
  using Line = std::vector<std::string>;
  const Arguments arguments(Line{"--only", "a", "data", "--json", "--only", "b"}, {"--only"}, {"--json"});
  EXPECT_EQ(arguments.values("--only"), (Line{"a", "b"}));
  EXPECT_EQ(arguments.folder(), "data");
  for (const Line& line : {Line{}, Line{"a", "b"}, Line{"a", "--only"}, Line{"a", "--fast"}}) {
    EXPECT_EQ(code_of([&] { Arguments(line, {"--only"}); }), "usage");
  }
}

}  // namespace
}  // namespace afscope::train
