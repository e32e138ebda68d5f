import { type Access, Guard, type GuardOptions } from "./guard/guard.js";
import type { Keyledger } from "./keyledger.js";

export type { Access, GuardOptions };

/**
 * Wraps a fetch handler, so that the API key of each request is verified first. If the key is valid, the handler gets
 * the request, the verdict and then the runtime's other arguments. Any other request gets a 401, 403, 429 or 503.
 * A function in the options gets those other arguments too, and must declare their types.
 */
export function guard<Rest extends unknown[] = []>(
  client: Keyledger,
  options: GuardOptions<[request: Request, ...rest: never[]]>,
  handler: (request: Request, access: Access, ...rest: Rest) => Response | Promise<Response>,
): (request: Request, ...rest: Rest) => Promise<Response> {
  const core = new Guard(client, options, ([request], name) => request.headers.get(name));

  return async (request, ...rest) => {
    const outcome = await core.check([request, ...(rest as unknown as never[])]);
    if ("status" in outcome) return new Response(outcome.body, { status: outcome.status, headers: outcome.headers });
    return handler(request, outcome, ...rest);
  };
}
