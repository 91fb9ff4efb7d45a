#include "io/wfdb/annotations.h"

#include <algorithm>
#include <string_view>

#include "io/limits.h"
#include "io/reader.h"
#include "io/sources.h"
#include "io/strings.h"

namespace afscope::wfdb {
namespace {

// Each 16-bit word is a 6-bit code over a 10-bit step in time. Codes past the last annotation code are
// escapes.
constexpr int kLastCode = 49;
constexpr int kSkip = 59;
constexpr int kAux = 63;

// Room for the most beats that a recording may have, each with a long step before it.
constexpr std::size_t kMaxBytes = 8 * limits::kMaxBeats;

struct Walk {
  std::size_t words = 0;
  std::size_t unknown_codes = 0;
  std::size_t end = 0;  // the byte after the end mark, or 0 without one
  std::optional<double> rate_hz;
};

// Calls on_mark(sample, code) for each annotation, and on_aux(text) for the text of the one before.
template <typename OnMark, typename OnAux>
Walk walk(std::string_view bytes, OnMark on_mark, OnAux on_aux) {
  constexpr std::string_view kResolutionNote = "## time resolution:";
  const auto word_at = [&](std::size_t at) -> std::uint32_t {
    return static_cast<std::uint8_t>(bytes[at]) | static_cast<std::uint8_t>(bytes[at + 1]) << 8;
  };
  Walk result;
  std::int64_t sample = 0;
  for (std::size_t at = 0; at + 2 <= bytes.size(); ++result.words) {
    const int code = static_cast<int>(word_at(at) >> 10);
    const std::size_t value = word_at(at) & 0x3FF;
    at += 2;
    if (code == 0 && value == 0) {
      result.end = at;
      break;
    }
    if (code == kSkip) {
      if (at + 4 <= bytes.size()) sample += static_cast<std::int32_t>(word_at(at) << 16 | word_at(at + 2));
      at += 4;
    } else if (code == kAux) {
      std::string_view text = bytes.substr(at, value);
      text = text.substr(0, text.find('\0'));
      if (sample == 0 && text.starts_with(kResolutionNote)) {
        result.rate_hz = to_number(text.substr(kResolutionNote.size()));
      }
      on_aux(text);
      at += value + value % 2;
    } else if (code < kSkip) {
      sample += static_cast<std::int64_t>(value);
      result.unknown_codes += code > kLastCode;
      if (code != 0) on_mark(sample, code);
    }
  }
  return result;
}

std::string whole_file(ByteSource& source) {
  if (source.size() > kMaxBytes) refuse_over_limit("bytes of annotations", kMaxBytes);
  return read_bytes(source, 0, kMaxBytes);
}

void ignore_aux(std::string_view /*text*/) {}

}  // namespace

char symbol(int code) {
  constexpr std::string_view kSymbols = " NLRaVFJASEj/Q~ | sT*D\"=pB^t+u?![]en@xf()r";
  return code >= 0 && code < static_cast<int>(kSymbols.size()) ? kSymbols[code] : ' ';
}

bool is_beat(int code) {
  return (code >= 1 && code <= 13) || code == 25 || code == 30 || code == 34 || code == 35 || code == 38 ||
         code == 41;
}

AnnotationFile read_annotations(ByteSource& source) {
  std::vector<Annotation> marks;
  const Walk result = walk(
      whole_file(source),
      [&](std::int64_t sample, int code) {
        marks.push_back({sample, code, {}});
      },
      [&](std::string_view text) {
        if (!marks.empty()) marks.back().aux = text;
      });
  // Leading notes that describe the file are not annotations of the record.
  std::erase_if(marks, [](const Annotation& a) { return a.sample == 0 && a.code == kNote; });
  return {std::move(marks), result.rate_hz, result.end > 0};
}

BeatFile read_beats(ByteSource& source) {
  std::vector<std::int64_t> samples;
  const auto keep_beat = [&](std::int64_t sample, int code) {
    if (!is_beat(code)) return;
    if (samples.size() == limits::kMaxBeats) refuse_over_limit("beats", limits::kMaxBeats);
    samples.push_back(sample);
  };
  const Walk result = walk(whole_file(source), keep_beat, ignore_aux);
  return {std::move(samples), result.rate_hz, result.end > 0};
}

bool looks_like_annotations(ByteSource& source) {
  constexpr std::size_t kProbeBytes = 4096;
  const std::string bytes = read_bytes(source, 0, kProbeBytes);
  std::size_t marks = 0;
  std::size_t expected = 0;
  const auto count = [&](std::int64_t /*sample*/, int code) {
    ++marks;
    expected += is_beat(code) || code == kRhythmChange || code == kNote;
  };
  const Walk result = walk(bytes, count, ignore_aux);
  if (result.rate_hz) return true;
  if (marks == 0 || result.unknown_codes > 0) return false;
  if (result.end > 0) return trim(std::string_view(bytes).substr(result.end)).empty();
  return source.size() <= kMaxBytes && 10 * expected >= 8 * marks && 4 * marks >= result.words;
}

}  // namespace afscope::wfdb
