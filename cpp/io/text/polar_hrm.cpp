// Polar's HRM: sections as in an INI file, of which [HRData] can list RR intervals.
#include <utility>

#include "io/formats.h"
#include "io/intervals.h"
#include "io/strings.h"
#include "io/text/cells.h"
#include "io/text/chunks.h"
#include "io/text/stamps.h"

namespace afscope {
namespace {

constexpr std::string_view kRrRecording = "238";  // as the value of Interval

Recordings read_hrm(const ReadRequest& request) {
  std::string section;
  std::string date;
  std::string time;
  std::string interval;
  IntervalList list;
  TextChunks chunks(request.file.bytes);
  for (std::uint64_t offset = 0; offset < chunks.size();) {
    const TextChunks::Chunk chunk = chunks.read(offset);
    offset = chunk.next;
    for (CellCursor cursor(chunk.text, '='); cursor.next_row();) {
      const std::string_view key = cursor.cell();
      if (key.starts_with('[')) {
        section = lower(key);
      } else if (section == "[hrdata]" && interval == kRrRecording) {
        const auto fields = tokens(key, " \t");
        if (const auto rr_ms = fields.empty() ? std::nullopt : to_number(fields[0]); rr_ms > 0.0)
          list.add(*rr_ms / 1000);
      } else if (section == "[params]") {
        if (same_name(key, "Date")) date = cursor.cell();
        if (same_name(key, "StartTime")) time = cursor.cell();
        if (same_name(key, "Interval")) interval = cursor.cell();
      }
    }
  }
  if (interval != kRrRecording) {
    throw Error("no-intervals",
                "This Polar file holds an averaged heart rate (Interval is " + quote(interval) +
                    ", not 238) and no RR intervals. Switch on R-R recording on the watch and record again.");
  }
  Recording recording;
  recording.format = "polar-hrm";
  recording.start_time = stamp_to_iso(date + ' ' + time);
  set_beats(recording, std::move(list));
  return only(std::move(recording));
}

}  // namespace

const Format kPolarHrm{
    [](const ReadRequest& request) { return contains(lower(request.text.substr(0, 200)), "[params]"); },
    read_hrm};

}  // namespace afscope
