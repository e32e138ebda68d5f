// A small metered API. It shortens a text to its first sentence, and charges one credit for each word that it returns.
import { randomUUID } from "node:crypto";
import { Keyledger, KeyledgerError } from "@keyledger/sdk";
import { guard } from "@keyledger/sdk/express";
import express from "express";

const planName = "starter";
const maxSummaryWords = 50;

const kl = new Keyledger({ url: process.env.KEYLEDGER_URL, rootKey: process.env.KEYLEDGER_ROOT_KEY });

// The plan holds the feature, the rate limit and the credits. It binds the customer however many keys they create.
try {
  await kl.plans.create({
    name: planName,
    permissions: ["summaries"],
    rate_limits: [{ name: "requests", limit: 60, window_ms: 60_000, auto_apply: true }],
    credits: { refill: { interval: "monthly", amount: 1000 } },
  });
} catch (error) {
  const existsAlready = error instanceof KeyledgerError && error.code === "CONFLICT";
  if (!existsAlready) throw error;
}

/**
 * Maps a session cookie to its customer's owner id. Your application has its own sign-in in place of this.
 * @type {Map<string, string>}
 */
const signedInOwners = new Map();

const app = express();

app.post("/signup", async (_req, res) => {
  const owner = await kl.owners.create({ owner_id: `customer_${randomUUID()}`, plan: planName });
  const key = await kl.keys.create({ owner_id: owner.owner_id, name: "First key" });

  const session = randomUUID();
  signedInOwners.set(session, owner.owner_id);
  res.cookie("session", session, { httpOnly: true, sameSite: "lax" });
  res.status(201).json({ owner_id: owner.owner_id, api_key: key.secret });
});

// The guard charges the most that a summary can cost, and the handler settles what it did cost.
const summariesGuard = guard(kl, {
  permissions: "summaries",
  cost: maxSummaryWords,
  settle: true,
  tags: { endpoint: "summaries" },
  ip: (req) => req.ip,
});

// The body is read first, so that a body that is too large is refused before anything is charged.
app.post("/summaries", express.text({ type: () => true }), summariesGuard, async (req, res) => {
  const words = firstSentenceWords(req.body ?? "").slice(0, maxSummaryWords);
  const settlement = await req.keyledger.settle({ cost: words.length });

  if (words.length === 0) {
    res.status(400).json({ error: { code: "EMPTY_TEXT", message: "the request's body must hold some text" } });
    return;
  }
  res.json({ summary: words.join(" "), cost: words.length, credits_remaining: settlement?.owner_credits_remaining });
});

// The portal needs a sign-in and not an API key. Otherwise whoever found a leaked key could create more keys.
app.get("/account/keys", async (req, res) => {
  const session = req.headers.cookie?.match(/(?:^|; )session=([^;]+)/)?.[1];
  const ownerId = session && signedInOwners.get(session);
  if (!ownerId) {
    res.status(401).json({ error: { code: "NOT_SIGNED_IN", message: "sign up first" } });
    return;
  }

  try {
    const portal = await kl.owners.createPortalSession(ownerId, { title: "Your keys for the summary API" });
    res.redirect(303, portal.url);
  } catch (error) {
    console.error(`the portal could not be opened: ${error}`);
    const isClosed = error instanceof KeyledgerError && error.code === "CONFLICT";
    const message = isClosed ? "this account is closed" : "try again later";
    res.status(isClosed ? 403 : 503).json({ error: { code: "NO_PORTAL", message } });
  }
});

/** @param {string} text */
function firstSentenceWords(text) {
  const words = text.match(/\S+/g) ?? [];
  const lastIndex = words.findIndex((word) => /[.!?]$/.test(word));
  return lastIndex < 0 ? words : words.slice(0, lastIndex + 1);
}

const port = Number(process.env.PORT ?? 3000);
const server = app.listen(port, "127.0.0.1", (error) => {
  if (error) throw error;
  console.log(`Listening on http://127.0.0.1:${port}`);
});

for (const signal of ["SIGINT", "SIGTERM"]) {
  process.once(signal, () => server.close(() => kl.close()));
}
