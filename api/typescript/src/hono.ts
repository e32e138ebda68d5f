import type { Context, MiddlewareHandler } from "hono";
import { type Access, Guard, type GuardOptions } from "./guard/guard.js";
import type { Keyledger } from "./keyledger.js";

export type { Access, GuardOptions };

/** Pass this to `new Hono<KeyledgerEnv>()` if you add the guard with `app.use`. */
export interface KeyledgerEnv {
  Variables: { keyledger: Access };
}

/**
 * Returns Hono middleware that verifies the API key of each request. If the key is valid, the next handler finds
 * the verdict in `c.var.keyledger`. The middleware answers any other request itself, with 401, 403, 429 or 503.
 */
export function guard(client: Keyledger, options: GuardOptions<[c: Context]> = {}): MiddlewareHandler<KeyledgerEnv> {
  const core = new Guard(client, options, ([c], name) => c.req.header(name));

  return async (c, next) => {
    const outcome = await core.check([c]);
    if ("status" in outcome) return c.body(outcome.body, outcome.status, outcome.headers);

    c.set("keyledger", outcome);
    return next();
  };
}
