const DAY_MS = 86_400_000;

const wallClock = (instant: number, timeZone: string) => new Date(instant).toLocaleString('sv-SE', { timeZone });

/** The date in a time zone, as `2025-01-31`. */
export const dayIn = (timeZone: string, instant = Date.now()) => wallClock(instant, timeZone).slice(0, 10);

export const addDays = (day: string, days: number) => dayIn('UTC', Date.parse(day) + days * DAY_MS);

/** The instant at which a date begins in a time zone. */
export function startOfDay(day: string, timeZone: string): string {
  const midnight = Date.parse(day);
  const offsetAt = (instant: number) => Date.parse(`${wallClock(instant, timeZone).replace(' ', 'T')}Z`) - instant;

  // Clocks may change around midnight, so the offsets of both the day before and the day after are tried.
  const candidates = [midnight - DAY_MS, midnight + DAY_MS].map((instant) => midnight - offsetAt(instant));
  return new Date(Math.min(...candidates.filter((instant) => dayIn(timeZone, instant) >= day))).toISOString();
}
