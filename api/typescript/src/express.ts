import { type Access, Guard, type GuardOptions, type Outcome } from "./guard/guard.js";
import type { Keyledger } from "./keyledger.js";

export type { Access, GuardOptions };

declare global {
  namespace Express {
    interface Request {
      /** The verdict and `settle`. It is set only behind Keyledger's guard. */
      keyledger: Access;
    }
  }
}

/** The part of Express's request that the guard needs. Express's own types would bring Node's into this package. */
export interface ExpressRequest {
  headers: Record<string, string | string[] | undefined>;
  ip?: string | undefined;
  keyledger?: Access;
}

export interface ExpressResponse {
  writeHead(status: number, headers: Record<string, string>): unknown;
  end(body: string): unknown;
}

/**
 * Returns Express middleware that verifies the API key of each request. If the key is valid, the next handler
 * finds the verdict in `req.keyledger`. The middleware answers any other request itself, with 401, 403, 429 or 503.
 */
export function guard<Req extends ExpressRequest = ExpressRequest>(
  client: Keyledger,
  options: GuardOptions<[req: Req]> = {},
): (req: Req, res: ExpressResponse, next: (error?: unknown) => void) => void {
  const core = new Guard(client, options, ([req], name) => req.headers[name]?.toString());

  function refuseOrContinue(outcome: Outcome, req: Req, res: ExpressResponse, next: () => void): void {
    if ("status" in outcome) {
      res.writeHead(outcome.status, outcome.headers);
      res.end(outcome.body);
      return;
    }
    req.keyledger = outcome;
    next();
  }

  return (req, res, next) => {
    try {
      const outcome = core.check([req]);
      // instanceof would miss the promise in an application that has replaced the global Promise.
      if ("then" in outcome) {
        // Express 4 ignores a rejected promise, so the error is passed on here.
        outcome.then((awaited) => refuseOrContinue(awaited, req, res, next)).catch((thrown) => next(asError(thrown)));
        return;
      }
      refuseOrContinue(outcome, req, res, next);
    } catch (thrown) {
      next(asError(thrown));
    }
  };
}

/** Express would let the request through if next() got undefined or "route". */
function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error("an option of the guard failed", { cause: thrown });
}
