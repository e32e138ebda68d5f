import { Canceller } from "./canceller.js";
import { noAnswer, parseErrorBody, parseObject, unexpectedResponse } from "./errors.js";
import { EventStreamParser, type StreamMessage } from "./event-stream.js";
import type { Logger } from "./options.js";
import { encodeRequest } from "./request.js";
import { isRetryable, maxRetryDelayMs, retryDelayMs, sleep } from "./retry.js";
import type { Transport } from "./transport.js";
import type { FollowFilter, LogEvent } from "./types.js";

const eventStreamType = "text/event-stream";

/** Holds the state of one `events.follow` loop, which outlives the loop's connections. */
export class Follower {
  readonly #transport: Transport;
  readonly #logger: Logger;
  readonly #signal: AbortSignal;
  /** `after` advances with each event, so a new connection starts where the previous connection stopped. */
  readonly #filter: FollowFilter;
  #hasConnected = false;
  /** Counts the reconnections since the last message was received. */
  #retries = 0;

  constructor(transport: Transport, logger: Logger, filter: FollowFilter, signal: AbortSignal) {
    this.#transport = transport;
    this.#logger = logger;
    this.#filter = { ...filter };
    this.#signal = signal;
  }

  /** Yields the events, and reconnects after temporary failures. It ends only by throwing. */
  async *events(): AsyncGenerator<LogEvent, never> {
    while (true) {
      try {
        yield* this.#readConnection();
      } catch (error) {
        this.#signal.throwIfAborted();
        if (!isRetryable(error)) throw error;
        if (!this.#hasConnected && this.#retries >= this.#transport.retries) throw error;

        // Log once for each outage, and only after the first reconnection has failed too.
        if (this.#hasConnected && this.#retries === 1) {
          this.#logger.warn(`keyledger: the event stream is down, and will resume: ${error.message}`);
        }
        await sleep(Math.min(retryDelayMs(this.#retries, error), maxRetryDelayMs), this.#signal);
        this.#retries++;
      }
    }
  }

  async *#readConnection(): AsyncGenerator<LogEvent, never> {
    const connection = new Canceller(this.#signal);
    try {
      const reader = await this.#withinTimeout(connection, this.#connect(connection.signal));
      this.#hasConnected = true;

      const parser = new EventStreamParser();
      while (true) {
        const read = reader.read().catch((failure) => this.#transport.throwNetworkError(failure, connection.signal));
        const chunk = await this.#withinTimeout(connection, read);
        if (chunk.done) throw noAnswer(this.#transport.url, "the event stream ended");

        for (const message of parser.push(chunk.value)) {
          const event = this.#eventIn(message);
          this.#retries = 0;
          if (!event) continue;

          this.#filter.after = event.position;
          yield event;
          this.#signal.throwIfAborted();
        }
      }
    } finally {
      connection.abort();
      connection.release();
    }
  }

  /** A node sends heartbeats, so a long silence means that the connection is dead. The caller's own time is not counted. */
  async #withinTimeout<T>(connection: Canceller, pending: Promise<T>): Promise<T> {
    connection.startTimer(this.#transport.timeoutMs, this.#transport.timeoutError);
    try {
      return await pending;
    } finally {
      connection.stopTimer();
    }
  }

  async #connect(signal: AbortSignal): Promise<ReadableStreamDefaultReader<Uint8Array>> {
    const request = encodeRequest("GET /v1/events", { query: this.#filter });
    request.headers.Accept = eventStreamType;

    const response = await this.#transport.send(request, signal);
    if (!response.body || !response.headers.get("Content-Type")?.startsWith(eventStreamType)) {
      throw unexpectedResponse(this.#transport.url, "the body is not an event stream");
    }
    return response.body.getReader();
  }

  /** Returns the event in a message, or throws the error in it. It ignores heartbeats and messages of unknown types. */
  #eventIn(message: StreamMessage): LogEvent | undefined {
    const error = message.type === "error" ? parseErrorBody(message.data) : undefined;
    if (error) throw error;
    if (message.type !== "message" || message.data === "") return undefined;

    const event = parseObject<LogEvent>(message.data);
    if (typeof event?.position !== "number") {
      throw unexpectedResponse(this.#transport.url, `the event after position ${this.#filter.after ?? 0} is malformed`);
    }
    return event;
  }
}
