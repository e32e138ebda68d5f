import { after, hasPassed, type Instant, msBetween } from "./clock.js";
import type { BlockAnswer } from "./protocol.js";

export const blockCheckIntervalMs = 250;
/** A block that is in use is exchanged for the next one this long before it ends, unless its whole lifetime is short. */
const renewalLeadMs = 2 * blockCheckIntervalMs;
const minLifetimeForRenewalMs = 2 * renewalLeadMs;

/** A rate is measured over at least this fraction of a block's lifetime, so that a short burst does not get a huge block. */
const minRatePeriodDivisor = 20;
const maxUsesPerMinute = 1_000_000_000;

/** A number of uses that a node has charged to a verdict's rate limits in advance. */
export class Block {
  uses: number;
  taken = 0;
  /** Counts the verifies since the start, including those that the block could not serve. */
  demand = 0;
  readonly chargedAt: number;
  /** The state of each rate limit before the block was charged to it. */
  readonly limits: BlockAnswer["rate_limits"];
  readonly end: Instant;
  readonly #lifetimeMs: number;

  constructor(answer: BlockAnswer, requestStart: Instant) {
    this.uses = answer.uses;
    this.chargedAt = answer.charged_at;
    this.limits = answer.rate_limits;
    this.end = after(requestStart, answer.lifetime_ms);
    this.#lifetimeMs = answer.lifetime_ms;
  }

  hasUse(now: Instant): boolean {
    return this.taken < this.uses && !hasPassed(this.end, now);
  }

  take(): void {
    this.taken++;
    this.demand++;
  }

  /** Stops the use of the block, and returns how many uses it had left. */
  stop(): number {
    const unused = this.uses - this.taken;
    this.uses = this.taken;
    return unused;
  }

  /** Rounds up. With a long lease, the rate of a new verdict would otherwise be 0, which never gets any uses. */
  usesPerMinute(now: Instant): number {
    const ageMs = this.#lifetimeMs - msBetween(now, this.end);
    const periodMs = Math.max(ageMs, this.#lifetimeMs / minRatePeriodDivisor, 1);
    return Math.ceil(Math.min((this.demand * 60_000) / periodMs, maxUsesPerMinute));
  }

  isDueForRenewal(now: Instant): boolean {
    return this.#lifetimeMs >= minLifetimeForRenewalMs && this.taken > 0 && msBetween(now, this.end) <= renewalLeadMs;
  }
}
