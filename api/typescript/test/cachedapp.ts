// The twin of deploy/testing/cachedapp, whose doc comment describes the interface. deploy/testing/caches runs both.
import { AsyncLocalStorage } from "node:async_hooks";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { type Access, Keyledger, KeyledgerError, type VerifyRequest } from "@keyledger/sdk";
import { guard } from "@keyledger/sdk/express";

type GuardedRequest = IncomingMessage & { keyledger?: Access };

const { KEYLEDGER_URL, KEYLEDGER_ROOT_KEY, CACHE_BYTES, RETRIES } = process.env;
const currentVerify = new AsyncLocalStorage<{ madeRequest: boolean }>();

const kl = new Keyledger({
  url: KEYLEDGER_URL,
  rootKey: KEYLEDGER_ROOT_KEY,
  cache: CACHE_BYTES ? { maxBytes: Number(CACHE_BYTES) } : true,
  retries: RETRIES ? Number(RETRIES) : undefined,
  fetch: (url, init) => {
    const verify = currentVerify.getStore();
    if (verify) verify.madeRequest = true;
    return fetch(url, init);
  },
});
const guarded = guard<GuardedRequest>(kl, { ip: (req) => req.socket.remoteAddress });

async function route(req: GuardedRequest, res: ServerResponse): Promise<unknown> {
  const { pathname, searchParams } = new URL(req.url ?? "", "http://localhost");
  switch (pathname) {
    case "/verify": {
      const body = (await json(req)) as VerifyRequest;
      const verify = { madeRequest: false };
      const verdict = await currentVerify.run(verify, () => kl.keys.verify(body));
      return res.setHeader("Cache-Hit", String(!verify.madeRequest)).end(JSON.stringify(verdict));
    }
    case "/verify-together": {
      const body = (await json(req)) as VerifyRequest;
      const calls = Array.from({ length: Number(searchParams.get("callers")) }, () => kl.keys.verify(body));
      return res.end(JSON.stringify(await Promise.all(calls)));
    }
    case "/guarded":
      return guarded(req, res, () => res.end(JSON.stringify(req.keyledger?.verdict)));
    case "/stats": {
      const { hasLease, ...counts } = kl.cacheStats();
      return res.end(JSON.stringify({ has_lease: hasLease, ...counts }));
    }
    default:
      return res.writeHead(404).end();
  }
}

const server = createServer((req, res) => {
  route(req, res).catch((error) => {
    if (error instanceof KeyledgerError && error.status) res.setHeader("Service-Status", error.status);
    res.writeHead(502).end(String(error));
  });
});
// A test's idle connection must not be closed just as the test reuses it.
server.keepAliveTimeout = 0;
const terminated = once(process, "SIGTERM");
await once(server.listen(0, "127.0.0.1"), "listening");
console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);

// The process then ends by itself, unless the client has left something running.
await terminated;
server.close().closeAllConnections();
await kl.close();
