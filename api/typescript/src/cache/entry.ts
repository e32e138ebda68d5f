import type { ValidVerdict } from "../types.js";
import { Block } from "./block.js";
import { after, hasPassed, type Instant, readClocks } from "./clock.js";
import type { Terms } from "./protocol.js";
import type { Query } from "./query.js";
import { Tally } from "./tally.js";

/** About what an entry takes apart from its texts. It includes its addresses and its places in the maps. */
const entryOverheadBytes = 1_900;
/** What a text in a list takes apart from its characters. */
const textOverheadBytes = 24;
const limitOverheadBytes = 500;
/** How many addresses, and how many origins, a restricted key's entry remembers as allowed. */
const maxAllowedValues = 64;

/** Returns a verdict that the caller may modify. Copying a verdict is a large part of a hit's work, and not every caller needs it. */
export type LazyVerdict = () => ValidVerdict;

/** A valid verdict, with the uses that the cache has not reported yet. */
export class Entry {
  readonly hash: string;
  readonly ticket: string;
  /** The ids by which an invalidation can name the entry: its key's, and its owner's if it has one. */
  readonly subjects: readonly string[];
  readonly bytes: number;

  readonly receivedAt = readClocks();
  readonly expiresAt: Instant;
  /** These two count from receivedAt. nextHourMs is Infinity once the next hour of usage has begun. */
  lastUsedMs = 0;
  nextHourMs: number;

  /** It is undefined if the verify is charged to no rate limit. */
  block: Block | undefined;
  readonly tally = new Tally();

  /** No caller ever gets this object. Its meta is in #metaJson, because parsing is the quickest way to make a deep copy. */
  readonly #verdict: ValidVerdict;
  readonly #metaJson: string | undefined;
  /** These hold values that a node has accepted. Each is undefined if the key has no such restriction. */
  readonly #allowedIps: string[] | undefined;
  readonly #allowedOrigins: string[] | undefined;

  /** `previous` is the entry that this one replaces. */
  constructor(query: Query, verdict: ValidVerdict, terms: Terms, requestStart: Instant, previous: Entry | undefined) {
    this.hash = query.hash;
    this.ticket = terms.ticket;
    this.subjects = terms.owner ? [verdict.key_id, terms.owner] : [verdict.key_id];
    this.expiresAt = after(requestStart, terms.lifetime_ms);
    this.nextHourMs = terms.hour_left_ms;
    this.block = terms.block ? new Block(terms.block, requestStart) : undefined;
    this.#verdict = JSON.parse(JSON.stringify({ ...verdict, meta: null }));
    this.#metaJson = verdict.meta === null ? undefined : JSON.stringify(verdict.meta);

    // The previous values still hold. If the key has changed since, the invalidation is on its way and drops this entry too.
    const isSameKey = previous !== undefined && previous.#verdict.key_id === verdict.key_id;
    if (terms.varies_by_ip) {
      this.#allowedIps = withValue(isSameKey ? previous.#allowedIps : [], query.address);
    }
    if (terms.varies_by_origin) {
      this.#allowedOrigins = withValue(isSameKey ? previous.#allowedOrigins : [], query.origin);
    }
    this.bytes = this.#size();
  }

  canAnswer(query: Query, now: Instant): boolean {
    if (hasPassed(this.expiresAt, now)) return false;
    if (this.#allowedIps && !this.#allowedIps.includes(query.address)) return false;
    if (this.#allowedOrigins && !this.#allowedOrigins.includes(query.origin)) return false;
    return this.block === undefined || this.block.hasUse(now);
  }

  /** Call this right after a use has been taken from the block, so that the verdict's rate limits reflect that use. */
  lazyVerdict(): LazyVerdict {
    const limits = this.block?.limits;
    const taken = this.block?.taken ?? 0;
    return () => {
      const verdict = { ...this.#verdict };
      verdict.roles = verdict.roles.slice();
      verdict.permissions = verdict.permissions.slice();
      verdict.rate_limits = limits ? limitsAfterUses(verdict.rate_limits, limits, taken) : [];
      if (this.#metaJson !== undefined) verdict.meta = JSON.parse(this.#metaJson);
      return verdict;
    };
  }

  #size(): number {
    const { owner_id, plan, name, roles, permissions, rate_limits } = this.#verdict;
    const texts = [this.ticket, owner_id, plan, name, this.#metaJson, roles, permissions];
    let bytes = entryOverheadBytes;
    for (const text of [...texts, this.#allowedIps, this.#allowedOrigins].flat()) {
      if (text) bytes += sizeOfText(text);
    }
    for (const limit of rate_limits) bytes += limitOverheadBytes + sizeOfText(limit.name);
    return bytes;
  }
}

function limitsAfterUses(
  limits: ValidVerdict["rate_limits"],
  limitsBefore: Block["limits"],
  uses: number,
): ValidVerdict["rate_limits"] {
  return limits.map((limit, index) => {
    const copy = { ...limit };
    const before = limitsBefore[index];
    if (before) {
      copy.remaining = before.remaining - uses * before.cost;
      copy.reset_at = before.reset_at;
    }
    return copy;
  });
}

/** Returns a list that ends with the value, and that has the newest of the other values. */
function withValue(values: string[] | undefined, value: string): string[] {
  const others = values?.filter((other) => other !== value) ?? [];
  return [...others, value].slice(-maxAllowedValues);
}

/** An engine stores a text in one byte for each character if it can, and otherwise in two. */
function sizeOfText(text: string): number {
  return textOverheadBytes + text.length * (/[\u0100-\uffff]/.test(text) ? 2 : 1);
}
