import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { inspect } from "node:util";
import { Keyledger } from "@keyledger/sdk";
import { Portal } from "@keyledger/sdk/portal";
import { answer, connect, failure, kl, rootKey, serve, throughProxy, unique, url } from "./helpers.js";

function everyRendering(value: unknown): string {
  return `${inspect(value, { depth: Infinity, showHidden: true })} ${JSON.stringify(value)} ${value}`;
}

test("the package has no dependencies, and its code imports only its own files", () => {
  const dist = new URL(".", import.meta.resolve("@keyledger/sdk"));
  assert.equal(JSON.parse(readFileSync(new URL("../package.json", dist), "utf8")).dependencies, undefined);

  const files = readdirSync(dist, { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(".js"));
  const code = files.map((file) => readFileSync(new URL(file, dist), "utf8")).join("\n");
  const imports = [...code.matchAll(/\b(?:from|import|require)[ (]"([^"]+)"/g)].map((match) => match[1]);
  assert.ok(imports.includes("./transport.js"));
  assert.deepEqual(
    imports.filter((specifier) => !specifier?.startsWith(".")),
    [],
  );
});

test("a bad option is refused by its name, and is not quoted", () => {
  const cases: [object, RegExp][] = [
    [{ url: undefined }, /^url must/],
    [{ url: rootKey }, /^url must/],
    [{ url: `${url}?key=${rootKey}` }, /^url must/],
    [{ url: url.replace("//", `//user:${rootKey}@`) }, /^url must/],
    [{ rootKey: undefined }, /^rootKey must/],
    [{ rootKey: `${rootKey}\n` }, /^rootKey must/],
    [{ retries: Number.NaN }, /^retries must/],
    [{ timeoutMs: 0 }, /^timeoutMs must/],
    [{ timeoutMs: Infinity }, /^timeoutMs must/],
    [{ root_key: rootKey }, /^root_key is not an option/],
  ];
  for (const [options, message] of cases) {
    assert.throws(
      () => new Keyledger({ url, rootKey, ...options }),
      (error: Error) => message.test(error.message) && !everyRendering(error).includes(rootKey),
    );
  }
});

test("printing a client or a list shows no credential", () => {
  for (const value of [kl, kl.keys.list(), new Portal({ url, token: rootKey })]) {
    assert.ok(!everyRendering(value).includes(rootKey));
  }
});

test("an error shows no secret, even if the runtime or the response quotes one", async (t) => {
  const { secret } = await kl.keys.create();
  const quotingFetch = (target: string, init: RequestInit) => Promise.reject(new Error(target + JSON.stringify(init)));
  const unreachable = connect({ fetch: quotingFetch, retries: 0 }).client;
  const garbled = await throughProxy(t, [answer(200, `{"secret": ${secret}`), answer(400, rootKey)]);

  const errors = [
    await failure(kl.keys.get(secret), "NOT_FOUND"),
    await failure(unreachable.keys.get(secret), "NO_ANSWER"),
    await failure(garbled.client.keys.create(), "UNEXPECTED_RESPONSE"),
    await failure(garbled.client.keys.create(), "UNEXPECTED_RESPONSE"),
  ];
  assert.ok(!everyRendering(errors).includes(secret));
  assert.ok(!everyRendering(errors).includes(rootKey));
});

test("a refusal has the code, the status, the field and the request id", async () => {
  const error = await failure(kl.keys.list({ limit: 500 }).firstPage(), "INVALID_REQUEST");
  assert.deepEqual([error.status, error.param], [400, "limit"]);
  assert.ok(error.request_id);
  await failure(connect({ rootKey: "unknown" }).client.keys.create(), "AUTHENTICATION_FAILED");
});

test("input that would silently mean something else is refused before it is sent", async (t) => {
  const { client, requests } = await throughProxy(t, []);
  const calls: [string, () => Promise<unknown>][] = [
    ["id", () => client.keys.get("")],
    ["id", () => client.keys.get(undefined as never)],
    ["id", () => client.owners.endPortalSession("ann", "..")],
    ["owner_id", () => client.owners.delete(".")],
    ["owner_id", async () => client.usage.report({ owner_id: null as never })],
    ["remaining", () => client.keys.create({ credits: { remaining: Number.NaN } })],
    ["expires_at", () => client.keys.create({ expires_at: new Date("soon") as never })],
    ["actor", () => client.keys.create({}, { actor: "ann\r\nIf-Match: 1" })],
  ];
  for (const [param, call] of calls) {
    assert.equal((await failure(call(), "INVALID_REQUEST")).param, param);
  }
  await assert.rejects(client.keys.create({}, { idempotency_key: "1" } as never), /idempotency_key is not an option/);
  assert.deepEqual(requests, []);
});

test("a write takes an actor, a version and an idempotency key", async () => {
  const options = { actor: "Zoë 李", idempotencyKey: unique("order") };
  const key = await kl.keys.create({}, options);
  assert.equal((await kl.keys.create({}, options)).secret, key.secret);
  assert.equal((await kl.events.list({ key_id: key.id }).toArray())[0]?.actor.user_id, "Zoë 李");

  await kl.keys.update(key.id, { name: "First" }, { ifMatch: key.version });
  await failure(kl.keys.update(key.id, { name: "Second" }, { ifMatch: key.version }), "PRECONDITION_FAILED");
});

test("a list goes through its pages in both directions, and fetches only those that the loop reaches", async (t) => {
  const owner_id = unique("owner");
  const ids: string[] = [];
  for (let i = 0; i < 5; i++) ids.push((await kl.keys.create({ owner_id })).id);
  const [oldest = "", ...newer] = ids;
  const { client, requests } = await throughProxy(t, []);
  const filter = { owner_id: [owner_id], limit: 2 };

  for await (const key of client.keys.list(filter)) if (key.id === ids[3]) break;
  assert.equal(requests.length, 1);

  const idsOf = (keys: { id: string }[]) => keys.map((key) => key.id);
  assert.deepEqual(idsOf(await client.keys.list(filter).toArray()), ids.toReversed());
  assert.equal(requests.length, 4, "the pages' URLs name the node, but every page must come through the proxy");
  assert.deepEqual(idsOf(await kl.keys.list({ ...filter, ending_before: oldest }).toArray()), newer);

  const events = { owner_id, type: ["key.created"], limit: 2 };
  const subjectsOf = (list: { subject: string }[]) => list.map((event) => event.subject);
  assert.deepEqual(subjectsOf(await kl.events.list(events).toArray()), ids);
  assert.deepEqual(subjectsOf(await kl.events.listBackward(events).toArray()), ids.toReversed());
});

test("a page that leads back to itself ends the list with an error", async (t) => {
  const page = answer(200, JSON.stringify({ data: [], has_more: true, next_page_url: `${url}/v1/keys?limit=100` }));
  const { client } = await throughProxy(t, [page]);
  await failure(client.keys.list().toArray(), "UNEXPECTED_RESPONSE");
});

test("a key's usage has the buckets of all its pages", async (t) => {
  const key = await kl.keys.create();
  const bucket = { start: "2026-01-01T00:00:00.000Z", total: 1, by_code: { VALID: 1 } };
  const firstPage = { buckets: [bucket], has_more: true, next_page_url: `${url}/elsewhere?interval=hour` };
  const { client, requests } = await throughProxy(t, [answer(200, JSON.stringify(firstPage))]);
  assert.deepEqual((await client.keys.usage(key.id)).buckets, [bucket]);
  assert.equal(requests[1]?.path, `/v1/keys/${key.id}/usage?interval=hour`);
});

test("a redirect is not followed", async (t) => {
  let wasFollowed = false;
  const elsewhere = await serve(t, (_, res) => {
    wasFollowed = true;
    res.end("{}");
  });
  const { client } = await throughProxy(t, [answer(307, "", { Location: elsewhere })]);
  assert.equal((await failure(client.keys.verify({ key: "secret" }), "UNEXPECTED_RESPONSE")).status, 307);
  assert.equal(wasFollowed, false);
});
