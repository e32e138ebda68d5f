// Generated from docs/openapi.json by `npm run generate`. Do not edit.

export interface paths {
    "/v1/caches/{cache_id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        post?: never;
        /** Give a cache's lease back */
        delete: operations["delete_v1_caches_cache_id"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/caches/{cache_id}/blocks": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Exchange a cache's blocks of rate limit */
        post: operations["post_v1_caches_cache_id_blocks"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/caches/{cache_id}/poll": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Renew a cache's lease, and wait for invalidations */
        post: operations["post_v1_caches_cache_id_poll"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/caches/{cache_id}/reports": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Report the verifies that a cache has answered */
        post: operations["post_v1_caches_cache_id_reports"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/events": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * List events, oldest first, or follow them
         * @description With Accept: text/event-stream, the events and then new ones as they come. A message's id is the position and its data is the event, as in the list. Comments are heartbeats. A message named error holds an error body, and ends the stream.
         */
        get: operations["get_v1_events"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/gateway": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Judge a request for a proxy, by the customer's key in it
         * @description Takes any method, and ignores the body, the query and any path below its own. Authorization or X-Api-Key holds the customer's key, and Origin is the customer's too. 200 has Keyledger-Key-Id and Keyledger-Owner-Id (percent-encoded, and empty for none). 401, 403 and 429 refuse the customer, with the verify's code in Keyledger-Code. Without that header, it is the proxy's own Keyledger-Root-Key that was refused.
         */
        get: operations["get_v1_gateway"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/keys": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List keys, newest first */
        get: operations["get_v1_keys"];
        put?: never;
        /** Create a key */
        post: operations["post_v1_keys"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/keys/import": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Import keys by the hashes of their secrets */
        post: operations["post_v1_keys_import"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/keys/lookup": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Find the key that has or had a secret, without using it */
        post: operations["post_v1_keys_lookup"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/keys/lookup-many": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Find the keys that have or had any of many secrets */
        post: operations["post_v1_keys_lookup_many"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/keys/revoke": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Revoke many keys, all or none */
        post: operations["post_v1_keys_revoke"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/keys/settle": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Give a verify its final cost */
        post: operations["post_v1_keys_settle"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/keys/verify": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Verify a customer's key */
        post: operations["post_v1_keys_verify"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/keys/{id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Read a key */
        get: operations["get_v1_keys_id"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        /** Change a key */
        patch: operations["patch_v1_keys_id"];
        trace?: never;
    };
    "/v1/keys/{id}/addresses": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List the last addresses that presented a key */
        get: operations["get_v1_keys_id_addresses"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/keys/{id}/credits": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Set or add to a key's credits */
        post: operations["post_v1_keys_id_credits"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/keys/{id}/end-overlap": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Stop a key's old secrets now */
        post: operations["post_v1_keys_id_end_overlap"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/keys/{id}/erase": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Revoke a key, and erase its name, meta and secret */
        post: operations["post_v1_keys_id_erase"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/keys/{id}/reveal": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Read a recoverable key's secret, on the record */
        post: operations["post_v1_keys_id_reveal"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/keys/{id}/revoke": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Revoke a key */
        post: operations["post_v1_keys_id_revoke"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/keys/{id}/rotate": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Give a key a new secret */
        post: operations["post_v1_keys_id_rotate"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/keys/{id}/usage": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Count a key's verifies */
        get: operations["get_v1_keys_id_usage"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/keyspaces": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List keyspaces */
        get: operations["get_v1_keyspaces"];
        put?: never;
        /** Create a keyspace */
        post: operations["post_v1_keyspaces"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/keyspaces/{id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Read a keyspace */
        get: operations["get_v1_keyspaces_id"];
        put?: never;
        post?: never;
        /** Delete a keyspace and revoke its keys */
        delete: operations["delete_v1_keyspaces_id"];
        options?: never;
        head?: never;
        /** Change a keyspace */
        patch: operations["patch_v1_keyspaces_id"];
        trace?: never;
    };
    "/v1/openapi.json": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** The OpenAPI document of the native API */
        get: operations["get_v1_openapi_json"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/owners": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List owners */
        get: operations["get_v1_owners"];
        put?: never;
        /** Create an owner */
        post: operations["post_v1_owners"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/owners/{owner_id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Read an owner */
        get: operations["get_v1_owners_owner_id"];
        put?: never;
        post?: never;
        /** Delete an owner and revoke its keys */
        delete: operations["delete_v1_owners_owner_id"];
        options?: never;
        head?: never;
        /** Change an owner, which may revoke its keys */
        patch: operations["patch_v1_owners_owner_id"];
        trace?: never;
    };
    "/v1/owners/{owner_id}/credits": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Set or add to an owner's credits */
        post: operations["post_v1_owners_owner_id_credits"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/owners/{owner_id}/portal-sessions": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Let an owner manage its own keys for a while
         * @description owner_id is always your own id for the owner. The root key also needs keys:read if the session may read, and keys:write if it may create, rotate or revoke.
         */
        post: operations["post_v1_owners_owner_id_portal_sessions"];
        /** End all of an owner's portal sessions */
        delete: operations["delete_v1_owners_owner_id_portal_sessions"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/owners/{owner_id}/portal-sessions/{id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        post?: never;
        /** End a portal session */
        delete: operations["delete_v1_owners_owner_id_portal_sessions_id"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/permissions": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List permissions */
        get: operations["get_v1_permissions"];
        put?: never;
        /** Create a permission */
        post: operations["post_v1_permissions"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/permissions/{id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Read a permission, by id or slug */
        get: operations["get_v1_permissions_id"];
        put?: never;
        post?: never;
        /** Delete a permission, and take it from every key, role and plan */
        delete: operations["delete_v1_permissions_id"];
        options?: never;
        head?: never;
        /** Change a permission's name or description */
        patch: operations["patch_v1_permissions_id"];
        trace?: never;
    };
    "/v1/plans": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List plans */
        get: operations["get_v1_plans"];
        put?: never;
        /** Create a plan */
        post: operations["post_v1_plans"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/plans/{id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Read a plan, by id or name */
        get: operations["get_v1_plans_id"];
        put?: never;
        post?: never;
        /** Delete a plan that no owner has */
        delete: operations["delete_v1_plans_id"];
        options?: never;
        head?: never;
        /** Change a plan, for every owner that has it */
        patch: operations["patch_v1_plans_id"];
        trace?: never;
    };
    "/v1/portal/keys": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List your keys, newest first */
        get: operations["get_v1_portal_keys"];
        put?: never;
        /** Create a key of your own */
        post: operations["post_v1_portal_keys"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/portal/keys/{id}/revoke": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Revoke one of your keys */
        post: operations["post_v1_portal_keys_id_revoke"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/portal/keys/{id}/rotate": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Give one of your keys a new secret */
        post: operations["post_v1_portal_keys_id_rotate"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/portal/usage": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Add up your usage, and read your balance */
        get: operations["get_v1_portal_usage"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/roles": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List roles */
        get: operations["get_v1_roles"];
        put?: never;
        /** Create a role */
        post: operations["post_v1_roles"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/roles/{id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Read a role, by id or name */
        get: operations["get_v1_roles_id"];
        put?: never;
        post?: never;
        /** Delete a role, and take it from every key */
        delete: operations["delete_v1_roles_id"];
        options?: never;
        head?: never;
        /** Change a role, and so every key that holds it */
        patch: operations["patch_v1_roles_id"];
        trace?: never;
    };
    "/v1/root-keys": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List root keys, newest first */
        get: operations["get_v1_root_keys"];
        put?: never;
        /** Create a root key */
        post: operations["post_v1_root_keys"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/root-keys/lookup-many": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Find the root keys that have or had any of many secrets */
        post: operations["post_v1_root_keys_lookup_many"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/root-keys/{id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Read a root key */
        get: operations["get_v1_root_keys_id"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        /** Change a root key */
        patch: operations["patch_v1_root_keys_id"];
        trace?: never;
    };
    "/v1/root-keys/{id}/addresses": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List the last addresses that presented a root key */
        get: operations["get_v1_root_keys_id_addresses"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/root-keys/{id}/end-overlap": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Stop a root key's old secrets now */
        post: operations["post_v1_root_keys_id_end_overlap"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/root-keys/{id}/revoke": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Revoke a root key */
        post: operations["post_v1_root_keys_id_revoke"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/root-keys/{id}/rotate": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Give a root key a new secret */
        post: operations["post_v1_root_keys_id_rotate"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/root-keys/{id}/usage": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Count a root key's requests */
        get: operations["get_v1_root_keys_id_usage"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/usage": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Add up verifies and their cost */
        get: operations["get_v1_usage"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/webhooks": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List webhooks */
        get: operations["get_v1_webhooks"];
        put?: never;
        /** Create a webhook */
        post: operations["post_v1_webhooks"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/webhooks/{id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Read a webhook, and how its delivery stands */
        get: operations["get_v1_webhooks_id"];
        put?: never;
        post?: never;
        /** Delete a webhook */
        delete: operations["delete_v1_webhooks_id"];
        options?: never;
        head?: never;
        /** Change a webhook; a new url or types, or enabling it, also needs events:read */
        patch: operations["patch_v1_webhooks_id"];
        trace?: never;
    };
    "/v1/webhooks/{id}/replay": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Make a webhook's delivery go on after a position */
        post: operations["post_v1_webhooks_id_replay"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/webhooks/{id}/rotate": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Give a webhook a new signing secret */
        post: operations["post_v1_webhooks_id_rotate"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
}
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        "native.Error": {
            error: {
                code: string;
                message: string;
                param: string | null;
                /** @description The quota that refused the request, if one did */
                quota?: string;
                request_id: string;
                type: string;
            };
        };
        "native.CacheBlocks": {
            blocks: components["schemas"]["native.CacheBlock"][];
        };
        "native.CacheBlock": {
            /** @description To be sent back with the unused uses */
            charged_at: number;
            /** @description How long the uses may be taken, from the start of the request */
            lifetime_ms: number;
            /** @description In the order of the verdict's rate_limits */
            rate_limits: components["schemas"]["native.CacheBlockLimit"][];
            uses: number;
        };
        "native.CacheBlockLimit": {
            /** @description Of each use */
            cost: number;
            remaining: number;
            /** Format: date-time */
            reset_at: string;
        };
        "native.CacheUpdate": {
            /** @description For the next poll, once those verdicts are dropped */
            cursor: string;
            /** @description Drop every verdict */
            everything: boolean;
            /** @description Drop the verdicts that have one of these as their key_id */
            keys: string[];
            /** @description How long the cache may answer, from the start of the request. 0 renews nothing */
            lease_ms: number;
            /** @description Drop the verdicts that have one of these as their cache.owner */
            owners: string[];
            /** @description From now on, keep no new verdict whose position is lower */
            position: number;
            /** @description How often to report */
            report_interval_ms: number;
        };
        "native.Event": {
            actor: {
                root_key_id: string | null;
                user_id: string | null;
            };
            /** @description The public part, as on NATS */
            data: {
                [key: string]: unknown;
            } | null;
            hash: string;
            id: string;
            keyspace_id: string | null;
            /** @enum {string} */
            object: "event";
            organization_id: string;
            position: number;
            /** @description Names, meta, owner ids and reasons, unless erased, for a caller who may read the subject */
            private: {
                [key: string]: unknown;
            } | null;
            schema_version: number;
            subject: string;
            /** Format: date-time */
            time: string;
            type: string;
        };
        "native.Key": {
            all_keyspaces: boolean;
            /** @description Empty allows every address */
            allowed_ips: string[];
            /** @description Empty allows every origin */
            allowed_origins: string[];
            /** Format: date-time */
            created_at: string;
            created_by: components["schemas"]["native.Author"] | null;
            credits: components["schemas"]["domain.Credits"] | null;
            /** Format: date-time */
            expires_at: string | null;
            id: string;
            /** @description Null on a root key, and with all_keyspaces */
            keyspace_id: string | null;
            last_four: string | null;
            /** Format: date-time */
            last_used_at: string | null;
            meta: {
                [key: string]: unknown;
            } | null;
            name: string | null;
            object: string;
            owner_id: string | null;
            /** @description The key's own, without its roles' */
            permissions: string[];
            /**
             * Format: date-time
             * @description During an overlap, when the previous secret stops working
             */
            previous_secret_expires_at: string | null;
            /**
             * Format: date-time
             * @description During an overlap, its last use since the rotation
             */
            previous_secret_last_used_at: string | null;
            rate_limits: components["schemas"]["domain.RateLimit"][];
            recoverable: boolean;
            /**
             * Format: date-time
             * @description When a key that has been replaced ends
             */
            revoke_at?: string;
            /** Format: date-time */
            revoked_at: string | null;
            roles: string[];
            start: string | null;
            /** @enum {string} */
            status: "active" | "disabled" | "expired" | "revoked";
            /** Format: date-time */
            updated_at: string;
            updated_by: components["schemas"]["native.Author"] | null;
            version: number;
        };
        "native.Author": {
            id: string;
            /** @enum {string} */
            type: "user" | "root_key";
        };
        "domain.Credits": {
            low_at?: number | null;
            refill: components["schemas"]["domain.Refill"] | null;
            remaining: number;
        };
        "domain.Refill": {
            amount: number;
            day?: number;
            /** @enum {string} */
            interval: "daily" | "monthly";
        };
        "domain.RateLimit": {
            /**
             * @description Absent means fixed
             * @enum {string}
             */
            algorithm?: "fixed" | "sliding";
            auto_apply: boolean;
            limit: number;
            name: string;
            /** @description Count each keyspace separately. Only for the limit of an owner or a plan */
            per_keyspace?: boolean;
            window_ms: number;
        };
        "native.IssuedKey": {
            all_keyspaces: boolean;
            /** @description Empty allows every address */
            allowed_ips: string[];
            /** @description Empty allows every origin */
            allowed_origins: string[];
            /** Format: date-time */
            created_at: string;
            created_by: components["schemas"]["native.Author"] | null;
            credits: components["schemas"]["domain.Credits"] | null;
            /** Format: date-time */
            expires_at: string | null;
            id: string;
            /** @description Null on a root key, and with all_keyspaces */
            keyspace_id: string | null;
            last_four: string | null;
            /** Format: date-time */
            last_used_at: string | null;
            meta: {
                [key: string]: unknown;
            } | null;
            name: string | null;
            object: string;
            owner_id: string | null;
            /** @description The key's own, without its roles' */
            permissions: string[];
            /**
             * Format: date-time
             * @description During an overlap, when the previous secret stops working
             */
            previous_secret_expires_at: string | null;
            /**
             * Format: date-time
             * @description During an overlap, its last use since the rotation
             */
            previous_secret_last_used_at: string | null;
            rate_limits: components["schemas"]["domain.RateLimit"][];
            recoverable: boolean;
            /**
             * Format: date-time
             * @description When a key that has been replaced ends
             */
            revoke_at?: string;
            /** Format: date-time */
            revoked_at: string | null;
            roles: string[];
            secret: string;
            start: string | null;
            /** @enum {string} */
            status: "active" | "disabled" | "expired" | "revoked";
            /** Format: date-time */
            updated_at: string;
            updated_by: components["schemas"]["native.Author"] | null;
            version: number;
        };
        "native.Import": {
            created: number;
            existing: number;
            failed: number;
            results: components["schemas"]["native.ImportedRow"][];
        };
        "native.ImportedRow": {
            error: components["schemas"]["native.RowError"] | null;
            id: string | null;
            index: number;
            /** @enum {string} */
            status: "created" | "existing" | "failed";
        };
        "native.RowError": {
            code: string;
            message: string;
            param: string | null;
            /** @description The quota that refused the row, if one did */
            quota?: string;
        };
        "native.Matches": {
            matches: components["schemas"]["native.SecretMatch"][];
            /** @description The caller may read only some keyspaces, so a secret without a match may still be a key's */
            partial: boolean;
        };
        "native.SecretMatch": {
            /** @description The secret's place in the request, counted from 0 */
            index: number;
            key_id: string;
            name: string | null;
            owner_id: string | null;
            /** @description The rotation that replaced the secret, counted from 1 */
            rotation?: number;
            /**
             * @description A previous secret is in its overlap
             * @enum {string}
             */
            secret_state: "current" | "previous" | "retired";
            /**
             * @description The key's
             * @enum {string}
             */
            status: "active" | "disabled" | "expired" | "revoked";
        };
        "native.Revoked": {
            revoked: number;
        };
        "native.Settlement": {
            cost: number;
            credits_remaining: number | null;
            owner_credits_remaining: number | null;
            /** @description The part of the cost that a balance could not cover */
            shortfall: number;
        };
        "native.Verdict": {
            /** @description Present if the request came from a cache, and that cache may keep the verdict */
            cache?: components["schemas"]["native.CacheTerms"] | null;
            /** @enum {string} */
            code: "NOT_FOUND" | "REVOKED" | "DISABLED" | "EXPIRED" | "FORBIDDEN" | "INSUFFICIENT_PERMISSIONS" | "RATE_LIMITED" | "USAGE_EXCEEDED" | "VALID";
            credits_remaining: number | null;
            /** Format: date-time */
            expires_at: string | null;
            key_id: string | null;
            keyspace_id: string | null;
            meta: {
                [key: string]: unknown;
            } | null;
            name: string | null;
            owner_credits_remaining: number | null;
            owner_id: string | null;
            /** @description The key's own, its roles' and its plan's */
            permissions: string[];
            /** @description The key has more permissions than the answer lists. The query was checked against all of them */
            permissions_truncated?: boolean;
            /** @description The name of the owner's plan */
            plan: string | null;
            /** @description A rotation has replaced this secret, which works until the overlap ends */
            previous_secret?: boolean;
            /** @description Those that this verify was counted against */
            rate_limits: {
                exceeded: boolean;
                limit: number;
                name: string;
                remaining: number;
                /** Format: date-time */
                reset_at: string;
                window_ms: number;
            }[];
            /**
             * @description Why the code is FORBIDDEN
             * @enum {string}
             */
            reason?: "keyspace" | "ip" | "origin";
            roles: string[];
            /** @description The node answered without a lease, as --serve-stale lets it */
            stale?: boolean;
            valid: boolean;
        };
        "native.CacheTerms": {
            /** @description If present, each use of the verdict takes one use of a block */
            block?: components["schemas"]["native.CacheBlock"] | null;
            /** @description When the next hour of usage begins, from the arrival of the answer */
            hour_left_ms: number;
            /** @description How long the verdict may be used, from the start of the request */
            lifetime_ms: number;
            /** @description The id by which an invalidation names the key's owner */
            owner?: string;
            /** @description The verdict reflects the lifecycle log up to this position */
            position: number;
            /** @description Stands for this verdict in reports and in requests for blocks */
            ticket: string;
            /** @description The verdict holds only for the request's ip */
            varies_by_ip: boolean;
            /** @description The verdict holds only for the request's origin */
            varies_by_origin: boolean;
        };
        "native.Address": {
            /**
             * Format: date-time
             * @description When the address joined this list
             */
            first_seen_at: string;
            ip: string;
            /** @description The outcome at last_seen_at */
            last_code: string;
            /** Format: date-time */
            last_seen_at: string;
        };
        "native.Erased": {
            erased: boolean;
            id: string;
            object: string;
        };
        "native.Usage": {
            buckets: components["schemas"]["native.Bucket"][];
            by_code: {
                [key: string]: number;
            };
            /** @description Whether the range has more buckets than fit on this page */
            has_more: boolean;
            next_page_url: string | null;
            total: number;
        };
        "native.Bucket": {
            by_code: {
                [key: string]: number;
            };
            /** Format: date-time */
            start: string;
            total: number;
        };
        "native.Keyspace": {
            /** @description Only in the response to a dry run */
            affected_keys?: components["schemas"]["native.AffectedKeys"] | null;
            /** Format: date-time */
            created_at: string;
            default: boolean;
            /** @description Disables a key that was not used, created or enabled for this long */
            disable_after_idle_seconds: number | null;
            id: string;
            /** @description New keys expire within this time, and by default at its end */
            max_lifetime_seconds: number | null;
            name: string;
            object: string;
            /** @description Starts the secrets of keys that ask for no other */
            prefix: string | null;
            /** Format: date-time */
            updated_at: string;
            version: number;
        };
        "native.AffectedKeys": {
            /** @description Active keys that would be disabled now */
            idle: number;
            /** @description Keys that are not revoked, and expire later than a new key may, or never. They keep their expiry */
            long_lived: number;
        };
        "native.Deleted": {
            deleted: boolean;
            id: string;
            object: string;
        };
        "native.Owner": {
            /** Format: date-time */
            created_at: string;
            /** @description Shared by all its keys */
            credits: components["schemas"]["domain.Credits"] | null;
            enabled: boolean;
            id: string;
            /** @description Null is all */
            keyspace_ids: string[] | null;
            meta: {
                [key: string]: unknown;
            } | null;
            object: string;
            /** @description False if its credits come from its plan, or if it has none */
            own_credits: boolean;
            owner_id: string;
            /** @description The name of its plan */
            plan: string | null;
            /** @description Shared by all its keys */
            rate_limits: components["schemas"]["domain.RateLimit"][];
            /** Format: date-time */
            updated_at: string;
            version: number;
        };
        "native.EndedPortalSessions": {
            ended: number;
        };
        "native.PortalSession": {
            /** Format: date-time */
            expires_at: string;
            id: string;
            /** @enum {string} */
            object: "portal_session";
            /** @description The bearer credential for the routes under /v1/portal */
            token: string;
            /** @description Opens the hosted page, once */
            url: string;
        };
        "native.Permission": {
            /** Format: date-time */
            created_at: string;
            description: string | null;
            id: string;
            /** @description The slug, unless it was given another */
            name: string;
            object: string;
            /** @description What keys and roles hold. It never changes */
            slug: string;
            /** Format: date-time */
            updated_at: string;
            version: number;
        };
        "native.Plan": {
            /** Format: date-time */
            created_at: string;
            /** @description What each owner gets. Null is unlimited */
            credits: components["schemas"]["domain.PlanCredits"] | null;
            id: string;
            meta: {
                [key: string]: unknown;
            } | null;
            name: string;
            object: string;
            /** @description Every key of the plan's owners gains them */
            permissions: string[];
            /** @description Counted for each owner separately */
            rate_limits: components["schemas"]["domain.RateLimit"][];
            /** Format: date-time */
            updated_at: string;
            version: number;
        };
        "domain.PlanCredits": {
            low_at: number | null;
            refill: components["schemas"]["domain.Refill"];
        };
        "native.PortalKey": {
            allowed_ips: string[];
            allowed_origins: string[];
            /** Format: date-time */
            created_at: string;
            /** @description The key's own. The owner's are in GET /v1/portal/usage */
            credits: components["schemas"]["domain.Credits"] | null;
            /** Format: date-time */
            expires_at: string | null;
            id: string;
            last_four: string | null;
            /** Format: date-time */
            last_used_at: string | null;
            name: string | null;
            /** @enum {string} */
            object: "key";
            /**
             * Format: date-time
             * @description During an overlap, when the previous secret stops working
             */
            previous_secret_expires_at: string | null;
            /**
             * Format: date-time
             * @description During an overlap, its last use since the rotation
             */
            previous_secret_last_used_at: string | null;
            /** Format: date-time */
            revoked_at: string | null;
            /** @description Whether this session can rotate the key */
            rotatable: boolean;
            start: string | null;
            /** @enum {string} */
            status: "active" | "disabled" | "expired" | "revoked";
        };
        "native.IssuedPortalKey": {
            allowed_ips: string[];
            allowed_origins: string[];
            /** Format: date-time */
            created_at: string;
            /** @description The key's own. The owner's are in GET /v1/portal/usage */
            credits: components["schemas"]["domain.Credits"] | null;
            /** Format: date-time */
            expires_at: string | null;
            id: string;
            last_four: string | null;
            /** Format: date-time */
            last_used_at: string | null;
            name: string | null;
            /** @enum {string} */
            object: "key";
            /**
             * Format: date-time
             * @description During an overlap, when the previous secret stops working
             */
            previous_secret_expires_at: string | null;
            /**
             * Format: date-time
             * @description During an overlap, its last use since the rotation
             */
            previous_secret_last_used_at: string | null;
            /** Format: date-time */
            revoked_at: string | null;
            /** @description Whether this session can rotate the key */
            rotatable: boolean;
            secret: string;
            start: string | null;
            /** @enum {string} */
            status: "active" | "disabled" | "expired" | "revoked";
        };
        "native.PortalUsage": {
            /** @description Shared by all of the owner's keys. Null is unlimited */
            credits: components["schemas"]["domain.Credits"] | null;
            data: components["schemas"]["native.UsageRow"][];
            /** @description Whether there is more in the direction of travel */
            has_more: boolean;
            next_page_url: string | null;
            /** @enum {string} */
            object: "list";
            /** @description The name of the owner's plan */
            plan: string | null;
            previous_page_url: string | null;
        };
        "native.UsageRow": {
            code?: string;
            cost: number;
            key_id?: string;
            /** @description Null if the key works in all keyspaces and the verify named none */
            keyspace_id?: string | null;
            /** @description Keyledger's own id for the owner. Null for keys without an owner */
            owner?: string | null;
            /** @description Null for keys without an owner, and for an erased owner */
            owner_id?: string | null;
            /**
             * Format: date-time
             * @description The start of the hour, day or month, in UTC
             */
            start?: string;
            /** @description A value is null for the verifies without that tag */
            tags?: {
                [key: string]: string | null;
            };
            verifies: number;
        };
        "native.Role": {
            /** Format: date-time */
            created_at: string;
            description: string | null;
            id: string;
            name: string;
            object: string;
            permissions: string[];
            /** @enum {string} */
            type: "admin" | "user" | "scanner";
            /** Format: date-time */
            updated_at: string;
            version: number;
        };
        "native.Webhook": {
            /** @enum {string} */
            content_type: "application/json" | "application/cloudevents+json";
            /** Format: date-time */
            created_at: string;
            delivery: components["schemas"]["native.Delivery"];
            description: string | null;
            enabled: boolean;
            id: string;
            include_private: boolean;
            object: string;
            /**
             * Format: date-time
             * @description Until when the previous secret signs too
             */
            overlap_until: string | null;
            /** @description Empty for all */
            types: string[];
            /** Format: date-time */
            updated_at: string;
            url: string;
            version: number;
        };
        "native.Delivery": {
            /** @description Failed attempts since the last delivery */
            failures: number;
            /** Format: date-time */
            last_delivered_at: string | null;
            last_error: string | null;
            /** Format: date-time */
            last_error_at: string | null;
            /** Format: date-time */
            next_attempt_at: string | null;
            /** @description Every event up to here was delivered, or was not for this webhook */
            position: number;
        };
        "native.IssuedWebhook": {
            /** @enum {string} */
            content_type: "application/json" | "application/cloudevents+json";
            /** Format: date-time */
            created_at: string;
            delivery: components["schemas"]["native.Delivery"];
            description: string | null;
            enabled: boolean;
            id: string;
            include_private: boolean;
            object: string;
            /**
             * Format: date-time
             * @description Until when the previous secret signs too
             */
            overlap_until: string | null;
            secret: string;
            /** @description Empty for all */
            types: string[];
            /** Format: date-time */
            updated_at: string;
            url: string;
            version: number;
        };
    };
    responses: never;
    parameters: never;
    requestBodies: never;
    headers: never;
    pathItems: never;
}
export type $defs = Record<string, never>;
export interface operations {
    delete_v1_caches_cache_id: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                cache_id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description No Content */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
        };
    };
    post_v1_caches_cache_id_blocks: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                cache_id: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    blocks?: {
                        /** @description From the block that has the unused uses */
                        charged_at?: number;
                        ticket: string;
                        unused?: number;
                        /** @description The recent rate, which sizes the next block. 0 asks for no uses */
                        uses_per_minute?: number;
                    }[];
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.CacheBlocks"];
                };
            };
        };
    };
    post_v1_caches_cache_id_poll: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                cache_id: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description From the last answer that the cache has applied. A new cache sends none */
                    cursor?: string;
                    /** @description How the command admin nodes shows the cache */
                    description?: string;
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.CacheUpdate"];
                };
            };
        };
    };
    post_v1_caches_cache_id_reports: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                cache_id: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description 1 for a cache's first report, and higher for each later one. A retry repeats it */
                    number: number;
                    uses?: {
                        /** @description The last 10 that presented the key */
                        addresses?: {
                            first_seen_ms?: number;
                            /** @description As in a verify. Anything else is ignored */
                            ip: string;
                            last_seen_ms?: number;
                        }[];
                        /** @description Of all these verifies together */
                        cost?: number;
                        /** @description Since the verdict arrived */
                        last_used_ms?: number;
                        ticket: string;
                        verifies: number;
                    }[];
                };
            };
        };
        responses: {
            /** @description No Content */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
        };
    };
    get_v1_events: {
        parameters: {
            query?: {
                log?: "lifecycle" | "usage";
                after?: number;
                before?: number;
                limit?: number;
                key_id?: string;
                type?: string[];
                from?: string;
                to?: string;
                owner_id?: string;
                actor?: string;
                include_related?: boolean;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        data: components["schemas"]["native.Event"][];
                        /** @description Whether there is more in the direction of travel */
                        has_more: boolean;
                        next_page_url: string | null;
                        /** @enum {string} */
                        object: "list";
                        previous_page_url: string | null;
                    };
                    "text/event-stream": string;
                };
            };
        };
    };
    get_v1_gateway: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
        };
    };
    get_v1_keys: {
        parameters: {
            query?: {
                limit?: number;
                starting_after?: string;
                ending_before?: string;
                status?: ("active" | "disabled" | "expired" | "revoked")[];
                keyspace_id?: string[];
                owner_id?: string[];
                created_by?: string;
                role?: string;
                q?: string;
                unused_since?: string;
                expires_before?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        data: components["schemas"]["native.Key"][];
                        /** @description Whether there is more in the direction of travel */
                        has_more: boolean;
                        next_page_url: string | null;
                        /** @enum {string} */
                        object: "list";
                        previous_page_url: string | null;
                    };
                };
            };
        };
    };
    post_v1_keys: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    all_keyspaces?: boolean;
                    /** @description Up to 100 addresses or CIDR ranges. Empty allows every address */
                    allowed_ips?: string[] | null;
                    /** @description Up to 100 origins, such as https://*.example.com. Empty allows every origin */
                    allowed_origins?: string[] | null;
                    credits?: {
                        /** @description Makes the change only if this is the balance now */
                        if_remaining?: number | null;
                        /** @description The balance at which a credits_low event is appended */
                        low_at?: number | null;
                        refill?: {
                            amount?: number;
                            day?: number;
                            /** @enum {string} */
                            interval?: "daily" | "monthly";
                        } | null;
                        remaining?: number | null;
                    } | null;
                    enabled?: boolean;
                    /** Format: date-time */
                    expires_at?: string | null;
                    keyspace_id?: string;
                    meta?: {
                        [key: string]: unknown;
                    } | null;
                    name?: string | null;
                    owner_id?: string | null;
                    permissions?: string[] | null;
                    prefix?: string;
                    rate_limits?: {
                        /**
                         * @description Absent means fixed
                         * @enum {string}
                         */
                        algorithm?: "fixed" | "sliding";
                        auto_apply?: boolean;
                        limit?: number;
                        name?: string;
                        /** @description Count each keyspace separately. Only for the limit of an owner or a plan */
                        per_keyspace?: boolean;
                        window_ms?: number;
                    }[] | null;
                    recoverable?: boolean;
                    roles?: string[] | null;
                };
            };
        };
        responses: {
            /** @description Created */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.IssuedKey"];
                };
            };
        };
    };
    post_v1_keys_import: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    dry_run?: boolean;
                    keys: {
                        all_keyspaces?: boolean;
                        /** @description Up to 100 addresses or CIDR ranges. Empty allows every address */
                        allowed_ips?: string[] | null;
                        /** @description Up to 100 origins, such as https://*.example.com. Empty allows every origin */
                        allowed_origins?: string[] | null;
                        /** Format: date-time */
                        created_at?: string | null;
                        credits?: {
                            /** @description Makes the change only if this is the balance now */
                            if_remaining?: number | null;
                            /** @description The balance at which a credits_low event is appended */
                            low_at?: number | null;
                            refill?: {
                                amount?: number;
                                day?: number;
                                /** @enum {string} */
                                interval?: "daily" | "monthly";
                            } | null;
                            remaining?: number | null;
                        } | null;
                        enabled?: boolean;
                        /** Format: date-time */
                        expires_at?: string | null;
                        hash?: string;
                        /** @description sha256, which is the default, sha512 or sanctum */
                        hash_scheme?: string;
                        keyspace_id?: string;
                        last_four?: string;
                        /** Format: date-time */
                        last_used_at?: string | null;
                        meta?: {
                            [key: string]: unknown;
                        } | null;
                        name?: string | null;
                        owner_id?: string | null;
                        permissions?: string[] | null;
                        prefix?: string;
                        rate_limits?: {
                            /**
                             * @description Absent means fixed
                             * @enum {string}
                             */
                            algorithm?: "fixed" | "sliding";
                            auto_apply?: boolean;
                            limit?: number;
                            name?: string;
                            /** @description Count each keyspace separately. Only for the limit of an owner or a plan */
                            per_keyspace?: boolean;
                            window_ms?: number;
                        }[] | null;
                        /** Format: date-time */
                        revoked_at?: string | null;
                        roles?: string[] | null;
                        start?: string;
                    }[];
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Import"];
                };
            };
        };
    };
    post_v1_keys_lookup: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    key: string;
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Key"];
                };
            };
        };
    };
    post_v1_keys_lookup_many: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    secrets: string[];
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Matches"];
                };
            };
        };
    };
    post_v1_keys_revoke: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    dry_run?: boolean;
                    /** @description Revoke nothing unless this many keys would be revoked */
                    expected_count?: number;
                    ids?: string[];
                    keyspace_id?: string;
                    owner_id?: string;
                    reason?: string;
                    secrets?: string[];
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Revoked"];
                };
            };
        };
    };
    post_v1_keys_settle: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description The final cost */
                    cost: number;
                    key_id: string;
                    /** @description As it was sent with the verify, within the last 24 hours */
                    spend_id: string;
                    /** @description Added to the verify's tags */
                    tags?: {
                        [key: string]: string;
                    };
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Settlement"];
                };
            };
        };
    };
    post_v1_keys_verify: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description Asks for a verdict that a client's cache may keep */
                    cache?: {
                        /** @description The cache's id */
                        id: string;
                        /** @description The cache's recent rate for this verdict, which sizes its block of rate limit */
                        uses_per_minute?: number;
                    } | null;
                    /** @description Credits to spend, 1 by default */
                    cost?: number | null;
                    /** @description The customer's address. A key with allowed_ips is refused without it */
                    ip?: string;
                    key: string;
                    keyspace_id?: string;
                    /** @description The Origin header of the customer's browser. A key with allowed_origins is refused without it */
                    origin?: string;
                    /** @description A query, such as files:read AND (a OR b) */
                    permissions?: string;
                    rate_limits?: {
                        /** @description 1 by default */
                        cost?: number | null;
                        name: string;
                    }[];
                    /** @description The caller's unique id for this charge. For 24 hours, it is charged once and can be settled */
                    spend_id?: string | null;
                    /** @description Up to 10 short texts by which usage can be grouped. They are published, and cannot be erased */
                    tags?: {
                        [key: string]: string;
                    };
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Verdict"];
                };
            };
        };
    };
    get_v1_keys_id: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Key"];
                };
            };
        };
    };
    patch_v1_keys_id: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description Up to 100 addresses or CIDR ranges. Empty allows every address */
                    allowed_ips?: string[] | null;
                    /** @description Up to 100 origins, such as https://*.example.com. Empty allows every origin */
                    allowed_origins?: string[] | null;
                    credits?: {
                        /** @description Makes the change only if this is the balance now */
                        if_remaining?: number | null;
                        /** @description The balance at which a credits_low event is appended */
                        low_at?: number | null;
                        refill?: {
                            amount?: number;
                            day?: number;
                            /** @enum {string} */
                            interval?: "daily" | "monthly";
                        } | null;
                        remaining?: number | null;
                    } | null;
                    enabled?: boolean;
                    /** Format: date-time */
                    expires_at?: string | null;
                    meta?: {
                        [key: string]: unknown;
                    } | null;
                    name?: string | null;
                    owner_id?: string | null;
                    permissions?: string[] | null;
                    rate_limits?: {
                        /**
                         * @description Absent means fixed
                         * @enum {string}
                         */
                        algorithm?: "fixed" | "sliding";
                        auto_apply?: boolean;
                        limit?: number;
                        name?: string;
                        /** @description Count each keyspace separately. Only for the limit of an owner or a plan */
                        per_keyspace?: boolean;
                        window_ms?: number;
                    }[] | null;
                    roles?: string[] | null;
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Key"];
                };
            };
        };
    };
    get_v1_keys_id_addresses: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        data: components["schemas"]["native.Address"][];
                        /** @description Whether there is more in the direction of travel */
                        has_more: boolean;
                        next_page_url: string | null;
                        /** @enum {string} */
                        object: "list";
                        previous_page_url: string | null;
                    };
                };
            };
        };
    };
    post_v1_keys_id_credits: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description May be negative */
                    add?: number | null;
                    /** @description Makes the change only if this is the balance now */
                    if_remaining?: number | null;
                    set?: number | null;
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Key"];
                };
            };
        };
    };
    post_v1_keys_id_end_overlap: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description Stop only the secret that this rotation replaced, counted from 1 */
                    rotation?: number;
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Key"];
                };
            };
        };
    };
    post_v1_keys_id_erase: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Erased"];
                };
            };
        };
    };
    post_v1_keys_id_reveal: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.IssuedKey"];
                };
            };
        };
    };
    post_v1_keys_id_revoke: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    reason?: string;
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Key"];
                };
            };
        };
    };
    post_v1_keys_id_rotate: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description How long the old secret goes on working */
                    overlap_seconds?: number;
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.IssuedKey"];
                };
            };
        };
    };
    get_v1_keys_id_usage: {
        parameters: {
            query?: {
                interval?: "hour" | "day";
                from?: string;
                to?: string;
            };
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Usage"];
                };
            };
        };
    };
    get_v1_keyspaces: {
        parameters: {
            query?: {
                limit?: number;
                starting_after?: string;
                ending_before?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        data: components["schemas"]["native.Keyspace"][];
                        /** @description Whether there is more in the direction of travel */
                        has_more: boolean;
                        next_page_url: string | null;
                        /** @enum {string} */
                        object: "list";
                        previous_page_url: string | null;
                    };
                };
            };
        };
    };
    post_v1_keyspaces: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description Disables a key that was not used, created or enabled for this long */
                    disable_after_idle_seconds?: number | null;
                    /** @description New keys expire within this time, and by default at its end */
                    max_lifetime_seconds?: number | null;
                    name?: string | null;
                    prefix?: string | null;
                };
            };
        };
        responses: {
            /** @description Created */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Keyspace"];
                };
            };
        };
    };
    get_v1_keyspaces_id: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Keyspace"];
                };
            };
        };
    };
    delete_v1_keyspaces_id: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Deleted"];
                };
            };
        };
    };
    patch_v1_keyspaces_id: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description Disables a key that was not used, created or enabled for this long */
                    disable_after_idle_seconds?: number | null;
                    /** @description Changes nothing, and counts the keys that do not meet the resulting policy */
                    dry_run?: boolean;
                    /** @description New keys expire within this time, and by default at its end */
                    max_lifetime_seconds?: number | null;
                    name?: string | null;
                    prefix?: string | null;
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Keyspace"];
                };
            };
        };
    };
    get_v1_openapi_json: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": Record<string, never>;
                };
            };
        };
    };
    get_v1_owners: {
        parameters: {
            query?: {
                limit?: number;
                starting_after?: string;
                ending_before?: string;
                plan?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        data: components["schemas"]["native.Owner"][];
                        /** @description Whether there is more in the direction of travel */
                        has_more: boolean;
                        next_page_url: string | null;
                        /** @enum {string} */
                        object: "list";
                        previous_page_url: string | null;
                    };
                };
            };
        };
    };
    post_v1_owners: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description Shared by all its keys. Null leaves the owner with its plan's credits, if any */
                    credits?: {
                        /** @description Makes the change only if this is the balance now */
                        if_remaining?: number | null;
                        /** @description The balance at which a credits_low event is appended */
                        low_at?: number | null;
                        refill?: {
                            amount?: number;
                            day?: number;
                            /** @enum {string} */
                            interval?: "daily" | "monthly";
                        } | null;
                        remaining?: number | null;
                    } | null;
                    enabled?: boolean;
                    keyspace_ids?: string[] | null;
                    meta?: {
                        [key: string]: unknown;
                    } | null;
                    owner_id: string;
                    /** @description A plan's name or id. Null is no plan */
                    plan?: string | null;
                    rate_limits?: {
                        /**
                         * @description Absent means fixed
                         * @enum {string}
                         */
                        algorithm?: "fixed" | "sliding";
                        auto_apply?: boolean;
                        limit?: number;
                        name?: string;
                        /** @description Count each keyspace separately. Only for the limit of an owner or a plan */
                        per_keyspace?: boolean;
                        window_ms?: number;
                    }[] | null;
                };
            };
        };
        responses: {
            /** @description Created */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Owner"];
                };
            };
        };
    };
    get_v1_owners_owner_id: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                owner_id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Owner"];
                };
            };
        };
    };
    delete_v1_owners_owner_id: {
        parameters: {
            query?: {
                erase?: boolean;
            };
            header?: never;
            path: {
                owner_id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Deleted"];
                };
            };
        };
    };
    patch_v1_owners_owner_id: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                owner_id: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description Shared by all its keys. Null leaves the owner with its plan's credits, if any */
                    credits?: {
                        /** @description Makes the change only if this is the balance now */
                        if_remaining?: number | null;
                        /** @description The balance at which a credits_low event is appended */
                        low_at?: number | null;
                        refill?: {
                            amount?: number;
                            day?: number;
                            /** @enum {string} */
                            interval?: "daily" | "monthly";
                        } | null;
                        remaining?: number | null;
                    } | null;
                    enabled?: boolean;
                    keyspace_ids?: string[] | null;
                    meta?: {
                        [key: string]: unknown;
                    } | null;
                    /** @description A plan's name or id. Null is no plan */
                    plan?: string | null;
                    rate_limits?: {
                        /**
                         * @description Absent means fixed
                         * @enum {string}
                         */
                        algorithm?: "fixed" | "sliding";
                        auto_apply?: boolean;
                        limit?: number;
                        name?: string;
                        /** @description Count each keyspace separately. Only for the limit of an owner or a plan */
                        per_keyspace?: boolean;
                        window_ms?: number;
                    }[] | null;
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Owner"];
                };
            };
        };
    };
    post_v1_owners_owner_id_credits: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                owner_id: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description May be negative */
                    add?: number | null;
                    /** @description Makes the change only if this is the balance now */
                    if_remaining?: number | null;
                    set?: number | null;
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Owner"];
                };
            };
        };
    };
    post_v1_owners_owner_id_portal_sessions: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                owner_id: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description All by default */
                    actions?: ("read" | "create" | "rotate" | "revoke")[];
                    /** @description The terms of the keys that are created in the session */
                    key_template?: {
                        allowed_ips?: string[];
                        allowed_origins?: string[];
                        meta?: {
                            [key: string]: unknown;
                        } | null;
                        permissions?: string[];
                        prefix?: string;
                        rate_limits?: {
                            /**
                             * @description Absent means fixed
                             * @enum {string}
                             */
                            algorithm?: "fixed" | "sliding";
                            auto_apply?: boolean;
                            limit?: number;
                            name?: string;
                            /** @description Count each keyspace separately. Only for the limit of an owner or a plan */
                            per_keyspace?: boolean;
                            window_ms?: number;
                        }[];
                        roles?: string[];
                    };
                    /** @description The default keyspace by default. The session sees no other */
                    keyspace_id?: string;
                    /** @description The active and disabled keys that the owner may have in the keyspace, 10 by default */
                    max_keys?: number | null;
                    /** @description Where the hosted page links back to */
                    return_url?: string;
                    /** @description The heading of the hosted page */
                    title?: string;
                    /** @description Up to a day, and an hour by default */
                    ttl_seconds?: number | null;
                };
            };
        };
        responses: {
            /** @description Created */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.PortalSession"];
                };
            };
        };
    };
    delete_v1_owners_owner_id_portal_sessions: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                owner_id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.EndedPortalSessions"];
                };
            };
        };
    };
    delete_v1_owners_owner_id_portal_sessions_id: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                owner_id: string;
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.EndedPortalSessions"];
                };
            };
        };
    };
    get_v1_permissions: {
        parameters: {
            query?: {
                limit?: number;
                starting_after?: string;
                ending_before?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        data: components["schemas"]["native.Permission"][];
                        /** @description Whether there is more in the direction of travel */
                        has_more: boolean;
                        next_page_url: string | null;
                        /** @enum {string} */
                        object: "list";
                        previous_page_url: string | null;
                    };
                };
            };
        };
    };
    post_v1_permissions: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    description?: string | null;
                    name?: string | null;
                    /** @description The name by default */
                    slug?: string;
                };
            };
        };
        responses: {
            /** @description Created */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Permission"];
                };
            };
        };
    };
    get_v1_permissions_id: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Permission"];
                };
            };
        };
    };
    delete_v1_permissions_id: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Deleted"];
                };
            };
        };
    };
    patch_v1_permissions_id: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    description?: string | null;
                    name?: string | null;
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Permission"];
                };
            };
        };
    };
    get_v1_plans: {
        parameters: {
            query?: {
                limit?: number;
                starting_after?: string;
                ending_before?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        data: components["schemas"]["native.Plan"][];
                        /** @description Whether there is more in the direction of travel */
                        has_more: boolean;
                        next_page_url: string | null;
                        /** @enum {string} */
                        object: "list";
                        previous_page_url: string | null;
                    };
                };
            };
        };
    };
    post_v1_plans: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description A member that is left out keeps its value. Null removes the credits */
                    credits?: {
                        low_at?: number | null;
                        /** @description Required unless the plan has credits already */
                        refill?: {
                            amount?: number;
                            day?: number;
                            /** @enum {string} */
                            interval?: "daily" | "monthly";
                        };
                    } | null;
                    meta?: {
                        [key: string]: unknown;
                    } | null;
                    name?: string | null;
                    /** @description Every key of the plan's owners gains them */
                    permissions?: string[] | null;
                    /** @description Counted for each owner separately */
                    rate_limits?: {
                        /**
                         * @description Absent means fixed
                         * @enum {string}
                         */
                        algorithm?: "fixed" | "sliding";
                        auto_apply?: boolean;
                        limit?: number;
                        name?: string;
                        /** @description Count each keyspace separately. Only for the limit of an owner or a plan */
                        per_keyspace?: boolean;
                        window_ms?: number;
                    }[] | null;
                };
            };
        };
        responses: {
            /** @description Created */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Plan"];
                };
            };
        };
    };
    get_v1_plans_id: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Plan"];
                };
            };
        };
    };
    delete_v1_plans_id: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Deleted"];
                };
            };
        };
    };
    patch_v1_plans_id: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description A member that is left out keeps its value. Null removes the credits */
                    credits?: {
                        low_at?: number | null;
                        /** @description Required unless the plan has credits already */
                        refill?: {
                            amount?: number;
                            day?: number;
                            /** @enum {string} */
                            interval?: "daily" | "monthly";
                        };
                    } | null;
                    meta?: {
                        [key: string]: unknown;
                    } | null;
                    name?: string | null;
                    /** @description Every key of the plan's owners gains them */
                    permissions?: string[] | null;
                    /** @description Counted for each owner separately */
                    rate_limits?: {
                        /**
                         * @description Absent means fixed
                         * @enum {string}
                         */
                        algorithm?: "fixed" | "sliding";
                        auto_apply?: boolean;
                        limit?: number;
                        name?: string;
                        /** @description Count each keyspace separately. Only for the limit of an owner or a plan */
                        per_keyspace?: boolean;
                        window_ms?: number;
                    }[] | null;
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Plan"];
                };
            };
        };
    };
    get_v1_portal_keys: {
        parameters: {
            query?: {
                limit?: number;
                starting_after?: string;
                ending_before?: string;
                status?: ("active" | "disabled" | "expired" | "revoked")[];
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        data: components["schemas"]["native.PortalKey"][];
                        /** @description Whether there is more in the direction of travel */
                        has_more: boolean;
                        next_page_url: string | null;
                        /** @enum {string} */
                        object: "list";
                        previous_page_url: string | null;
                    };
                };
            };
        };
    };
    post_v1_portal_keys: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description Within those of the session's key template, which are the default */
                    allowed_ips?: string[];
                    /** Format: date-time */
                    expires_at?: string | null;
                    name?: string;
                };
            };
        };
        responses: {
            /** @description Created */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.IssuedPortalKey"];
                };
            };
        };
    };
    post_v1_portal_keys_id_revoke: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.PortalKey"];
                };
            };
        };
    };
    post_v1_portal_keys_id_rotate: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description How long the old secret goes on working */
                    overlap_seconds?: number;
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.IssuedPortalKey"];
                };
            };
        };
    };
    get_v1_portal_usage: {
        parameters: {
            query?: {
                from?: string;
                to?: string;
                interval?: "hour" | "day" | "month";
                key_id?: string;
                code?: string;
                order?: "cost" | "verifies";
                limit?: number;
                starting_after?: string;
                ending_before?: string;
                group_by?: string[];
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.PortalUsage"];
                };
            };
        };
    };
    get_v1_roles: {
        parameters: {
            query?: {
                limit?: number;
                starting_after?: string;
                ending_before?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        data: components["schemas"]["native.Role"][];
                        /** @description Whether there is more in the direction of travel */
                        has_more: boolean;
                        next_page_url: string | null;
                        /** @enum {string} */
                        object: "list";
                        previous_page_url: string | null;
                    };
                };
            };
        };
    };
    post_v1_roles: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    description?: string | null;
                    name?: string | null;
                    permissions?: string[] | null;
                    type?: string | null;
                };
            };
        };
        responses: {
            /** @description Created */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Role"];
                };
            };
        };
    };
    get_v1_roles_id: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Role"];
                };
            };
        };
    };
    delete_v1_roles_id: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Deleted"];
                };
            };
        };
    };
    patch_v1_roles_id: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    description?: string | null;
                    name?: string | null;
                    permissions?: string[] | null;
                    type?: string | null;
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Role"];
                };
            };
        };
    };
    get_v1_root_keys: {
        parameters: {
            query?: {
                limit?: number;
                starting_after?: string;
                ending_before?: string;
                status?: ("active" | "disabled" | "expired" | "revoked")[];
                keyspace_id?: string[];
                owner_id?: string[];
                created_by?: string;
                role?: string;
                q?: string;
                unused_since?: string;
                expires_before?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        data: components["schemas"]["native.Key"][];
                        /** @description Whether there is more in the direction of travel */
                        has_more: boolean;
                        next_page_url: string | null;
                        /** @enum {string} */
                        object: "list";
                        previous_page_url: string | null;
                    };
                };
            };
        };
    };
    post_v1_root_keys: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    all_keyspaces?: boolean;
                    /** @description Up to 100 addresses or CIDR ranges. Empty allows every address */
                    allowed_ips?: string[] | null;
                    /** @description Up to 100 origins, such as https://*.example.com. Empty allows every origin */
                    allowed_origins?: string[] | null;
                    credits?: {
                        /** @description Makes the change only if this is the balance now */
                        if_remaining?: number | null;
                        /** @description The balance at which a credits_low event is appended */
                        low_at?: number | null;
                        refill?: {
                            amount?: number;
                            day?: number;
                            /** @enum {string} */
                            interval?: "daily" | "monthly";
                        } | null;
                        remaining?: number | null;
                    } | null;
                    enabled?: boolean;
                    /** Format: date-time */
                    expires_at?: string | null;
                    keyspace_id?: string;
                    meta?: {
                        [key: string]: unknown;
                    } | null;
                    name?: string | null;
                    owner_id?: string | null;
                    permissions?: string[] | null;
                    prefix?: string;
                    rate_limits?: {
                        /**
                         * @description Absent means fixed
                         * @enum {string}
                         */
                        algorithm?: "fixed" | "sliding";
                        auto_apply?: boolean;
                        limit?: number;
                        name?: string;
                        /** @description Count each keyspace separately. Only for the limit of an owner or a plan */
                        per_keyspace?: boolean;
                        window_ms?: number;
                    }[] | null;
                    recoverable?: boolean;
                    roles?: string[] | null;
                };
            };
        };
        responses: {
            /** @description Created */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.IssuedKey"];
                };
            };
        };
    };
    post_v1_root_keys_lookup_many: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    secrets: string[];
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Matches"];
                };
            };
        };
    };
    get_v1_root_keys_id: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Key"];
                };
            };
        };
    };
    patch_v1_root_keys_id: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description Up to 100 addresses or CIDR ranges. Empty allows every address */
                    allowed_ips?: string[] | null;
                    /** @description Up to 100 origins, such as https://*.example.com. Empty allows every origin */
                    allowed_origins?: string[] | null;
                    credits?: {
                        /** @description Makes the change only if this is the balance now */
                        if_remaining?: number | null;
                        /** @description The balance at which a credits_low event is appended */
                        low_at?: number | null;
                        refill?: {
                            amount?: number;
                            day?: number;
                            /** @enum {string} */
                            interval?: "daily" | "monthly";
                        } | null;
                        remaining?: number | null;
                    } | null;
                    enabled?: boolean;
                    /** Format: date-time */
                    expires_at?: string | null;
                    meta?: {
                        [key: string]: unknown;
                    } | null;
                    name?: string | null;
                    owner_id?: string | null;
                    permissions?: string[] | null;
                    rate_limits?: {
                        /**
                         * @description Absent means fixed
                         * @enum {string}
                         */
                        algorithm?: "fixed" | "sliding";
                        auto_apply?: boolean;
                        limit?: number;
                        name?: string;
                        /** @description Count each keyspace separately. Only for the limit of an owner or a plan */
                        per_keyspace?: boolean;
                        window_ms?: number;
                    }[] | null;
                    roles?: string[] | null;
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Key"];
                };
            };
        };
    };
    get_v1_root_keys_id_addresses: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        data: components["schemas"]["native.Address"][];
                        /** @description Whether there is more in the direction of travel */
                        has_more: boolean;
                        next_page_url: string | null;
                        /** @enum {string} */
                        object: "list";
                        previous_page_url: string | null;
                    };
                };
            };
        };
    };
    post_v1_root_keys_id_end_overlap: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description Stop only the secret that this rotation replaced, counted from 1 */
                    rotation?: number;
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Key"];
                };
            };
        };
    };
    post_v1_root_keys_id_revoke: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    reason?: string;
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Key"];
                };
            };
        };
    };
    post_v1_root_keys_id_rotate: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description How long the old secret goes on working */
                    overlap_seconds?: number;
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.IssuedKey"];
                };
            };
        };
    };
    get_v1_root_keys_id_usage: {
        parameters: {
            query?: {
                interval?: "hour" | "day";
                from?: string;
                to?: string;
            };
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Usage"];
                };
            };
        };
    };
    get_v1_usage: {
        parameters: {
            query?: {
                from?: string;
                to?: string;
                interval?: "hour" | "day" | "month";
                key_id?: string;
                code?: string;
                order?: "cost" | "verifies";
                limit?: number;
                starting_after?: string;
                ending_before?: string;
                group_by?: string[];
                owner_id?: string;
                keyspace_id?: string;
                "tag.NAME"?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        data: components["schemas"]["native.UsageRow"][];
                        /** @description Whether there is more in the direction of travel */
                        has_more: boolean;
                        next_page_url: string | null;
                        /** @enum {string} */
                        object: "list";
                        previous_page_url: string | null;
                    };
                };
            };
        };
    };
    get_v1_webhooks: {
        parameters: {
            query?: {
                limit?: number;
                starting_after?: string;
                ending_before?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        data: components["schemas"]["native.Webhook"][];
                        /** @description Whether there is more in the direction of travel */
                        has_more: boolean;
                        next_page_url: string | null;
                        /** @enum {string} */
                        object: "list";
                        previous_page_url: string | null;
                    };
                };
            };
        };
    };
    post_v1_webhooks: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @enum {string|null} */
                    content_type?: "application/json" | "application/cloudevents+json" | null;
                    description?: string | null;
                    enabled?: boolean;
                    /** @description Also send private parts and owner ids, which the caller must be allowed to read */
                    include_private?: boolean;
                    /** @description Event types, such as key.revoked or key.*; none is all */
                    types?: string[] | null;
                    /** @description http or https */
                    url?: string | null;
                };
            };
        };
        responses: {
            /** @description Created */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.IssuedWebhook"];
                };
            };
        };
    };
    get_v1_webhooks_id: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Webhook"];
                };
            };
        };
    };
    delete_v1_webhooks_id: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Deleted"];
                };
            };
        };
    };
    patch_v1_webhooks_id: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @enum {string|null} */
                    content_type?: "application/json" | "application/cloudevents+json" | null;
                    description?: string | null;
                    enabled?: boolean;
                    /** @description Also send private parts and owner ids, which the caller must be allowed to read */
                    include_private?: boolean;
                    /** @description Event types, such as key.revoked or key.*; none is all */
                    types?: string[] | null;
                    /** @description http or https */
                    url?: string | null;
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Webhook"];
                };
            };
        };
    };
    post_v1_webhooks_id_replay: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description A position; 0 is the start of the log */
                    after: number | null;
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.Webhook"];
                };
            };
        };
    };
    post_v1_webhooks_id_rotate: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description How long the old secret goes on working */
                    overlap_seconds?: number;
                };
            };
        };
        responses: {
            /** @description OK */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["native.IssuedWebhook"];
                };
            };
        };
    };
}
