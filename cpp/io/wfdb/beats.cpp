// A WFDB annotation file as beat times. Beat types and rhythm labels are left behind.
#include <algorithm>
#include <utility>

#include "io/formats.h"
#include "io/strings.h"
#include "io/wfdb/annotations.h"
#include "io/wfdb/segment.h"

namespace afscope {
namespace {

Recordings read_beat_times(const ReadRequest& request) {
  wfdb::BeatFile file = wfdb::read_beats(*request.file.bytes);
  if (file.samples.empty()) {
    throw Error("no-intervals",
                "The annotation file marks no beats. Open the record's file of beat "
                "annotations (often .qrs), or its header with the signal file.");
  }
  Recording recording;
  recording.format = "wfdb-annotations";
  std::optional<double> rate_hz = request.options.rate_hz ? request.options.rate_hz : file.rate_hz;
  const std::string header_name = stem(request.file.name) + ".hea";
  if (const auto source = wfdb::open_named(request.file, header_name)) {
    const wfdb::Header header = wfdb::read_header(*source);
    recording.start_time = header.start_time;
    rate_hz = rate_hz.value_or(header.frame_rate_hz);
  }
  if (!rate_hz || *rate_hz <= 0) {
    throw Error("rate-unknown",
                "This looks like a WFDB annotation file, which counts time in samples. Add its "
                "header " +
                    quote(header_name) + ", or give the record's sample rate.");
  }

  // A file may mark one beat once for each channel.
  std::vector<std::int64_t>& samples = file.samples;
  if (!std::is_sorted(samples.begin(), samples.end())) std::sort(samples.begin(), samples.end());
  samples.erase(std::unique(samples.begin(), samples.end()), samples.end());
  BeatSeries& beats = recording.beats;
  beats.rate_hz = *rate_hz;
  for (const std::int64_t sample : samples) {
    if (sample >= 0) beats.times_s.push_back(static_cast<double>(sample) / *rate_hz);
  }
  if (!file.complete) recording.warnings.push_back(cut_off_warning());
  return only(std::move(recording));
}

}  // namespace

const Format kWfdbAnnotations{[](const ReadRequest& request) {
                                return request.text.empty() &&
                                       wfdb::looks_like_annotations(*request.file.bytes);
                              },
                              read_beat_times};

}  // namespace afscope
