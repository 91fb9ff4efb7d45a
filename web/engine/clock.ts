/** Clock time as the recording states it, whatever the zone of the computer that reads it. */
export interface Clock {
  /** The wall-clock time at the start, as milliseconds since 1970 read in UTC. */
  wallMs: number;
  /** `Z`, an offset such as `+02:00`, or empty when the file gives no zone. */
  zone: string;
}

const ISO_TIME = /^(\d{4}-\d\d-\d\dT\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:?\d\d)?$/;

/** Null unless the start has both a date and a time of day. */
export function parseClock(startTime: string | null): Clock | null {
  const [, wall, zone = ""] = ISO_TIME.exec(startTime ?? "") ?? [];
  const wallMs = wall ? Date.parse(`${wall}Z`) : Number.NaN;
  return Number.isNaN(wallMs) ? null : { wallMs, zone: zone.replace(/(\d\d)(\d\d)$/, "$1:$2") };
}

/** ISO 8601, to the millisecond, with a zone only if the clock has one. */
export function isoTime(clock: Clock, timeS: number): string {
  return new Date(clock.wallMs + Math.round(timeS * 1000)).toISOString().slice(0, -1) + clock.zone;
}
