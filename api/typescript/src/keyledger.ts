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
}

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

  /** Checks the form of the options, but does not contact the service. */
  constructor(options: KeyledgerOptions) {
    refuseUnknownOptions(options, [...connectionOptionNames, "rootKey", "logger"]);
    const headers = { Authorization: bearer("rootKey", options.rootKey), "User-Agent": "keyledger-typescript" };
    const transport = new Transport(options, headers);
    this.#transport = transport;
    this.#logger = options.logger ?? console;

    this.keys = new Keys(transport);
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

  /** Ends the `events.follow` loops, and waits for the calls in progress, such as a settle. Call it before you exit. */
  async close(): Promise<void> {
    this.events.stopFollowing();
    await this.#transport.waitForCallsInProgress();
  }
}
