import type { Schemas } from "./routes.js";

/** Says why a call failed. A later release of Keyledger may add codes. */
export type ErrorCode =
  | "INVALID_REQUEST"
  | "AUTHENTICATION_FAILED"
  | "PERMISSION_DENIED"
  | "NOT_FOUND"
  | "CONFLICT"
  | "PRECONDITION_FAILED"
  | "TOO_LARGE"
  | "RATE_LIMITED"
  /** Keyledger, or a proxy in front of it, answered with a 5xx status. A write may still have taken effect. */
  | "UNAVAILABLE"
  /** Keyledger could not be reached, or its response was lost. A write may still have taken effect. */
  | "NO_ANSWER"
  /** The response did not come from Keyledger. */
  | "UNEXPECTED_RESPONSE";

type ErrorDetails = Partial<
  Pick<KeyledgerError, "status" | "param" | "quota" | "request_id" | "retryAfterMs" | "networkCode" | "cause">
>;

/** The error of a failed call. */
export class KeyledgerError extends Error {
  override readonly name = "KeyledgerError";
  readonly code: ErrorCode;
  /** The HTTP status, if there was a response. */
  readonly status: number | undefined;
  /** The field at fault, if there is one. */
  readonly param: string | undefined;
  /** The organization's quota that the call would have exceeded, such as "keys". */
  readonly quota: string | undefined;
  /** Identifies the request in the node's log. */
  readonly request_id: string | undefined;
  /** How long the response asked the client to wait before a retry. */
  readonly retryAfterMs: number | undefined;
  /** With NO_ANSWER, the runtime's code for the failure, such as "ECONNREFUSED". */
  readonly networkCode: string | undefined;

  constructor(code: ErrorCode, message: string, details: ErrorDetails = {}) {
    super(message, "cause" in details ? { cause: details.cause } : {});
    this.code = code;
    this.status = details.status;
    this.param = details.param;
    this.quota = details.quota;
    this.request_id = details.request_id;
    this.retryAfterMs = details.retryAfterMs;
    this.networkCode = details.networkCode;
  }
}

/** Returns the error for a request that the client refuses to send. */
export function invalidRequest(param: string, problem: string): KeyledgerError {
  return new KeyledgerError("INVALID_REQUEST", `${param} ${problem}`, { param });
}

export function unexpectedResponse(url: string, problem: string): KeyledgerError {
  return new KeyledgerError("UNEXPECTED_RESPONSE", `${url} did not answer as Keyledger does: ${problem}`);
}

export function noAnswer(url: string, reason: string, networkCode?: string): KeyledgerError {
  return new KeyledgerError("NO_ANSWER", `no answer from ${url}: ${reason}`, { networkCode });
}

/**
 * Converts a failure of fetch. It keeps only a code or a few plain words, because some runtimes
 * put the whole request in their errors, and the caller may have passed a secret as an id.
 */
export function errorFromNetwork(url: string, failure: unknown): KeyledgerError {
  const cause = failure instanceof Error && failure.cause ? failure.cause : failure;
  const { code, message } = Object(cause);
  if (typeof code === "string" && /^[A-Z_]+$/.test(code)) return noAnswer(url, code, code);

  const isPlainWords = typeof message === "string" && /^[a-z .]{1,60}$/i.test(message);
  return noAnswer(url, isPlainWords ? message : "the connection failed");
}

/** Converts a response whose status is not 2xx. */
export async function errorFromResponse(url: string, response: Response): Promise<KeyledgerError> {
  const { status } = response;
  const details = { status, retryAfterMs: parseRetryAfter(response.headers.get("Retry-After")) };
  // If the body cannot be read, the status is enough to describe the error.
  const body = await response.text().catch(() => "");

  const error = parseErrorBody(body, details);
  if (error) return error;

  const code = status >= 500 ? "UNAVAILABLE" : "UNEXPECTED_RESPONSE";
  return new KeyledgerError(code, `${url} answered ${status}, which did not come from Keyledger`, details);
}

/** Reads Keyledger's JSON error format. It returns undefined if the text has any other format. */
export function parseErrorBody(text: string, details: ErrorDetails = {}): KeyledgerError | undefined {
  const error = parseObject<Partial<Schemas["native.Error"]>>(text)?.error;
  if (typeof error?.code !== "string" || error.code === "") return undefined;

  const { code, message, param, quota, request_id } = error;
  return new KeyledgerError(code as ErrorCode, message, { ...details, param: param ?? undefined, quota, request_id });
}

/** Returns undefined unless the text is a JSON object. The parser's own error would quote the text, which can hold a secret. */
export function parseObject<T>(text: string): T | undefined {
  try {
    const value = JSON.parse(text);
    return typeof value === "object" && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Reads a Retry-After header, which holds either seconds or a date. */
function parseRetryAfter(header: string | null): number | undefined {
  if (header === null) return undefined;
  if (/^\d+$/.test(header)) return Number(header) * 1000;

  const date = Date.parse(header);
  return Number.isNaN(date) ? undefined : Math.max(0, date - Date.now());
}
