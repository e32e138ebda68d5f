import { type List, list } from "../list.js";
import type { CallOptions, WriteOptions } from "../options.js";
import type { BodyOf, QueryOf } from "../routes.js";
import type { Transport } from "../transport.js";
import type { Deleted, IssuedWebhook, NewWebhook, Rotation, Webhook, WebhookChange } from "../types.js";

/** Manages webhooks. */
export class Webhooks {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  /** Creates a webhook. Only this result contains its signing secret. */
  create(body: NewWebhook, options?: WriteOptions): Promise<IssuedWebhook> {
    return this.#transport.write("POST /v1/webhooks", { body }, options);
  }

  /** Lists webhooks, newest first. */
  list(filter?: QueryOf<"GET /v1/webhooks">, options?: CallOptions): List<Webhook> {
    return list(this.#transport, "GET /v1/webhooks", filter, options);
  }

  get(id: string, options?: CallOptions): Promise<Webhook> {
    return this.#transport.call("GET /v1/webhooks/{id}", { path: { id } }, options);
  }

  /** Changes the fields that `body` names. */
  update(id: string, body: WebhookChange, options?: WriteOptions): Promise<Webhook> {
    return this.#transport.write("PATCH /v1/webhooks/{id}", { path: { id }, body }, options);
  }

  delete(id: string, options?: WriteOptions): Promise<Deleted> {
    return this.#transport.write("DELETE /v1/webhooks/{id}", { path: { id } }, options);
  }

  /** Gives the webhook a new signing secret. For `overlap_seconds`, deliveries are also signed with the old secret. */
  rotate(id: string, body: Rotation = {}, options?: WriteOptions): Promise<IssuedWebhook> {
    return this.#transport.write("POST /v1/webhooks/{id}/rotate", { path: { id }, body }, options);
  }

  /** Makes delivery continue with the first event after the position `after`. */
  replay(id: string, body: BodyOf<"POST /v1/webhooks/{id}/replay">, options?: WriteOptions): Promise<Webhook> {
    return this.#transport.write("POST /v1/webhooks/{id}/replay", { path: { id }, body }, options);
  }
}
