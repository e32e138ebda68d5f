import { type List, list } from "../list.js";
import type { CallOptions, WriteOptions } from "../options.js";
import type { ResultOf } from "../routes.js";
import type { Transport } from "../transport.js";
import type {
  CreditsChange,
  Deleted,
  NewOwner,
  NewPortalSession,
  Owner,
  OwnerChange,
  OwnerFilter,
  PortalSession,
} from "../types.js";

/** Manages owners, who are your customers, and their portal sessions. */
export class Owners {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  create(body: NewOwner, options?: WriteOptions): Promise<Owner> {
    return this.#transport.write("POST /v1/owners", { body }, options);
  }

  /** Lists owners, newest first. */
  list(filter?: OwnerFilter, options?: CallOptions): List<Owner> {
    return list(this.#transport, "GET /v1/owners", filter, options);
  }

  get(ownerId: string, options?: CallOptions): Promise<Owner> {
    return this.#transport.call("GET /v1/owners/{owner_id}", { path: { owner_id: ownerId } }, options);
  }

  /** Changes the fields that `body` names. A null clears a field. */
  update(ownerId: string, body: OwnerChange, options?: WriteOptions): Promise<Owner> {
    return this.#transport.write("PATCH /v1/owners/{owner_id}", { path: { owner_id: ownerId }, body }, options);
  }

  /** Deletes the owner, and revokes all of its keys. */
  delete(ownerId: string, options?: WriteOptions): Promise<Deleted> {
    return this.#transport.write("DELETE /v1/owners/{owner_id}", { path: { owner_id: ownerId } }, options);
  }

  /** Deletes the owner, and also erases its personal data and that of its keys from the log. */
  erase(ownerId: string, options?: WriteOptions): Promise<Deleted> {
    return this.#transport.write(
      "DELETE /v1/owners/{owner_id}",
      { path: { owner_id: ownerId }, query: { erase: true } },
      options,
    );
  }

  /** Adds to the balance that the owner's keys share, or sets it. */
  changeCredits(ownerId: string, body: CreditsChange, options?: WriteOptions): Promise<Owner> {
    return this.#transport.write("POST /v1/owners/{owner_id}/credits", { path: { owner_id: ownerId }, body }, options);
  }

  /** Lets the owner manage its own keys for a while. Redirect the customer to the result's `url`, which works once. */
  createPortalSession(ownerId: string, body: NewPortalSession = {}, options?: WriteOptions): Promise<PortalSession> {
    return this.#transport.write(
      "POST /v1/owners/{owner_id}/portal-sessions",
      { path: { owner_id: ownerId }, body },
      options,
    );
  }

  endPortalSession(
    ownerId: string,
    id: string,
    options?: WriteOptions,
  ): Promise<ResultOf<"DELETE /v1/owners/{owner_id}/portal-sessions/{id}">> {
    return this.#transport.write(
      "DELETE /v1/owners/{owner_id}/portal-sessions/{id}",
      { path: { owner_id: ownerId, id } },
      options,
    );
  }

  endAllPortalSessions(
    ownerId: string,
    options?: WriteOptions,
  ): Promise<ResultOf<"DELETE /v1/owners/{owner_id}/portal-sessions">> {
    return this.#transport.write(
      "DELETE /v1/owners/{owner_id}/portal-sessions",
      { path: { owner_id: ownerId } },
      options,
    );
  }
}
