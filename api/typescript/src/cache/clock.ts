/** A time on both clocks, in milliseconds. The monotonic clock stops while a machine is suspended, and the wall clock can be set back. */
export interface Instant {
  readonly monotonic: number;
  readonly wall: number;
}

export const longAgo: Instant = { monotonic: -Infinity, wall: -Infinity };

export function readClocks(): Instant {
  return { monotonic: performance.now(), wall: Date.now() };
}

export function after(start: Instant, durationMs: number): Instant {
  return { monotonic: start.monotonic + durationMs, wall: start.wall + durationMs };
}

export function msBetween(start: Instant, end: Instant): number {
  return end.monotonic - start.monotonic;
}

/** A deadline has passed as soon as either clock says so. */
export function hasPassed(deadline: Instant, now: Instant): boolean {
  return now.monotonic >= deadline.monotonic || now.wall >= deadline.wall;
}
