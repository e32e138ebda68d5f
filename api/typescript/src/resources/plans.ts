import { type List, list } from "../list.js";
import type { CallOptions, WriteOptions } from "../options.js";
import type { QueryOf } from "../routes.js";
import type { Transport } from "../transport.js";
import type { Deleted, NewPlan, Plan, PlanChange } from "../types.js";

/** Manages plans, which give owners permissions, rate limits and credits. */
export class Plans {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  create(body: NewPlan, options?: WriteOptions): Promise<Plan> {
    return this.#transport.write("POST /v1/plans", { body }, options);
  }

  /** Lists plans, newest first. */
  list(filter?: QueryOf<"GET /v1/plans">, options?: CallOptions): List<Plan> {
    return list(this.#transport, "GET /v1/plans", filter, options);
  }

  get(idOrName: string, options?: CallOptions): Promise<Plan> {
    return this.#transport.call("GET /v1/plans/{id}", { path: { id: idOrName } }, options);
  }

  /** Changes the fields that `body` names. */
  update(idOrName: string, body: PlanChange, options?: WriteOptions): Promise<Plan> {
    return this.#transport.write("PATCH /v1/plans/{id}", { path: { id: idOrName }, body }, options);
  }

  /** Fails with CONFLICT while an owner has the plan. */
  delete(idOrName: string, options?: WriteOptions): Promise<Deleted> {
    return this.#transport.write("DELETE /v1/plans/{id}", { path: { id: idOrName } }, options);
  }
}
