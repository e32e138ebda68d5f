// Calls every method against the node. The last test fails if the OpenAPI document has an operation that none of them reached.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { Portal } from "@keyledger/sdk/portal";
import { connect, connectWithCache, failure, serve, unique, url, verifyUntilHit } from "./helpers.js";

/** These operations are for proxies, monitoring and code generators. */
const notForClients = [
  "GET /v1/gateway",
  "GET /healthz",
  "GET /readyz",
  "GET /metrics",
  "GET /openapi.json",
  "GET /v1/openapi.json",
];

const succeeded: string[] = [];

async function recordingFetch(target: string, init: RequestInit): Promise<Response> {
  const response = await fetch(target, init);
  if (response.ok) succeeded.push(`${init.method} ${new URL(target).pathname}`);
  return response;
}

const kl = connect({ fetch: recordingFetch }).client;

for (const [name, keys] of [["key", kl.keys] as const, ["root key", kl.rootKeys] as const]) {
  test(`a ${name} is created, changed, rotated, found and revoked`, async () => {
    const key = await keys.create({ name: unique("first"), permissions: ["keys:read"] });
    assert.equal((await keys.list({ q: key.name ?? "" }).toArray())[0]?.id, key.id);
    await keys.update(key.id, { name: null });
    assert.equal((await keys.get(key.id)).name, null);

    await keys.rotate(key.id, { overlap_seconds: 60 });
    assert.equal((await keys.lookupMany({ secrets: [key.secret] })).matches[0]?.secret_state, "previous");
    await keys.endOverlap(key.id);
    assert.equal((await keys.lookupMany({ secrets: [key.secret] })).matches[0]?.secret_state, "retired");

    assert.equal((await keys.usage(key.id, { interval: "hour" })).total, 0);
    assert.deepEqual((await keys.addresses(key.id)).data, []);
    assert.equal((await keys.revoke(key.id, { reason: "leaked" })).status, "revoked");
  });
}

test("a key is revealed, charged, settled, reported and erased", async () => {
  const key = await kl.keys.create({ name: "Private", recoverable: true, credits: { remaining: 10 } });
  assert.equal((await kl.keys.reveal(key.id)).secret, key.secret);
  assert.equal((await kl.keys.lookup({ key: key.secret })).id, key.id);
  assert.equal((await kl.keys.changeCredits(key.id, { add: 90 })).credits?.remaining, 100);

  const verdict = await kl.keys.verify({ key: key.secret, cost: 40, spend_id: "first", tags: { model: "large" } });
  assert.ok(verdict.valid);
  assert.equal((await kl.keys.settle({ key_id: verdict.key_id, spend_id: "first", cost: 7 })).credits_remaining, 93);

  const report = kl.usage.report({ key_id: key.id, group_by: ["key", "code"], "tag.model": "large" });
  while ((await report.toArray())[0]?.cost !== 7) await setTimeout(50);
  assert.deepEqual(await kl.usage.report({ key_id: key.id, group_by: ["key"], "tag.model": "small" }).toArray(), []);

  assert.equal((await kl.keys.revokeMany({ ids: [key.id], dry_run: true })).revoked, 1);
  assert.equal((await kl.keys.get(key.id)).status, "active");
  await kl.keys.revokeMany({ ids: [key.id] });
  assert.equal((await kl.keys.verify({ key: key.secret })).code, "REVOKED");
  await kl.keys.erase(key.id);
  assert.equal((await kl.events.list({ key_id: key.id }).toArray())[0]?.private, null);
});

test("an imported key is valid", async () => {
  const secret = unique("legacy");
  const keys = [{ hash: createHash("sha256").update(secret).digest("hex") }];
  await kl.keys.import({ keys, dry_run: true });
  assert.equal((await kl.keys.import({ keys })).created, 1);
  assert.equal((await kl.keys.verify({ key: secret })).code, "VALID");
});

const creators = {
  keyspaces: () => kl.keyspaces.create({ name: unique("keyspace") }),
  plans: () => kl.plans.create({ name: unique("plan") }),
  roles: () => kl.roles.create({ name: unique("role") }),
  permissions: () => kl.permissions.create({ name: unique("name"), slug: unique("slug") }),
};

for (const name of ["keyspaces", "plans", "roles", "permissions"] as const) {
  test(`${name} are created, listed, changed and deleted`, async () => {
    const resource = kl[name];
    const { id } = await creators[name]();
    assert.ok((await resource.list().toArray()).some((item) => item.id === id));

    const newName = unique("renamed");
    await resource.update(id, { name: newName });
    assert.equal((await resource.get(id)).name, newName);
    await resource.delete(id);
    await failure(resource.get(id), "NOT_FOUND");
  });
}

test("an owner whose id needs escaping is created, changed, deleted and erased", async () => {
  const ownerId = unique("a/b?c#d é%");
  const owner = await kl.owners.create({ owner_id: ownerId });
  assert.ok((await kl.owners.list().toArray()).some((item) => item.id === owner.id));
  await kl.owners.update(ownerId, { meta: { tier: 2 } });
  await kl.owners.changeCredits(ownerId, { set: 5 });
  const changed = await kl.owners.get(ownerId);
  assert.deepEqual([changed.meta, changed.credits?.remaining], [{ tier: 2 }, 5]);
  await kl.owners.delete(ownerId);
  await failure(kl.owners.get(ownerId), "NOT_FOUND");

  const erased = await kl.owners.create({ owner_id: unique("erased") });
  await kl.owners.erase(erased.owner_id);
  for await (const event of kl.events.follow({ type: ["owner.erased"] })) {
    assert.notEqual(event.subject, owner.id);
    if (event.subject === erased.id) break;
  }
});

test("a webhook is created, changed, rotated, replayed and deleted", async (t) => {
  const webhook = await kl.webhooks.create({ url: await serve(t, (_, res) => res.end()), enabled: false });
  assert.equal((await kl.webhooks.list().toArray())[0]?.id, webhook.id);
  await kl.webhooks.update(webhook.id, { description: "Billing" });
  assert.equal((await kl.webhooks.get(webhook.id)).description, "Billing");
  assert.notEqual((await kl.webhooks.rotate(webhook.id)).secret, webhook.secret);
  assert.equal((await kl.webhooks.replay(webhook.id, { after: 0 })).delivery.position, 0);
  await kl.webhooks.delete(webhook.id);
  await failure(kl.webhooks.get(webhook.id), "NOT_FOUND");
});

test("a customer manages its keys with only the headers that a browser may send, until the session ends", async () => {
  const { owner_id } = await kl.owners.create({ owner_id: unique("customer"), credits: { remaining: 9 } });
  const session = await kl.owners.createPortalSession(owner_id, { key_template: { prefix: "acme" } });
  const preflight = await fetch(`${url}/v1/portal/keys`, { method: "OPTIONS" });
  const allowedHeaders = preflight.headers.get("Access-Control-Allow-Headers")?.split(", ") ?? [];
  const sentHeaders = new Set<string>();
  const portal = new Portal({
    url,
    token: session.token,
    fetch: (target, init) => {
      for (const name of Object.keys(init.headers ?? {})) sentHeaders.add(name);
      return recordingFetch(target, init);
    },
  });

  const key = await portal.createKey({ name: "Laptop" });
  assert.match((await portal.rotateKey(key.id)).secret, /^acme_/);
  await portal.revokeKey(key.id);
  assert.equal((await portal.listKeys({ status: ["revoked"] }).toArray())[0]?.name, "Laptop");
  assert.equal((await portal.usage().firstPage()).credits?.remaining, 9);
  assert.deepEqual(
    [...sentHeaders].filter((name) => !allowedHeaders.includes(name)),
    [],
  );

  await kl.owners.createPortalSession(owner_id);
  await kl.owners.endPortalSession(owner_id, session.id);
  await failure(portal.createKey(), "AUTHENTICATION_FAILED");
  assert.equal((await kl.owners.endAllPortalSessions(owner_id)).ended, 1);
});

test("a cache polls, gives a block back, reports and closes", async (t) => {
  const rate_limits = [{ name: "requests", limit: 1000, window_ms: 3_600_000, auto_apply: true }];
  const key = await kl.keys.create({ rate_limits });
  const { client } = await connectWithCache(t, { fetch: recordingFetch });
  await verifyUntilHit(client, { key: key.secret });
  await client.close();
});

test("the client has every native operation in the OpenAPI document", async () => {
  const document: { paths: Record<string, Record<string, { tags: string[] }>> } = await (
    await fetch(`${url}/openapi.json`)
  ).json();
  const operations = Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods)
      .filter(([, operation]) => operation.tags.includes("keyledger"))
      .map(([method]) => `${method.toUpperCase()} ${path}`),
  );
  assert.ok(operations.includes("POST /v1/keys/verify"));

  // A request such as "POST /v1/keys/verify" must not also count for an operation with an id in that place.
  const requestsWithIds = succeeded.filter((request) => !operations.includes(request));
  const missing = operations.filter((operation) => {
    if (notForClients.includes(operation) || succeeded.includes(operation)) return false;
    const pattern = new RegExp(`^${operation.replace(/\{\w+\}/g, "[^/]+")}$`);
    return !requestsWithIds.some((request) => pattern.test(request));
  });
  assert.deepEqual(missing, [], "add a method for each of these in src/resources, and call it in this file");
});
