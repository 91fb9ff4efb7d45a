#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "io/byte_source.h"

namespace afscope::wfdb {

inline constexpr int kNote = 22;
inline constexpr int kRhythmChange = 28;  // `aux` names the rhythm, such as "(AFIB"
inline constexpr int kFlutterStart = 32;  // of ventricular flutter
inline constexpr int kFlutterEnd = 33;

struct Annotation {
  std::int64_t sample = 0;
  int code = 0;
  std::string aux;
};

struct AnnotationFile {
  std::vector<Annotation> annotations;
  std::optional<double> rate_hz;  // of `sample`, where the file states it; otherwise the header's frame rate
  bool complete = false;          // the file ends with its end mark
};

// Reads an annotation file in the MIT format.
AnnotationFile read_annotations(ByteSource& source);

// The same, keeping only the sample numbers of beats.
struct BeatFile {
  std::vector<std::int64_t> samples;
  std::optional<double> rate_hz;
  bool complete = false;
};
BeatFile read_beats(ByteSource& source);

// The format has no signature, so this goes by how the first words are spread.
bool looks_like_annotations(ByteSource& source);

bool is_beat(int code);

// The usual one-character name of a code: N, V, A, +, ~ and so on.
char symbol(int code);

}  // namespace afscope::wfdb
