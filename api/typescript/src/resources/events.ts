import { Canceller } from "../canceller.js";
import { Follower } from "../follow.js";
import { type List, list } from "../list.js";
import { type CallOptions, type Logger, refuseUnknownOptions } from "../options.js";
import type { Transport } from "../transport.js";
import type { EventFilter, FollowFilter, LogEvent } from "../types.js";

/** The reason with which `stopFollowing` aborts a loop. */
const stopped = Symbol("stopped");

/** Reads the lifecycle log, or with `log: "usage"` the usage log. */
export class Events {
  readonly #transport: Transport;
  readonly #logger: Logger;
  readonly #loops = new Set<Canceller>();

  constructor(transport: Transport, logger: Logger) {
    this.#transport = transport;
    this.#logger = logger;
  }

  /** Lists the matching events, oldest first, up to the end of the log. */
  list(filter?: EventFilter, options?: CallOptions): List<LogEvent> {
    return list(this.#transport, "GET /v1/events", filter, options);
  }

  /** Lists the matching events, newest first. */
  listBackward(filter: Omit<EventFilter, "after"> = {}, options?: CallOptions): List<LogEvent> {
    return this.list({ ...filter, before: filter.before ?? Number.MAX_SAFE_INTEGER }, options);
  }

  /**
   * Yields the matching events after the position `after`, and then new events as they happen, each once and in order.
   * After its first connection, it reconnects through any outage. It throws if the signal aborts, if
   * the first connection fails after all retries, or if Keyledger refuses the request.
   */
  async *follow(filter: FollowFilter = {}, options: Pick<CallOptions, "signal"> = {}): AsyncGenerator<LogEvent, void> {
    refuseUnknownOptions(options, ["signal"]);
    const loop = new Canceller(options.signal);
    this.#loops.add(loop);
    try {
      yield* new Follower(this.#transport, this.#logger, filter, loop.signal).events();
    } catch (error) {
      if (error !== stopped) throw error;
    } finally {
      this.#loops.delete(loop);
      loop.release();
    }
  }

  /** Ends every `follow` loop without an error. */
  stopFollowing(): void {
    for (const loop of this.#loops) loop.abort(stopped);
  }
}
