--
-- PostgreSQL database dump
--

\restrict ogczoZ6HuvmjyVCFho1mYVYpgAtGBz5VZm2TDHghEpUxNP3y2gu36d7pfJROwVp

-- Dumped from database version 15.18 (Debian 15.18-0+deb12u1)
-- Dumped by pg_dump version 15.18 (Debian 15.18-0+deb12u1)

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

--
-- Name: keyledger; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA keyledger;


--
-- Name: refuse_change(); Type: FUNCTION; Schema: keyledger; Owner: -
--

CREATE FUNCTION keyledger.refuse_change() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    RAISE EXCEPTION '% on keyledger.% is refused: the log is only appended to', TG_OP, TG_TABLE_NAME;
END
$$;


--
-- Name: refuse_format_1(); Type: FUNCTION; Schema: keyledger; Owner: -
--

CREATE FUNCTION keyledger.refuse_format_1() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
DECLARE
    log_format integer;
BEGIN
    SELECT format INTO log_format FROM keyledger.log_state FOR SHARE;
    IF log_format > 1 THEN
        RAISE EXCEPTION 'the log has format %, and this node knows only format 1: upgrade Keyledger', log_format;
    END IF;
    RETURN NEW;
END
$$;


SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: balances; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.balances (
    key_id text NOT NULL COLLATE pg_catalog."C",
    allowance bigint NOT NULL,
    remaining bigint NOT NULL,
    spent_at timestamp with time zone NOT NULL
)
WITH (fillfactor='70');


--
-- Name: cascades; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.cascades (
    id text NOT NULL COLLATE pg_catalog."C",
    organization_id text NOT NULL COLLATE pg_catalog."C",
    "position" bigint NOT NULL,
    version bigint NOT NULL,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL,
    owner text COLLATE pg_catalog."C",
    keyspace_id text COLLATE pg_catalog."C",
    except_keyspace_ids json,
    erase boolean NOT NULL,
    root_key_id text COLLATE pg_catalog."C",
    user_id text,
    reason text,
    finished boolean NOT NULL
);


--
-- Name: console_sessions; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.console_sessions (
    id bytea NOT NULL,
    sealed bytea NOT NULL,
    expires_at timestamp with time zone NOT NULL
);


--
-- Name: events; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.events (
    "position" bigint NOT NULL,
    id text NOT NULL COLLATE pg_catalog."C",
    organization_id text NOT NULL COLLATE pg_catalog."C",
    keyspace_id text COLLATE pg_catalog."C",
    type text NOT NULL COLLATE pg_catalog."C",
    schema_version integer NOT NULL,
    subject text NOT NULL COLLATE pg_catalog."C",
    "time" timestamp(3) with time zone NOT NULL,
    root_key_id text COLLATE pg_catalog."C",
    user_id text,
    data json NOT NULL,
    private_digest bytea,
    secret_digest bytea,
    hash bytea NOT NULL
);


--
-- Name: heads; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.heads (
    log text NOT NULL,
    "position" bigint DEFAULT 0 NOT NULL,
    hash bytea DEFAULT decode(repeat('00'::text, 32), 'hex'::text) NOT NULL,
    "time" timestamp with time zone,
    pruned_position bigint DEFAULT 0 NOT NULL,
    pruned_hash bytea DEFAULT decode(repeat('00'::text, 32), 'hex'::text) NOT NULL,
    generation bigint DEFAULT 0 NOT NULL,
    corrections bigint DEFAULT 0 NOT NULL
)
WITH (fillfactor='10', autovacuum_vacuum_scale_factor='0', autovacuum_vacuum_threshold='1000', vacuum_truncate='false');


--
-- Name: key_roles; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.key_roles (
    role_id text NOT NULL COLLATE pg_catalog."C",
    key_created_at timestamp with time zone NOT NULL,
    key_position bigint NOT NULL,
    key_id text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: keys; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.keys (
    id text NOT NULL COLLATE pg_catalog."C",
    organization_id text NOT NULL COLLATE pg_catalog."C",
    "position" bigint NOT NULL,
    version bigint NOT NULL,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL,
    changed_position bigint NOT NULL,
    expires_at timestamp with time zone,
    revoke_at timestamp with time zone,
    revoked_at timestamp with time zone,
    announced smallint NOT NULL,
    root boolean NOT NULL,
    disabled boolean NOT NULL,
    recoverable boolean NOT NULL,
    erased boolean NOT NULL,
    keyspace_id text COLLATE pg_catalog."C",
    owner text COLLATE pg_catalog."C",
    name text,
    prefix text,
    start text,
    last_four text,
    secret_hash bytea,
    sealed_secret bytea,
    retired_secrets json,
    role_ids json,
    permissions json,
    rate_limits json,
    allowance json,
    meta json,
    created_by_root_key text COLLATE pg_catalog."C",
    created_by_user text,
    updated_by_root_key text COLLATE pg_catalog."C",
    updated_by_user text,
    status text NOT NULL COLLATE pg_catalog."C",
    status_until timestamp with time zone,
    created_by text COLLATE pg_catalog."C",
    folded_name text COLLATE pg_catalog."C",
    name_trigrams integer[],
    retired_hashes bytea[],
    hash_scheme text,
    imported_last_used_at timestamp with time zone
);


--
-- Name: keyspaces; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.keyspaces (
    id text NOT NULL COLLATE pg_catalog."C",
    organization_id text NOT NULL COLLATE pg_catalog."C",
    "position" bigint NOT NULL,
    version bigint NOT NULL,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL,
    name text,
    prefix text,
    is_default boolean NOT NULL,
    deleted boolean NOT NULL
);


--
-- Name: last_used; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.last_used (
    last_used_at timestamp with time zone,
    hour timestamp with time zone,
    carried bigint DEFAULT 0 NOT NULL,
    key_id text NOT NULL COLLATE pg_catalog."C",
    totals bigint[] DEFAULT '{}'::bigint[] NOT NULL,
    hour_counts bigint[] DEFAULT '{}'::bigint[] NOT NULL,
    used_from timestamp with time zone DEFAULT '-infinity'::timestamp with time zone NOT NULL,
    CONSTRAINT used_from_trails CHECK ((used_from <= last_used_at))
)
WITH (fillfactor='80');


--
-- Name: leases; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.leases (
    node_id text NOT NULL,
    description text NOT NULL,
    started_at timestamp with time zone DEFAULT clock_timestamp() NOT NULL,
    lease_until timestamp with time zone NOT NULL,
    applied bigint DEFAULT 0 NOT NULL,
    format integer DEFAULT 1 NOT NULL,
    length interval
)
WITH (fillfactor='10', autovacuum_vacuum_scale_factor='0', autovacuum_vacuum_threshold='1000', vacuum_truncate='false');


--
-- Name: log_state; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.log_state (
    single boolean DEFAULT true NOT NULL,
    format integer NOT NULL,
    instance_id text,
    server_id text,
    server_changed_at timestamp with time zone,
    suspended_until timestamp with time zone DEFAULT '-infinity'::timestamp with time zone NOT NULL,
    rewind_accepted_at timestamp with time zone,
    CONSTRAINT log_state_single_check CHECK (single)
);


--
-- Name: migrations; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.migrations (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);


--
-- Name: migrations_id_seq; Type: SEQUENCE; Schema: keyledger; Owner: -
--

ALTER TABLE keyledger.migrations ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME keyledger.migrations_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: organizations; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.organizations (
    id text NOT NULL COLLATE pg_catalog."C",
    organization_id text NOT NULL COLLATE pg_catalog."C",
    "position" bigint NOT NULL,
    version bigint NOT NULL,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL,
    name text,
    default_keyspace_id text NOT NULL COLLATE pg_catalog."C",
    quotas json
);


--
-- Name: owners; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.owners (
    id text NOT NULL COLLATE pg_catalog."C",
    organization_id text NOT NULL COLLATE pg_catalog."C",
    "position" bigint NOT NULL,
    version bigint NOT NULL,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL,
    owner_id text COLLATE pg_catalog."C",
    meta json,
    rate_limits json,
    keyspace_ids json,
    disabled boolean NOT NULL,
    deleted boolean NOT NULL
);


--
-- Name: permissions; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.permissions (
    id text NOT NULL COLLATE pg_catalog."C",
    organization_id text NOT NULL COLLATE pg_catalog."C",
    "position" bigint NOT NULL,
    version bigint NOT NULL,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL,
    slug text NOT NULL COLLATE pg_catalog."C",
    name text,
    description text,
    deleted boolean NOT NULL
);


--
-- Name: private_parts; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.private_parts (
    "position" bigint NOT NULL,
    private_salt bytea,
    private json,
    secret_salt bytea,
    secret json
);


--
-- Name: quota_use; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.quota_use (
    organization_id text NOT NULL COLLATE pg_catalog."C",
    quota text NOT NULL COLLATE pg_catalog."C",
    used bigint NOT NULL
)
WITH (fillfactor='50', vacuum_truncate='false');


--
-- Name: quota_use_state; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.quota_use_state (
    single boolean DEFAULT true NOT NULL,
    counted boolean NOT NULL,
    CONSTRAINT quota_use_state_single_check CHECK (single)
);


--
-- Name: receipts; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.receipts (
    id bytea NOT NULL,
    fingerprint bytea NOT NULL,
    subject text COLLATE pg_catalog."C",
    answer bytea,
    created_at timestamp with time zone NOT NULL
);


--
-- Name: rewind_events; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.rewind_events (
    rewind_id text NOT NULL COLLATE pg_catalog."C",
    log text NOT NULL,
    "position" bigint NOT NULL,
    hash bytea NOT NULL,
    id text NOT NULL COLLATE pg_catalog."C",
    organization_id text NOT NULL COLLATE pg_catalog."C",
    keyspace_id text COLLATE pg_catalog."C",
    type text NOT NULL COLLATE pg_catalog."C",
    schema_version integer NOT NULL,
    subject text NOT NULL COLLATE pg_catalog."C",
    "time" timestamp(3) with time zone NOT NULL,
    root_key_id text COLLATE pg_catalog."C",
    user_id text,
    data json
);


--
-- Name: rewind_outcomes; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.rewind_outcomes (
    rewind_id text NOT NULL COLLATE pg_catalog."C",
    organization_id text NOT NULL COLLATE pg_catalog."C",
    kind text NOT NULL COLLATE pg_catalog."C",
    subject text NOT NULL COLLATE pg_catalog."C",
    repaired boolean NOT NULL,
    description text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: rewind_tasks; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.rewind_tasks (
    rewind_id text NOT NULL COLLATE pg_catalog."C",
    phase smallint NOT NULL,
    number bigint NOT NULL,
    subject text NOT NULL COLLATE pg_catalog."C",
    witnessed json NOT NULL
);


--
-- Name: rewind_tasks_number_seq; Type: SEQUENCE; Schema: keyledger; Owner: -
--

ALTER TABLE keyledger.rewind_tasks ALTER COLUMN number ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME keyledger.rewind_tasks_number_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: rewinds; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.rewinds (
    id text NOT NULL COLLATE pg_catalog."C",
    found_at timestamp(3) with time zone NOT NULL,
    "position" bigint NOT NULL,
    usage_position bigint NOT NULL,
    last_lost bigint NOT NULL,
    covered_position bigint DEFAULT 0 NOT NULL,
    covered_hash bytea,
    accepted boolean NOT NULL,
    finished boolean NOT NULL
);


--
-- Name: roles; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.roles (
    id text NOT NULL COLLATE pg_catalog."C",
    organization_id text NOT NULL COLLATE pg_catalog."C",
    "position" bigint NOT NULL,
    version bigint NOT NULL,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL,
    name text COLLATE pg_catalog."C",
    description text,
    type text NOT NULL,
    permissions json,
    deleted boolean NOT NULL
);


--
-- Name: unverified_messages; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.unverified_messages (
    log text NOT NULL,
    sequence bigint NOT NULL,
    digest bytea NOT NULL,
    found_at timestamp(3) with time zone NOT NULL,
    subject text NOT NULL,
    body text NOT NULL
);


--
-- Name: usage_cursor; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.usage_cursor (
    single boolean DEFAULT true NOT NULL,
    "position" bigint DEFAULT 0 NOT NULL,
    hash bytea DEFAULT decode(repeat('00'::text, 32), 'hex'::text) NOT NULL,
    consumer text,
    CONSTRAINT usage_cursor_single_check CHECK (single)
)
WITH (fillfactor='10', autovacuum_vacuum_scale_factor='0', autovacuum_vacuum_threshold='1000', vacuum_truncate='false');


--
-- Name: usage_events; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.usage_events (
    "position" bigint NOT NULL,
    id text NOT NULL COLLATE pg_catalog."C",
    organization_id text NOT NULL COLLATE pg_catalog."C",
    keyspace_id text COLLATE pg_catalog."C",
    type text NOT NULL COLLATE pg_catalog."C",
    schema_version integer NOT NULL,
    subject text NOT NULL COLLATE pg_catalog."C",
    "time" timestamp(3) with time zone NOT NULL,
    root_key_id text COLLATE pg_catalog."C",
    user_id text,
    data json NOT NULL,
    private_digest bytea,
    secret_digest bytea,
    hash bytea NOT NULL
);


--
-- Name: usage_hours; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.usage_hours (
    hour timestamp with time zone NOT NULL,
    verifies bigint NOT NULL,
    outcome smallint NOT NULL,
    key_id text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: webhook_deliveries; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.webhook_deliveries (
    webhook_id text NOT NULL COLLATE pg_catalog."C",
    version bigint NOT NULL,
    started_by bigint NOT NULL,
    "position" bigint NOT NULL,
    delivered_at timestamp with time zone,
    failures integer DEFAULT 0 NOT NULL,
    last_error text,
    last_error_at timestamp with time zone,
    next_attempt_at timestamp with time zone,
    claim text COLLATE pg_catalog."C",
    claimed_until timestamp with time zone
)
WITH (fillfactor='50');


--
-- Name: webhooks; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.webhooks (
    id text NOT NULL COLLATE pg_catalog."C",
    organization_id text NOT NULL COLLATE pg_catalog."C",
    "position" bigint NOT NULL,
    version bigint NOT NULL,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL,
    url text,
    description text,
    types json,
    sealed_secret bytea,
    previous_secret bytea,
    overlap_until timestamp with time zone,
    start_after bigint NOT NULL,
    started_by bigint NOT NULL,
    disabled boolean NOT NULL,
    deleted boolean NOT NULL
);


--
-- Data for Name: balances; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.balances VALUES ('3NyTbdcHXaaCZ4XzpnbWCLGL4pN', 12, 0, '2026-12-25 17:06:20.68+00');


--
-- Data for Name: cascades; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: console_sessions; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: events; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.events VALUES (1, '3NyTbfX4cjx1BA1EAuksZT5xUxw', '3NyTbdL7yivtz0fi6yOoMMBy592', NULL, 'organization.created', 1, '3NyTbdL7yivtz0fi6yOoMMBy592', '2026-12-25 17:06:19.65+00', NULL, NULL, '{"default_keyspace_id":"3NyTbZYhdcznNd2J8Ekm28IhOJ1"}', '\xe2949190bfc21a6954dcf738b67b3e836feab7b6defb3c7f2ed0da1a01b56ac3', NULL, '\x3a5c0939b6b86c0a2b01f611bb5c5877eedae53bd2434ec2a8416be40a88f81e');
INSERT INTO keyledger.events VALUES (2, '3NyTbeShCu3GFXjr1NL0BXzAagS', '3NyTbdL7yivtz0fi6yOoMMBy592', '3NyTbZYhdcznNd2J8Ekm28IhOJ1', 'keyspace.created', 1, '3NyTbZYhdcznNd2J8Ekm28IhOJ1', '2026-12-25 17:06:19.65+00', NULL, NULL, '{"default":true}', '\x49b0e0f46d9130d6a1f9a52d8bc022f73eba859ba16b6fec2ed4f63f570d39cb', NULL, '\x7ba2db08219404e2a33b9725c42bb95c5892b20c16168caa443c602dbd70f674');
INSERT INTO keyledger.events VALUES (3, '3NyTbYSkOjcMi7GJj8LuYthU8AW', '3NyTbdL7yivtz0fi6yOoMMBy592', NULL, 'root_key.created', 1, '3NyTbfczD9PepWlwNNQ4MWlZEfR', '2026-12-25 17:06:19.65+00', NULL, NULL, '{"permissions":[{"slug":"*"}]}', '\xab818bedb6961c5a59ed734601cd771814ef397bb435b9baba01bdb5ff645e25', '\xcaf809b5f5d3527a98c4c49c49a53c51398481a94ef7930fd95ed599f842ccb0', '\xb1d21bfba08dba50a8a09f050050bdbf466e338f15f99424a7d3f55b6a080686');
INSERT INTO keyledger.events VALUES (4, '3NyTbdy2hDUll7HBNQGGtWqF55S', '3NyTbdL7yivtz0fi6yOoMMBy592', NULL, 'owner.created', 1, '3NyTbfnSH5QOCUHmygXHiOfJeLk', '2026-12-25 17:06:19.675+00', '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '{}', '\x59c86a2f628e4ccd73a8af998ae8d0b94e788d5195649e34a2644321b51900ac', NULL, '\x01f669a78ad07eabd4991b2cc635b4f2df1a8f98fa0a3dd4de3a4ca5a5af1121');
INSERT INTO keyledger.events VALUES (5, '3NyTbaBRPuHO1Pk0PJpj3h1hVVf', '3NyTbdL7yivtz0fi6yOoMMBy592', '3NyTbZYhdcznNd2J8Ekm28IhOJ1', 'key.created', 1, '3NyTbe4zGre0OnEkBWtLTAykxBi', '2026-12-25 17:06:19.675+00', '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '{"keyspace_id":"3NyTbZYhdcznNd2J8Ekm28IhOJ1","owner":"3NyTbfnSH5QOCUHmygXHiOfJeLk"}', '\x804ccec714744efc1fba4e9dc7f9f2e29997cc0c64502b4c0639105ac0041bae', '\x389d6a83d9c52b30bbbf324897f80bfb575689b31921e3158da0f10d00f0fa1f', '\x2c8b97b77d1daf047693efb88432c6183c1f620f4ae6b466fce894034c3cda66');
INSERT INTO keyledger.events VALUES (6, '3NyTbg4tHbNL4obrAQXz7VshYoQ', '3NyTbdL7yivtz0fi6yOoMMBy592', '3NyTbZYhdcznNd2J8Ekm28IhOJ1', 'key.created', 1, '3NyTbcDaFlBECB1n94veS8QLUQW', '2026-12-25 17:06:19.68+00', '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '{"keyspace_id":"3NyTbZYhdcznNd2J8Ekm28IhOJ1"}', '\xe99c4a8301320e6fc1a792e1485597a1bf4a177e8334051f21ff6ed99c6b166a', '\xe2a5029d64603de5306a7aa9d8709d90587e025f2df8683b00cf354f62b068d8', '\xb5a3ca84b9977e207c0c39e02f7f5bb7e0066657349a1b7a5e49928695481186');
INSERT INTO keyledger.events VALUES (7, '3NyTbYU09LyWCjyQTQlrfaHwlRx', '3NyTbdL7yivtz0fi6yOoMMBy592', '3NyTbZYhdcznNd2J8Ekm28IhOJ1', 'key.created', 1, '3NyTbbZjusFqDuLVGK6hU06XNbV', '2026-12-25 17:06:19.684+00', '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '{"keyspace_id":"3NyTbZYhdcznNd2J8Ekm28IhOJ1"}', '\x1bc6e471af7e76392cc8cb87cf0751917955bf198acddb4d96d3e51cc0606b23', '\x01f93fdd12cf4355a7a6b9e36f099a3f6e3ebd8bd9180bc0fb3de2c81199f476', '\xb80837afc1cd5cf3216ccf2ffec63ee026af1ae773f72491c84da6de6dd5a1fd');
INSERT INTO keyledger.events VALUES (8, '3NyTbb2J03dB9brdWICpoGe0zmV', '3NyTbdL7yivtz0fi6yOoMMBy592', NULL, 'permission.created', 1, '3NyTbeBkQ1z1Vhn7aMFADC5h8PD', '2026-12-25 17:06:19.687+00', '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '{"slug":"files:read"}', NULL, NULL, '\x96a76bc72a8833f008665870d329a487fb7ef7dc6480afde48fe52bc1d144451');
INSERT INTO keyledger.events VALUES (9, '3NyTbdCIUnYlUMirk47eApUTQSG', '3NyTbdL7yivtz0fi6yOoMMBy592', NULL, 'permission.created', 1, '3NyTbcdQLvlFbhZapAqbhUYdGuY', '2026-12-25 17:06:19.687+00', '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '{"slug":"files:write"}', NULL, NULL, '\xa36a5b8bc1d6e38fd64ec60254d8d4e0504766ebe04ae3893a30e03813bf2276');
INSERT INTO keyledger.events VALUES (10, '3NyTbdsDmmvJxR5gIQCXlHfoshj', '3NyTbdL7yivtz0fi6yOoMMBy592', '3NyTbZYhdcznNd2J8Ekm28IhOJ1', 'key.created', 1, '3NyTbbuu8VvJbPTCBwkw20lDi9l', '2026-12-25 17:06:19.687+00', '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '{"keyspace_id":"3NyTbZYhdcznNd2J8Ekm28IhOJ1","permissions":[{"id":"3NyTbeBkQ1z1Vhn7aMFADC5h8PD","slug":"files:read"},{"id":"3NyTbcdQLvlFbhZapAqbhUYdGuY","slug":"files:write"}]}', '\x08280ff1be44724d73a0a3b6f1972147f42d6cd86e7d66d5691c0be41856ff23', '\xe97d1f616002e63b72785eba91b0cb125b22fb5a7ec359a3ac4eaadb8b5296b5', '\xaf5b6aee1ffa0fea43e52e230c6667de4e05de6802932ff8e60d26f591393228');
INSERT INTO keyledger.events VALUES (11, '3NyTbg373sdv0NMeVBqX91ERMDp', '3NyTbdL7yivtz0fi6yOoMMBy592', '3NyTbZYhdcznNd2J8Ekm28IhOJ1', 'key.created', 1, '3NyTbbibG7kE4AZg01paw0VlQVn', '2026-12-25 17:06:19.693+00', '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '{"keyspace_id":"3NyTbZYhdcznNd2J8Ekm28IhOJ1"}', '\xb79ecd5627784542e453a5f58d99da49b16d391af1972fd6b88edf5a1bfdd29f', '\xd73d6ae35d9fc883e72daaac576c2fc85a004a7be0ef87fcd05bafbe76ee375b', '\x04371da0d147555bb03ff94a9e271ec35696ca9166368d181d56c76b0256fc9e');
INSERT INTO keyledger.events VALUES (12, '3NyTbYnHDxDYWAdZjgn86KrRBfo', '3NyTbdL7yivtz0fi6yOoMMBy592', '3NyTbZYhdcznNd2J8Ekm28IhOJ1', 'key.created', 1, '3NyTbdcHXaaCZ4XzpnbWCLGL4pN', '2026-12-25 17:06:19.696+00', '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '{"keyspace_id":"3NyTbZYhdcznNd2J8Ekm28IhOJ1","credits":{"remaining":5,"refill":null}}', '\xfa126d8db3bda3e0f526cab3468100ea7be58488e1c1fd52acf929e98e8aa9bc', '\x98e8e7cc872663ef821829359269d66221afff69d795421de5b7dd9d939d0bdb', '\x50813443053fb3a40a2ad83d1d882233ab47f034c70c2a23ba5feb113205eca8');
INSERT INTO keyledger.events VALUES (13, '3NyTbfL4he9qIwmGUVYvOMyWpwr', '3NyTbdL7yivtz0fi6yOoMMBy592', NULL, 'log.format_raised', 1, '3NyTbeClD8n6ntEJTyU6HWLJjY8', '2026-12-25 17:06:19.884+00', NULL, NULL, '{"from":1,"to":2}', NULL, NULL, '\xc803300adf8243b618ec13d8233bb953de0a253427e2a4a9dfe720f4c1dfb536');
INSERT INTO keyledger.events VALUES (14, '3NyTbbxQNB6DEffEEx9TMR5ioU7', '3NyTbdL7yivtz0fi6yOoMMBy592', NULL, 'organization.quotas_set', 1, '3NyTbdL7yivtz0fi6yOoMMBy592', '2026-12-25 17:06:19.937+00', NULL, NULL, '{"quotas":[{"name":"keys","limit":1000},{"name":"owners","limit":9007199254740991},{"name":"bytes","limit":10485760}]}', NULL, NULL, '\x2e27a68bb3a7adb13210133395a31dc2e3f95ae86b19893245cc5f9b9569d0c3');
INSERT INTO keyledger.events VALUES (15, '3NyTbjFZImk2LVfGz3hJ9bVVmbQ', '3NyTbdL7yivtz0fi6yOoMMBy592', '3NyTbZYhdcznNd2J8Ekm28IhOJ1', 'key.created', 1, '3NyTblg1ZrLI4h0kevvw0biy136', '2026-12-25 17:06:20.018+00', '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '{"keyspace_id":"3NyTbZYhdcznNd2J8Ekm28IhOJ1"}', '\xbea668d09eeaa8679c63581c3ec340ca806eb2863595cffe6115f533556373f8', '\xdca5d3cae36bec9e1a876f48250951bbe1ae93f429999879e85a0122495fd52d', '\x418dea9bc5c9b0333f920b87fa74443d820902d1b2ffc091ba8c5de66340280d');
INSERT INTO keyledger.events VALUES (16, '3NyTbnS9dYdW4udIvMOhbqE8u6k', '3NyTbdL7yivtz0fi6yOoMMBy592', '3NyTbZYhdcznNd2J8Ekm28IhOJ1', 'key.rotated', 1, '3NyTblg1ZrLI4h0kevvw0biy136', '2026-12-25 17:06:20.032+00', '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '{"overlap_until":"2026-12-25T18:06:20.032Z"}', '\x2eb5b8f61cc93caa2154a83bc29ec044803c25f3da50805c924fe1f8e4b94131', '\x586fe426068d8be820b6ecdf1622a98581f0d268496c12af00f2e98738614bde', '\x7801bc3e73ef304e23b2b88a42cd4d10e6b765a225686894db9529e4a2a9285a');
INSERT INTO keyledger.events VALUES (17, '3NyTbnpP3ZrHFG3ZQgj7TFdVbgl', '3NyTbdL7yivtz0fi6yOoMMBy592', '3NyTbZYhdcznNd2J8Ekm28IhOJ1', 'key.overlap_ended', 1, '3NyTblg1ZrLI4h0kevvw0biy136', '2026-12-25 17:06:20.039+00', '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '{"rotation":1}', NULL, '\x021c38d2310780a490202c4178d3614e5c74b4e765fed39298abbc2668a85f02', '\x1dac3bde2018c424e00708dfe88916f60236a81e1e0d7b6fd24002301921d7f4');
INSERT INTO keyledger.events VALUES (18, '3NyTbiYwGvIcG79FuyWa0LapgB7', '3NyTbdL7yivtz0fi6yOoMMBy592', NULL, 'root_key.created', 1, '3NyTbgcOMfzZmRrqW5faTXuNObL', '2026-12-25 17:06:20.043+00', '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '{"permissions":[{"slug":"keys:read"}]}', '\x205ee6b61a0cf8f7f3d57131e7d9b0ef4c27d10b5b505678d967d2923eff11d6', '\x8e0e71d8b1e51ab154d40fd2caf0f547680d3be9e458879681815cf6682c4c0f', '\xf5a68eedc9372563bf37265a68a1d8d3803c17a7e3318e1fa153d1075301bc8f');
INSERT INTO keyledger.events VALUES (19, '3NyTbnJPFU5kqEwcB7mnVeR0kNM', '3NyTbdL7yivtz0fi6yOoMMBy592', NULL, 'root_key.rotated', 1, '3NyTbgcOMfzZmRrqW5faTXuNObL', '2026-12-25 17:06:20.047+00', '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '{"overlap_until":"2026-12-25T18:06:20.047Z"}', '\x07a25a47d54d026a1ae7c50c2f5e5ff62ac84c8cec9bc61db64cdd3f1fc88d4b', '\x3d86ece84d920fb2b3a420b9a43abf180c4be2572d5ee08574c510ae438902aa', '\xff9ebc4e1751fa0bc7984bc9397d1e2c7fab0c3496392cb901e2d77326aca552');
INSERT INTO keyledger.events VALUES (20, '3NyTbgiPGK8xIxS67g9bNIvEHmm', '3NyTbdL7yivtz0fi6yOoMMBy592', NULL, 'root_key.overlap_ended', 1, '3NyTbgcOMfzZmRrqW5faTXuNObL', '2026-12-25 17:06:20.051+00', '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '{"rotation":1}', NULL, '\xeb9289a2f2c25b5b72afbbfed269e94ceca0336683971bcd4c3b813b7d32ea04', '\x032ce4ad16e517c16d1220028d92a7c64147590f7dc54d9e08da4014637909b7');
INSERT INTO keyledger.events VALUES (21, '3NyTbjj7qqdsSQfbENX9jf69Y8q', '3NyTbdL7yivtz0fi6yOoMMBy592', '3NyTbZYhdcznNd2J8Ekm28IhOJ1', 'key.created', 1, '3NyTbi12zrRHuIxYpUNpk3RzHvX', '2026-12-25 17:06:20.055+00', '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '{"keyspace_id":"3NyTbZYhdcznNd2J8Ekm28IhOJ1","imported":true,"hash_scheme":"sha512"}', NULL, '\x5420ef715e92f2e482b968181990b8bd2bea3fee143ca045b0f72c5748dd6863', '\x48b757362382f0eadaae2de2368d5b639e11c9c61810fed59418f47a86e1e593');
INSERT INTO keyledger.events VALUES (22, '3NyTbiDz6QxsIZuqVbnTCd8jueX', '3NyTbdL7yivtz0fi6yOoMMBy592', '3NyTbZYhdcznNd2J8Ekm28IhOJ1', 'key.created', 1, '3NyTbj729vzYrtaBIKoPkstLMtQ', '2026-12-25 17:06:20.055+00', '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '{"keyspace_id":"3NyTbZYhdcznNd2J8Ekm28IhOJ1","imported":true,"last_used_at":"2025-01-01T00:00:00.000Z","hash_scheme":"sanctum"}', NULL, '\x7694173da258c81574e2408cb4e54fce2e5fb292dbda57ee845abcaed7ddcc0e', '\x8ad8cb92cdc2c0b9069b005de1504cf5f94f898cc27e50f1e326a57829f696c1');
INSERT INTO keyledger.events VALUES (23, '3NyTbis8cum983rbakdCjH9PrR3', '3NyTbdL7yivtz0fi6yOoMMBy592', NULL, 'owner.created', 1, '3NyTbl1ww7PwDjXE4QSpBcEirZd', '2026-12-25 17:06:20.061+00', '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '{"rate_limits":[{"name":"requests","limit":100,"window_ms":60000,"auto_apply":true,"algorithm":"sliding"}]}', '\x4d3aa42e808fc84d423f6b79f38223c180805015893735ab3d9a7431d2dcb404', NULL, '\x4ef4c8cdf575a360411c265a6876b4757a9afd85079dae988902ca1a5c1c88a7');
INSERT INTO keyledger.events VALUES (24, '3NyTbjfDZBFlob1R5LiDMLRRkCq', '3NyTbdL7yivtz0fi6yOoMMBy592', '3NyTbZYhdcznNd2J8Ekm28IhOJ1', 'key.created', 1, '3NyTbnMlNZnrX2zjBO2fnPUjogn', '2026-12-25 17:06:20.065+00', '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '{"keyspace_id":"3NyTbZYhdcznNd2J8Ekm28IhOJ1","owner":"3NyTbl1ww7PwDjXE4QSpBcEirZd","rate_limits":[{"name":"requests","limit":100,"window_ms":60000,"auto_apply":true,"algorithm":"sliding"}]}', '\x255d0b9eca043e41044c0c1740e17e7488a85a2d57ade89c0a057bb2bc89ae19', '\x1ee9707df9f217f7932a084821d5e6f5efe6ffc1fbc2298e10d92f3b1cacf6cb', '\x514112b635911dd076238a5b0105d5cddaf3a2ca7857d9101bafd16ab4ed9763');
INSERT INTO keyledger.events VALUES (25, '3NyTbjpCAx4toY5MyAuJQjDFfkS', '3NyTbdL7yivtz0fi6yOoMMBy592', '3NyTbZYhdcznNd2J8Ekm28IhOJ1', 'key.disabled', 1, '3NyTbbibG7kE4AZg01paw0VlQVn', '2026-12-25 17:06:20.664+00', NULL, NULL, '{}', NULL, NULL, '\xa32815dc5f52d0ba8796ccccad1fef134f522e6525086e3a450c976ae8e53256');
INSERT INTO keyledger.events VALUES (26, '3NyTbgYFXe8lz0vfqYLWWwogjVy', '3NyTbdL7yivtz0fi6yOoMMBy592', '3NyTbZYhdcznNd2J8Ekm28IhOJ1', 'key.updated', 1, '3NyTbbuu8VvJbPTCBwkw20lDi9l', '2026-12-25 17:06:20.664+00', NULL, NULL, '{"changed":["permissions"],"keyspace_id":"3NyTbZYhdcznNd2J8Ekm28IhOJ1","permissions":[{"id":"3NyTbeBkQ1z1Vhn7aMFADC5h8PD","slug":"files:read"}]}', NULL, NULL, '\x8444ab0df082d5815a6173c4d09f03cb1da0cc7f41c6310d2e94c3cca1326073');
INSERT INTO keyledger.events VALUES (27, '3NyTbiv65KwzCJO835phBRaJ8ye', '3NyTbdL7yivtz0fi6yOoMMBy592', '3NyTbZYhdcznNd2J8Ekm28IhOJ1', 'key.revoked', 1, '3NyTbcDaFlBECB1n94veS8QLUQW', '2026-12-25 17:06:20.664+00', NULL, NULL, '{"revoked_at":"2026-12-25T17:06:20.664Z"}', NULL, NULL, '\xdb3b8a77d3c8dd85d784b3fc13b4b0e8f85eb68479bc5a747219753d58480919');
INSERT INTO keyledger.events VALUES (28, '3NyTbhUdh9jLfH5ztFl7emtafjX', '3NyTbdL7yivtz0fi6yOoMMBy592', NULL, 'log.rewound', 1, '3NyTbkEjQmhAmSUt3ecDxnVwWvZ', '2026-12-25 17:06:20.688+00', NULL, NULL, '{"position":24,"usage_position":0,"lost_events":4,"repaired_changes":4,"accepted":false}', NULL, NULL, '\x6b9a44de099eeb974462810ae201d283c354ca0742dfad45ab3e0bedaaf5bb3b');
INSERT INTO keyledger.events VALUES (29, '3NyTcJdQW0obmNzMQpyL2aMbDcj', '3NyTbdL7yivtz0fi6yOoMMBy592', '3NyTbZYhdcznNd2J8Ekm28IhOJ1', 'key.created', 1, '3NyTcOR5ZlLWxiyW2sMBiKhrG7F', '2026-12-25 17:06:25.71+00', '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '{"keyspace_id":"3NyTbZYhdcznNd2J8Ekm28IhOJ1"}', '\x542c07f19a8540eb97aea4f4ca8197c3b1b553b8186b882f39d6eb39ce612bb9', '\xf62597b5238f5f1fba9150c311c9b7e981d05f776875c0dd69e66cbd916aa102', '\x64c3c7ac04484c99308beb133de7d3b59f569e419753ba2ae0e2ef3aa212a9a0');
INSERT INTO keyledger.events VALUES (30, '3NyTcYHcXdmTrnviKnJHpK0zMCj', '3NyTbdL7yivtz0fi6yOoMMBy592', NULL, 'log.rewound', 1, '3NyTcK5bAxmHEMOlPlGw6fUCljD', '2026-12-25 17:06:26.537+00', NULL, NULL, '{"position":29,"usage_position":1,"lost_events":1,"repaired_changes":0,"accepted":true}', NULL, NULL, '\x7bed7b64da88ed0c8e30ad0c585520a6109fa3aaa073a9661b95522e540c6913');


--
-- Data for Name: heads; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.heads VALUES ('usage', 1, '\x3089f9c38bc884b02f7dbbbc39e03c451b59a94c7a1ea82d8025001595dc145a', '2026-12-25 17:06:20.68+00', 0, '\x0000000000000000000000000000000000000000000000000000000000000000', 0, 0);
INSERT INTO keyledger.heads VALUES ('lifecycle', 30, '\x7bed7b64da88ed0c8e30ad0c585520a6109fa3aaa073a9661b95522e540c6913', '2026-12-25 17:06:26.537+00', 0, '\x0000000000000000000000000000000000000000000000000000000000000000', 0, 1);


--
-- Data for Name: key_roles; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: keys; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.keys VALUES ('3NyTbfczD9PepWlwNNQ4MWlZEfR', '3NyTbdL7yivtz0fi6yOoMMBy592', 3, 1, '2026-12-25 17:06:19.65+00', '2026-12-25 17:06:19.65+00', 3, NULL, NULL, NULL, 0, true, false, false, false, NULL, NULL, 'First root key', 'kl_root', 'kl_root_9ikn', 'YA5j', '\x67345b9b74002ac3bda858a40213837b0668be9057e3249c4a3a7e5380758d1e', NULL, NULL, NULL, '[{"slug":"*"}]', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'active', NULL, NULL, 'first root key', '{33664101,33671279,107062386,110217331,112301177,116505716,116510752,119651439,119655540,120705056,121667691,121667698}', NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3NyTbe4zGre0OnEkBWtLTAykxBi', '3NyTbdL7yivtz0fi6yOoMMBy592', 5, 1, '2026-12-25 17:06:19.675+00', '2026-12-25 17:06:19.675+00', 5, NULL, NULL, NULL, 0, false, false, false, false, '3NyTbZYhdcznNd2J8Ekm28IhOJ1', '3NyTbfnSH5QOCUHmygXHiOfJeLk', NULL, 'kl', 'kl_0x7i', '5f6j', '\xfa8d0088935d712d316073d2c5a347c8dcab0b7ad9f00af689f27b0897969f3d', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, 'active', NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3NyTbbZjusFqDuLVGK6hU06XNbV', '3NyTbdL7yivtz0fi6yOoMMBy592', 7, 1, '2026-12-25 17:06:19.684+00', '2026-12-25 17:06:19.684+00', 7, NULL, NULL, NULL, 0, false, false, false, false, '3NyTbZYhdcznNd2J8Ekm28IhOJ1', NULL, NULL, 'kl', 'kl_6KCN', 'VJgC', '\x8af722e2b024086451fc973ba351c2a45e646b8909a704f89f9b4ff4503af467', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, 'active', NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3NyTbdcHXaaCZ4XzpnbWCLGL4pN', '3NyTbdL7yivtz0fi6yOoMMBy592', 12, 1, '2026-12-25 17:06:19.696+00', '2026-12-25 17:06:19.696+00', 12, NULL, NULL, NULL, 0, false, false, false, false, '3NyTbZYhdcznNd2J8Ekm28IhOJ1', NULL, NULL, 'kl', 'kl_2qPC', 'Ya0P', '\xbf7c432bb7be099389b4adf6e655deab5daa5ef1cdc4f9e62105ce2cababe834', NULL, NULL, NULL, NULL, NULL, '{"remaining":5,"refill":null,"position":12,"at":"2026-12-25T17:06:19.696Z"}', NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, 'active', NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3NyTblg1ZrLI4h0kevvw0biy136', '3NyTbdL7yivtz0fi6yOoMMBy592', 15, 3, '2026-12-25 17:06:20.018+00', '2026-12-25 17:06:20.039+00', 17, NULL, NULL, NULL, 0, false, false, false, false, '3NyTbZYhdcznNd2J8Ekm28IhOJ1', NULL, NULL, 'kl', 'kl_2dB8', 'FY3w', '\x993394fc3db85f6b28bba776368ae1ae67f369b110cdabd93c04634847730f83', NULL, '[{"hash":"9c0ff652f097066ecdf36bb12a68f3ad7765883cd99dd8c4865e41a762287ef9"}]', NULL, NULL, NULL, NULL, NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, 'active', NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, NULL, '{"\\x9c0ff652f097066ecdf36bb12a68f3ad7765883cd99dd8c4865e41a762287ef9"}', NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3NyTbgcOMfzZmRrqW5faTXuNObL', '3NyTbdL7yivtz0fi6yOoMMBy592', 18, 3, '2026-12-25 17:06:20.043+00', '2026-12-25 17:06:20.051+00', 20, NULL, NULL, NULL, 0, true, false, false, false, NULL, NULL, NULL, 'kl_root', 'kl_root_6JKj', 'DXIm', '\xdd9b06bef7d4f89291d13ddab9e7f2698c5ee601a0306a74828d87b7b6a188a6', NULL, '[{"hash":"8cbbceb466652443c870d85cbd501173743033bd8509f60004b7ab923f5d3858"}]', NULL, '[{"slug":"keys:read"}]', NULL, NULL, NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, 'active', NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, NULL, '{"\\x8cbbceb466652443c870d85cbd501173743033bd8509f60004b7ab923f5d3858"}', NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3NyTbi12zrRHuIxYpUNpk3RzHvX', '3NyTbdL7yivtz0fi6yOoMMBy592', 21, 1, '2026-12-25 17:06:20.055+00', '2026-12-25 17:06:20.055+00', 21, NULL, NULL, NULL, 0, false, false, false, false, '3NyTbZYhdcznNd2J8Ekm28IhOJ1', NULL, NULL, NULL, NULL, NULL, '\x921e9e3a5c522c29e6aeb11a039346476185e92e0566f344318fcc166247b093', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, 'active', NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, NULL, NULL, 'sha512', NULL);
INSERT INTO keyledger.keys VALUES ('3NyTbj729vzYrtaBIKoPkstLMtQ', '3NyTbdL7yivtz0fi6yOoMMBy592', 22, 1, '2026-12-25 17:06:20.055+00', '2026-12-25 17:06:20.055+00', 22, NULL, NULL, NULL, 0, false, false, false, false, '3NyTbZYhdcznNd2J8Ekm28IhOJ1', NULL, NULL, NULL, NULL, NULL, '\x1bd7a406f09f8511f66259359e77265633d7b79e10f75ab35ffc08b74b475244', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, 'active', NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, NULL, NULL, 'sanctum', '2025-01-01 00:00:00+00');
INSERT INTO keyledger.keys VALUES ('3NyTbnMlNZnrX2zjBO2fnPUjogn', '3NyTbdL7yivtz0fi6yOoMMBy592', 24, 1, '2026-12-25 17:06:20.065+00', '2026-12-25 17:06:20.065+00', 24, NULL, NULL, NULL, 0, false, false, false, false, '3NyTbZYhdcznNd2J8Ekm28IhOJ1', '3NyTbl1ww7PwDjXE4QSpBcEirZd', NULL, 'kl', 'kl_9Yrr', 'Amrs', '\xf509832e21c257a03a9396db3669d5265bf697ee0479f609c2b4ddbeecd7dcf2', NULL, NULL, NULL, NULL, '[{"name":"requests","limit":100,"window_ms":60000,"auto_apply":true,"algorithm":"sliding"}]', NULL, NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, 'active', NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3NyTbbibG7kE4AZg01paw0VlQVn', '3NyTbdL7yivtz0fi6yOoMMBy592', 11, 2, '2026-12-25 17:06:19.693+00', '2026-12-25 17:06:20.664+00', 25, NULL, NULL, NULL, 0, false, true, false, false, '3NyTbZYhdcznNd2J8Ekm28IhOJ1', NULL, NULL, 'kl', 'kl_4gIq', 'cmnV', '\x681cb573f0c801c6d527532485432e632da6c77dcee358d2bfcc6a697cb169bd', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, NULL, NULL, 'disabled', NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3NyTbbuu8VvJbPTCBwkw20lDi9l', '3NyTbdL7yivtz0fi6yOoMMBy592', 10, 2, '2026-12-25 17:06:19.687+00', '2026-12-25 17:06:20.664+00', 26, NULL, NULL, NULL, 0, false, false, false, false, '3NyTbZYhdcznNd2J8Ekm28IhOJ1', NULL, NULL, 'kl', 'kl_2IDb', 'UnGj', '\xef7475141deccf4838727e7a941e46ca7104ccb74651e255a15181096323b6d5', NULL, NULL, NULL, '[{"id":"3NyTbeBkQ1z1Vhn7aMFADC5h8PD","slug":"files:read"}]', NULL, NULL, NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, NULL, NULL, 'active', NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3NyTbcDaFlBECB1n94veS8QLUQW', '3NyTbdL7yivtz0fi6yOoMMBy592', 6, 2, '2026-12-25 17:06:19.68+00', '2026-12-25 17:06:20.664+00', 27, NULL, NULL, '2026-12-25 17:06:20.664+00', 0, false, false, false, false, '3NyTbZYhdcznNd2J8Ekm28IhOJ1', NULL, NULL, 'kl', 'kl_5zwT', 'eXCT', '\xc648dfa8ee192a098591fa2f7a7cdd8fd88ff43076e9bd9f0cffe05a313803d1', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, NULL, NULL, 'revoked', NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3NyTcOR5ZlLWxiyW2sMBiKhrG7F', '3NyTbdL7yivtz0fi6yOoMMBy592', 29, 1, '2026-12-25 17:06:25.71+00', '2026-12-25 17:06:25.71+00', 29, NULL, NULL, NULL, 0, false, false, false, false, '3NyTbZYhdcznNd2J8Ekm28IhOJ1', NULL, NULL, 'kl', 'kl_1PUT', 'e3oC', '\x35a3cc876ad12c61096fa63057ee5658e46e0f8f54a302871924301b4658c83e', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, 'active', NULL, '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, NULL, NULL, NULL, NULL);


--
-- Data for Name: keyspaces; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.keyspaces VALUES ('3NyTbZYhdcznNd2J8Ekm28IhOJ1', '3NyTbdL7yivtz0fi6yOoMMBy592', 2, 1, '2026-12-25 17:06:19.65+00', '2026-12-25 17:06:19.65+00', 'default', NULL, true, false);


--
-- Data for Name: last_used; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NyTbfczD9PepWlwNNQ4MWlZEfR', '{}', '{}', '2026-12-25 17:06:19.65+00');
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NyTbe4zGre0OnEkBWtLTAykxBi', '{}', '{}', '2026-12-25 17:06:19.675+00');
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NyTbcDaFlBECB1n94veS8QLUQW', '{}', '{}', '2026-12-25 17:06:19.68+00');
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NyTbbZjusFqDuLVGK6hU06XNbV', '{}', '{}', '2026-12-25 17:06:19.684+00');
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NyTbbuu8VvJbPTCBwkw20lDi9l', '{}', '{}', '2026-12-25 17:06:19.687+00');
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NyTbbibG7kE4AZg01paw0VlQVn', '{}', '{}', '2026-12-25 17:06:19.693+00');
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NyTbdcHXaaCZ4XzpnbWCLGL4pN', '{}', '{}', '2026-12-25 17:06:19.696+00');
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NyTblg1ZrLI4h0kevvw0biy136', '{}', '{}', '2026-12-25 17:06:20.018+00');
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NyTbgcOMfzZmRrqW5faTXuNObL', '{}', '{}', '2026-12-25 17:06:20.043+00');
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NyTbi12zrRHuIxYpUNpk3RzHvX', '{}', '{}', '2026-12-25 17:06:20.055+00');
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NyTbj729vzYrtaBIKoPkstLMtQ', '{}', '{}', '2026-12-25 17:06:20.055+00');
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NyTbnMlNZnrX2zjBO2fnPUjogn', '{}', '{}', '2026-12-25 17:06:20.065+00');
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NyTcOR5ZlLWxiyW2sMBiKhrG7F', '{}', '{}', '2026-12-25 17:06:25.71+00');


--
-- Data for Name: leases; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: log_state; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.log_state VALUES (true, 2, '1798218379.360404/16934/16958', '7723289125751347880/00000001/16934/16958', '2026-12-25 17:06:26.490784+00', '2026-12-25 17:06:31.515864+00', '2026-12-25 17:06:26.413796+00');


--
-- Data for Name: migrations; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.migrations VALUES (1, 0, true, '2026-12-25 17:06:19.503392');
INSERT INTO keyledger.migrations VALUES (2, 1, true, '2026-12-25 17:06:19.50851');
INSERT INTO keyledger.migrations VALUES (3, 2, true, '2026-12-25 17:06:19.526593');
INSERT INTO keyledger.migrations VALUES (4, 3, true, '2026-12-25 17:06:19.552875');
INSERT INTO keyledger.migrations VALUES (5, 4, true, '2026-12-25 17:06:19.561845');
INSERT INTO keyledger.migrations VALUES (6, 5, true, '2026-12-25 17:06:19.564562');
INSERT INTO keyledger.migrations VALUES (7, 6, true, '2026-12-25 17:06:19.569616');
INSERT INTO keyledger.migrations VALUES (8, 7, true, '2026-12-25 17:06:19.572336');
INSERT INTO keyledger.migrations VALUES (9, 8, true, '2026-12-25 17:06:19.795716');
INSERT INTO keyledger.migrations VALUES (10, 9, true, '2026-12-25 17:06:19.816455');
INSERT INTO keyledger.migrations VALUES (11, 10, true, '2026-12-25 17:06:19.817349');


--
-- Data for Name: organizations; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.organizations VALUES ('3NyTbdL7yivtz0fi6yOoMMBy592', '3NyTbdL7yivtz0fi6yOoMMBy592', 1, 2, '2026-12-25 17:06:19.65+00', '2026-12-25 17:06:19.937+00', 'default', '3NyTbZYhdcznNd2J8Ekm28IhOJ1', '[{"name":"keys","limit":1000},{"name":"owners","limit":9007199254740991},{"name":"bytes","limit":10485760}]');


--
-- Data for Name: owners; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.owners VALUES ('3NyTbfnSH5QOCUHmygXHiOfJeLk', '3NyTbdL7yivtz0fi6yOoMMBy592', 4, 1, '2026-12-25 17:06:19.675+00', '2026-12-25 17:06:19.675+00', 'ann', NULL, NULL, NULL, false, false);
INSERT INTO keyledger.owners VALUES ('3NyTbl1ww7PwDjXE4QSpBcEirZd', '3NyTbdL7yivtz0fi6yOoMMBy592', 23, 1, '2026-12-25 17:06:20.061+00', '2026-12-25 17:06:20.061+00', 'bob', NULL, '[{"name":"requests","limit":100,"window_ms":60000,"auto_apply":true,"algorithm":"sliding"}]', NULL, false, false);


--
-- Data for Name: permissions; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.permissions VALUES ('3NyTbeBkQ1z1Vhn7aMFADC5h8PD', '3NyTbdL7yivtz0fi6yOoMMBy592', 8, 1, '2026-12-25 17:06:19.687+00', '2026-12-25 17:06:19.687+00', 'files:read', NULL, NULL, false);
INSERT INTO keyledger.permissions VALUES ('3NyTbcdQLvlFbhZapAqbhUYdGuY', '3NyTbdL7yivtz0fi6yOoMMBy592', 9, 1, '2026-12-25 17:06:19.687+00', '2026-12-25 17:06:19.687+00', 'files:write', NULL, NULL, false);


--
-- Data for Name: private_parts; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.private_parts VALUES (1, '\xf8fbf3009ba8f11b2a4cd812782a1763', '{"name":"default"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (2, '\xf6eb6eff7a4f24b67e3a96a68e0e07d9', '{"name":"default"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (3, '\xebbc3de555764ddba2863cb59a89aebe', '{"name":"First root key","prefix":"kl_root","start":"kl_root_9ikn","last_four":"YA5j"}', '\xf60634b3cfb74f19098bc0bdd4e77c67', '{"hash":"67345b9b74002ac3bda858a40213837b0668be9057e3249c4a3a7e5380758d1e"}');
INSERT INTO keyledger.private_parts VALUES (4, '\x8ae2320ba3812e5f31f38472bb76a312', '{"owner_id":"ann"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (5, '\x04bcef56963571b520a5ac4aadef2191', '{"prefix":"kl","start":"kl_0x7i","last_four":"5f6j"}', '\x351c0fbc7463817fe83e7cb04a3666d5', '{"hash":"fa8d0088935d712d316073d2c5a347c8dcab0b7ad9f00af689f27b0897969f3d"}');
INSERT INTO keyledger.private_parts VALUES (6, '\xe48b21bf8532f26943c9bf2f1d79d831', '{"prefix":"kl","start":"kl_5zwT","last_four":"eXCT"}', '\xb72eb4fb074447fd8ab654d464e58ce0', '{"hash":"c648dfa8ee192a098591fa2f7a7cdd8fd88ff43076e9bd9f0cffe05a313803d1"}');
INSERT INTO keyledger.private_parts VALUES (7, '\x975796df49bf80c5bc95e6c421555087', '{"prefix":"kl","start":"kl_6KCN","last_four":"VJgC"}', '\x26b033b69df39d578f75d2ae0c06c2d8', '{"hash":"8af722e2b024086451fc973ba351c2a45e646b8909a704f89f9b4ff4503af467"}');
INSERT INTO keyledger.private_parts VALUES (10, '\x18deff4f9be0f22bbc202d3219b301ea', '{"prefix":"kl","start":"kl_2IDb","last_four":"UnGj"}', '\xdd39274196f84fc0f772361950db98b0', '{"hash":"ef7475141deccf4838727e7a941e46ca7104ccb74651e255a15181096323b6d5"}');
INSERT INTO keyledger.private_parts VALUES (11, '\x7968ae619da30fdcb37d15d2ff2a6a32', '{"prefix":"kl","start":"kl_4gIq","last_four":"cmnV"}', '\x3efa8189508553228f27fe96be2eb741', '{"hash":"681cb573f0c801c6d527532485432e632da6c77dcee358d2bfcc6a697cb169bd"}');
INSERT INTO keyledger.private_parts VALUES (12, '\xb1b5a5e29dd9b0dda4255189f2d8f9dc', '{"prefix":"kl","start":"kl_2qPC","last_four":"Ya0P"}', '\x184ef6f1a77c6e86021cc648398e2974', '{"hash":"bf7c432bb7be099389b4adf6e655deab5daa5ef1cdc4f9e62105ce2cababe834"}');
INSERT INTO keyledger.private_parts VALUES (15, '\x7b80a3f266c0f50f07605256864f77d9', '{"prefix":"kl","start":"kl_7QyF","last_four":"ZtRO"}', '\xb6e25ccfe81cb618a4eec766fda8c54e', '{"hash":"9c0ff652f097066ecdf36bb12a68f3ad7765883cd99dd8c4865e41a762287ef9"}');
INSERT INTO keyledger.private_parts VALUES (16, '\x73cd4daa278aee5157b9c0705d862e02', '{"prefix":"kl","start":"kl_2dB8","last_four":"FY3w"}', '\xf221e4d1c622d2215a67f497fe9f08c1', '{"hash":"993394fc3db85f6b28bba776368ae1ae67f369b110cdabd93c04634847730f83"}');
INSERT INTO keyledger.private_parts VALUES (17, NULL, NULL, '\x793e35de3bf0080759cd4b202ed0e778', '{"hash":"9c0ff652f097066ecdf36bb12a68f3ad7765883cd99dd8c4865e41a762287ef9"}');
INSERT INTO keyledger.private_parts VALUES (18, '\xa638ef890dfb2ef094de5433fbdd61db', '{"prefix":"kl_root","start":"kl_root_8xh5","last_four":"7pmJ"}', '\x34ece00b6fed6710f95a475f80731b01', '{"hash":"8cbbceb466652443c870d85cbd501173743033bd8509f60004b7ab923f5d3858"}');
INSERT INTO keyledger.private_parts VALUES (19, '\xf12eb6e91f436bb001951587821a8216', '{"prefix":"kl_root","start":"kl_root_6JKj","last_four":"DXIm"}', '\x740c0cfe7fa7048d4e0367cdf563e650', '{"hash":"dd9b06bef7d4f89291d13ddab9e7f2698c5ee601a0306a74828d87b7b6a188a6"}');
INSERT INTO keyledger.private_parts VALUES (20, NULL, NULL, '\xa6094b4659a33ce8ce8f5dc0bd6bdba5', '{"hash":"8cbbceb466652443c870d85cbd501173743033bd8509f60004b7ab923f5d3858"}');
INSERT INTO keyledger.private_parts VALUES (21, NULL, NULL, '\xab49adc3668a53ad0c040f928ac0eeb5', '{"hash":"921e9e3a5c522c29e6aeb11a039346476185e92e0566f344318fcc166247b093"}');
INSERT INTO keyledger.private_parts VALUES (22, NULL, NULL, '\x3ffa37618473adc1f3bb9db94800f6fa', '{"hash":"1bd7a406f09f8511f66259359e77265633d7b79e10f75ab35ffc08b74b475244"}');
INSERT INTO keyledger.private_parts VALUES (23, '\x9279c6448fcf58c91f5a0c7668da4b7d', '{"owner_id":"bob"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (24, '\x29e1a262f8977b76fb0335cb030e6781', '{"prefix":"kl","start":"kl_9Yrr","last_four":"Amrs"}', '\xde1c9c7641eb7c8890c8312706b00468', '{"hash":"f509832e21c257a03a9396db3669d5265bf697ee0479f609c2b4ddbeecd7dcf2"}');
INSERT INTO keyledger.private_parts VALUES (29, '\x612c73f3e1663a5d02efdb92e7d7756c', '{"prefix":"kl","start":"kl_1PUT","last_four":"e3oC"}', '\xc5f5a78e035fb1601c63e8492238d8f1', '{"hash":"35a3cc876ad12c61096fa63057ee5658e46e0f8f54a302871924301b4658c83e"}');


--
-- Data for Name: quota_use; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.quota_use VALUES ('3NyTbdL7yivtz0fi6yOoMMBy592', 'permissions', 2);
INSERT INTO keyledger.quota_use VALUES ('3NyTbdL7yivtz0fi6yOoMMBy592', 'keyspaces', 1);
INSERT INTO keyledger.quota_use VALUES ('3NyTbdL7yivtz0fi6yOoMMBy592', 'root_keys', 2);
INSERT INTO keyledger.quota_use VALUES ('3NyTbdL7yivtz0fi6yOoMMBy592', 'owners', 2);
INSERT INTO keyledger.quota_use VALUES ('3NyTbdL7yivtz0fi6yOoMMBy592', 'keys', 10);
INSERT INTO keyledger.quota_use VALUES ('3NyTbdL7yivtz0fi6yOoMMBy592', 'bytes', 5140);


--
-- Data for Name: quota_use_state; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.quota_use_state VALUES (true, true);


--
-- Data for Name: receipts; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: rewind_events; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.rewind_events VALUES ('3NyTbkEjQmhAmSUt3ecDxnVwWvZ', 'lifecycle', 25, '\xe759d8cd8b24713fec9618a753d291a8344d9b9126b97b23deb4ef56203ef13d', '3NyTbgqN17R44YoQAsK6rsFSwyJ', '3NyTbdL7yivtz0fi6yOoMMBy592', '3NyTbZYhdcznNd2J8Ekm28IhOJ1', 'key.revoked', 1, '3NyTbcDaFlBECB1n94veS8QLUQW', '2026-12-25 17:06:20.232+00', '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '{"revoked_at":"2026-12-25T17:06:20.232Z"}');
INSERT INTO keyledger.rewind_events VALUES ('3NyTbkEjQmhAmSUt3ecDxnVwWvZ', 'lifecycle', 26, '\xc10f2bb30e6f4bb273107b08ce41569d88025be641bb297b2834da91a1a157e4', '3NyTbgFj5iQVB5Bv66jkJeHIFBj', '3NyTbdL7yivtz0fi6yOoMMBy592', '3NyTbZYhdcznNd2J8Ekm28IhOJ1', 'key.updated', 1, '3NyTbbuu8VvJbPTCBwkw20lDi9l', '2026-12-25 17:06:20.241+00', '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '{"changed":["permissions"],"keyspace_id":"3NyTbZYhdcznNd2J8Ekm28IhOJ1","permissions":[{"id":"3NyTbeBkQ1z1Vhn7aMFADC5h8PD","slug":"files:read"}]}');
INSERT INTO keyledger.rewind_events VALUES ('3NyTbkEjQmhAmSUt3ecDxnVwWvZ', 'lifecycle', 27, '\x124bcc7ad6da75a6a34c786938ec9b7f1e910e4c5757a9bd7e1856cbcc6b6b5f', '3NyTbmKhISVuJ5nePydt52SlU27', '3NyTbdL7yivtz0fi6yOoMMBy592', '3NyTbZYhdcznNd2J8Ekm28IhOJ1', 'key.rotated', 1, '3NyTbbibG7kE4AZg01paw0VlQVn', '2026-12-25 17:06:20.248+00', '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '{}');
INSERT INTO keyledger.rewind_events VALUES ('3NyTbkEjQmhAmSUt3ecDxnVwWvZ', 'lifecycle', 28, '\xbde10e25fa7a5302936d401b4e3253587fbaf58116c0924db0618025ca7c047c', '3NyTbiSX2I57bJcEf3UekYdHXA0', '3NyTbdL7yivtz0fi6yOoMMBy592', '3NyTbZYhdcznNd2J8Ekm28IhOJ1', 'key.created', 1, '3NyTblPvkChKNejPoGkpNF3t893', '2026-12-25 17:06:20.253+00', '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '{"keyspace_id":"3NyTbZYhdcznNd2J8Ekm28IhOJ1"}');
INSERT INTO keyledger.rewind_events VALUES ('3NyTbkEjQmhAmSUt3ecDxnVwWvZ', 'usage', 1, '\x5081407b35f9d81e91e4bfabb70032c4f774ca07ceca432e5d58d2e04b931ac3', '3NyTbgc04OD1ONPhku1LG4XMRyJ', '3NyTbdL7yivtz0fi6yOoMMBy592', '3NyTbZYhdcznNd2J8Ekm28IhOJ1', 'credits.spent', 1, '3NyTbdcHXaaCZ4XzpnbWCLGL4pN', '2026-12-25 17:06:20.258+00', NULL, NULL, '{"spent":5,"remaining":0,"allowance":12}');
INSERT INTO keyledger.rewind_events VALUES ('3NyTbkEjQmhAmSUt3ecDxnVwWvZ', 'usage', 2, '\xa68967f26742dffa737e6b50a32c3e4daa4bc8095fdc4f231d67a1d2c571a378', '3NyTbgloOI1giK6QxPN3KXUZxVi', '3NyTbdL7yivtz0fi6yOoMMBy592', NULL, 'keys.used', 1, '3NyTbdL7yivtz0fi6yOoMMBy592', '2026-12-25 17:06:20.32+00', NULL, NULL, '{"hour":"2026-12-25T17:00:00.000Z","keys":[{"key_id":"3NyTbdcHXaaCZ4XzpnbWCLGL4pN","last_used_at":"2026-12-25T17:06:20.257Z","counts":{"VALID":1}}]}');
INSERT INTO keyledger.rewind_events VALUES ('3NyTcK5bAxmHEMOlPlGw6fUCljD', 'lifecycle', 30, '\xc76d8bdc26e2cf5e2969191a43877ab544fa8d9e5bcdef0fab195272c1914537', '3NyTcJaxj6NpGhHAfhEDgN2FkzZ', '3NyTbdL7yivtz0fi6yOoMMBy592', '3NyTbZYhdcznNd2J8Ekm28IhOJ1', 'key.revoked', 1, '3NyTbbZjusFqDuLVGK6hU06XNbV', '2026-12-25 17:06:25.901+00', '3NyTbfczD9PepWlwNNQ4MWlZEfR', NULL, '{"revoked_at":"2026-12-25T17:06:25.901Z"}');


--
-- Data for Name: rewind_outcomes; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.rewind_outcomes VALUES ('3NyTbkEjQmhAmSUt3ecDxnVwWvZ', '3NyTbdL7yivtz0fi6yOoMMBy592', 'key', '3NyTbbibG7kE4AZg01paw0VlQVn', false, 'disabled: a lost event gave it a new secret, which cannot be recovered. Rotate it before you enable it');
INSERT INTO keyledger.rewind_outcomes VALUES ('3NyTbkEjQmhAmSUt3ecDxnVwWvZ', '3NyTbdL7yivtz0fi6yOoMMBy592', 'key', '3NyTbbibG7kE4AZg01paw0VlQVn', true, 'key.disabled');
INSERT INTO keyledger.rewind_outcomes VALUES ('3NyTbkEjQmhAmSUt3ecDxnVwWvZ', '3NyTbdL7yivtz0fi6yOoMMBy592', 'key', '3NyTbbuu8VvJbPTCBwkw20lDi9l', true, 'key.updated');
INSERT INTO keyledger.rewind_outcomes VALUES ('3NyTbkEjQmhAmSUt3ecDxnVwWvZ', '3NyTbdL7yivtz0fi6yOoMMBy592', 'key', '3NyTbcDaFlBECB1n94veS8QLUQW', true, 'key.revoked');
INSERT INTO keyledger.rewind_outcomes VALUES ('3NyTbkEjQmhAmSUt3ecDxnVwWvZ', '3NyTbdL7yivtz0fi6yOoMMBy592', 'key', '3NyTblPvkChKNejPoGkpNF3t893', false, 'lost: it was created in the lost events');
INSERT INTO keyledger.rewind_outcomes VALUES ('3NyTbkEjQmhAmSUt3ecDxnVwWvZ', '3NyTbdL7yivtz0fi6yOoMMBy592', 'credits', '3NyTbdcHXaaCZ4XzpnbWCLGL4pN', true, 'credits.spent');


--
-- Data for Name: rewind_tasks; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: rewinds; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.rewinds VALUES ('3NyTbkEjQmhAmSUt3ecDxnVwWvZ', '2026-12-25 17:06:20.628+00', 24, 0, 28, 28, '\xbde10e25fa7a5302936d401b4e3253587fbaf58116c0924db0618025ca7c047c', false, true);
INSERT INTO keyledger.rewinds VALUES ('3NyTcK5bAxmHEMOlPlGw6fUCljD', '2026-12-25 17:06:26.52+00', 29, 1, 30, 30, '\xc76d8bdc26e2cf5e2969191a43877ab544fa8d9e5bcdef0fab195272c1914537', true, true);


--
-- Data for Name: roles; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: unverified_messages; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: usage_cursor; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.usage_cursor VALUES (true, 1, '\x3089f9c38bc884b02f7dbbbc39e03c451b59a94c7a1ea82d8025001595dc145a', '3NyTbmmF5Y1XQuj8SM4vOUGGgiw');


--
-- Data for Name: usage_events; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.usage_events VALUES (1, '3NyTbknrDCIM8Pcqyd6UQVx3QxP', '3NyTbdL7yivtz0fi6yOoMMBy592', '3NyTbZYhdcznNd2J8Ekm28IhOJ1', 'credits.spent', 1, '3NyTbdcHXaaCZ4XzpnbWCLGL4pN', '2026-12-25 17:06:20.68+00', NULL, NULL, '{"spent":5,"remaining":0,"allowance":12}', NULL, NULL, '\x3089f9c38bc884b02f7dbbbc39e03c451b59a94c7a1ea82d8025001595dc145a');


--
-- Data for Name: usage_hours; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: webhook_deliveries; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: webhooks; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Name: migrations_id_seq; Type: SEQUENCE SET; Schema: keyledger; Owner: -
--

SELECT pg_catalog.setval('keyledger.migrations_id_seq', 11, true);


--
-- Name: rewind_tasks_number_seq; Type: SEQUENCE SET; Schema: keyledger; Owner: -
--

SELECT pg_catalog.setval('keyledger.rewind_tasks_number_seq', 6, true);


--
-- Name: balances balances_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.balances
    ADD CONSTRAINT balances_pkey PRIMARY KEY (key_id);


--
-- Name: cascades cascades_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.cascades
    ADD CONSTRAINT cascades_pkey PRIMARY KEY (id);


--
-- Name: console_sessions console_sessions_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.console_sessions
    ADD CONSTRAINT console_sessions_pkey PRIMARY KEY (id);


--
-- Name: events events_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.events
    ADD CONSTRAINT events_pkey PRIMARY KEY ("position");


--
-- Name: heads heads_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.heads
    ADD CONSTRAINT heads_pkey PRIMARY KEY (log);


--
-- Name: key_roles key_roles_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.key_roles
    ADD CONSTRAINT key_roles_pkey PRIMARY KEY (role_id, key_created_at, key_position);


--
-- Name: keys keys_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.keys
    ADD CONSTRAINT keys_pkey PRIMARY KEY (id);


--
-- Name: keyspaces keyspaces_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.keyspaces
    ADD CONSTRAINT keyspaces_pkey PRIMARY KEY (id);


--
-- Name: last_used last_used_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.last_used
    ADD CONSTRAINT last_used_pkey PRIMARY KEY (key_id);


--
-- Name: leases leases_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.leases
    ADD CONSTRAINT leases_pkey PRIMARY KEY (node_id);


--
-- Name: log_state log_state_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.log_state
    ADD CONSTRAINT log_state_pkey PRIMARY KEY (single);


--
-- Name: migrations migrations_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.migrations
    ADD CONSTRAINT migrations_pkey PRIMARY KEY (id);


--
-- Name: organizations organizations_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.organizations
    ADD CONSTRAINT organizations_pkey PRIMARY KEY (id);


--
-- Name: owners owners_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.owners
    ADD CONSTRAINT owners_pkey PRIMARY KEY (id);


--
-- Name: permissions permissions_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.permissions
    ADD CONSTRAINT permissions_pkey PRIMARY KEY (id);


--
-- Name: private_parts private_parts_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.private_parts
    ADD CONSTRAINT private_parts_pkey PRIMARY KEY ("position");


--
-- Name: quota_use quota_use_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.quota_use
    ADD CONSTRAINT quota_use_pkey PRIMARY KEY (organization_id, quota);


--
-- Name: quota_use_state quota_use_state_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.quota_use_state
    ADD CONSTRAINT quota_use_state_pkey PRIMARY KEY (single);


--
-- Name: receipts receipts_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.receipts
    ADD CONSTRAINT receipts_pkey PRIMARY KEY (id);


--
-- Name: rewind_events rewind_events_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.rewind_events
    ADD CONSTRAINT rewind_events_pkey PRIMARY KEY (log, "position", hash);


--
-- Name: rewind_outcomes rewind_outcomes_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.rewind_outcomes
    ADD CONSTRAINT rewind_outcomes_pkey PRIMARY KEY (rewind_id, organization_id, subject, description);


--
-- Name: rewind_tasks rewind_tasks_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.rewind_tasks
    ADD CONSTRAINT rewind_tasks_pkey PRIMARY KEY (rewind_id, phase, number);


--
-- Name: rewinds rewinds_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.rewinds
    ADD CONSTRAINT rewinds_pkey PRIMARY KEY (id);


--
-- Name: roles roles_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.roles
    ADD CONSTRAINT roles_pkey PRIMARY KEY (id);


--
-- Name: unverified_messages unverified_messages_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.unverified_messages
    ADD CONSTRAINT unverified_messages_pkey PRIMARY KEY (log, sequence, digest);


--
-- Name: usage_cursor usage_cursor_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.usage_cursor
    ADD CONSTRAINT usage_cursor_pkey PRIMARY KEY (single);


--
-- Name: usage_events usage_events_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.usage_events
    ADD CONSTRAINT usage_events_pkey PRIMARY KEY ("position");


--
-- Name: usage_hours usage_hours_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.usage_hours
    ADD CONSTRAINT usage_hours_pkey PRIMARY KEY (key_id, hour, outcome);


--
-- Name: webhook_deliveries webhook_deliveries_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.webhook_deliveries
    ADD CONSTRAINT webhook_deliveries_pkey PRIMARY KEY (webhook_id);


--
-- Name: webhooks webhooks_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.webhooks
    ADD CONSTRAINT webhooks_pkey PRIMARY KEY (id);


--
-- Name: cascades_by_owner; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX cascades_by_owner ON keyledger.cascades USING btree (owner);


--
-- Name: cascades_unfinished; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX cascades_unfinished ON keyledger.cascades USING btree ("position") WHERE (NOT finished);


--
-- Name: console_sessions_by_expiry; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX console_sessions_by_expiry ON keyledger.console_sessions USING btree (expires_at);


--
-- Name: events_by_organization; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX events_by_organization ON keyledger.events USING btree (organization_id, "position");


--
-- Name: events_by_subject; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX events_by_subject ON keyledger.events USING btree (subject, "position");


--
-- Name: events_by_type; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX events_by_type ON keyledger.events USING btree (organization_id, type, "position");


--
-- Name: keys_by_creator; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX keys_by_creator ON keyledger.keys USING btree (created_by, created_at, "position");


--
-- Name: keys_by_expiry; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX keys_by_expiry ON keyledger.keys USING btree (organization_id, expires_at) WHERE (expires_at IS NOT NULL);


--
-- Name: keys_by_keyspace; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX keys_by_keyspace ON keyledger.keys USING btree (keyspace_id, created_at, "position") WHERE (keyspace_id IS NOT NULL);


--
-- Name: keys_by_name; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX keys_by_name ON keyledger.keys USING gin (name_trigrams) WITH (gin_pending_list_limit='512') WHERE (name_trigrams IS NOT NULL);


--
-- Name: keys_by_owner; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX keys_by_owner ON keyledger.keys USING btree (owner, created_at, "position") WHERE (owner IS NOT NULL);


--
-- Name: keys_by_retired_secret; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX keys_by_retired_secret ON keyledger.keys USING gin (retired_hashes) WITH (fastupdate=off) WHERE (retired_hashes IS NOT NULL);


--
-- Name: keys_by_secret; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE UNIQUE INDEX keys_by_secret ON keyledger.keys USING btree (secret_hash, organization_id);


--
-- Name: keys_by_status; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX keys_by_status ON keyledger.keys USING btree (status, organization_id, created_at, "position") WHERE (NOT root);


--
-- Name: keys_due; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX keys_due ON keyledger.keys USING btree (status_until) WHERE (status_until IS NOT NULL);


--
-- Name: keys_in_order; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX keys_in_order ON keyledger.keys USING btree (organization_id, created_at, "position") WHERE (NOT root);


--
-- Name: keys_root; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX keys_root ON keyledger.keys USING btree (organization_id, created_at, "position") WHERE root;


--
-- Name: keys_to_warn; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX keys_to_warn ON keyledger.keys USING btree (expires_at) WHERE ((expires_at IS NOT NULL) AND (announced = 0) AND (revoked_at IS NULL));


--
-- Name: keyspaces_in_order; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX keyspaces_in_order ON keyledger.keyspaces USING btree (organization_id, created_at, "position") WHERE (NOT deleted);


--
-- Name: last_used_by_age; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX last_used_by_age ON keyledger.last_used USING btree (used_from);


--
-- Name: owners_by_owner_id; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE UNIQUE INDEX owners_by_owner_id ON keyledger.owners USING btree (owner_id, organization_id);


--
-- Name: owners_in_order; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX owners_in_order ON keyledger.owners USING btree (organization_id, created_at, "position") WHERE (NOT deleted);


--
-- Name: permissions_by_slug; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE UNIQUE INDEX permissions_by_slug ON keyledger.permissions USING btree (slug, organization_id) WHERE (NOT deleted);


--
-- Name: permissions_in_order; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX permissions_in_order ON keyledger.permissions USING btree (organization_id, created_at, "position") WHERE (NOT deleted);


--
-- Name: receipts_by_age; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX receipts_by_age ON keyledger.receipts USING btree (created_at);


--
-- Name: receipts_by_subject; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX receipts_by_subject ON keyledger.receipts USING btree (subject);


--
-- Name: rewind_events_by_subject; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX rewind_events_by_subject ON keyledger.rewind_events USING btree (rewind_id, log, subject, "position");


--
-- Name: rewind_tasks_by_subject; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX rewind_tasks_by_subject ON keyledger.rewind_tasks USING btree (subject);


--
-- Name: roles_by_name; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE UNIQUE INDEX roles_by_name ON keyledger.roles USING btree (name, organization_id) WHERE (NOT deleted);


--
-- Name: roles_in_order; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX roles_in_order ON keyledger.roles USING btree (organization_id, created_at, "position") WHERE (NOT deleted);


--
-- Name: usage_events_by_organization; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX usage_events_by_organization ON keyledger.usage_events USING btree (organization_id, "position");


--
-- Name: webhooks_in_order; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX webhooks_in_order ON keyledger.webhooks USING btree (organization_id, created_at, "position") WHERE (NOT deleted);


--
-- Name: events append_only; Type: TRIGGER; Schema: keyledger; Owner: -
--

CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON keyledger.events FOR EACH STATEMENT EXECUTE FUNCTION keyledger.refuse_change();


--
-- Name: private_parts append_only; Type: TRIGGER; Schema: keyledger; Owner: -
--

CREATE TRIGGER append_only BEFORE UPDATE OR TRUNCATE ON keyledger.private_parts FOR EACH STATEMENT EXECUTE FUNCTION keyledger.refuse_change();


--
-- Name: usage_events append_only; Type: TRIGGER; Schema: keyledger; Owner: -
--

CREATE TRIGGER append_only BEFORE UPDATE OR TRUNCATE ON keyledger.usage_events FOR EACH STATEMENT EXECUTE FUNCTION keyledger.refuse_change();


--
-- Name: heads refuse_format_1; Type: TRIGGER; Schema: keyledger; Owner: -
--

CREATE TRIGGER refuse_format_1 BEFORE UPDATE ON keyledger.heads FOR EACH ROW WHEN (((new.log = 'lifecycle'::text) AND (current_setting('application_name'::text) = 'keyledger append'::text) AND (COALESCE(current_setting('keyledger.format'::text, true), ''::text) = ''::text))) EXECUTE FUNCTION keyledger.refuse_format_1();


--
-- Name: leases refuse_format_1; Type: TRIGGER; Schema: keyledger; Owner: -
--

CREATE TRIGGER refuse_format_1 BEFORE INSERT OR UPDATE OF lease_until ON keyledger.leases FOR EACH ROW WHEN ((new.format = 1)) EXECUTE FUNCTION keyledger.refuse_format_1();


--
-- PostgreSQL database dump complete
--

\unrestrict ogczoZ6HuvmjyVCFho1mYVYpgAtGBz5VZm2TDHghEpUxNP3y2gu36d7pfJROwVp

