/** Receives the failures that a guard, the cache or `events.follow` handles without throwing. */
export interface Logger {
  warn(message: string): void;
  error(message: string): void;
}

export interface ConnectionOptions {
  /** Keyledger's address, such as "https://keys.example.com". The constructor throws if it is undefined. */
  url: string | undefined;
  /** How many times a call is retried after its first attempt. The default is 4. */
  retries?: number | undefined;
  /** Limits each attempt of a call, and how long `events.follow` waits on a silent connection. The default is 40,000. */
  timeoutMs?: number | undefined;
  /** Sends the requests, in place of the global fetch. */
  fetch?: ((url: string, init: RequestInit) => Promise<Response>) | undefined;
}

export const connectionOptionNames = ["url", "retries", "timeoutMs", "fetch"];

export interface CallOptions {
  /** Cancels the call, which then throws the signal's reason. */
  signal?: AbortSignal | undefined;
  /** Limits all attempts together. It is a time such as `Date.now() + 5000`. */
  deadline?: number | undefined;
}

export interface WriteOptions extends CallOptions {
  /** Replaces the random idempotency key, so that the write happens once even if your program repeats it within 24 hours. */
  idempotencyKey?: string | undefined;
  /** The user of your application for whom the write is made. The event log records this user. */
  actor?: string | undefined;
  /** Makes the change fail with PRECONDITION_FAILED unless the object still has this version. */
  ifMatch?: number | undefined;
}

export const callOptionNames = ["signal", "deadline", "idempotencyKey", "actor", "ifMatch"];

/** Throws for a misspelt option. Ignoring one, such as a guard's `permission`, could let the wrong requests through. */
export function refuseUnknownOptions(options: object, knownNames: readonly string[]): void {
  for (const name of Object.keys(options)) {
    if (!knownNames.includes(name)) {
      throw new TypeError(`${name} is not an option here; the options are ${knownNames.join(", ")}`);
    }
  }
}
