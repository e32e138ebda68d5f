import { maxOriginBytes } from "../guard/headers.js";
import type { VerifyRequest } from "../types.js";
import { parseAddress } from "./address.js";
import { sha256 } from "./sha256.js";

/** One verify as the cache sees it. */
export interface Query {
  /** The hash of the secret together with the terms that its verdict depends on. The cache holds no secret. */
  hash: string;
  /** The address and the origin are "" if the verify gives none. */
  address: string;
  origin: string;
  cost: number;
}

/**
 * Returns undefined for a verify that only a node can answer, or that a node may refuse.
 * A JavaScript caller can pass anything, so this checks the types too.
 */
export function queryFor(body: VerifyRequest): Query | undefined {
  if (!isRecord(body) || !hasOnlyCacheableFields(body)) return undefined;

  const { ip = "", origin = "" } = body;
  const cost = body.cost ?? 1;
  if (!Number.isSafeInteger(cost) || cost < 0) return undefined;
  if (typeof ip !== "string" || typeof origin !== "string") return undefined;
  if (origin !== "" && (origin.length > maxOriginBytes || beyondPrintableAscii.test(origin))) return undefined;

  const address = ip === "" ? "" : parseAddress(ip);
  const text = textToHash(body);
  if (address === undefined || text === undefined) return undefined;
  return { hash: sha256(text), address, origin, cost };
}

const beyondPrintableAscii = /[^ -~]/;

/** Returns a copy that a caller's later changes do not reach. Otherwise one secret's verdict could be kept under another's hash. */
export function copyRequest(body: VerifyRequest): VerifyRequest {
  const copy = { ...body };
  if (body.rate_limits) copy.rate_limits = body.rate_limits.map((limit) => ({ ...limit }));
  if (body.tags) copy.tags = { ...body.tags };
  return copy;
}

/** A misspelt field, such as `permission`, must get the node's error and not a cached verdict. */
function hasOnlyCacheableFields(body: VerifyRequest): boolean {
  for (const name in body) {
    switch (name) {
      case "key":
      case "keyspace_id":
      case "permissions":
      case "rate_limits":
      case "tags":
      case "cost":
      case "ip":
      case "origin":
        break;
      case "spend_id":
        if (body.spend_id !== undefined && body.spend_id !== null) return false;
        break;
      default:
        return false;
    }
  }
  return true;
}

/** Includes the tags, because a node checks them, and puts them in the verdict's ticket. */
function textToHash(body: VerifyRequest): string | undefined {
  const { key, keyspace_id = "", permissions = "", rate_limits, tags } = body;
  if (typeof key !== "string" || typeof keyspace_id !== "string" || typeof permissions !== "string") return undefined;

  const limitsText = rate_limits === undefined ? "" : textOfLimits(rate_limits);
  const tagsText = tags === undefined ? "" : textOfTags(tags);
  if (limitsText === undefined || tagsText === undefined) return undefined;
  return withLength(key) + withLength(keyspace_id) + withLength(permissions) + withLength(limitsText) + tagsText;
}

function textOfLimits(limits: VerifyRequest["rate_limits"]): string | undefined {
  if (!Array.isArray(limits)) return undefined;

  let text = "";
  for (const limit of limits) {
    if (!isRecord(limit) || Object.keys(limit).some((name) => name !== "name" && name !== "cost")) return undefined;
    const cost = limit.cost ?? 1;
    if (typeof limit.name !== "string" || typeof cost !== "number") return undefined;
    text += withLength(limit.name) + withLength(String(cost));
  }
  return text;
}

function textOfTags(tags: VerifyRequest["tags"]): string | undefined {
  if (!isRecord(tags)) return undefined;

  let text = "";
  for (const name of Object.keys(tags).sort()) {
    const value = tags[name];
    // JSON leaves out a tag that is undefined.
    if (value === undefined) continue;
    if (typeof value !== "string") return undefined;
    text += withLength(name) + withLength(value);
  }
  return text;
}

/** Puts the length first, so that no two lists of texts give the same result. */
function withLength(text: string): string {
  return text === "" ? ":" : `${text.length}:${text}`;
}

/** Accepts only a plain object, because JSON would leave out the inherited fields of any other. */
function isRecord<T>(value: T): value is T & object {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  // The last test accepts a plain object of another realm, such as a test runner's sandbox.
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}
