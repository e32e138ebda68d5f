import { Canceller } from "./canceller.js";
import { errorFromNetwork, errorFromResponse, noAnswer, parseObject, unexpectedResponse } from "./errors.js";
import type { CallOptions, ConnectionOptions, WriteOptions } from "./options.js";
import { type ApiRequest, encodeRequest, type RouteInput, randomId } from "./request.js";
import { withRetries } from "./retry.js";
import type { ResultOf, Route } from "./routes.js";

const defaultRetries = 4;
const defaultTimeoutMs = 40_000;
/** A timer with a longer delay fires at once. */
const maxTimeoutMs = 2 ** 31 - 1;

/** Sends requests to one Keyledger service with one credential. */
export class Transport {
  readonly url: string;
  readonly retries: number;
  readonly timeoutMs: number;
  readonly #fetch: ConnectionOptions["fetch"];
  /** These hold the credential. The field is private, so that printing a client does not reveal it. */
  readonly #headers: Record<string, string>;
  readonly #callsInProgress = new Set<Promise<unknown>>();

  constructor(options: ConnectionOptions, headers: Record<string, string>) {
    this.url = normalizeUrl(options.url);
    this.retries = options.retries ?? defaultRetries;
    this.timeoutMs = options.timeoutMs ?? defaultTimeoutMs;
    this.#fetch = options.fetch;
    this.#headers = headers;

    if (!Number.isInteger(this.retries) || this.retries < 0) {
      throw new TypeError("retries must be a whole number, and 0 or more");
    }
    if (!(this.timeoutMs > 0 && this.timeoutMs <= maxTimeoutMs)) {
      throw new TypeError(`timeoutMs must be more than 0, and at most ${maxTimeoutMs}`);
    }
  }

  /** Makes a call that is safe to repeat as it is, such as a read or a settle. */
  async call<R extends Route>(route: R, input: RouteInput<R>, options: WriteOptions = {}): Promise<ResultOf<R>> {
    return this.callEncoded(encodeRequest(route, input, options), options);
  }

  callEncoded<T>(request: ApiRequest, options: CallOptions): Promise<T> {
    return this.retry(options, () => this.attempt<T>(request, options));
  }

  /** Makes a write. All of its attempts have the same idempotency key, so it takes effect only once. */
  write<R extends Route>(route: R, input: RouteInput<R>, options: WriteOptions = {}): Promise<ResultOf<R>> {
    return this.call(route, input, { ...options, idempotencyKey: options.idempotencyKey || randomId() });
  }

  /** Repeats `attempt` after each temporary failure. */
  retry<T>(options: CallOptions, attempt: () => Promise<T>): Promise<T> {
    return this.track(withRetries(this.retries, options, attempt));
  }

  /** Counts a call as in progress until it ends. */
  async track<T>(call: Promise<T>): Promise<T> {
    this.#callsInProgress.add(call);
    try {
      return await call;
    } finally {
      this.#callsInProgress.delete(call);
    }
  }

  async waitForCallsInProgress(): Promise<void> {
    await Promise.allSettled(this.#callsInProgress);
  }

  /** Sends the request once, within the timeout, and decodes the response. */
  async attempt<T>(request: ApiRequest, options: CallOptions): Promise<T> {
    const untilDeadlineMs = options.deadline === undefined ? Infinity : Math.max(0, options.deadline - Date.now());
    const canceller = new Canceller(options.signal);
    canceller.startTimer(Math.min(this.timeoutMs, untilDeadlineMs), this.timeoutError);
    try {
      const response = await this.send(request, canceller.signal);
      const text = await response.text().catch((failure) => this.throwNetworkError(failure, canceller.signal));
      const result = parseObject<T>(text);
      if (result === undefined) throw unexpectedResponse(this.url, "the body is not a JSON object");
      return result;
    } finally {
      canceller.release();
    }
  }

  /** Sends the request once. It returns a response only for a 2xx status. */
  async send(request: ApiRequest, signal: AbortSignal): Promise<Response> {
    const query = request.query.toString();
    const sendRequest = this.#fetch ?? fetch;
    const response = await sendRequest(this.url + request.path + (query ? `?${query}` : ""), {
      method: request.method,
      headers: { ...this.#headers, ...request.headers },
      body: request.body,
      // Following a redirect could send the credential, or a customer's secret, to another host.
      redirect: "manual",
      signal,
    }).catch((failure) => this.throwNetworkError(failure, signal));

    if (!response.ok) throw await errorFromResponse(this.url, response);
    return response;
  }

  readonly timeoutError = (): Error => noAnswer(this.url, "the time limit was reached");

  /** Throws the signal's reason if the request was aborted, and otherwise NO_ANSWER. */
  throwNetworkError(failure: unknown, signal: AbortSignal): never {
    signal.throwIfAborted();
    throw errorFromNetwork(this.url, failure);
  }
}

/** Returns the value of the Authorization header. `option` names the credential in the error, which never quotes it. */
export function bearer(option: string, credential: string | undefined): string {
  if (typeof credential !== "string" || !/^[!-~]+$/.test(credential)) {
    throw new TypeError(`${option} must be printable ASCII with no spaces, and not empty`);
  }
  return `Bearer ${credential}`;
}

/** Returns the URL without a trailing slash. Its error never quotes the URL, which could be a misplaced secret. */
function normalizeUrl(text = ""): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const isHttp = url?.protocol === "http:" || url?.protocol === "https:";
  if (!isHttp || url.username || url.password || /[?#]/.test(text)) {
    throw new TypeError("url must look like https://keys.example.com");
  }
  return url.href.replace(/\/+$/, "");
}
