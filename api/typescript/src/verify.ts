import { KeyledgerError, unexpectedResponse } from "./errors.js";
import type { CallOptions } from "./options.js";
import { encodeRequest, randomId } from "./request.js";
import { isRetryable } from "./retry.js";
import type { BodyOf, Schemas } from "./routes.js";
import type { Transport } from "./transport.js";
import type { Verdict } from "./types.js";

/** Unlike the public types, these two have the field `cache`. */
type VerifyBody = BodyOf<"POST /v1/keys/verify">;
type VerifyAnswer = Verdict & Pick<Schemas["native.Verdict"], "cache">;

/** Node's codes for a request that was never sent. On other runtimes, every failed request counts as sent. */
const neverSentCodes = ["ECONNREFUSED", "ENOTFOUND", "EAI_AGAIN", "UND_ERR_CONNECT_TIMEOUT"];

/**
 * Asks a node for a verdict, and retries without spending credits again.
 *
 * Every attempt has the same random id in a header. A node whose log has format 1 ignores that header, so
 * the header alone does not make a retry safe. Once an attempt may have spent credits, later attempts therefore
 * also have the id in the body, which a node either honors or refuses. The first attempt leaves the id out of the body,
 * because such a node would refuse every verify, and because an id in the body costs a commit for any key.
 */
export async function verifyOnNode(
  transport: Transport,
  body: VerifyBody,
  options: CallOptions,
): Promise<VerifyAnswer> {
  const retryId = body.spend_id ? undefined : randomId();
  /** The error of the first attempt that may have spent credits. */
  let uncertainError: KeyledgerError | undefined;

  async function attempt(): Promise<VerifyAnswer> {
    const attemptBody = uncertainError && retryId ? { ...body, spend_id: retryId } : body;
    const request = encodeRequest("POST /v1/keys/verify", { body: attemptBody }, options);
    if (retryId) request.headers["Keyledger-Spend-Id"] = retryId;

    try {
      const verdict = await transport.attempt<VerifyAnswer>(request, options);
      if (typeof verdict.code !== "string" || typeof verdict.valid !== "boolean") {
        throw unexpectedResponse(transport.url, "the body is not a verdict");
      }
      return verdict;
    } catch (error) {
      if (isRetryable(error) && mayHaveSpent(error)) uncertainError ??= error;
      throw error;
    }
  }

  try {
    return await transport.retry(options, attempt);
  } catch (error) {
    if (!uncertainError || !(error instanceof KeyledgerError) || mayHaveSpent(error)) throw error;
    if (retryId && refusesSpendId(error)) throw uncertainError;

    // The last error alone would tell the caller that nothing was spent.
    const message = `${uncertainError.message}; then a retry failed: ${error.message}`;
    throw new KeyledgerError(uncertainError.code, message, { ...uncertainError, cause: error });
  }
}

/** Reports whether the error is a temporary failure that can follow the spending of credits, as a lost response can. */
function mayHaveSpent(error: KeyledgerError): boolean {
  if (neverSentCodes.includes(error.networkCode ?? "")) return false;
  // A node checks the root key's own rate limit before it spends anything.
  return error.code !== "RATE_LIMITED" && isRetryable(error);
}

/** A node of an older release does not know spend_id. A newer node answers 409 while its log has format 1. */
function refusesSpendId(error: KeyledgerError): boolean {
  return error.code === "CONFLICT" || (error.code === "INVALID_REQUEST" && error.param === "spend_id");
}
