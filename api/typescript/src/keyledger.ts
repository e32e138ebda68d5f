import { Cache, type CacheOptions, type CacheStats } from "./cache/cache.js";
import { type ConnectionOptions, connectionOptionNames, type Logger, refuseUnknownOptions } from "./options.js";
import { Events } from "./resources/events.js";
import { Keys } from "./resources/keys.js";
import { Keyspaces } from "./resources/keyspaces.js";
import { Owners } from "./resources/owners.js";
import { Permissions } from "./resources/permissions.js";
import { Plans } from "./resources/plans.js";
import { Roles } from "./resources/roles.js";
import { RootKeys } from "./resources/root-keys.js";
import { Usage } from "./resources/usage.js";
import { Webhooks } from "./resources/webhooks.js";
import { bearer, Transport } from "./transport.js";

export interface KeyledgerOptions extends ConnectionOptions {
  /** Authenticates every call. Keep it on your server. The constructor throws if it is undefined. */
  rootKey: string | undefined;
  /** The default is the console. */
  logger?: Logger | undefined;
  /**
   * Makes `keys.verify` and the guards answer from this process's memory when they can. A cached verdict is never out of date.
   * The root key needs the permission keys:cache. The cache keeps the process running until you call `close`.
   */
  cache?: boolean | CacheOptions | undefined;
}

/** Lets a guard reach a client's cache, which is not part of the client's interface. */
export const cacheOfClient = new WeakMap<Keyledger, Cache>();

/** Calls one Keyledger service with one root key. */
export class Keyledger {
  readonly keys: Keys;
  readonly rootKeys: RootKeys;
  readonly keyspaces: Keyspaces;
  readonly owners: Owners;
  readonly plans: Plans;
  readonly roles: Roles;
  readonly permissions: Permissions;
  readonly webhooks: Webhooks;
  readonly events: Events;
  readonly usage: Usage;

  readonly #transport: Transport;
  readonly #logger: Logger;
  readonly #cache: Cache | undefined;

  /** Checks the form of the options, but does not wait for the service. */
  constructor(options: KeyledgerOptions) {
    refuseUnknownOptions(options, [...connectionOptionNames, "rootKey", "logger", "cache"]);
    const headers = { Authorization: bearer("rootKey", options.rootKey), "User-Agent": "keyledger-typescript" };
    const transport = new Transport(options, headers);
    this.#transport = transport;
    this.#logger = options.logger ?? console;
    if (options.cache) {
      this.#cache = new Cache(transport, this.#logger, options.cache === true ? {} : options.cache);
      cacheOfClient.set(this, this.#cache);
    }

    this.keys = new Keys(transport, this.#cache);
    this.rootKeys = new RootKeys(transport);
    this.keyspaces = new Keyspaces(transport);
    this.owners = new Owners(transport);
    this.plans = new Plans(transport);
    this.roles = new Roles(transport);
    this.permissions = new Permissions(transport);
    this.webhooks = new Webhooks(transport);
    this.events = new Events(transport, this.#logger);
    this.usage = new Usage(transport);
  }

  get logger(): Logger {
    return this.#logger;
  }

  /** Returns the state of the cache. Without a cache, it has no lease and its counts are 0. */
  cacheStats(): CacheStats {
    return this.#cache?.stats() ?? { hasLease: false, verdicts: 0, bytes: 0, hits: 0 };
  }

  /**
   * Ends the `events.follow` loops, closes the cache, and waits for the calls in progress, such as a settle. Call it before you exit.
   * It rejects only if the cache could not report its last uses. The client still works afterwards, without its cache.
   */
  async close(): Promise<void> {
    this.events.stopFollowing();
    try {
      await this.#cache?.close();
    } finally {
      await this.#transport.waitForCallsInProgress();
    }
  }
}
