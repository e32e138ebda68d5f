// The benchmark runs this server. It has one small handler, at /plain without the guard and at /guarded behind it.
// Its arguments are the address to listen on and Keyledger's URL.
import { createServer } from "node:http";
import { Keyledger } from "@keyledger/sdk";
import { guard } from "@keyledger/sdk/express";

const [address = "", url = ""] = process.argv.slice(2);
const kl = new Keyledger({ url, rootKey: process.env.KEYLEDGER_ROOT_KEY ?? "", cache: true });
const checkKey = guard(kl);
const body = '{"hello":"world"}';

/** @param {import("node:http").ServerResponse} res */
function respond(res) {
  res.writeHead(200, { "Content-Type": "application/json", "Content-Length": body.length });
  res.end(body);
}

const server = createServer((req, res) => {
  if (req.url === "/guarded") {
    checkKey(req, res, (error) => (error ? res.destroy() : respond(res)));
  } else {
    respond(res);
  }
});
const { hostname, port } = new URL(`http://${address}`);
server.listen(Number(port), hostname);

process.on("SIGTERM", async () => {
  await kl.close();
  process.exit();
});
