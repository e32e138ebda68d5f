import assert from "node:assert/strict";
import { test } from "node:test";
import { answer, balanceOf, connect, failure, kl, loseResponse, refuse, throughProxy, unique } from "./helpers.js";

const neverAnswer = () => {};

function createKeyWithCredits() {
  return kl.keys.create({ credits: { remaining: 100 } });
}

test("a write whose response is lost happens once", async (t) => {
  const { client } = await throughProxy(t, [loseResponse, answer(502), answer(429)]);
  const owner_id = unique("owner");
  const key = await client.keys.create({ owner_id });
  assert.equal((await kl.keys.list({ owner_id: [owner_id] }).toArray()).length, 1);
  assert.equal((await kl.keys.verify({ key: key.secret })).code, "VALID");
});

test("a call stops after its retries, and does not retry a refusal", async (t) => {
  const steps = [answer(503), answer(503), refuse(409, "CONFLICT")];
  const { client, requests } = await throughProxy(t, steps, { retries: 1 });
  await failure(client.keys.create(), "UNAVAILABLE");
  assert.equal(requests.length, 2);
  await failure(client.keys.create(), "CONFLICT");
  assert.equal(requests.length, 3);
});

test("a call fails at once if Retry-After is over a minute or passes the deadline", async (t) => {
  const inAnHour = new Date(Date.now() + 3_600_000).toUTCString();
  const steps = ["61", inAnHour, "50"].map((wait) => answer(503, "", { "Retry-After": wait }));
  const { client, requests } = await throughProxy(t, steps);
  assert.equal((await failure(client.keys.create(), "UNAVAILABLE")).retryAfterMs, 61_000);
  await failure(client.keys.create(), "UNAVAILABLE");
  await failure(client.keys.create({}, { deadline: Date.now() + 40_000 }), "UNAVAILABLE");
  assert.equal(requests.length, 3);
});

test("the timeout and the deadline end an attempt that gets no answer or half of one", async (t) => {
  const halfAnswered = await throughProxy(t, [(res) => res.write("{")], { timeoutMs: 100, retries: 0 });
  await failure(halfAnswered.client.keys.create(), "NO_ANSWER");
  const silent = await throughProxy(t, [neverAnswer], { timeoutMs: 3_600_000 });
  await failure(silent.client.keys.create({}, { deadline: Date.now() + 100 }), "NO_ANSWER");
});

test("a signal ends a call, in an attempt or between attempts", async (t) => {
  const reason = new Error("the user left");
  const inAttempt = new AbortController();
  const { client } = await throughProxy(t, [() => inAttempt.abort(reason)]);
  await assert.rejects(client.keys.create({}, { signal: inAttempt.signal }), reason);

  const inPause = new AbortController();
  const overloaded = connect({
    fetch: async () => {
      setTimeout(() => inPause.abort(reason));
      return new Response(null, { status: 503, headers: { "Retry-After": "59" } });
    },
  });
  await assert.rejects(overloaded.client.keys.create({}, { signal: inPause.signal }), reason);
});

test("a verify whose response is lost spends once, and only its retry has the spend id in the body", async (t) => {
  const key = await createKeyWithCredits();
  const { client, requests } = await throughProxy(t, [refuse(429, "RATE_LIMITED"), loseResponse]);
  assert.equal((await client.keys.verify({ key: key.secret, cost: 10 })).credits_remaining, 90);

  const spendId = requests[0]?.headers["keyledger-spend-id"];
  assert.ok(spendId);
  assert.deepEqual(
    requests.map((request) => [request.headers["keyledger-spend-id"], request.body.spend_id]),
    [
      [spendId, undefined],
      [spendId, undefined],
      [spendId, spendId],
    ],
  );
  assert.equal((await client.keys.verify({ key: key.secret, cost: 10 })).credits_remaining, 80);
});

test("the caller's own spend id is kept on a retry, and close waits for a settle that is being retried", async (t) => {
  const key = await createKeyWithCredits();
  const verifier = await throughProxy(t, [loseResponse]);
  await verifier.client.keys.verify({ key: key.secret, cost: 10, spend_id: "mine" });
  assert.equal(await balanceOf(key.id), 90);

  const settler = await throughProxy(t, [answer(503), loseResponse]);
  void settler.client.keys.settle({ key_id: key.id, spend_id: "mine", cost: 3 });
  await settler.client.close();
  assert.equal(settler.requests.length, 3);
  assert.equal(await balanceOf(key.id), 97);
});

test("a verify that may have spent credits says so, even if its retry is refused", async (t) => {
  const { secret } = await createKeyWithCredits();
  for (const oldNode of [refuse(400, "INVALID_REQUEST", "spend_id"), refuse(409, "CONFLICT")]) {
    const { client } = await throughProxy(t, [loseResponse, oldNode]);
    assert.doesNotMatch((await failure(client.keys.verify({ key: secret }), "NO_ANSWER")).message, /retry/);
  }

  const { client } = await throughProxy(t, [loseResponse, refuse(401, "AUTHENTICATION_FAILED")]);
  assert.match((await failure(client.keys.verify({ key: secret }), "NO_ANSWER")).message, /then a retry failed/);
});

test("a refused connection is retried without a spend id, and an untrusted certificate is not retried", async () => {
  for (const [code, attempts] of [["ECONNREFUSED", 2] as const, ["DEPTH_ZERO_SELF_SIGNED_CERT", 1] as const]) {
    const bodies: unknown[] = [];
    const { client } = connect({
      retries: 1,
      fetch: (_, init) => {
        bodies.push(init.body);
        return Promise.reject(new TypeError("fetch failed", { cause: { code } }));
      },
    });
    assert.equal((await failure(client.keys.verify({ key: "secret" }), "NO_ANSWER")).networkCode, code);
    assert.deepEqual(bodies, Array(attempts).fill('{"key":"secret"}'));
  }
});
