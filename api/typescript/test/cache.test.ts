// These tests are about what only JavaScript can get wrong. The protocol's scenarios are in deploy/testing/caches.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { connect, connectWithCache, failure, kl, unique, verifyUntilHit } from "./helpers.js";

const rate_limits = [{ name: "requests", limit: 1000, window_ms: 3_600_000, auto_apply: true }];

test("a caller who modifies a verdict does not change the next one", async (t) => {
  const { client } = await connectWithCache(t);
  const role = await kl.roles.create({ name: unique("role") });
  const terms = { meta: { limits: { seats: [1] } }, permissions: ["read"], roles: [role.name], rate_limits };
  const key = await kl.keys.create(terms);

  for (let i = 1; i <= 6; i++) {
    const verdict = await client.keys.verify({ key: key.secret });
    const { meta, permissions, roles, key_id } = verdict;
    assert.deepEqual([key_id, meta, permissions, roles], [key.id, terms.meta, ["read"], [role.name]]);
    assert.equal(verdict.rate_limits[0]?.limit, 1000);
    assert.ok(!("cache" in verdict));

    verdict.key_id = "other";
    permissions.push("admin");
    roles.pop();
    (meta as typeof terms.meta).limits.seats.push(2);
    for (const limit of verdict.rate_limits) limit.limit = 0;
  }
  assert.ok(client.cacheStats().hits > 1);
});

test("a caller who reuses its request cannot put one key's verdict under another's secret", async (t) => {
  const { client } = await connectWithCache(t);
  const key = await kl.keys.create();
  const unknown = unique("unknown");

  // The second verify waits for the first, and sends its own request only after the change.
  const body = { key: unknown };
  const calls = [client.keys.verify(body), client.keys.verify(body)];
  body.key = key.secret;
  for (const call of calls) assert.equal((await call).code, "NOT_FOUND");
  assert.equal((await client.keys.verify({ key: unknown })).code, "NOT_FOUND");
});

test("a request that the types forbid is refused although its key is cached", async (t) => {
  const { client } = await connectWithCache(t);
  const key = unique("\ufffd");
  await kl.keys.import({ keys: [{ hash: createHash("sha256").update(key).digest("hex") }] });
  await verifyUntilHit(client, { key });

  const mistakes = [
    { permission: "admin" },
    { permissions: ["admin"] },
    { permissions: 0 },
    { key: [key] },
    { key: key.replace("\ufffd", "\ud800") },
    { cost: "1" },
    { cost: 1.5 },
    { cost: Number.NaN },
    { ip: 1 },
    { origin: "\ud800" },
    { spend_id: "" },
    { tags: [] },
    { tags: "" },
    { tags: { model: 1 } },
    { rate_limits: {} },
    { rate_limits: [null] },
  ];
  for (const mistake of mistakes) await failure(client.keys.verify({ key, ...mistake } as never), "INVALID_REQUEST");
  await assert.rejects(client.keys.verify({ key }, { timeout: 1 } as never), /timeout is not an option/);
  await assert.rejects(client.keys.verify({ key }, { signal: AbortSignal.abort(new Error("gone")) }), /gone/);
  assert.equal(client.cacheStats().hits, 1);
});

test("a verify that waits for another's request can be aborted alone", async (t) => {
  const { client } = await connectWithCache(t);
  const body = { key: (await kl.keys.create()).secret };
  const [first, second] = [new AbortController(), new AbortController()];
  const sender = client.keys.verify(body, { signal: first.signal });
  const aborted = client.keys.verify(body, { signal: second.signal });
  const patient = client.keys.verify(body);

  second.abort(new Error("second"));
  await assert.rejects(aborted, /second/);
  first.abort(new Error("first"));
  await assert.rejects(sender, /first/);
  assert.equal((await patient).code, "VALID");
});

for (const clock of [Date, performance]) {
  test(`the lease ends when only ${clock === Date ? "the wall" : "the monotonic"} clock has moved on`, async (t) => {
    const { client } = await connectWithCache(t);
    const body = { key: (await kl.keys.create()).secret };
    await verifyUntilHit(client, body);

    const inAMinute = clock.now() + 60_000;
    const now = t.mock.method(clock, "now", () => inAMinute);
    const call = client.keys.verify(body);
    const { hasLease, hits } = client.cacheStats();
    now.mock.restore();
    assert.deepEqual([hasLease, hits, (await call).code], [false, 1, "VALID"]);
  });
}

test("a poll may last longer than timeoutMs", async (t) => {
  const slowFetch = async (url: string, init: RequestInit) => {
    await setTimeout(10);
    return fetch(url, init);
  };
  const { logged } = await connectWithCache(t, { timeoutMs: 1, fetch: slowFetch });
  assert.deepEqual(logged, []);
});

test("a closed client verifies without its cache, and a close that loses uses rejects", async (t) => {
  const { client } = await connectWithCache(t);
  const body = { key: (await kl.keys.create()).secret };
  await verifyUntilHit(client, body);
  await client.close();
  assert.equal((await client.keys.verify(body)).code, "VALID");
  assert.deepEqual(client.cacheStats(), { hasLease: false, verdicts: 0, bytes: 0, hits: 1 });

  const refuseReports = (url: string, init: RequestInit) =>
    fetch(url, url.endsWith("/reports") ? { ...init, headers: {} } : init);
  const refused = connect({ cache: true, fetch: refuseReports }).client;
  while (!refused.cacheStats().hasLease) await setTimeout(5);
  await verifyUntilHit(refused, body);
  await failure(refused.close(), "AUTHENTICATION_FAILED");
});

test("a wrong cache option is an error, and a client without a cache has empty stats", () => {
  for (const cache of [{ maxBytes: 0 }, { maxBytes: "1" }, { maxbytes: 1 }, "yes"]) {
    assert.throws(() => connect({ cache } as never), TypeError);
  }
  assert.deepEqual(kl.cacheStats(), { hasLease: false, verdicts: 0, bytes: 0, hits: 0 });
});
