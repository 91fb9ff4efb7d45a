#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <vector>

#include "io/fixtures.h"
#include "io/open.h"
#include "io/sources.h"

namespace afscope::fixtures {

using Folder = std::map<std::string, std::string>;

inline InputFile file_of(const std::string& bytes, const Folder& beside = {},
                         const std::string& name = "r.in") {
  return {name, std::make_shared<MemorySource>(bytes),
          [beside](const std::string& wanted) -> std::shared_ptr<ByteSource> {
            const auto found = beside.find(wanted);
            return found == beside.end() ? nullptr : std::make_shared<MemorySource>(found->second);
          }};
}

inline Recording open(const std::string& bytes, const ReadOptions& options = {}, const Folder& beside = {}) {
  return std::move(open_recordings(file_of(bytes, beside), options).at(0));
}

// The code with which a file is refused.
inline std::string refusal(const std::string& bytes, const ReadOptions& options = {},
                           const Folder& beside = {}) {
  try {
    open(bytes, options, beside);
  } catch (const Error& error) {
    return error.code();
  }
  return "not refused";
}

inline ReadOptions with_rate(double rate_hz) {
  ReadOptions options;
  options.rate_hz = rate_hz;
  return options;
}

inline ReadOptions with(std::optional<std::string> ReadOptions::*setting, const std::string& value) {
  ReadOptions options;
  options.*setting = value;
  return options;
}

inline ReadOptions with_kind(Kind kind) {
  ReadOptions options;
  options.kind = kind;
  return options;
}

inline bool warns(const Recording& recording, const std::string& code) {
  return std::any_of(recording.warnings.begin(), recording.warnings.end(),
                     [&](const Warning& w) { return w.code == code; });
}

inline std::string assumed(const Recording& recording, const std::string& setting) {
  for (const Assumption& assumption : recording.assumptions) {
    if (assumption.setting == setting) return assumption.value;
  }
  return "nothing";
}

inline std::vector<float> samples_of(const Recording& recording, std::size_t lead = 0) {
  return recording.signal ? read_lead(*recording.signal, lead) : std::vector<float>();
}

inline int missing_in(const std::vector<float>& samples) {
  return static_cast<int>(
      std::count_if(samples.begin(), samples.end(), [](float x) { return std::isnan(x); }));
}

inline ::testing::AssertionResult holds(const std::vector<float>& samples, const std::vector<int>& counts,
                                        double gain) {
  if (samples.size() != counts.size())
    return ::testing::AssertionFailure() << samples.size() << " samples, not " << counts.size();
  for (std::size_t i = 0; i < counts.size(); ++i) {
    if (std::abs(samples[i] - counts[i] * gain) <= std::abs(gain) * (0.01 + 1e-6 * std::abs(1.0 * counts[i])))
      continue;
    return ::testing::AssertionFailure()
           << "sample " << i << " is " << samples[i] << ", not " << counts[i] * gain;
  }
  return ::testing::AssertionSuccess();
}

}  // namespace afscope::fixtures
