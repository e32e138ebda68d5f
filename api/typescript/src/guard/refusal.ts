import type { InvalidVerdict } from "../types.js";

/** The response with which a guard answers a request that may not pass. */
export interface Refusal {
  status: 401 | 403 | 429 | 503;
  headers: Record<string, string>;
  body: string;
}

export const unavailable = refusal(503, "UNAVAILABLE", "the API key could not be checked: try again", {
  "Retry-After": "1",
});

export function unauthorized(code: string): Refusal {
  const message = "a valid API key is required, in Authorization: Bearer or X-Api-Key";
  return refusal(401, code, message, { "WWW-Authenticate": "Bearer" });
}

export function refusalFor(verdict: InvalidVerdict): Refusal {
  switch (verdict.code) {
    case "FORBIDDEN":
    case "INSUFFICIENT_PERMISSIONS":
      return refusal(403, verdict.code, forbiddenMessage(verdict));
    case "RATE_LIMITED":
      return refusal(429, verdict.code, "the API key is over its rate limit", {
        "Retry-After": String(secondsUntilReset(verdict)),
      });
    case "USAGE_EXCEEDED":
      return refusal(429, verdict.code, outOfCreditsMessage(verdict));
    default:
      return unauthorized(verdict.code);
  }
}

function refusal(status: Refusal["status"], code: string, message: string, headers: Refusal["headers"] = {}): Refusal {
  return {
    status,
    headers: { "Content-Type": "application/json", ...headers },
    body: JSON.stringify({ error: { code, message } }),
  };
}

function forbiddenMessage(verdict: InvalidVerdict): string {
  switch (verdict.reason) {
    case "ip":
      return "the API key may not be used from this address";
    case "origin":
      return "the API key may not be used from this origin";
    default:
      return "the API key may not do this";
  }
}

/** Blames the lower of the two balances, which is certain not to cover the cost. */
function outOfCreditsMessage(verdict: InvalidVerdict): string {
  const keyBalance = verdict.credits_remaining ?? Infinity;
  const ownerBalance = verdict.owner_credits_remaining ?? Infinity;
  if (ownerBalance !== Infinity && ownerBalance <= keyBalance) return "the owner of the API key is out of credits";
  return "the API key is out of credits";
}

/** Returns how long it takes until every exceeded limit has reset. The result is at least 1. */
function secondsUntilReset(verdict: InvalidVerdict): number {
  const exceeded = verdict.rate_limits.filter((limit) => limit.exceeded);
  return Math.max(1, ...exceeded.map((limit) => Math.ceil((Date.parse(limit.reset_at) - Date.now()) / 1000)));
}
