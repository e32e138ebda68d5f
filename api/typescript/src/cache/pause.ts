import { sleep } from "../retry.js";

/** Waits, and returns false as soon as the signal aborts. */
export function pause(durationMs: number, signal: AbortSignal): Promise<boolean> {
  return sleep(durationMs, signal).then(
    () => !signal.aborted,
    () => false,
  );
}
