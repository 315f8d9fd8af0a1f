import { z } from 'zod';

export const WEEKDAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'] as const;

/** In the machine's own time. An hourly one reads only `minute`, and only a weekly one reads `weekday`. */
export const Schedule = z.object({
  every: z.enum(['hour', 'day', 'week']),
  weekday: z.number().int().min(0).max(6),
  hour: z.number().int().min(0).max(23),
  minute: z.number().int().min(0).max(59),
});
export type Schedule = z.infer<typeof Schedule>;

const MINUTE_MS = 60_000;
const HOUR_MS = 60 * MINUTE_MS;

export function twoDigits(value: number): string {
  return String(value).padStart(2, '0');
}

export function timeOfDay({ hour, minute }: Pick<Schedule, 'hour' | 'minute'>): string {
  return `${twoDigits(hour)}:${twoDigits(minute)}`;
}

/** `2026-03-01 02:30`, in the machine's own time. */
export function formatMoment(at: number): string {
  const date = new Date(at);
  const day = `${date.getFullYear()}-${twoDigits(date.getMonth() + 1)}-${twoDigits(date.getDate())}`;
  return `${day} ${timeOfDay({ hour: date.getHours(), minute: date.getMinutes() })}`;
}

export function describeSchedule(schedule: Schedule | null): string {
  if (!schedule) return 'Not scheduled';
  if (schedule.every === 'hour') return `Every hour at :${twoDigits(schedule.minute)}`;
  return `Every ${schedule.every === 'day' ? 'day' : WEEKDAYS[schedule.weekday]} at ${timeOfDay(schedule)}`;
}

/** The latest time that is due at or before `now`, and the first after it. */
export function dueAround({ every, weekday, hour, minute }: Schedule, now: number): { last: number; next: number } {
  const today = new Date(now);
  if (every === 'hour') {
    const last = now - (now % MINUTE_MS) - ((today.getMinutes() - minute + 60) % 60) * MINUTE_MS;
    return { last, next: last + HOUR_MS };
  }
  // By the calendar, as a day on which the clocks change is not 24 hours long.
  const [first, step] = every === 'week' ? [weekday - today.getDay(), 7] : [0, 1];
  const due = (turn: number): number =>
    new Date(today.getFullYear(), today.getMonth(), today.getDate() + first + turn * step, hour, minute).getTime();
  return due(0) <= now ? { last: due(0), next: due(1) } : { last: due(-1), next: due(0) };
}
