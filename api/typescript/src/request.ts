import { invalidRequest } from "./errors.js";
import { callOptionNames, refuseUnknownOptions, type WriteOptions } from "./options.js";
import type { BodyOf, PathOf, QueryOf, Route } from "./routes.js";

export interface RouteInput<R extends Route> {
  path?: PathOf<R>;
  query?: QueryOf<R>;
  body?: BodyOf<R>;
}

/** An encoded request, without its credential. It can be sent many times. */
export interface ApiRequest {
  method: string;
  path: string;
  query: URLSearchParams;
  headers: Record<string, string>;
  body: string | null;
}

export function encodeRequest<R extends Route>(route: R, input: RouteInput<R>, options: WriteOptions = {}): ApiRequest {
  const [method = "", pathTemplate = ""] = route.split(" ");
  const request: ApiRequest = {
    method,
    path: encodePath(pathTemplate, input.path ?? {}),
    query: encodeQuery(input.query ?? {}),
    headers: encodeOptions(options),
    body: null,
  };
  if (input.body !== undefined) {
    request.headers["Content-Type"] = "application/json";
    request.body = JSON.stringify(input.body, refuseAccidentalNull);
  }
  return request;
}

/** Returns 128 random bits as text. Unlike crypto.randomUUID, it also works in a page that is served without TLS. */
export function randomId(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

function encodePath(template: string, values: Record<string, unknown>): string {
  return template.replace(/\{(\w+)\}/g, (_, name: string) => {
    const value = values[name];
    // These ids would lead to a different route. Escaping does not help, because fetch also resolves "%2E%2E".
    if (typeof value !== "string" || value === "") throw invalidRequest(name, "must be a string that is not empty");
    if (value === "." || value === "..") throw invalidRequest(name, `must not be "${value}": use the object's id`);
    return encodeURIComponent(value);
  });
}

function encodeQuery(parameters: object): URLSearchParams {
  const query = new URLSearchParams();
  for (const [name, values] of Object.entries(parameters)) {
    // Dropping a filter such as owner_id would return every owner's data.
    if (values === undefined && name !== "owner_id") continue;
    if (Array.isArray(values) && values.length === 0 && name !== "group_by") {
      throw invalidRequest(name, "must not be an empty list");
    }

    for (const value of [values].flat()) {
      if (value === null || value === undefined) throw invalidRequest(name, `must not be ${value}`);
      query.append(name, value instanceof Date ? value.toISOString() : String(value));
    }
  }
  return query;
}

function encodeOptions(options: WriteOptions): Record<string, string> {
  refuseUnknownOptions(options, callOptionNames);

  const headers: Record<string, string> = {};
  if (options.idempotencyKey) headers["Idempotency-Key"] = encodeHeader("idempotencyKey", options.idempotencyKey);
  if (options.actor) headers["Keyledger-Actor"] = encodeHeader("actor", options.actor);
  if (options.ifMatch !== undefined) headers["If-Match"] = encodeHeader("ifMatch", `"${options.ifMatch}"`);
  return headers;
}

/** Encodes the text as UTF-8 with one character for each byte, which is how fetch takes a header. */
function encodeHeader(option: string, text: string): string {
  if (/\p{Cc}/u.test(text)) throw invalidRequest(option, "must not contain control characters");
  if (/^[ -~]*$/.test(text) || runtimeEncodesHeaders()) return text;
  return Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join("");
}

/** Cloudflare Workers encode headers as UTF-8 themselves. A runtime that follows the standard refuses this header. */
function runtimeEncodesHeaders(): boolean {
  try {
    return new Headers({ probe: "\u0100" }).has("probe");
  } catch {
    return false;
  }
}

/** JSON.stringify turns NaN and an invalid Date into null, which the API would read as "unlimited" or "never expires". */
function refuseAccidentalNull(this: Record<string, unknown>, name: string, value: unknown): unknown {
  if (typeof value === "number" && !Number.isFinite(value)) throw invalidRequest(name, `must not be ${value}`);
  if (value === null && this[name] instanceof Date) throw invalidRequest(name, "must not be an invalid Date");
  return value;
}
