#include "io/opening.h"

namespace afscope::fixtures {
namespace {

constexpr int kCount = 600;

int rr_ms(int i) { return 700 + i * i * 37 % 450; }

// The end of interval i.
double beat_s(int i) {
  int sum_ms = 0;
  for (int k = 0; k <= i; ++k) sum_ms += rr_ms(k);
  return sum_ms / 1000.0;
}

std::string ms(int i) { return std::to_string(rr_ms(i)); }

double gap_s(const Recording& recording) {
  double sum = 0;
  for (const Span& gap : recording.beats.gaps) sum += gap.duration_s();
  return sum;
}

void expect_all_beats(const std::string& text, const ReadOptions& options = {}) {
  SCOPED_TRACE(text.substr(0, 60));
  const Recording recording = open(text, options);
  ASSERT_EQ(recording.beats.times_s.size(), kCount + 1U);
  EXPECT_NEAR(recording.beats.times_s[100], beat_s(99), 0.01);
  EXPECT_NEAR(recording.duration_s(), beat_s(kCount - 1), 0.05);
  EXPECT_EQ(gap_s(recording), 0);
}

TEST(Intervals, ReadsListsInAnyUnitAndLayout) {
  const auto with_mark = [](int i, const char* mark) {
    return std::to_string(rr_ms(i) / 1000) + mark + std::to_string(1000 + rr_ms(i) % 1000).substr(1);
  };
  std::string one_line = rows(kCount, ms);
  std::replace(one_line.begin(), one_line.end(), '\n', ',');
  expect_all_beats(one_line);
  expect_all_beats("Holter ECG export\n" + rows(kCount, ms));
  expect_all_beats(rows(kCount, [](int i) { return fixed(beat_s(i), 3) + "," + ms(i); }));
  expect_all_beats(rows(kCount, ms));
  expect_all_beats(rows(kCount, [&](int i) { return with_mark(i, "."); }));
  expect_all_beats("RR\n" + rows(kCount, [&](int i) { return with_mark(i, ","); }));
  expect_all_beats(rows(kCount, [&](int i) { return rr_ms(i) < 1000 ? ms(i) : with_mark(i, "."); }));
  expect_all_beats(rows(kCount, [&](int i) { return rr_ms(i) < 1000 ? ms(i) : with_mark(i, ","); }));
  expect_all_beats(rows(kCount, [](int i) { return ms(i) + " ms"; }));
  expect_all_beats(rows(kCount, [](int i) { return std::to_string(i) + "," + ms(i); }));
  expect_all_beats(
      rows(kCount, [&](int i) { return fixed(beat_s(i), 3) + "\t" + with_mark(i, ".") + "\tN"; }));
  expect_all_beats("HR;R-R;AF\n" +
                   rows(kCount, [](int i) { return "70;" + ms(i) + ";" + std::to_string(i / 300); }));
  expect_all_beats("hr,rr\n" + rows(kCount / 2, [](int i) {
                     return "70," + ms(2 * i) + (i % 2 ? " " : ",") + ms(2 * i + 1);
                   }));
  expect_all_beats(rows(kCount, [](int i) { return fixed(rr_ms(i) * 1.024, 2); }),
                   with(&ReadOptions::unit, "1/1024s"));
}

TEST(Intervals, NeverGuessesAUnitInSilence) {
  EXPECT_TRUE(warns(open("800\n810\n790\n"), "unit-guessed"));
  EXPECT_EQ(assumed(open("0.8\n0.81\n0.79\n"), "unit"), "s");
  EXPECT_TRUE(open("RR (ms)\n800\n810\n790\n").warnings.empty());
  EXPECT_TRUE(warns(open("RR (ms)\n0.8\n0.81\n0.79\n"), "unit-guessed"));
  EXPECT_EQ(refusal("RR\n16\n18\n15\n"), "unit-unknown");
  const Recording strap = open("time,rr\n" + rows(kCount, [](int i) {
                                 return clock_time(beat_s(i)) + "," + fixed(rr_ms(i) * 1.024, 0);
                               }));
  EXPECT_EQ(assumed(strap, "unit"), "1/1024s");
  EXPECT_NEAR(strap.duration_s(), beat_s(kCount - 1), 0.1);
}

TEST(Intervals, CountedInSamplesNeedTheirRate) {
  const std::string text =
      "RR (samples)\n" + rows(kCount, [](int i) { return std::to_string(2 * rr_ms(i)); });
  EXPECT_EQ(refusal(text), "rate-unknown");
  expect_all_beats(text, with_rate(2000));
  expect_all_beats("RR samples\n" + rows(kCount, ms), with(&ReadOptions::unit, "ms"));
}

TEST(Intervals, RefusesRowsThatRunFromNewestToOldest) {
  const auto stamp = [](int i) { return clock_time(9000 + beat_s(kCount - i)); };
  EXPECT_EQ(refusal("time,rr\n" + rows(kCount, [&](int i) { return stamp(i) + "," + ms(i); })),
            "rows-reversed");
  EXPECT_EQ(refusal(rows(kCount, stamp)), "rows-reversed");
  expect_all_beats("time left,time,rr\n" +
                   rows(kCount, [&](int i) { return stamp(i) + "," + clock_time(beat_s(i)) + "," + ms(i); }));
}

TEST(Intervals, ReadsBeatTimesWithoutTheirLabels) {
  const auto time = [](int i) { return i == 0 ? 0 : beat_s(i - 1); };
  expect_all_beats(rows(kCount + 1, [&](int i) { return fixed(time(i), 3); }));
  expect_all_beats("time\n" + rows(kCount + 1, [&](int i) { return fixed(1000 * time(i), 0); }));
  expect_all_beats(rows(kCount + 1, [&](int i) { return "2024-01-31 " + clock_time(36000 + time(i)); }));
  expect_all_beats("time_second,beat_type,rhythm,bad\n" + rows(kCount + 1, [&](int i) {
                     return (i == 9 ? fixed(time(i) - 0.3, 3) + ",,AFIB,0\n" : "") + fixed(time(i), 3) +
                            ",N,AFIB," + std::to_string(i / 500);
                   }));
  const std::string samples = rows(kCount + 1, [&](int i) { return fixed(360 * time(i), 0); });
  EXPECT_EQ(refusal(samples), "rate-unknown");
  expect_all_beats(samples, with_rate(360));
}

TEST(Intervals, PacketArrivalMakesNoGapsAndDroppedBeatsDo) {
  const std::map<std::string, std::function<double(int)>> stamps = {
      {"end", beat_s},
      {"start", [](int i) { return beat_s(i) - rr_ms(i) / 1000.0; }},
      {"whole seconds", [](int i) { return std::floor(beat_s(i)); }},
      {"packets", [](int i) { return std::ceil(beat_s(i) / 2.5) * 2.5 + 0.013; }},
      {"a stall", [](int i) { return beat_s(i > 200 && i < 215 ? 215 : i) + i % 3 * 0.04; }},
  };
  for (const auto& named : stamps) {
    SCOPED_TRACE(named.first);
    const auto row = [&](int i) { return clock_time(86300 + named.second(i)) + "," + ms(i); };
    expect_all_beats("timestamp,rr\n" + rows(kCount, row));
    const Recording dropped =
        open("timestamp,rr\n" + rows(kCount - 10, [&](int i) { return row(i < 400 ? i : i + 10); }));
    ASSERT_EQ(dropped.beats.gaps.size(), 1U);
    EXPECT_NEAR(dropped.beats.gaps[0].start_s, beat_s(399), 1e-6);
    EXPECT_NEAR(dropped.duration_s(), beat_s(kCount - 1), 0.8);
  }
}

TEST(Intervals, KeepsItsOwnTimeWhenTheClockJumpsBack) {
  const std::string text = "time,rr\n" + rows(kCount, [](int i) {
                             return clock_time(9000 + beat_s(i) - (i >= 300 ? 3600 : 0)) + "," + ms(i);
                           });
  expect_all_beats(text);
  EXPECT_TRUE(warns(open(text), "clock-jump"));
}

TEST(Intervals, ALostValueIsAGap) {
  for (const std::string lost : {"NaN", "", "oops"}) {
    const Recording recording = open(
        "n,rr\n" + rows(kCount, [&](int i) { return std::to_string(i) + "," + (i == 50 ? lost : ms(i)); }));
    ASSERT_EQ(recording.beats.gaps.size(), 1U) << lost;
    EXPECT_NEAR(recording.beats.gaps[0].start_s, beat_s(49), 1e-6);
    EXPECT_TRUE(warns(recording, "values-missing"));
  }
}

TEST(Intervals, RefusesAHeartRateAndAsksBetweenColumns) {
  EXPECT_EQ(refusal("Phone timestamp;HR [bpm]\n" +
                    rows(99, [](int i) { return clock_time(beat_s(i)) + ";" + std::to_string(60 + i % 9); })),
            "no-ecg");
  const std::string two = rows(99, [](int i) { return ms(i) + ";" + ms(i + 7); });
  EXPECT_EQ(refusal(two), "column-unknown");
  EXPECT_DOUBLE_EQ(open(two, with(&ReadOptions::column, "1")).beats.times_s[1], rr_ms(7) / 1000.0);
}

TEST(Devices, PolarFlowDropoutsAdvanceTheClock) {
  const Recording recording = open("duration,offline\n1000,false\n2500,true\n500,false\n");
  EXPECT_EQ(recording.beats.times_s, (std::vector<double>{0, 1, 3.5, 4}));
  EXPECT_EQ(gap_s(recording), 2.5);
}

TEST(Devices, EmpaticaRowsAreNeighboursOnlyIfTheirTimesSaySo) {
  const Recording recording = open("1600000000.000000, IBI\n10.75,0.75\n11.25,0.5\n12.75,0.75\n13.75,1.0\n");
  EXPECT_EQ(recording.beats.times_s, (std::vector<double>{0, 0.75, 1.25, 2, 2.75, 3.75}));
  EXPECT_EQ(gap_s(recording), 0.75);
  EXPECT_EQ(recording.start_time, "2020-09-13T12:26:50+00:00");
  EXPECT_TRUE(recording.beats.optical);
}

TEST(Devices, ZephyrAndHrm) {
  const Recording zephyr = open("Timestamp,BR,RtoR\n" + rows(8, [](int i) {
                                  return "03/04/2023 " + clock_time(i * 0.056) + ",900," +
                                         (i < 2   ? "0"
                                          : i < 4 ? "0.75"
                                          : i < 6 ? "-0.75"
                                                  : "0.5");
                                }));
  EXPECT_EQ(zephyr.beats.times_s, (std::vector<double>{0, 0.75, 1.5, 2}));
  EXPECT_EQ(zephyr.start_time, "2023-04-03T00:00:00");

  const auto hrm = [](const std::string& interval) {
    return "[Params]\nDate=20120808\nStartTime=18:09:55.0\nInterval=" + interval +
           "\n[Trip]\n900\n[HRData]\n750\n500\n";
  };
  EXPECT_EQ(open(hrm("238")).beats.times_s, (std::vector<double>{0, 0.75, 1.25}));
  EXPECT_EQ(refusal(hrm("5")), "no-intervals");
}

}  // namespace
}  // namespace afscope::fixtures
