import { KeyledgerError } from "./errors.js";
import type { CallOptions } from "./options.js";

const initialBackoffMs = 100;
const maxBackoffMs = 5_000;
/** The longest that a call waits to retry. If Retry-After asks for more, the call fails at once. */
export const maxRetryDelayMs = 60_000;

/** Matches Node's codes for a certificate that it does not trust. */
const untrustedCertificate = /CERT|UNABLE_TO_VERIFY/;

/** Calls `attempt` until it succeeds or a retry is not possible. It throws the error of the last attempt. */
export async function withRetries<T>(maxRetries: number, options: CallOptions, attempt: () => Promise<T>): Promise<T> {
  for (let retries = 0; ; retries++) {
    try {
      return await attempt();
    } catch (error) {
      if (retries >= maxRetries || !isRetryable(error)) throw error;

      const delayMs = retryDelayMs(retries, error);
      const passesDeadline = options.deadline !== undefined && Date.now() + delayMs >= options.deadline;
      if (delayMs > maxRetryDelayMs || passesDeadline) throw error;
      await sleep(delayMs, options.signal);
    }
  }
}

/** Reports whether a request that failed with this error might succeed if it is sent again. */
export function isRetryable(error: unknown): error is KeyledgerError {
  if (!(error instanceof KeyledgerError)) return false;
  if (error.code === "NO_ANSWER") return !untrustedCertificate.test(error.networkCode ?? "");
  return error.code === "UNAVAILABLE" || error.code === "RATE_LIMITED" || error.status === 429;
}

/** Returns an exponential backoff, plus the time that the response asked for in Retry-After. */
export function retryDelayMs(previousRetries: number, error: KeyledgerError): number {
  const backoffMs = Math.min(initialBackoffMs * 2 ** previousRetries, maxBackoffMs);
  // Jitter keeps clients that failed together from retrying together.
  return backoffMs / 2 + (Math.random() * backoffMs) / 2 + (error.retryAfterMs ?? 0);
}

/** Waits, and throws the signal's reason if the signal aborts first. */
export function sleep(durationMs: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const onAbort = () => {
      clearTimeout(timer);
      reject(signal?.reason);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener("abort", onAbort);
      resolve();
    }, durationMs);
    signal?.addEventListener("abort", onAbort, { once: true });
  });
}
