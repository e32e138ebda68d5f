import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type RequestListener, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import type { TestContext } from "node:test";
import { setTimeout } from "node:timers/promises";
import { type ErrorCode, Keyledger, KeyledgerError, type KeyledgerOptions, type VerifyRequest } from "@keyledger/sdk";

export const url = process.env.KEYLEDGER_URL ?? assert.fail("run these tests with: go test ./api/typescript");
export const rootKey = process.env.KEYLEDGER_ROOT_KEY ?? assert.fail("KEYLEDGER_ROOT_KEY is not set");

/** Returns a client, and the lines that it has logged. */
export function connect(options: Partial<KeyledgerOptions> = {}) {
  const logged: string[] = [];
  const log = (line: string) => logged.push(line);
  return { client: new Keyledger({ url, rootKey, logger: { warn: log, error: log }, ...options }), logged };
}

export const kl = connect().client;

/** Returns a client whose cache has a lease. The client is closed when the test ends. */
export async function connectWithCache(t: TestContext, options: Partial<KeyledgerOptions> = {}) {
  const connection = connect({ cache: true, ...options });
  t.after(() => connection.client.close());
  while (!connection.client.cacheStats().hasLease) await setTimeout(5);
  return connection;
}

/** Repeats a verify until the cache answers it, and returns that verdict. */
export async function verifyUntilHit(client: Keyledger, body: VerifyRequest) {
  const { hits } = client.cacheStats();
  for (let attempts = 0; attempts < 100; attempts++) {
    const verdict = await client.keys.verify(body);
    if (client.cacheStats().hits > hits) return verdict;
  }
  return assert.fail("the cache never answered");
}

export function unique(prefix: string): string {
  return `${prefix}_${crypto.randomUUID()}`;
}

export async function balanceOf(keyId: string): Promise<number | null | undefined> {
  return (await kl.keys.get(keyId)).credits?.remaining;
}

/** Asserts that the call fails with the code, and returns its error. */
export async function failure(call: Promise<unknown>, code: ErrorCode): Promise<KeyledgerError> {
  const error = await call.then(
    () => assert.fail(`the call succeeded, and should have failed with ${code}`),
    (thrown: unknown) => thrown,
  );
  assert.ok(error instanceof KeyledgerError, String(error));
  assert.equal(error.code, code, error.message);
  return error;
}

/** Serves on a free port until the test ends, and returns the URL. */
export async function serve(t: TestContext, listener: RequestListener): Promise<string> {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  t.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

export interface ProxiedRequest {
  path: string;
  headers: IncomingHttpHeaders;
  body: Record<string, unknown>;
}

/** Handles one request in a proxy. `forward` sends the request to the node. */
export type Step = (res: ServerResponse, forward: () => Promise<Response>, request: ProxiedRequest) => unknown;

export const pass: Step = async (res, forward) => {
  const response = await forward();
  res.writeHead(response.status, { "Content-Type": response.headers.get("Content-Type") ?? "" });
  for await (const chunk of response.body ?? []) res.write(chunk);
  res.end();
};

/** Lets the node act on the request, and then drops the connection. */
export const loseResponse: Step = async (res, forward) => {
  await (await forward()).text();
  res.destroy();
};

export function answer(status: number, body = "", headers: Record<string, string> = {}): Step {
  return (res) => res.writeHead(status, headers).end(body);
}

export function refuse(status: number, code: ErrorCode, param: string | null = null): Step {
  return answer(status, JSON.stringify({ error: { code, message: "refused by the proxy", param } }));
}

/** Returns a client behind a proxy that takes one step for each request, and then passes all further requests. */
export async function throughProxy(t: TestContext, steps: Step[], options: Partial<KeyledgerOptions> = {}) {
  const requests: ProxiedRequest[] = [];
  const proxyUrl = await serve(t, async (req, res) => {
    const body = await text(req);
    const request = { path: req.url ?? "", headers: req.headers, body: JSON.parse(body || "{}") };
    const step = steps[requests.length] ?? pass;
    requests.push(request);

    const disconnected = new AbortController();
    res.on("close", () => disconnected.abort());
    const { connection: _, ...headers } = req.headers as Record<string, string>;
    const init = { method: req.method ?? "GET", headers, body: body || null, signal: disconnected.signal };
    try {
      await step(res, () => fetch(url + req.url, init), request);
    } catch (error) {
      if (!disconnected.signal.aborted) throw error;
    }
  });
  return { ...connect({ url: proxyUrl, ...options }), requests };
}
