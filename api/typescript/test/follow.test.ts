import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate } from "node:timers/promises";
import { answer, connect, failure, kl, type Step, throughProxy } from "./helpers.js";

const streamHeaders = { "Content-Type": "text/event-stream" };

/** Sends the node's first event and the start of its second, one byte at a time, and then ends the stream. */
const cutInSecondEvent: Step = async (res, forward) => {
  res.writeHead(200, streamHeaders);
  let received = Buffer.alloc(0);
  for await (const chunk of (await forward()).body ?? []) {
    received = Buffer.concat([received, chunk]);
    if (received.includes("key.updated")) break;
  }
  for (const byte of received.subarray(0, received.indexOf("key.updated"))) {
    res.write(Buffer.of(byte));
    await setImmediate();
  }
  res.end();
};

test("each event arrives once and in order, through a cut stream and an outage", async (t) => {
  const key = await kl.keys.create({ name: "Zoë 李" });
  await kl.keys.update(key.id, { name: "Renamed" });
  const { client, logged } = await throughProxy(t, [cutInSecondEvent, answer(502), answer(502)], { retries: 0 });

  const seen: unknown[] = [];
  for await (const event of client.events.follow({ key_id: key.id })) {
    seen.push(event.type === "key.created" ? event.private?.name : event.type);
    if (event.type === "key.updated") await kl.keys.revoke(key.id);
    if (event.type === "key.revoked") break;
  }
  assert.deepEqual(seen, ["Zoë 李", "key.updated", "key.revoked"]);
  assert.equal(logged.length, 1);
});

test("a silent connection is replaced", async (t) => {
  const key = await kl.keys.create();
  const staySilent: Step = (res) => res.writeHead(200, streamHeaders).flushHeaders();
  const { client } = await throughProxy(t, [staySilent], { timeoutMs: 500, retries: 100 });
  const events = client.events.follow({ key_id: key.id });
  assert.equal((await events.next()).value?.subject, key.id);
  await events.return();
});

test("the loop throws if it cannot connect at first, or gets something other than a stream", async (t) => {
  const { client } = await throughProxy(t, [answer(502), answer(502), answer(200, "{}")], { retries: 1 });
  await failure(client.events.follow().next(), "UNAVAILABLE");
  await failure(client.events.follow().next(), "UNEXPECTED_RESPONSE");
});

test("the loop throws when its root key is revoked", async () => {
  const key = await kl.keys.create();
  const reader = await kl.rootKeys.create({ permissions: ["events:read"] });
  const events = connect({ rootKey: reader.secret }).client.events.follow({ key_id: key.id });
  await events.next();
  await kl.rootKeys.revoke(reader.id);
  await failure(events.next(), "AUTHENTICATION_FAILED");
});

test("a signal ends the loop with its reason, and close ends it quietly", async () => {
  const key = await kl.keys.create();
  const { client } = connect();
  const controller = new AbortController();
  const aborted = client.events.follow({ key_id: key.id }, { signal: controller.signal });
  const closed = client.events.follow({ key_id: key.id });
  await Promise.all([aborted.next(), closed.next()]);
  const [nextOfAborted, nextOfClosed] = [aborted.next(), closed.next()];
  await setImmediate();

  controller.abort(new Error("enough"));
  await assert.rejects(nextOfAborted, /enough/);
  await client.close();
  assert.equal((await nextOfClosed).done, true);
});
