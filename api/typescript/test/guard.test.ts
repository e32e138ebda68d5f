import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { type TestContext, test } from "node:test";
import type { Access, GuardOptions, Keyledger, NewKey } from "@keyledger/sdk";
import { guard as expressGuard } from "@keyledger/sdk/express";
import { guard as fetchGuard } from "@keyledger/sdk/fetch";
import { guard as honoGuard } from "@keyledger/sdk/hono";
import express, { type Request as ExpressRequest } from "express";
import { Hono } from "hono";
import {
  answer,
  balanceOf,
  connect,
  connectWithCache,
  kl,
  pass,
  refuse,
  serve,
  throughProxy,
  unique,
  url,
} from "./helpers.js";

type Options = GuardOptions<unknown[]>;
type Handler = (access: Access) => unknown;
type Send = (headers: Record<string, string>) => Promise<Response>;

/** Each function guards a handler in one framework. The response's body is the JSON of what the handler returns. */
const frameworks = {
  async express(t: TestContext, client: Keyledger, options: Options, handler: Handler): Promise<Send> {
    const app = express().get("/", expressGuard(client, options), async (req, res) => {
      res.json(await handler(req.keyledger));
    });
    const appUrl = await serve(t, app);
    return (headers) => fetch(appUrl, { headers });
  },
  async hono(_: TestContext, client: Keyledger, options: Options, handler: Handler): Promise<Send> {
    const app = new Hono().get("/", honoGuard(client, options), async (c) =>
      Response.json(await handler(c.var.keyledger)),
    );
    return async (headers) => app.request("/", { headers });
  },
  async fetch(_: TestContext, client: Keyledger, options: Options, handler: Handler): Promise<Send> {
    const guarded = fetchGuard(client, options, async (_, access) => Response.json(await handler(access)));
    return (headers) => guarded(new Request(url, { headers }));
  },
};

const returnKeyId: Handler = (access) => access.verdict.key_id;

async function headersFor(terms: NewKey = {}): Promise<Record<string, string>> {
  return { Authorization: `Bearer ${(await kl.keys.create(terms)).secret}` };
}

async function assertRefused(pending: Promise<Response>, status: number, code: string, message = /./) {
  const response = await pending;
  const { error } = await response.json();
  assert.deepEqual([response.status, error.code], [status, code]);
  assert.match(error.message, message);
  assert.equal(response.headers.get("Content-Type"), "application/json");
  return response.headers;
}

for (const [name, guarded] of Object.entries(frameworks)) {
  test(`${name}: a valid key reaches the handler from either header`, async (t) => {
    const send = await guarded(t, kl, {}, returnKeyId);
    const key = await kl.keys.create();
    assert.equal(await (await send({ Authorization: `bearer  ${key.secret}` })).json(), key.id);
    assert.equal(await (await send({ Authorization: "Bearer session", "X-Api-Key": key.secret })).json(), key.id);

    const disabled = await headersFor({ enabled: false });
    await assertRefused(send({ ...disabled, "X-Api-Key": key.secret }), 401, "DISABLED");
  });

  test(`${name}: the cache answers until the key is revoked, and never for a guard that settles`, async (t) => {
    const { client } = await connectWithCache(t);
    const send = await guarded(t, client, { cost: () => 2, ip: () => "203.0.113.7" }, returnKeyId);
    const key = await kl.keys.create();
    const headers = { "X-Api-Key": key.secret };
    for (let i = 0; i < 5; i++) assert.equal(await (await send(headers)).json(), key.id);
    const { hits } = client.cacheStats();
    assert.ok(hits > 0);

    const settling = await guarded(t, client, { settle: true }, (access) => access.settle({ cost: 7 }));
    assert.equal((await (await settling(headers)).json()).cost, 7);
    assert.equal(client.cacheStats().hits, hits);

    await kl.keys.revoke(key.id);
    await assertRefused(send(headers), 401, "REVOKED");
  });

  test(`${name}: each refusal has its status and headers`, async (t) => {
    const permissions = ["files:read"];
    const send = await guarded(t, kl, { permissions: "files:read", cost: 2 }, returnKeyId);

    assert.equal((await assertRefused(send({}), 401, "NOT_FOUND")).get("WWW-Authenticate"), "Bearer");
    for (const secret of ["unknown", "x".repeat(513), "\xff\xfe"]) {
      await assertRefused(send({ "X-Api-Key": secret }), 401, "NOT_FOUND");
    }
    await assertRefused(send(await headersFor()), 403, "INSUFFICIENT_PERMISSIONS");

    const poorKey = await headersFor({ permissions, credits: { remaining: 1 } });
    await assertRefused(send(poorKey), 429, "USAGE_EXCEEDED", /^the API key is out/);
    const { owner_id } = await kl.owners.create({ owner_id: unique("owner"), credits: { remaining: 1 } });
    await assertRefused(send(await headersFor({ permissions, owner_id })), 429, "USAGE_EXCEEDED", /^the owner/);

    const rate_limits = [{ name: "requests", limit: 1, window_ms: 366 * 86_400_000, auto_apply: true }];
    const limited = await headersFor({ permissions, rate_limits });
    assert.equal((await send(limited)).status, 200);
    assert.ok(Number((await assertRefused(send(limited), 429, "RATE_LIMITED")).get("Retry-After")) > 1);
  });

  test(`${name}: without a verdict, the request is refused and the cause is logged`, async (t) => {
    const headers = await headersFor();
    const wrongRootKey = connect({ rootKey: "unknown" });
    const notKeyledger = await throughProxy(t, [answer(200, '{"valid": true}')]);
    const overloaded = await throughProxy(t, [answer(503, "", { "Retry-After": "30" })]);

    for (const { client, logged } of [wrongRootKey, notKeyledger, overloaded]) {
      const send = await guarded(t, client, {}, returnKeyId);
      assert.equal((await assertRefused(send(headers), 503, "UNAVAILABLE")).get("Retry-After"), "1");
      assert.equal(logged.length, 1);
    }
  });

  test(`${name}: restrictions use the Origin header, and only the address that the ip option gives`, async (t) => {
    const sendFrom = (ip: string | undefined) => guarded(t, kl, ip ? { ip: () => ip } : {}, returnKeyId);
    const office = { ...(await headersFor({ allowed_ips: ["203.0.113.0/24"] })), "X-Forwarded-For": "203.0.113.7" };
    assert.equal((await (await sendFrom("203.0.113.7"))(office)).status, 200);
    for (const ip of [undefined, "198.51.100.7", "203.0.113.7, 198.51.100.7"]) {
      await assertRefused((await sendFrom(ip))(office), 403, "FORBIDDEN", /address/);
    }

    const send = await sendFrom("malformed");
    const site = await headersFor({ allowed_origins: ["https://*.example.com"] });
    assert.equal((await send({ ...site, Origin: "https://app.example.com" })).status, 200);
    for (const Origin of ["https://example.org", "https://a.org, https://app.example.com", "x".repeat(5000)]) {
      await assertRefused(send({ ...site, Origin }), 403, "FORBIDDEN", /origin/);
    }
  });

  test(`${name}: each request is charged its estimate and settled by itself`, async (t) => {
    const key = await kl.keys.create({ credits: { remaining: 100 } });
    const send = await guarded(t, kl, { cost: async () => 40, settle: true }, async ({ verdict, settle }) => [
      verdict.credits_remaining,
      (await settle({ cost: 5 }))?.credits_remaining,
    ]);
    assert.deepEqual(await (await send({ "X-Api-Key": key.secret })).json(), [60, 95]);
    assert.deepEqual(await (await send({ "X-Api-Key": key.secret })).json(), [55, 90]);
  });
}

test("a settle that fails is logged with its charge, and the response is still sent", async (t) => {
  const key = await kl.keys.create({ credits: { remaining: 100 } });
  const { client, logged } = await throughProxy(t, [pass, answer(502)], { retries: 0 });
  const send = await frameworks.fetch(t, client, { cost: 40, settle: true }, async (access) => {
    assert.equal(await access.settle({ cost: 5 }), undefined);
    return access.spend_id;
  });

  const spend_id = await (await send({ "X-Api-Key": key.secret })).json();
  assert.match(logged.join(), new RegExp(`key_id=${key.id} spend_id=${spend_id} cost=5`));
  assert.equal(await balanceOf(key.id), 60);
  assert.equal((await kl.keys.settle({ key_id: key.id, spend_id, cost: 5 })).credits_remaining, 95);
});

test("a misspelt option and a settle without the option are errors", async (t) => {
  assert.throws(() => expressGuard(kl, { permission: "admin" } as never), /permission is not an option/);
  for (const options of [{ permissions: "" }, { permissions: undefined }, { keyspace_id: "" }]) {
    assert.throws(() => expressGuard(kl, options as never), /must be left out, or must not be empty/);
  }
  for (const filter of [{ owner_id: [] }, { owner_id: undefined }, { keyspace_id: [] }]) {
    await assert.rejects(async () => kl.keys.list(filter as never).toArray(), /must not be/);
  }
  const send = await frameworks.fetch(t, kl, {}, (access) => access.settle({ cost: 1 }));
  await assert.rejects(send(await headersFor()), /settle: true/);
});

test("a node that knows neither ip nor origin is asked again without them", async (t) => {
  const steps = [refuse(400, "INVALID_REQUEST", "ip"), refuse(400, "INVALID_REQUEST", "origin")];
  const { client, requests } = await throughProxy(t, steps);
  const send = await frameworks.fetch(t, client, { ip: () => "203.0.113.7" }, returnKeyId);
  assert.equal((await send({ ...(await headersFor()), Origin: "https://example.com" })).status, 200);
  assert.deepEqual(Object.keys(requests[2]?.body ?? {}), ["key"]);
});

test("an imported secret beyond ASCII is read as UTF-8", async (t) => {
  const secret = unique("clé_李");
  await kl.keys.import({ keys: [{ hash: createHash("sha256").update(secret).digest("hex") }] });
  const send = await frameworks.express(t, kl, {}, returnKeyId);
  assert.equal((await send({ "X-Api-Key": Buffer.from(secret).toString("latin1") })).status, 200);
});

test("in Express, options can read the request, and one that throws keeps the request from the handler", async (t) => {
  const app = express().set("env", "test");
  const cost = (req: ExpressRequest) => (req.query.cost ? Number(req.query.cost) : Promise.reject(undefined));
  app.get("/:name", expressGuard(kl, { cost, ip: (req) => req.ip }), (req, res) => {
    res.json([req.params.name, req.keyledger.verdict.credits_remaining]);
  });
  const appUrl = await serve(t, app);
  const headers = await headersFor({ credits: { remaining: 10 }, allowed_ips: ["127.0.0.1"] });

  assert.deepEqual(await (await fetch(`${appUrl}/a?cost=3`, { headers })).json(), ["a", 7]);
  assert.equal((await fetch(`${appUrl}/a`, { headers })).status, 500);
});

test("in Express, a key is refused in an application that has replaced the global Promise", async (t) => {
  const send = await frameworks.express(t, kl, {}, returnKeyId);
  const disabled = await headersFor({ enabled: false });
  const native = globalThis.Promise;
  t.after(() => {
    globalThis.Promise = native;
  });
  globalThis.Promise = class<T> extends native<T> {};
  await assertRefused(send(disabled), 401, "DISABLED");
});

test("the JSON of a guard's result has the verdict", async (t) => {
  const send = await frameworks.express(t, kl, {}, (access) => access);
  assert.equal((await (await send(await headersFor())).json()).verdict.code, "VALID");
});

test("a fetch handler and its options get the runtime's other arguments", async () => {
  const guarded = fetchGuard(
    kl,
    { cost: (_, env: { price: number }) => env.price },
    (_, { verdict }, env: { price: number }) => new Response(`${verdict.credits_remaining} after ${env.price}`),
  );
  const request = new Request(url, { headers: await headersFor({ credits: { remaining: 10 } }) });
  assert.equal(await (await guarded(request, { price: 4 })).text(), "6 after 4");
});
