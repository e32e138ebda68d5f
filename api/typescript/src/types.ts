// Names for the API's requests and results. Their fields come from the OpenAPI document.
import type { BodyOf, QueryOf, ResultOf, Schemas } from "./routes.js";

export type Key = Schemas["native.Key"];
/** A key together with its secret. */
export type IssuedKey = Schemas["native.IssuedKey"];
export type NewKey = BodyOf<"POST /v1/keys">;
export type KeyChange = BodyOf<"PATCH /v1/keys/{id}">;
export type KeyFilter = QueryOf<"GET /v1/keys">;
export type KeyUsage = Omit<Schemas["native.Usage"], "has_more" | "next_page_url">;
export type KeyImport = BodyOf<"POST /v1/keys/import">;
export type ImportReport = Schemas["native.Import"];
export type Rotation = BodyOf<"POST /v1/keys/{id}/rotate">;
export type Revocation = BodyOf<"POST /v1/keys/revoke">;
export type CreditsChange = BodyOf<"POST /v1/keys/{id}/credits">;

/** The field `cache` of a verify and of its answer belongs to the cache protocol, so these types leave it out. */
export type VerifyRequest = Omit<BodyOf<"POST /v1/keys/verify">, "cache">;
type VerdictFields = Omit<Schemas["native.Verdict"], "cache">;
export type VerdictCode = Schemas["native.Verdict"]["code"];
export type ValidVerdict = VerdictFields & { valid: true; code: "VALID"; key_id: string };
export type InvalidVerdict = VerdictFields & { valid: false; code: Exclude<VerdictCode, "VALID"> };
/** The result of a verify. Checking `valid` narrows the type. */
export type Verdict = ValidVerdict | InvalidVerdict;
export type SettleRequest = BodyOf<"POST /v1/keys/settle">;
export type Settlement = Schemas["native.Settlement"];

export type Keyspace = Schemas["native.Keyspace"];
export type NewKeyspace = BodyOf<"POST /v1/keyspaces">;
export type KeyspaceChange = BodyOf<"PATCH /v1/keyspaces/{id}">;

export type Owner = Schemas["native.Owner"];
export type NewOwner = BodyOf<"POST /v1/owners">;
export type OwnerChange = BodyOf<"PATCH /v1/owners/{owner_id}">;
export type OwnerFilter = QueryOf<"GET /v1/owners">;

export type Plan = Schemas["native.Plan"];
export type NewPlan = BodyOf<"POST /v1/plans">;
export type PlanChange = BodyOf<"PATCH /v1/plans/{id}">;

export type Role = Schemas["native.Role"];
export type NewRole = BodyOf<"POST /v1/roles">;
export type RoleChange = BodyOf<"PATCH /v1/roles/{id}">;

export type Permission = Schemas["native.Permission"];
export type NewPermission = BodyOf<"POST /v1/permissions">;
export type PermissionChange = BodyOf<"PATCH /v1/permissions/{id}">;

export type Webhook = Schemas["native.Webhook"];
/** A webhook together with its signing secret. */
export type IssuedWebhook = Schemas["native.IssuedWebhook"];
export type NewWebhook = BodyOf<"POST /v1/webhooks">;
export type WebhookChange = BodyOf<"PATCH /v1/webhooks/{id}">;

export type Deleted = Schemas["native.Deleted"];

export type LogEvent = Schemas["native.Event"];
export type EventFilter = QueryOf<"GET /v1/events">;
export type FollowFilter = Omit<EventFilter, "before" | "limit">;

export type UsageRow = Schemas["native.UsageRow"];
export type UsageQuery = Omit<QueryOf<"GET /v1/usage">, "tag.NAME"> & { [tag: `tag.${string}`]: string };

export type NewPortalSession = BodyOf<"POST /v1/owners/{owner_id}/portal-sessions">;
export type PortalSession = ResultOf<"POST /v1/owners/{owner_id}/portal-sessions">;
export type PortalKey = Schemas["native.PortalKey"];
export type IssuedPortalKey = Schemas["native.IssuedPortalKey"];
export type NewPortalKey = BodyOf<"POST /v1/portal/keys">;
/** One page of an owner's usage, together with its plan and its balance. */
export type PortalUsage = ResultOf<"GET /v1/portal/usage">;
