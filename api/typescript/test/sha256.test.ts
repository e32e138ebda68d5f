import assert from "node:assert/strict";
import { test } from "node:test";

// The package does not export this module.
const moduleUrl = new URL("cache/sha256.js", import.meta.resolve("@keyledger/sdk"));
const { sha256 }: { sha256(text: string): string } = await import(moduleUrl.href);

async function assertHashOf(text: string, bytes = Buffer.from(text)): Promise<void> {
  const expected = Buffer.from(await crypto.subtle.digest("SHA-256", new Uint8Array(bytes))).toString("hex");
  assert.equal(Buffer.from(sha256(text), "utf16le").swap16().toString("hex"), expected, JSON.stringify(text));
}

test("the hash equals Web Crypto's at every length, with characters of every width", async () => {
  // The lengths fall, so that each hash would notice what a longer text left in a buffer.
  for (let length = 700; length >= 0; length--) {
    const ascii = Array.from({ length }, (_, i) => String.fromCharCode((i * 31 + length) % 128)).join("");
    for (const last of ["", "é", "€", "𝄞"]) await assertHashOf(ascii + last);
    await assertHashOf("€".repeat(length));
  }
  await assertHashOf("\u007f\u0080\u07ff\u0800\ud7ff\ue000\uffff\u{10000}\u{10ffff}".repeat(10_000));
});

test("a lone surrogate is hashed as itself, and not as the replacement character", async () => {
  await assertHashOf("\ud800", Buffer.from("eda080", "hex"));
  await assertHashOf("a\udfffb", Buffer.from("61edbfbf62", "hex"));
  await assertHashOf("\udc00\ud800", Buffer.from("edb080eda080", "hex"));
  await assertHashOf("\ud800\ud800\udc00", Buffer.from("eda080f0908080", "hex"));
});
