// The part of a guard that is the same in every framework.
import type { Cache } from "../cache/cache.js";
import type { LazyVerdict } from "../cache/entry.js";
import { KeyledgerError } from "../errors.js";
import { cacheOfClient, type Keyledger } from "../keyledger.js";
import { refuseUnknownOptions } from "../options.js";
import { randomId } from "../request.js";
import type { Settlement, SettleRequest, ValidVerdict, Verdict, VerifyRequest } from "../types.js";
import { originIn, secretsIn } from "./headers.js";
import { type Refusal, refusalFor, unauthorized, unavailable } from "./refusal.js";

/** The longest that a customer's request waits for its verdict. */
const guardTimeoutMs = 10_000;

type Tags = Record<string, string>;

type FinalCost = Pick<SettleRequest, "cost" | "tags">;

/** Says what a guard requires of a key, and what a request costs. `Args` are the framework's arguments for a request. */
export interface GuardOptions<Args extends unknown[]>
  extends Pick<VerifyRequest, "keyspace_id" | "permissions" | "rate_limits"> {
  /** The credits to spend, which are 1 by default. With `settle`, this is the estimate. */
  cost?: number | ((...args: Args) => number | Promise<number>);
  /** Up to 10 short texts by which usage can be grouped. They are published, and cannot be erased. */
  tags?: Tags | ((...args: Args) => Tags | Promise<Tags>);
  /**
   * Returns the customer's address. Without an address, a key with allowed_ips is refused.
   * Never return a value that the customer could have written, such as the first entry of X-Forwarded-For.
   */
  ip?: (...args: Args) => string | null | undefined;
  /** Gives each request its own spend id, so that the handler can settle. Each verify then writes to the database. */
  settle?: boolean;
}

const guardOptionNames = ["keyspace_id", "permissions", "rate_limits", "cost", "tags", "ip", "settle"];

/** What a guard gives the handler of a request whose key is valid. */
export interface Access {
  /** This is a getter, so `{ ...access }` and structuredClone omit it. */
  readonly verdict: ValidVerdict;
  /** With the option `settle`, the id of this request's charge. Another process can pass it to `keys.settle`. */
  spend_id: string | undefined;
  /**
   * Replaces the estimate with the final cost. It needs the option `settle`. The work is already done, so
   * a failure does not reject: it is logged, the result is undefined, and the estimate stands.
   */
  settle(final: FinalCost): Promise<Settlement | undefined>;
}

/** An Access that copies a cached verdict only if the handler reads it. */
class LazyAccess implements Access {
  readonly spend_id: string | undefined;
  readonly settle: Access["settle"];
  readonly #getVerdict: LazyVerdict;
  #verdict: ValidVerdict | undefined;

  constructor(getVerdict: LazyVerdict, spendId: string | undefined, settle: Access["settle"]) {
    this.#getVerdict = getVerdict;
    this.spend_id = spendId;
    this.settle = settle;
  }

  get verdict(): ValidVerdict {
    this.#verdict ??= this.#getVerdict();
    return this.#verdict;
  }

  toJSON(): Pick<Access, "verdict" | "spend_id"> {
    return { verdict: this.verdict, spend_id: this.spend_id };
  }
}

export type Outcome = Access | Refusal;

/** Returns one header of a request, by its name in lower case. */
type HeaderReader<Args extends unknown[]> = (args: Args, name: string) => string | null | undefined;

/** Decides whether requests may pass. Each middleware has one, and translates between it and a framework. */
export class Guard<Args extends unknown[]> {
  readonly #client: Keyledger;
  readonly #cache: Cache | undefined;
  readonly #options: GuardOptions<Args>;
  readonly #header: HeaderReader<Args>;

  constructor(client: Keyledger, options: GuardOptions<Args>, header: HeaderReader<Args>) {
    refuseUnknownOptions(options, guardOptionNames);
    for (const name of ["permissions", "keyspace_id"] as const) {
      // An unset variable must not turn into a guard that requires nothing.
      if (name in options && !options[name]?.trim())
        throw new TypeError(`${name} must be left out, or must not be empty`);
    }
    if (options.ip !== undefined && typeof options.ip !== "function") {
      throw new TypeError("ip must be a function that returns the customer's address");
    }
    this.#client = client;
    this.#cache = cacheOfClient.get(client);
    this.#options = { ...options };
    this.#header = header;
  }

  /**
   * Verifies the key of one request. It fails only if a function in the options does.
   * It returns a promise only if it has to ask a node, or if `cost` or `tags` is a function.
   */
  check(args: Args): Outcome | Promise<Outcome> {
    const secrets = secretsIn(this.#header(args, "authorization"), this.#header(args, "x-api-key"));
    if (secrets.length === 0) return unauthorized("NOT_FOUND");

    const { cost, tags } = this.#options;
    if (typeof cost === "function" || typeof tags === "function")
      return this.#resolveCostAndTagsThenCheck(args, secrets);
    return this.#checkWith(args, secrets, cost, tags);
  }

  async #resolveCostAndTagsThenCheck(args: Args, secrets: string[]): Promise<Outcome> {
    const { cost, tags } = this.#options;
    const requestCost = typeof cost === "function" ? await cost(...args) : cost;
    const requestTags = typeof tags === "function" ? await tags(...args) : tags;
    return this.#checkWith(args, secrets, requestCost, requestTags);
  }

  #checkWith(
    args: Args,
    secrets: string[],
    cost: number | undefined,
    tags: Tags | undefined,
  ): Outcome | Promise<Outcome> {
    const { ip, settle, keyspace_id, permissions, rate_limits } = this.#options;
    const request: GuardedRequest = {
      key: secrets[0],
      keyspace_id,
      permissions,
      rate_limits,
      cost,
      tags,
      ip: ip?.(...args) || undefined,
      origin: originIn(this.#header(args, "origin")),
      spend_id: settle ? randomId() : undefined,
    };

    const cached = this.#cache?.find(request as VerifyRequest);
    return cached ? new LazyAccess(cached, undefined, refuseToSettle) : this.#checkOnNode(secrets, request);
  }

  async #checkOnNode(secrets: string[], request: GuardedRequest): Promise<Outcome> {
    let verdict: Verdict | undefined;
    try {
      const deadline = Date.now() + guardTimeoutMs;
      for (const key of secrets) {
        verdict = await this.#verify({ ...request, key }, deadline);
        if (verdict.code !== "NOT_FOUND") break;
      }
    } catch (error) {
      this.#client.logger.error(`keyledger: a key could not be verified: ${error}`);
      return unavailable;
    }

    if (!verdict) return unauthorized("NOT_FOUND");
    return verdict.valid ? this.#accessFor(verdict, request.spend_id ?? undefined) : refusalFor(verdict);
  }

  /**
   * Repeats the verify without an address or an origin that the node refuses, because it is malformed or the
   * node is too old to know the field. That lets no restricted key through: such a key is refused without the field.
   */
  async #verify(request: GuardedRequest, deadline: number): Promise<Verdict> {
    try {
      return await this.#client.keys.verify(request as VerifyRequest, { deadline });
    } catch (error) {
      const field = error instanceof KeyledgerError ? error.param : undefined;
      if ((field !== "ip" && field !== "origin") || request[field] === undefined) throw error;
      return this.#verify({ ...request, [field]: undefined }, deadline);
    }
  }

  #accessFor(verdict: ValidVerdict, spend_id: string | undefined): Access {
    if (spend_id === undefined) return new LazyAccess(() => verdict, spend_id, refuseToSettle);
    const settle = (final: FinalCost) => this.#settle({ ...final, key_id: verdict.key_id, spend_id });
    return new LazyAccess(() => verdict, spend_id, settle);
  }

  async #settle(request: SettleRequest): Promise<Settlement | undefined> {
    try {
      return await this.#client.keys.settle(request);
    } catch (error) {
      const charge = `key_id=${request.key_id} spend_id=${request.spend_id} cost=${request.cost}`;
      this.#client.logger.error(`keyledger: a charge could not be settled (${charge}): ${error}`);
      return undefined;
    }
  }
}

/** A verify in which every field is present, so that all requests have one shape. JSON omits those that are undefined. */
type GuardedRequest = { [Field in keyof Required<VerifyRequest>]: VerifyRequest[Field] | undefined };

function refuseToSettle(): never {
  throw new TypeError("to settle, give the guard the option settle: true");
}
