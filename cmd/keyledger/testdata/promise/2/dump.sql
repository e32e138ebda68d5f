--
-- PostgreSQL database dump
--

\restrict rdh6pzCa6U99iqvF7XNbetjWcwwqcuRigr0sdJ3ZmHXBWzWyTrefhc6dzGAgB7N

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
-- Name: record_former_owner(); Type: FUNCTION; Schema: keyledger; Owner: -
--

CREATE FUNCTION keyledger.record_former_owner() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    PERFORM keyledger.record_former_owners(NEW.position - 1, NEW.position);
    RETURN NULL;
END
$$;


--
-- Name: record_former_owners(bigint, bigint); Type: FUNCTION; Schema: keyledger; Owner: -
--

CREATE FUNCTION keyledger.record_former_owners(after_position bigint, last_position bigint) RETURNS void
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_custom_plan'
    AS $$
BEGIN
    INSERT INTO keyledger.former_owners (key_id, position, owner)
    SELECT e.subject, e.position, (
        SELECT earlier.data ->> 'owner' FROM keyledger.events earlier
        WHERE earlier.subject = e.subject AND earlier.position < e.position AND earlier.type IN ('key.created', 'key.updated')
        ORDER BY earlier.position DESC LIMIT 1)
    FROM keyledger.events e
    WHERE e.position > after_position AND e.position <= last_position
        AND e.type = 'key.updated' AND strpos(e.data ->> 'changed', '"owner_id"') > 0
    ON CONFLICT (key_id, position) DO UPDATE SET owner = excluded.owner;
END
$$;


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
-- Name: credit_notices; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.credit_notices (
    number bigint NOT NULL,
    organization_id text NOT NULL COLLATE pg_catalog."C",
    subject text NOT NULL COLLATE pg_catalog."C",
    type text NOT NULL COLLATE pg_catalog."C",
    data json NOT NULL
);


--
-- Name: credit_notices_number_seq; Type: SEQUENCE; Schema: keyledger; Owner: -
--

ALTER TABLE keyledger.credit_notices ALTER COLUMN number ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME keyledger.credit_notices_number_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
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
-- Name: former_owners; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.former_owners (
    key_id text NOT NULL COLLATE pg_catalog."C",
    "position" bigint NOT NULL,
    owner text COLLATE pg_catalog."C"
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
-- Name: key_addresses; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.key_addresses (
    oldest_seen_at timestamp with time zone NOT NULL,
    oldest_day timestamp with time zone NOT NULL,
    key_id text NOT NULL COLLATE pg_catalog."C",
    owner text COLLATE pg_catalog."C",
    addresses json NOT NULL
)
WITH (fillfactor='80');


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
    imported_last_used_at timestamp with time zone,
    allowed_ips text,
    allowed_origins text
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
    deleted boolean NOT NULL,
    max_lifetime_seconds bigint DEFAULT 0 NOT NULL,
    disable_after_idle_seconds bigint DEFAULT 0 NOT NULL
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
    open_hour timestamp with time zone,
    open_verifies bigint,
    open_cost bigint,
    open_outcome smallint,
    open_organization_id text COLLATE pg_catalog."C",
    open_keyspace_id text COLLATE pg_catalog."C",
    open_owner text COLLATE pg_catalog."C",
    open_tags text,
    previous_secrets json,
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
    length interval,
    usage_recorded_until timestamp with time zone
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
-- Name: owner_balances; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.owner_balances (
    "position" bigint NOT NULL,
    owner text NOT NULL COLLATE pg_catalog."C",
    balance json NOT NULL
)
WITH (fillfactor='70');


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
    deleted boolean NOT NULL,
    plan_id text COLLATE pg_catalog."C",
    allowance json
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
-- Name: plans; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.plans (
    id text NOT NULL COLLATE pg_catalog."C",
    organization_id text NOT NULL COLLATE pg_catalog."C",
    "position" bigint NOT NULL,
    version bigint NOT NULL,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL,
    name text COLLATE pg_catalog."C",
    meta json,
    permissions json,
    rate_limits json,
    credits json,
    deleted boolean NOT NULL
);


--
-- Name: portal_sessions; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.portal_sessions (
    created_at timestamp with time zone NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    id text NOT NULL COLLATE pg_catalog."C",
    owner text NOT NULL COLLATE pg_catalog."C",
    keyspace_id text NOT NULL COLLATE pg_catalog."C",
    token_id bytea NOT NULL,
    encrypted_terms bytea NOT NULL,
    link_id bytea,
    encrypted_token bytea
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
-- Name: spends; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.spends (
    "position" bigint NOT NULL,
    charged_at timestamp with time zone NOT NULL,
    key_id text NOT NULL COLLATE pg_catalog."C",
    spend_id text NOT NULL COLLATE pg_catalog."C",
    spend json NOT NULL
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
-- Name: usage_by_key; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.usage_by_key (
    start timestamp with time zone NOT NULL,
    verifies bigint NOT NULL,
    cost numeric NOT NULL,
    outcome smallint NOT NULL,
    span text NOT NULL COLLATE pg_catalog."C",
    organization_id text NOT NULL COLLATE pg_catalog."C",
    keyspace_id text NOT NULL COLLATE pg_catalog."C",
    owner text NOT NULL COLLATE pg_catalog."C",
    key_id text NOT NULL COLLATE pg_catalog."C",
    tags_hash bytea NOT NULL,
    tags jsonb
)
WITH (fillfactor='90');


--
-- Name: usage_by_keyspace; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.usage_by_keyspace (
    start timestamp with time zone NOT NULL,
    verifies bigint NOT NULL,
    cost numeric NOT NULL,
    outcome smallint NOT NULL,
    span text NOT NULL COLLATE pg_catalog."C",
    organization_id text NOT NULL COLLATE pg_catalog."C",
    keyspace_id text NOT NULL COLLATE pg_catalog."C",
    tags_hash bytea NOT NULL,
    tags jsonb
)
WITH (fillfactor='70');


--
-- Name: usage_by_owner; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.usage_by_owner (
    start timestamp with time zone NOT NULL,
    verifies bigint NOT NULL,
    cost numeric NOT NULL,
    carried bigint DEFAULT 0 NOT NULL,
    outcome smallint NOT NULL,
    span text NOT NULL COLLATE pg_catalog."C",
    organization_id text NOT NULL COLLATE pg_catalog."C",
    keyspace_id text NOT NULL COLLATE pg_catalog."C",
    owner text NOT NULL COLLATE pg_catalog."C"
)
WITH (fillfactor='90');


--
-- Name: usage_cursor; Type: TABLE; Schema: keyledger; Owner: -
--

CREATE TABLE keyledger.usage_cursor (
    single boolean DEFAULT true NOT NULL,
    "position" bigint DEFAULT 0 NOT NULL,
    hash bytea DEFAULT decode(repeat('00'::text, 32), 'hex'::text) NOT NULL,
    consumer text,
    rollup_position bigint DEFAULT 0 NOT NULL,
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
    deleted boolean NOT NULL,
    include_private boolean DEFAULT false NOT NULL,
    content_type text
);


--
-- Data for Name: balances; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.balances VALUES ('3OKFGo7dEQrq4VjmU1AFrDYrWtg', 44, 0, '2027-01-02 10:04:18.277+00');
INSERT INTO keyledger.balances VALUES ('3OKFGiNGNTLxuDOnGubKEvPZsLg', 12, 0, '2027-01-02 10:04:19.525+00');


--
-- Data for Name: cascades; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: console_sessions; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: credit_notices; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: events; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.events VALUES (1, '3OKFGgmKWInisdJcvCUZVZtiHx1', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'organization.created', 1, '3OKFGjj5xwDpVay1PbQ8um5woBD', '2027-01-02 10:04:17.012+00', NULL, NULL, '{"default_keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf"}', '\x1a609fc69889a71d7b6c6c941c3d6a6b9a1624e3bce4bf8a326e83284b36b27e', NULL, '\x390c18d6ab4a34e2b76175d04c5505231522bf256de4c08978e4a086d31bb852');
INSERT INTO keyledger.events VALUES (2, '3OKFGlJRacC7xfTY6SSF3EwwqvE', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'keyspace.created', 1, '3OKFGk3K3pJF94v1W1TReS9ShFf', '2027-01-02 10:04:17.012+00', NULL, NULL, '{"default":true}', '\x7a1f07aa2ce02a1a052ec7bc89b4f6ca9e018c727a413c02566e2b5328b02978', NULL, '\x54844c09176c15fefb23432d384e67b7e4cf1ce892ea48e4819d74f63d177c51');
INSERT INTO keyledger.events VALUES (3, '3OKFGhptr7BToAbtQVD2yQswLJb', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'root_key.created', 1, '3OKFGiC2cpTZ69zeSlnawHb4zOW', '2027-01-02 10:04:17.012+00', NULL, NULL, '{"permissions":[{"slug":"*"}]}', '\x7175e6c441b0098abc6b7b168f78b83cecfe07b7c5a16ed9def168b627a4768e', '\x26c0cd389e59d9fc68e746a439fdec4f6f1e611676d3980a16b4c268410b1bb3', '\x6ca0f172192fea9d86215d1bedf4fc34d1581593803b88b16fa9928138d22532');
INSERT INTO keyledger.events VALUES (4, '3OKFGed9IPVuPk57D1rFos8dJ5o', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'owner.created', 1, '3OKFGk22cvR7m8JVIED67mLDBw9', '2027-01-02 10:04:17.028+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{}', '\xd93eb528f75d4b5d4cf578d33a80e77303106af2a41319b970b7348b99fa6c85', NULL, '\xa3f965ff0eaf3a64b4d886401b88cea27e0f7e2fbe2e32e2c45ca1976eb57a01');
INSERT INTO keyledger.events VALUES (5, '3OKFGisq2yOqW9NNosoVQDQaQqD', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.created', 1, '3OKFGg93tYwELVTkX7KyP2rZgBq', '2027-01-02 10:04:17.028+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf","owner":"3OKFGk22cvR7m8JVIED67mLDBw9"}', '\xfcddc3fee7dde7e973ff3117a2129173702593bc1d40b70698c29a23ca47f45b', '\xdc7b9ca6cca3881f7ebe0a8a693fef173034d24f34855f87d7602821fc5fef6f', '\xd11e1c853ec2531cb9e698f857c2517282d81699e579070f69014387fcf7892d');
INSERT INTO keyledger.events VALUES (6, '3OKFGhUhnkSpPMogbCuWuypBivO', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.created', 1, '3OKFGfR05VcIAPfT3DYlFKbDFIA', '2027-01-02 10:04:17.032+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf"}', '\x88f5ada223bdbf6c158ba2732ee7df3c1ef916c6119a1e64fafe3b2e7fca6820', '\x7e44cd44e65370a440a1267c3ff8cd7a29fef048974ff9a4c152fd3e27d42343', '\x9c2a677498ae7e80198f5e2b7373ee0bd0a93fa9b117d1ce5e1c635785143fc8');
INSERT INTO keyledger.events VALUES (7, '3OKFGfUgBts6lYhUJZcAKr6aeHP', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.created', 1, '3OKFGhge35zfNNOyWFZl5OCa8Gk', '2027-01-02 10:04:17.033+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf"}', '\x926e98485be260ed24b4c3aad930716627b8ca64a4faf85c9e534b486223f109', '\x3aea6f49ba689e7180bc417fa2872a0e23bf319ac8e1a1059d99edeef93b6747', '\xf0a886a8b91d9a144aa0cfd9c4c6d135fa6d25c67e9c3c2763dec319c4aac5f6');
INSERT INTO keyledger.events VALUES (8, '3OKFGh6HsPHcn42dIHP9zvWYLTs', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'permission.created', 1, '3OKFGgnCStz3WDJrApNlJJEXQNo', '2027-01-02 10:04:17.034+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"slug":"files:read"}', NULL, NULL, '\xcdd1ae8976caf667bd2e65c2132594aba997f063c24ab5650651c519e014566b');
INSERT INTO keyledger.events VALUES (9, '3OKFGhriPFXJ24YT1d13Op3kG77', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'permission.created', 1, '3OKFGjNOyIFpzf6fTKLL6t3dPFM', '2027-01-02 10:04:17.034+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"slug":"files:write"}', NULL, NULL, '\xf9474aa5b07ef6aa90d74ece8f5cd258f5aa849cfb89a72d25e273967c1633c1');
INSERT INTO keyledger.events VALUES (10, '3OKFGiUpmM5mfWPMmKZB9BlUN9D', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.created', 1, '3OKFGjtDb6E8DpqMExtkrVX349Y', '2027-01-02 10:04:17.034+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf","permissions":[{"id":"3OKFGgnCStz3WDJrApNlJJEXQNo","slug":"files:read"},{"id":"3OKFGjNOyIFpzf6fTKLL6t3dPFM","slug":"files:write"}]}', '\xa8e7b8f3776b0ab7ae157ea4f3b6e26421c5859294aaf9a600b55ca80dcb0723', '\xcfab1a68b0d667cc9c5a848b46550ab14d524c15c8b77f9edb3a5a52cee9329b', '\x4ffbc4be12e2ff6daf99cb648be4276dbb4a1193021f08700bf8353fe9aef755');
INSERT INTO keyledger.events VALUES (11, '3OKFGki4uLc6kbMw9muWUG6QD3M', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.created', 1, '3OKFGheZvyqtgQC3LqQSj86o15m', '2027-01-02 10:04:17.036+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf"}', '\x96f136a7511c4f002b2a1f2d28c07212df682b13e3d6e0ccb06d94328661a7f2', '\xc6a96d22bd27a04a27fdc1515d359e0e649c26b6b4f191108f21893aa493c428', '\x3b4992f1e4e99c6a0e4011cc65b68eb31c5800024ca7ddb00dd92dce13999fbb');
INSERT INTO keyledger.events VALUES (12, '3OKFGklr5aCLg4AqUD9SEVXG9KL', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.created', 1, '3OKFGiNGNTLxuDOnGubKEvPZsLg', '2027-01-02 10:04:17.037+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf","credits":{"remaining":5,"refill":null}}', '\x6130fbe84b700202bf01e5c708186b6e26bb7d0a24505535463e7fcfb329e987', '\xc3c7e2bf6d5a16febe81b4036bb98f6189e16965d8fad8705222eb4e490daebb', '\x2e7abad703b44705554c689b7797351a3d7d7cd375abeeb08233635064572e07');
INSERT INTO keyledger.events VALUES (13, '3OKFGgPwnuhs5W8fpf2A9muNT7w', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'log.format_raised', 1, '3OKFGfeOpKItxk9shzdv64ygumy', '2027-01-02 10:04:17.187+00', NULL, NULL, '{"from":1,"to":2}', NULL, NULL, '\x9692aba826abec567ced29e3df651561197704efdc6f1e634afbd145a8eeecd3');
INSERT INTO keyledger.events VALUES (14, '3OKFGj68LXCB1R2L8nspYuSmcja', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'organization.quotas_set', 1, '3OKFGjj5xwDpVay1PbQ8um5woBD', '2027-01-02 10:04:17.214+00', NULL, NULL, '{"quotas":[{"name":"keys","limit":1000},{"name":"owners","limit":9007199254740991},{"name":"bytes","limit":10485760}]}', NULL, NULL, '\x42c32bcf3b9bfbb1bdd37a82cc1075540fe507aadb7df8a75d874d2458725343');
INSERT INTO keyledger.events VALUES (15, '3OKFGdwW984R0FV8x7DLfNwHcEv', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.created', 1, '3OKFGhAL9DejLLswPL327TbFtsQ', '2027-01-02 10:04:17.307+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf"}', '\x4df6cfda318a4470640ea84547cd82ef41b4e4f16dce22df46dadd2cece8d7a0', '\x60c62141b8d5d6f0496aeb27654d3e9e8633cc51a237a30b8785c5c5fd840f3b', '\x6f0122bb1c77fde45b16730cd72e5b98fc26a8b0e189d947aa59d6965dab7bfa');
INSERT INTO keyledger.events VALUES (16, '3OKFGevzXVqdl9KYEaFT3wp9FHu', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.rotated', 1, '3OKFGhAL9DejLLswPL327TbFtsQ', '2027-01-02 10:04:17.312+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"overlap_until":"2027-01-02T11:04:17.312Z"}', '\xb1a2389a4dda73d0fa2fe095e1333fa0ecc1f540628a4eb3a071a2812052c70d', '\x478df1c37661f961abcf9983d101f35589d597375e19be54a868755fec217cce', '\x5d03c7ac8697fabbe4f00eac242a8c086914ae8e36cf51fcf06f8db9586a1af5');
INSERT INTO keyledger.events VALUES (17, '3OKFGhaGKT7OlA5wsV4Q2MQ2905', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.overlap_ended', 1, '3OKFGhAL9DejLLswPL327TbFtsQ', '2027-01-02 10:04:17.315+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"rotation":1}', '\x89de235cce40cc8373bd3d5ba3cf8b45fa6f32b1055c64c8c7ad1e6f07313ad7', '\x4dba33b7c5f32fd129fe42bfd5ed76fdcca140049221ba45cbb59b028dc46107', '\xf3638ad16737bd3dfff1fdc4d079cac7bfb3ed17f29a3119762df264d06f6f4b');
INSERT INTO keyledger.events VALUES (18, '3OKFGilxLtLeL74AHkFveYlNuBj', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'root_key.created', 1, '3OKFGiZcJms0i4g9RkfwoZhOFI6', '2027-01-02 10:04:17.318+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"permissions":[{"slug":"keys:read"}]}', '\x014f6f0a50a87000a843fc263c3ed76e3c03abe9e50de5fa7328c997d8fd4ea9', '\xf3227b7a3c577d81633521a92ce04e22aaef945b32ba9daa967fd7a0d59546b7', '\x8cdb5b6a0b9f638972c41f5fe8a731db4a9c9145943527d7f8205193daa408e2');
INSERT INTO keyledger.events VALUES (19, '3OKFGg4nEvW4Teg59043gKmkrna', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'root_key.rotated', 1, '3OKFGiZcJms0i4g9RkfwoZhOFI6', '2027-01-02 10:04:17.32+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"overlap_until":"2027-01-02T11:04:17.320Z"}', '\x38181e2b828e02aae403006d53b7edbe6d9ee325ea4ebba6c969f9f58fb6c47a', '\x21e375812afee908ed8feaf10b5e982686edb2d598a1186cdaa2581edf01e9ca', '\xe66b120bd6e399660e3c8e2711aa07d7bd47ef534c17aa8bb77ff528061d9955');
INSERT INTO keyledger.events VALUES (20, '3OKFGfPXdQOvkG07XremxebYhxw', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'root_key.overlap_ended', 1, '3OKFGiZcJms0i4g9RkfwoZhOFI6', '2027-01-02 10:04:17.321+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"rotation":1}', '\x0e7e8057690cfb33fdc33694c498a4fb4633e4c212c3684bfc282b1a868aee71', '\x8017b799c1eacc6bf4f56bd8449440e75ef4d144a1bd9a1b51e893a495b72793', '\x036c1ff440c50253b24d8c7e34d27fe9510a36815ff52b4e26b74c36bb5dd96d');
INSERT INTO keyledger.events VALUES (21, '3OKFGl5bGjZISbXzPEwOB5VTttD', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.created', 1, '3OKFGfblCfJOfoTUSdItxBrvdUo', '2027-01-02 10:04:17.323+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf","imported":true,"hash_scheme":"sha512"}', '\x7fc40c729a4aeeeb162f3f770051ffe1245e02da496602e5898060fcb4739e2c', '\x51af6b8b90258939274eeaf5ccab66ee56f06790d99723a22560881bd4262084', '\x3a5b158f4cf0702ead74e0975a75c40cf4ef1a38637af96b4b505a71b1d5219b');
INSERT INTO keyledger.events VALUES (22, '3OKFGiBlTCG8ifU3HuCuuLuA8wU', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.created', 1, '3OKFGjSe2SWl4sA6isNFpqJxDLZ', '2027-01-02 10:04:17.323+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf","imported":true,"last_used_at":"2025-01-01T00:00:00.000Z","hash_scheme":"sanctum"}', '\x63c29b3a7fdfda037d5d447bd6fe70c12e74314e9ef7f733e21ea28c797a0484', '\x41a11ebbf0cafe2a15f059db2f43657132993d970f31e2f475b6718bf25b95d0', '\x12e38a3dc09e708b108a31c32f64766b3cdb20b67a7e21d5966121a5d030e677');
INSERT INTO keyledger.events VALUES (23, '3OKFGkgS3tV7RzCeiMOKtMUm8Ye', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'owner.created', 1, '3OKFGlavm6Y55Odf6ubUPe3CtpM', '2027-01-02 10:04:17.326+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"rate_limits":[{"name":"requests","limit":100,"window_ms":60000,"auto_apply":true,"algorithm":"sliding"}]}', '\x795fe26a2eb9b5a0bc878bfc359da0a65ce54fbe2e5e2ef6c2847e27f7165800', NULL, '\x4cceb3e73d88174889c86bc851bb7ff88b18ff3830c0a05d56cf538e1352c7fc');
INSERT INTO keyledger.events VALUES (46, '3OKFGnDtKta9Zil7YuPqlPGTd61', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.credits_exhausted', 1, '3OKFGo7dEQrq4VjmU1AFrDYrWtg', '2027-01-02 10:04:18.279+00', NULL, NULL, '{}', NULL, NULL, '\x72a5008dc91575d72cc9fd22ad4327e2f427268e003f3294a93fce907b54882d');
INSERT INTO keyledger.events VALUES (24, '3OKFGgbsF8JS5uXUQJXnaPN58Jp', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.created', 1, '3OKFGeyg5AqQEPlNFlEmOH27RtF', '2027-01-02 10:04:17.328+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf","owner":"3OKFGlavm6Y55Odf6ubUPe3CtpM","rate_limits":[{"name":"requests","limit":100,"window_ms":60000,"auto_apply":true,"algorithm":"sliding"}]}', '\xa2a8d00da71b4787ca4815c0ec91dcd899387b10c381d4213ed94707adb0aafc', '\xddf2b735f4ac7a73b4ebb9f1e8ce9dc6b203aaf64b5049d1e5afa77f1d03ab82', '\xabb584b2180e257b4b31317bf988dc4800d7b5cd27988225abc0b0c89bb52aa3');
INSERT INTO keyledger.events VALUES (25, '3OKFGf34opOGBeQaPe4foluPmau', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.created', 1, '3OKFGiAvLYAx7TEjqdSi9WwhcFH', '2027-01-02 10:04:17.33+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf"}', '\xa968cb4fa9c7894a207ae10ff50df341d6abfc8e8b87e1cef893e86c1432f120', '\x6dcf0ee375b1aeb4d3936ce2698a8300d7a0e0a057629edc3ddc81b3434ae040', '\xeaaf8a789fb802d159a941994f2741192f17951258cf3f65edfef7ee4f3bc579');
INSERT INTO keyledger.events VALUES (26, '3OKFGivvgDtdu1jDv1eojAWRZYd', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGiFjQ1wpeZsz1pCjph8stYm', 'keyspace.created', 1, '3OKFGiFjQ1wpeZsz1pCjph8stYm', '2027-01-02 10:04:17.331+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"max_lifetime_seconds":3153600000,"default":false}', '\x461a840f528ba47e0bd501d7618c8c8e770c9cdd5df39fd4d049f83313974081', NULL, '\x6bd758df5de4300092d7695d746618ae88a4c4e7bce5149cb5395f181ffb380e');
INSERT INTO keyledger.events VALUES (27, '3OKFGifH2J5UboF1oLiJACF3mmb', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGiFjQ1wpeZsz1pCjph8stYm', 'keyspace.updated', 1, '3OKFGiFjQ1wpeZsz1pCjph8stYm', '2027-01-02 10:04:17.333+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"max_lifetime_seconds":3153600000,"disable_after_idle_seconds":86400}', '\x79474980c39d8aa111b2e53823e8371cc4a3bf459851e6239c783580b5ec3f55', NULL, '\xbd965c8f08d89aeac14b9ea9f87c53f3758e510718fdaa76a2bff247299b846a');
INSERT INTO keyledger.events VALUES (28, '3OKFGeiYsyZKfe4zMtlmugtu9eG', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGiFjQ1wpeZsz1pCjph8stYm', 'key.created', 1, '3OKFGiXvLFHCI4Z2giN1OVyowtN', '2027-01-02 10:04:17.334+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"keyspace_id":"3OKFGiFjQ1wpeZsz1pCjph8stYm","expires_at":"2126-12-09T10:04:17.334Z","imported":true,"created_at":"2025-01-01T00:00:00.000Z","last_used_at":"2025-01-01T00:00:00.000Z"}', '\x5d3af88ccdc3cb4718d1c0ff98b1d10c1dc9c8641500c0ce450444d5cfb8c266', '\xdf5df723c3f22a452d1c48d42a6b42441412e6a0debc60f15569f63539c948ac', '\xb3ff46f82a86e71c387a505a8c8d5bc2de5045aac9324d8619e9472fcd4ce16b');
INSERT INTO keyledger.events VALUES (29, '3OKFGsoP9ZPuhGSPWzb2Rt3fp9H', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGiFjQ1wpeZsz1pCjph8stYm', 'key.disabled', 1, '3OKFGiXvLFHCI4Z2giN1OVyowtN', '2027-01-02 10:04:18.198+00', NULL, NULL, '{"reason":"idle","disable_after_idle_seconds":86400}', NULL, NULL, '\xf5d295669eacf618d517ebd8c582d029f8165d76ad1dac06ca3b63832a780dee');
INSERT INTO keyledger.events VALUES (30, '3OKFGpKhggz0wH4gVv1HfyCu5uG', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'webhook.created', 1, '3OKFGpHE7dy6NJIPYWuaT62WrLt', '2027-01-02 10:04:18.232+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"include_private":true,"content_type":"application/cloudevents+json","disabled":true}', '\x14202d1a244529169170d370e3699ff1ead60055e0c32a21bbb69353f30d8638', '\xea238f16962aa549df7273fbe039c7d89b7935e71a4124a77f5f980471fda583', '\xde4487be2a6e06fc5dc0b7c2f1b566b98a1821910abe33cfa700ae798d251354');
INSERT INTO keyledger.events VALUES (31, '3OKFGmXIYVyMj73FppCuKpbFbdS', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'plan.created', 1, '3OKFGpENpqx8VjYJJP1W7VUid3O', '2027-01-02 10:04:18.235+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"rate_limits":[{"name":"requests","limit":100,"window_ms":60000,"auto_apply":true,"per_keyspace":true}],"credits":{"refill":{"interval":"monthly","amount":100,"day":1},"low_at":10}}', '\x256870eacc1565de15258decf3dc1e462a742ded509ec540b760608176b14f21', NULL, '\x5751b17a8edd518ae0db3cab3236259fadc25f4fc04e68015b26deacc62623ba');
INSERT INTO keyledger.events VALUES (32, '3OKFGtJNQTvwEGQcEWdSloxvS7m', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'permission.created', 1, '3OKFGpKO6ussfc6ESNzIfU6cxyj', '2027-01-02 10:04:18.237+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"slug":"export"}', '\x390908a4b3c5f30604858d03e4a373997c7896237f8d673d5899fe088715db69', NULL, '\x6b5866119c4070ac316ff128f2193b0cacaecbae1dbdef8510db0d0bc124f592');
INSERT INTO keyledger.events VALUES (33, '3OKFGn6idIHGDDRsVutnPkKyesx', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'plan.updated', 1, '3OKFGpENpqx8VjYJJP1W7VUid3O', '2027-01-02 10:04:18.237+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"permissions":[{"id":"3OKFGpKO6ussfc6ESNzIfU6cxyj","slug":"export"}],"rate_limits":[{"name":"requests","limit":100,"window_ms":60000,"auto_apply":true,"per_keyspace":true}],"credits":{"refill":{"interval":"monthly","amount":100,"day":1},"low_at":10}}', '\xf6eaf8e200d6cba5562a44070897b16ee957498bc9db25bb800badc83e6d8f02', NULL, '\x018594138df7d9fe1206a6820c290abbf1d4fbb00d0c3919ab5388846e9c84f4');
INSERT INTO keyledger.events VALUES (34, '3OKFGpmjqlSPjDewfs3bQyMKfGt', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'plan.created', 1, '3OKFGrdIJq9L0xXlYkNyBuujy06', '2027-01-02 10:04:18.239+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{}', '\xaea2836cc41eae9fabaa77d71fb2fb8bbd013bb3bdca0147aa0f003fedc089dd', NULL, '\xb2df6765fa2fa56246b30f54af591adc72b42e0c536a8174a3d5cdaed6de5e02');
INSERT INTO keyledger.events VALUES (35, '3OKFGs4ZBBiPuk5ueGMg79RM5t8', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'plan.deleted', 1, '3OKFGrdIJq9L0xXlYkNyBuujy06', '2027-01-02 10:04:18.24+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{}', '\x84c61bb62875b84dd9994d2a07da1ddc37326a747de81e3ce39e0ec7be1c07f6', NULL, '\x0e4bd48abaf3e8f408a0d9fb25c70bba4c042b2991005dab5fde3507d15940d3');
INSERT INTO keyledger.events VALUES (36, '3OKFGlrDeDdTQJBrpJDYO4J9lKL', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'owner.created', 1, '3OKFGqTqILliYQYIZHJPTMyajw0', '2027-01-02 10:04:18.242+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"plan_id":"3OKFGpENpqx8VjYJJP1W7VUid3O"}', '\xd1149de2f1e8f60d8ba3e5b859e8be294e672a44e757047286dd970c691209ba', NULL, '\x1a68a4b9484664081de9223763f00b423a11f592c4ea1b8988a4084ae7055af6');
INSERT INTO keyledger.events VALUES (37, '3OKFGmMKMNIy4xJbOybK5XmPpso', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'owner.credits_changed', 1, '3OKFGqTqILliYQYIZHJPTMyajw0', '2027-01-02 10:04:18.244+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"credits":{"remaining":1000,"refill":{"interval":"monthly","amount":100,"day":1},"low_at":10},"own":false,"extra":900,"balance_change":{"operation":"add","amount":900,"previous_remaining":100,"shortfall":0}}', '\xa87d2738dd4635afc109607133312563e20a7696e1cd973859d01221748afc1c', NULL, '\x46b43636425d8bd63c013d1f56a4a47900a18c76f26bff84dd80e421dfa7965a');
INSERT INTO keyledger.events VALUES (38, '3OKFGq9LRf1MT2hW9qF2YZMgsvG', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'owner.created', 1, '3OKFGrhqwbvuqkzSK6AvCt1oS61', '2027-01-02 10:04:18.246+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{}', '\x39a404b5f8d4e4841f2ed0a4a6fc240945a9679bf6f1cbead470019eaba406a1', NULL, '\x2b1ff1e4d0daa447e7d3475819ef09ad830b6fccb08eb48600aaf042aa1f096f');
INSERT INTO keyledger.events VALUES (39, '3OKFGsZqOYWkZfSK2ouPX0kdpH4', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'owner.credits_changed', 1, '3OKFGrhqwbvuqkzSK6AvCt1oS61', '2027-01-02 10:04:18.246+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"credits":{"remaining":50,"refill":null},"own":true,"balance_change":{"operation":"set","amount":50,"previous_remaining":null,"shortfall":0}}', '\x097189b7052eca236508cfd409e6126b7f19f4ef3c74469869989313007b9f0f', NULL, '\x139033bfaa2787a85dd422132dcea051caf4f8bed651d21580893576a3ed9da1');
INSERT INTO keyledger.events VALUES (40, '3OKFGq5LTqXm4Fbpddxp29MFEIe', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'owner.created', 1, '3OKFGswoAvzm9gX1PKLHgsB64yZ', '2027-01-02 10:04:18.248+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{}', '\x3f82236f651b22c6025602ec7843d9640be8c06700ec6ef88a2790db909a8066', NULL, '\x3fa50e06bd956f5a3da486f4927ca916011ecbcf9ed77731bcfadbef5c383317');
INSERT INTO keyledger.events VALUES (41, '3OKFGon9nFzcIdWsmTgpcyVcud2', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'owner.credits_changed', 1, '3OKFGswoAvzm9gX1PKLHgsB64yZ', '2027-01-02 10:04:18.248+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"credits":{"remaining":10,"refill":null,"low_at":5},"own":true,"balance_change":{"operation":"set","amount":10,"previous_remaining":null,"shortfall":0}}', '\xea157f66ddc9ea8977293c13a1457a3fadf48c487959cddc5502767a0e6512d2', NULL, '\x5fdd75a69714001a9d5f759d68c9ace347fa5bb78a2b03f2024b711712372b40');
INSERT INTO keyledger.events VALUES (42, '3OKFGrNzLvlFWBVywJ0WroN66GX', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.created', 1, '3OKFGs8dOonWyJplf1DjlhIL3p2', '2027-01-02 10:04:18.249+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf","owner":"3OKFGqTqILliYQYIZHJPTMyajw0"}', '\xd466e50cc7f8e040cb53a88b269ade1b299915563ef5dc9cb539b5d234194a05', '\x57e58c07d06049e80ac4f6aaf33a9442e2cee4a0c7efcb8783a6eaf6cdf3ef22', '\xbb63f4b1531961c75dd786ad445e9dadb1c3e6e4a904083595b4028d32564375');
INSERT INTO keyledger.events VALUES (43, '3OKFGm7JS0hEPVOrJAENjLOGDgC', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.created', 1, '3OKFGrjGlkSLQ8zH0VqE1Hkzwer', '2027-01-02 10:04:18.251+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf","owner":"3OKFGrhqwbvuqkzSK6AvCt1oS61"}', '\xf918eae428b5f6761731c47dc043a5a9b61d3cdc3b563d38ac717512f93a2e36', '\x525c7a4c26cb4ffcd90795629ba517ca758e652c93f12ac501d98fc5cbdc3ceb', '\xed52d16d2b9bb5877b30a7d1aca8c81416f6a67a218ef824f114b31b17d6e9e6');
INSERT INTO keyledger.events VALUES (44, '3OKFGq20t8V8fPN8QJogS0uvvp3', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.created', 1, '3OKFGo7dEQrq4VjmU1AFrDYrWtg', '2027-01-02 10:04:18.253+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf","owner":"3OKFGswoAvzm9gX1PKLHgsB64yZ","credits":{"remaining":10,"refill":null,"low_at":5}}', '\x3860ded191147f72ea33eb735f00014e8be406eb457fa13667431134de52d777', '\x18d9d72e0dde7b939e22343ffc8956d6fe7b779b04b9d2f21b1093a7e7197e97', '\x652445881e9609bfbe4993e28ece000bf6ab165021bab194d3e71d4f952b3d56');
INSERT INTO keyledger.events VALUES (45, '3OKFGmdAs1JV6zpNGg1vuk1jqFB', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.credits_low', 1, '3OKFGo7dEQrq4VjmU1AFrDYrWtg', '2027-01-02 10:04:18.279+00', NULL, NULL, '{"remaining":0,"low_at":5}', NULL, NULL, '\x1424028daabd0f5faa44c2e6cf47072e21857bb2a1c52b007d9243bab7254b87');
INSERT INTO keyledger.events VALUES (47, '3OKFGsnXQyQO3Btst47ExXsZrjs', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'owner.credits_low', 1, '3OKFGswoAvzm9gX1PKLHgsB64yZ', '2027-01-02 10:04:18.279+00', NULL, NULL, '{"remaining":0,"low_at":5}', NULL, NULL, '\x4e906a29c3337e7671d7157d5decd0eaec98806d39847c5ab6f4f8facc48b4ff');
INSERT INTO keyledger.events VALUES (48, '3OKFGmFzHYRPScLVEcy9mJ7l75e', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'owner.credits_exhausted', 1, '3OKFGswoAvzm9gX1PKLHgsB64yZ', '2027-01-02 10:04:18.279+00', NULL, NULL, '{}', NULL, NULL, '\xd2bb93f091b8f6f1b16f8fb02cdedbd11177314a155f88afee188dba4a22ab92');
INSERT INTO keyledger.events VALUES (49, '3OKFGrtyqzLBJZoFGmbiidYaejp', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.created', 1, '3OKFGnhlLJLhasrxQmjkWyBYZYY', '2027-01-02 10:04:18.838+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf"}', '\xc9aabf6b1f5b7f46bd490391b03f423e4b3850aaa21ac0a054efc4efe96f7ca8', '\xf4d9e02b2dc597d68dbf73437a00e20a184bcf2d59ea04ad275893746eea7e19', '\x121c4c39844f34f1f9f26f4ebe8303c99cddcc5d37fff9977fa7315e3ac82761');
INSERT INTO keyledger.events VALUES (50, '3OKFGoTJAGyrukkE5XjVUfsb1cN', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.rotated', 1, '3OKFGnhlLJLhasrxQmjkWyBYZYY', '2027-01-02 10:04:18.841+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"overlap_until":"2027-01-02T11:04:18.841Z"}', '\xecfeacc5ba729d5f4074d25e01465ff8cd3abcfd5775aa69b42d5a4ca85ee625', '\x96be02703c577f5323a59b8d5df1b507c429d4f17f16ec5f90a9b32e7caeb75b', '\xafee4b12efa6e14fa7e6b032253ff55f46aefa70f0c01b2b311517320f07145e');
INSERT INTO keyledger.events VALUES (51, '3OKFGx8I1OSXIE1qMuaMwL95CIB', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.overlap_ended', 1, '3OKFGnhlLJLhasrxQmjkWyBYZYY', '2027-01-02 10:04:19.23+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"rotation":1}', '\x5512044eaf55fef70f0ca49f4bb39aa2c999d04ad0e65f2f3fedf691cc4c2fcf', '\x33a904f70ce14683bbccfa9988cb30ca63bffafc4b07c98c78f8f73742bd4072', '\x08fb3dcf0fe892e48ce6484097e1ee08fb6fc6431cd14b0dae0b148791fc6852');
INSERT INTO keyledger.events VALUES (52, '3OKFGzU0AIJ7pNfQn7lLrBtjWSt', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.revoked', 1, '3OKFGfR05VcIAPfT3DYlFKbDFIA', '2027-01-02 10:04:19.519+00', NULL, NULL, '{"revoked_at":"2027-01-02T10:04:19.519Z"}', NULL, NULL, '\x8467704a77158a44852824bd90096c504e5045f477192953975e3d5960297a35');
INSERT INTO keyledger.events VALUES (53, '3OKFGxhnXf6mLqa49Xfq8yOJvbR', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.disabled', 1, '3OKFGheZvyqtgQC3LqQSj86o15m', '2027-01-02 10:04:19.519+00', NULL, NULL, '{}', NULL, NULL, '\xbf76f7cc50ccb64aa0d6e7ec4bac048225787acb73408a34f98c544345e94f5b');
INSERT INTO keyledger.events VALUES (54, '3OKFGyS2BvjcRPL7gUIe6C3gCRL', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.updated', 1, '3OKFGjtDb6E8DpqMExtkrVX349Y', '2027-01-02 10:04:19.519+00', NULL, NULL, '{"changed":["permissions"],"keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf","permissions":[{"id":"3OKFGgnCStz3WDJrApNlJJEXQNo","slug":"files:read"}]}', NULL, NULL, '\x94464e80c63574e13f14b2c3ca0f4e03ee8ccfbe757cc486c29aead21989e37f');
INSERT INTO keyledger.events VALUES (55, '3OKFGwVdsSl4tp3kF6dHHQg5SQb', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'log.rewound', 1, '3OKFGuA4UQfpbSgdsFeIrDG10Xc', '2027-01-02 10:04:19.528+00', NULL, NULL, '{"position":51,"usage_position":17,"lost_events":5,"repaired_changes":4,"accepted":false}', NULL, NULL, '\x8ee055f6cb52040dc14c6d74b923a24eae208cd6ed44bac51a7534c374abb64b');
INSERT INTO keyledger.events VALUES (56, '3OKFHYO8rqMzmbrOYIYL1I5iOFC', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.credits_exhausted', 1, '3OKFGiNGNTLxuDOnGubKEvPZsLg', '2027-01-02 10:04:24.541+00', NULL, NULL, '{}', NULL, NULL, '\xafb729c9895b42796fb5ee722f71c8d58ad96e5afa15a8eb842b98ea656f926c');
INSERT INTO keyledger.events VALUES (57, '3OKFHYTa7iCIkWwBkP5hbEKW8Nf', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.created', 1, '3OKFHaGvzeUdQwO0cp31GFQzSWY', '2027-01-02 10:04:24.607+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf"}', '\x0ec5a4c6550e87c44bf1881cc18872dc70f949b13e643cce2ab2fbd3fb51c651', '\x9afeda00d7c1a2458cb95ac062a326ccafac1ec72320efb825eb04964830af36', '\xcac10995f69586bced1b12336fdd4943c48e3a19b19024241035f4092a9afc0b');
INSERT INTO keyledger.events VALUES (58, '3OKFHlgagcdLaCevX0R6SQdazOH', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'log.rewound', 1, '3OKFHY3ZinGmJhF4atTSKVgHt7R', '2027-01-02 10:04:25.286+00', NULL, NULL, '{"position":57,"usage_position":18,"lost_events":1,"repaired_changes":0,"accepted":true}', NULL, NULL, '\xe313e9a3fbdae887e90664ed0a8b09c341f6ebff236a45d47d4e15b35229a78c');


--
-- Data for Name: former_owners; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: heads; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.heads VALUES ('lifecycle', 58, '\xe313e9a3fbdae887e90664ed0a8b09c341f6ebff236a45d47d4e15b35229a78c', '2027-01-02 10:04:25.286+00', 0, '\x0000000000000000000000000000000000000000000000000000000000000000', 0, 1);
INSERT INTO keyledger.heads VALUES ('usage', 19, '\x3b9080e1ae2b84514dfb13768b2419ba8c7eebadee2c79a65190cc3375beda73', '2027-01-02 10:04:30.416+00', 5, '\x3dbe93e001a087ff7ea901a01b1169dda83ff58a55f48af5d18d2664f5411356', 0, 0);


--
-- Data for Name: key_addresses; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.key_addresses VALUES ('2027-01-02 10:04:30.4+00', '2027-01-02 00:00:00+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '[{"ip":"127.0.0.1","first_seen_at":"2027-01-02T10:04:30.371Z","last_seen_at":"2027-01-02T10:04:30.400Z","last_code":"VALID"}]');


--
-- Data for Name: key_roles; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: keys; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.keys VALUES ('3OKFGiC2cpTZ69zeSlnawHb4zOW', '3OKFGjj5xwDpVay1PbQ8um5woBD', 3, 1, '2027-01-02 10:04:17.012+00', '2027-01-02 10:04:17.012+00', 3, NULL, NULL, NULL, 0, true, false, false, false, NULL, NULL, 'First root key', 'kl_root', 'kl_root_3yrT', 'ZDR8', '\xac902870038ad055101058035c3abd164ac2edb8d7ccd4bb8dbf1f60760f785b', NULL, NULL, NULL, '[{"slug":"*"}]', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'active', NULL, NULL, 'first root key', '{33664101,33671279,107062386,110217331,112301177,116505716,116510752,119651439,119655540,120705056,121667691,121667698}', NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3OKFGg93tYwELVTkX7KyP2rZgBq', '3OKFGjj5xwDpVay1PbQ8um5woBD', 5, 1, '2027-01-02 10:04:17.028+00', '2027-01-02 10:04:17.028+00', 5, NULL, NULL, NULL, 0, false, false, false, false, '3OKFGk3K3pJF94v1W1TReS9ShFf', '3OKFGk22cvR7m8JVIED67mLDBw9', NULL, 'kl', 'kl_6mtE', 'opeG', '\x52dd287c53765e97586c49a7dc31e70ffcf9024951d16fc97ed76f37dd109968', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, 'active', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3OKFGhge35zfNNOyWFZl5OCa8Gk', '3OKFGjj5xwDpVay1PbQ8um5woBD', 7, 1, '2027-01-02 10:04:17.033+00', '2027-01-02 10:04:17.033+00', 7, NULL, NULL, NULL, 0, false, false, false, false, '3OKFGk3K3pJF94v1W1TReS9ShFf', NULL, NULL, 'kl', 'kl_2qEh', 'snvX', '\xc2ff4061a7f22beaa089ee898258d56adbf561535bf667d0fab93904a38b77d8', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, 'active', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3OKFGhAL9DejLLswPL327TbFtsQ', '3OKFGjj5xwDpVay1PbQ8um5woBD', 15, 3, '2027-01-02 10:04:17.307+00', '2027-01-02 10:04:17.315+00', 17, NULL, NULL, NULL, 0, false, false, false, false, '3OKFGk3K3pJF94v1W1TReS9ShFf', NULL, NULL, 'kl', 'kl_54xD', 'rSBn', '\x4384e86c945eca0e730f93563731fcdfa307c0deac2f0827a2172925b6462dbc', NULL, '[{"hash":"cb2f9c3d67794a761b925b4bdfbf37ff35f4a97d9420f9c681c68ecf34c40b39"}]', NULL, NULL, NULL, NULL, NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, 'active', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, NULL, '{"\\xcb2f9c3d67794a761b925b4bdfbf37ff35f4a97d9420f9c681c68ecf34c40b39"}', NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3OKFGiZcJms0i4g9RkfwoZhOFI6', '3OKFGjj5xwDpVay1PbQ8um5woBD', 18, 3, '2027-01-02 10:04:17.318+00', '2027-01-02 10:04:17.321+00', 20, NULL, NULL, NULL, 0, true, false, false, false, NULL, NULL, NULL, 'kl_root', 'kl_root_6F6C', 'LgTQ', '\xbc6032cc2c1ab1a61e16f1acf9e53dec303a4adca9aaf2cd4e2bf412336e4928', NULL, '[{"hash":"800975e957563edbc48fd20b6615f6b04ae82c2a14def4f2858914334765d4d7"}]', NULL, '[{"slug":"keys:read"}]', NULL, NULL, NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, 'active', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, NULL, '{"\\x800975e957563edbc48fd20b6615f6b04ae82c2a14def4f2858914334765d4d7"}', NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3OKFGfblCfJOfoTUSdItxBrvdUo', '3OKFGjj5xwDpVay1PbQ8um5woBD', 21, 1, '2027-01-02 10:04:17.323+00', '2027-01-02 10:04:17.323+00', 21, NULL, NULL, NULL, 0, false, false, false, false, '3OKFGk3K3pJF94v1W1TReS9ShFf', NULL, NULL, NULL, NULL, NULL, '\x921e9e3a5c522c29e6aeb11a039346476185e92e0566f344318fcc166247b093', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, 'active', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, NULL, NULL, 'sha512', NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3OKFGjSe2SWl4sA6isNFpqJxDLZ', '3OKFGjj5xwDpVay1PbQ8um5woBD', 22, 1, '2027-01-02 10:04:17.323+00', '2027-01-02 10:04:17.323+00', 22, NULL, NULL, NULL, 0, false, false, false, false, '3OKFGk3K3pJF94v1W1TReS9ShFf', NULL, NULL, NULL, NULL, NULL, '\x1bd7a406f09f8511f66259359e77265633d7b79e10f75ab35ffc08b74b475244', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, 'active', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, NULL, NULL, 'sanctum', '2025-01-01 00:00:00+00', NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3OKFGeyg5AqQEPlNFlEmOH27RtF', '3OKFGjj5xwDpVay1PbQ8um5woBD', 24, 1, '2027-01-02 10:04:17.328+00', '2027-01-02 10:04:17.328+00', 24, NULL, NULL, NULL, 0, false, false, false, false, '3OKFGk3K3pJF94v1W1TReS9ShFf', '3OKFGlavm6Y55Odf6ubUPe3CtpM', NULL, 'kl', 'kl_6Fz0', 'WdYK', '\x2b50082e1aa9c7aa75fcd459bb04c916d91add76bd267b833ea9c6ac8cf1ef75', NULL, NULL, NULL, NULL, '[{"name":"requests","limit":100,"window_ms":60000,"auto_apply":true,"algorithm":"sliding"}]', NULL, NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, 'active', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3OKFGiAvLYAx7TEjqdSi9WwhcFH', '3OKFGjj5xwDpVay1PbQ8um5woBD', 25, 1, '2027-01-02 10:04:17.33+00', '2027-01-02 10:04:17.33+00', 25, NULL, NULL, NULL, 0, false, false, false, false, '3OKFGk3K3pJF94v1W1TReS9ShFf', NULL, NULL, 'kl', 'kl_8rse', 'dXZU', '\x75c36d6c6b9063af81ef7bfb6b0cf837dfce61c2065a396eab58f6d0e92bf688', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, 'active', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, NULL, NULL, NULL, NULL, '203.0.113.0/24 2001:db8::/32', 'https://*.example.com');
INSERT INTO keyledger.keys VALUES ('3OKFGiXvLFHCI4Z2giN1OVyowtN', '3OKFGjj5xwDpVay1PbQ8um5woBD', 28, 2, '2025-01-01 00:00:00+00', '2027-01-02 10:04:18.198+00', 29, '2126-12-09 10:04:17.334+00', NULL, NULL, 0, false, true, false, false, '3OKFGiFjQ1wpeZsz1pCjph8stYm', NULL, NULL, NULL, NULL, NULL, '\x4fb62348858c2f6fbd6db27fa4c11edd8559119869d1034e2bd3390fd92b1a04', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, NULL, NULL, 'disabled', '2126-12-09 10:04:17.334+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, NULL, NULL, NULL, '2025-01-01 00:00:00+00', NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3OKFGs8dOonWyJplf1DjlhIL3p2', '3OKFGjj5xwDpVay1PbQ8um5woBD', 42, 1, '2027-01-02 10:04:18.249+00', '2027-01-02 10:04:18.249+00', 42, NULL, NULL, NULL, 0, false, false, false, false, '3OKFGk3K3pJF94v1W1TReS9ShFf', '3OKFGqTqILliYQYIZHJPTMyajw0', NULL, 'kl', 'kl_8wX7', 'lem3', '\x471de05e86bb4449b609d899a6c38b74ca9f2176357d773ce63fc96025d3bb2c', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, 'active', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3OKFGrjGlkSLQ8zH0VqE1Hkzwer', '3OKFGjj5xwDpVay1PbQ8um5woBD', 43, 1, '2027-01-02 10:04:18.251+00', '2027-01-02 10:04:18.251+00', 43, NULL, NULL, NULL, 0, false, false, false, false, '3OKFGk3K3pJF94v1W1TReS9ShFf', '3OKFGrhqwbvuqkzSK6AvCt1oS61', NULL, 'kl', 'kl_47Z3', 'oQxs', '\x99e311c7ec37002efbee4a5d47c7b0b495081e96af7c7df70a64f83097187ccf', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, 'active', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3OKFGo7dEQrq4VjmU1AFrDYrWtg', '3OKFGjj5xwDpVay1PbQ8um5woBD', 44, 1, '2027-01-02 10:04:18.253+00', '2027-01-02 10:04:18.253+00', 44, NULL, NULL, NULL, 0, false, false, false, false, '3OKFGk3K3pJF94v1W1TReS9ShFf', '3OKFGswoAvzm9gX1PKLHgsB64yZ', NULL, 'kl', 'kl_6o1S', '2Qd2', '\xc832fc287447228285ea28f2a044ac9d03051f0998af7d388f65f5b34f2c0a74', NULL, NULL, NULL, NULL, NULL, '{"remaining":10,"refill":null,"low_at":5,"position":44,"at":"2027-01-02T10:04:18.253Z"}', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, 'active', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3OKFGnhlLJLhasrxQmjkWyBYZYY', '3OKFGjj5xwDpVay1PbQ8um5woBD', 49, 3, '2027-01-02 10:04:18.838+00', '2027-01-02 10:04:19.23+00', 51, NULL, NULL, NULL, 0, false, false, false, false, '3OKFGk3K3pJF94v1W1TReS9ShFf', NULL, NULL, 'kl', 'kl_2UcD', 'wVK8', '\xc71ec86f1ffe2759ba5ffe2c342208a2b19216130af599056bbe7f457cb20f98', NULL, '[{"hash":"c8f2c05c39f2db1cfae4df70ecf5d93d8a01d0b97245035686ff09474b3e0ac2"}]', NULL, NULL, NULL, NULL, NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, 'active', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, NULL, '{"\\xc8f2c05c39f2db1cfae4df70ecf5d93d8a01d0b97245035686ff09474b3e0ac2"}', NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3OKFGfR05VcIAPfT3DYlFKbDFIA', '3OKFGjj5xwDpVay1PbQ8um5woBD', 6, 2, '2027-01-02 10:04:17.032+00', '2027-01-02 10:04:19.519+00', 52, NULL, NULL, '2027-01-02 10:04:19.519+00', 0, false, false, false, false, '3OKFGk3K3pJF94v1W1TReS9ShFf', NULL, NULL, 'kl', 'kl_347n', 'txx8', '\x76135c6e889fb493d5333e9f9e5deae10f5c8257ed9960b34f921681de3cbbf6', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, NULL, NULL, 'revoked', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3OKFGheZvyqtgQC3LqQSj86o15m', '3OKFGjj5xwDpVay1PbQ8um5woBD', 11, 2, '2027-01-02 10:04:17.036+00', '2027-01-02 10:04:19.519+00', 53, NULL, NULL, NULL, 0, false, true, false, false, '3OKFGk3K3pJF94v1W1TReS9ShFf', NULL, NULL, 'kl', 'kl_5nlx', 'XNt4', '\x13baa5291b09510c28d0aed2f70da8139e929b092a4141b26385c009e72002e7', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, NULL, NULL, 'disabled', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3OKFGjtDb6E8DpqMExtkrVX349Y', '3OKFGjj5xwDpVay1PbQ8um5woBD', 10, 2, '2027-01-02 10:04:17.034+00', '2027-01-02 10:04:19.519+00', 54, NULL, NULL, NULL, 0, false, false, false, false, '3OKFGk3K3pJF94v1W1TReS9ShFf', NULL, NULL, 'kl', 'kl_4Mk4', 't0to', '\x60b082cffe9cd6ab7651e46afe742dbf7f00ebab04a14abc8223ed7c66ac3631', NULL, NULL, NULL, '[{"id":"3OKFGgnCStz3WDJrApNlJJEXQNo","slug":"files:read"}]', NULL, NULL, NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, NULL, NULL, 'active', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3OKFGiNGNTLxuDOnGubKEvPZsLg', '3OKFGjj5xwDpVay1PbQ8um5woBD', 12, 1, '2027-01-02 10:04:17.037+00', '2027-01-02 10:04:17.037+00', 12, NULL, NULL, NULL, 0, false, false, false, false, '3OKFGk3K3pJF94v1W1TReS9ShFf', NULL, NULL, 'kl', 'kl_9gwt', 'fQ9v', '\x4072650d43ff1dc9832542d3f696645eba0287bd02375995618f432eafd0ce3f', NULL, NULL, NULL, NULL, NULL, '{"remaining":5,"refill":null,"position":12,"at":"2027-01-02T10:04:17.037Z"}', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, 'active', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3OKFHaGvzeUdQwO0cp31GFQzSWY', '3OKFGjj5xwDpVay1PbQ8um5woBD', 57, 1, '2027-01-02 10:04:24.607+00', '2027-01-02 10:04:24.607+00', 57, NULL, NULL, NULL, 0, false, false, false, false, '3OKFGk3K3pJF94v1W1TReS9ShFf', NULL, NULL, 'kl', 'kl_6W6y', 'KDsx', '\x5a17c703838ea17be725c6a6f295dc991e6f9e58fbc01208181aaef735ad3bcc', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, 'active', NULL, '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, NULL, NULL, NULL, NULL, NULL, NULL);


--
-- Data for Name: keyspaces; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.keyspaces VALUES ('3OKFGk3K3pJF94v1W1TReS9ShFf', '3OKFGjj5xwDpVay1PbQ8um5woBD', 2, 1, '2027-01-02 10:04:17.012+00', '2027-01-02 10:04:17.012+00', 'default', NULL, true, false, 0, 0);
INSERT INTO keyledger.keyspaces VALUES ('3OKFGiFjQ1wpeZsz1pCjph8stYm', '3OKFGjj5xwDpVay1PbQ8um5woBD', 26, 2, '2027-01-02 10:04:17.331+00', '2027-01-02 10:04:17.333+00', 'strict', NULL, false, false, 3153600000, 86400);


--
-- Data for Name: last_used; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3OKFGg93tYwELVTkX7KyP2rZgBq', '{}', '{}', '2027-01-02 10:04:17.028+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3OKFGfR05VcIAPfT3DYlFKbDFIA', '{}', '{}', '2027-01-02 10:04:17.032+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3OKFGhge35zfNNOyWFZl5OCa8Gk', '{}', '{}', '2027-01-02 10:04:17.033+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3OKFGjtDb6E8DpqMExtkrVX349Y', '{}', '{}', '2027-01-02 10:04:17.034+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3OKFGheZvyqtgQC3LqQSj86o15m', '{}', '{}', '2027-01-02 10:04:17.036+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3OKFGiNGNTLxuDOnGubKEvPZsLg', '{}', '{}', '2027-01-02 10:04:17.037+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3OKFGhAL9DejLLswPL327TbFtsQ', '{}', '{}', '2027-01-02 10:04:17.307+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3OKFGiZcJms0i4g9RkfwoZhOFI6', '{}', '{}', '2027-01-02 10:04:17.318+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3OKFGfblCfJOfoTUSdItxBrvdUo', '{}', '{}', '2027-01-02 10:04:17.323+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3OKFGjSe2SWl4sA6isNFpqJxDLZ', '{}', '{}', '2027-01-02 10:04:17.323+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3OKFGeyg5AqQEPlNFlEmOH27RtF', '{}', '{}', '2027-01-02 10:04:17.328+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3OKFGiAvLYAx7TEjqdSi9WwhcFH', '{}', '{}', '2027-01-02 10:04:17.33+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3OKFGiXvLFHCI4Z2giN1OVyowtN', '{}', '{}', '2025-01-01 00:00:00+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES ('2027-01-02 10:04:18.277+00', '2027-01-02 10:00:00+00', 0, '3OKFGo7dEQrq4VjmU1AFrDYrWtg', '{1}', '{1}', '2027-01-02 10:04:18.277+00', '2027-01-02 10:00:00+00', 1, 10, 1, '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', '3OKFGswoAvzm9gX1PKLHgsB64yZ', '', NULL);
INSERT INTO keyledger.last_used VALUES ('2027-01-02 10:04:18.256+00', '2027-01-02 10:00:00+00', 0, '3OKFGrjGlkSLQ8zH0VqE1Hkzwer', '{1}', '{1}', '2027-01-02 10:04:18.256+00', NULL, 0, 0, 0, '', '', '', '', NULL);
INSERT INTO keyledger.last_used VALUES ('2027-01-02 10:04:18.274+00', '2027-01-02 10:00:00+00', 0, '3OKFGs8dOonWyJplf1DjlhIL3p2', '{2}', '{2}', '2027-01-02 10:04:18.274+00', '2027-01-02 10:00:00+00', 0, 0, 1, '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', '3OKFGqTqILliYQYIZHJPTMyajw0', '{"model":"auto"}', NULL);
INSERT INTO keyledger.last_used VALUES ('2027-01-02 10:04:18.843+00', '2027-01-02 10:00:00+00', 0, '3OKFGnhlLJLhasrxQmjkWyBYZYY', '{1}', '{1}', '2027-01-02 10:04:18.843+00', '2027-01-02 10:00:00+00', 1, 1, 1, '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', '', '', '[{"rotation":1,"last_used_at":"2027-01-02T10:04:18.843Z"}]');
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3OKFHaGvzeUdQwO0cp31GFQzSWY', '{}', '{}', '2027-01-02 10:04:24.607+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES ('2027-01-02 10:04:30.4+00', '2027-01-02 10:00:00+00', 6, '3OKFGiC2cpTZ69zeSlnawHb4zOW', '{36}', '{18}', '2027-01-02 10:04:17.355+00', NULL, 0, 0, 0, '', '', '', '', NULL);


--
-- Data for Name: leases; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: log_state; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.log_state VALUES (true, 2, '1798884256.885662/17132/17169', '7726149050982882480/00000001/17132/17169', '2027-01-02 10:04:25.254413+00', '2027-01-02 10:04:30.268211+00', '2027-01-02 10:04:25.221832+00');


--
-- Data for Name: migrations; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.migrations VALUES (1, 0, true, '2027-01-02 10:04:16.959016');
INSERT INTO keyledger.migrations VALUES (2, 1, true, '2027-01-02 10:04:16.96128');
INSERT INTO keyledger.migrations VALUES (3, 2, true, '2027-01-02 10:04:16.96761');
INSERT INTO keyledger.migrations VALUES (4, 3, true, '2027-01-02 10:04:16.975788');
INSERT INTO keyledger.migrations VALUES (5, 4, true, '2027-01-02 10:04:16.978574');
INSERT INTO keyledger.migrations VALUES (6, 5, true, '2027-01-02 10:04:16.97938');
INSERT INTO keyledger.migrations VALUES (7, 6, true, '2027-01-02 10:04:16.980901');
INSERT INTO keyledger.migrations VALUES (8, 7, true, '2027-01-02 10:04:16.981231');
INSERT INTO keyledger.migrations VALUES (9, 8, true, '2027-01-02 10:04:17.129532');
INSERT INTO keyledger.migrations VALUES (10, 9, true, '2027-01-02 10:04:17.13778');
INSERT INTO keyledger.migrations VALUES (11, 10, true, '2027-01-02 10:04:17.138261');
INSERT INTO keyledger.migrations VALUES (12, 11, true, '2027-01-02 10:04:17.139942');
INSERT INTO keyledger.migrations VALUES (13, 12, true, '2027-01-02 10:04:17.141749');
INSERT INTO keyledger.migrations VALUES (14, 13, true, '2027-01-02 10:04:17.14796');
INSERT INTO keyledger.migrations VALUES (15, 14, true, '2027-01-02 10:04:17.148499');
INSERT INTO keyledger.migrations VALUES (16, 15, true, '2027-01-02 10:04:17.149734');
INSERT INTO keyledger.migrations VALUES (17, 16, true, '2027-01-02 10:04:17.152362');
INSERT INTO keyledger.migrations VALUES (18, 17, true, '2027-01-02 10:04:17.152789');
INSERT INTO keyledger.migrations VALUES (19, 18, true, '2027-01-02 10:04:17.154412');


--
-- Data for Name: organizations; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.organizations VALUES ('3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGjj5xwDpVay1PbQ8um5woBD', 1, 2, '2027-01-02 10:04:17.012+00', '2027-01-02 10:04:17.214+00', 'default', '3OKFGk3K3pJF94v1W1TReS9ShFf', '[{"name":"keys","limit":1000},{"name":"owners","limit":9007199254740991},{"name":"bytes","limit":10485760}]');


--
-- Data for Name: owner_balances; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.owner_balances VALUES (7, '3OKFGrhqwbvuqkzSK6AvCt1oS61', '{"allowance":39,"remaining":42,"spent_at":"2027-01-02T10:04:18.256Z","extra":0,"spent_by_day":[8],"announced":0}');
INSERT INTO keyledger.owner_balances VALUES (12, '3OKFGqTqILliYQYIZHJPTMyajw0', '{"allowance":37,"remaining":968,"spent_at":"2027-01-02T10:04:18.276Z","extra":868,"spent_by_day":[0],"announced":0}');
INSERT INTO keyledger.owner_balances VALUES (15, '3OKFGswoAvzm9gX1PKLHgsB64yZ', '{"allowance":41,"remaining":0,"spent_at":"2027-01-02T10:04:18.277Z","extra":0,"spent_by_day":[10],"announced":2}');


--
-- Data for Name: owners; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.owners VALUES ('3OKFGk22cvR7m8JVIED67mLDBw9', '3OKFGjj5xwDpVay1PbQ8um5woBD', 4, 1, '2027-01-02 10:04:17.028+00', '2027-01-02 10:04:17.028+00', 'ann', NULL, NULL, NULL, false, false, NULL, NULL);
INSERT INTO keyledger.owners VALUES ('3OKFGlavm6Y55Odf6ubUPe3CtpM', '3OKFGjj5xwDpVay1PbQ8um5woBD', 23, 1, '2027-01-02 10:04:17.326+00', '2027-01-02 10:04:17.326+00', 'bob', NULL, '[{"name":"requests","limit":100,"window_ms":60000,"auto_apply":true,"algorithm":"sliding"}]', NULL, false, false, NULL, NULL);
INSERT INTO keyledger.owners VALUES ('3OKFGqTqILliYQYIZHJPTMyajw0', '3OKFGjj5xwDpVay1PbQ8um5woBD', 36, 2, '2027-01-02 10:04:18.242+00', '2027-01-02 10:04:18.244+00', 'subscriber', NULL, NULL, NULL, false, false, '3OKFGpENpqx8VjYJJP1W7VUid3O', '{"remaining":1000,"refill":null,"position":37,"at":"2027-01-02T10:04:18.244Z","set_position":0,"own":false,"extra":900,"announced":0}');
INSERT INTO keyledger.owners VALUES ('3OKFGrhqwbvuqkzSK6AvCt1oS61', '3OKFGjj5xwDpVay1PbQ8um5woBD', 38, 2, '2027-01-02 10:04:18.246+00', '2027-01-02 10:04:18.246+00', 'prepaid', NULL, NULL, NULL, false, false, NULL, '{"remaining":50,"refill":null,"position":39,"at":"2027-01-02T10:04:18.246Z","own":true,"extra":0,"announced":0}');
INSERT INTO keyledger.owners VALUES ('3OKFGswoAvzm9gX1PKLHgsB64yZ', '3OKFGjj5xwDpVay1PbQ8um5woBD', 40, 2, '2027-01-02 10:04:18.248+00', '2027-01-02 10:04:18.248+00', 'spent', NULL, NULL, NULL, false, false, NULL, '{"remaining":10,"refill":null,"low_at":5,"position":41,"at":"2027-01-02T10:04:18.248Z","own":true,"extra":0,"announced":0}');


--
-- Data for Name: permissions; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.permissions VALUES ('3OKFGgnCStz3WDJrApNlJJEXQNo', '3OKFGjj5xwDpVay1PbQ8um5woBD', 8, 1, '2027-01-02 10:04:17.034+00', '2027-01-02 10:04:17.034+00', 'files:read', NULL, NULL, false);
INSERT INTO keyledger.permissions VALUES ('3OKFGjNOyIFpzf6fTKLL6t3dPFM', '3OKFGjj5xwDpVay1PbQ8um5woBD', 9, 1, '2027-01-02 10:04:17.034+00', '2027-01-02 10:04:17.034+00', 'files:write', NULL, NULL, false);
INSERT INTO keyledger.permissions VALUES ('3OKFGpKO6ussfc6ESNzIfU6cxyj', '3OKFGjj5xwDpVay1PbQ8um5woBD', 32, 1, '2027-01-02 10:04:18.237+00', '2027-01-02 10:04:18.237+00', 'export', NULL, NULL, false);


--
-- Data for Name: plans; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.plans VALUES ('3OKFGpENpqx8VjYJJP1W7VUid3O', '3OKFGjj5xwDpVay1PbQ8um5woBD', 31, 2, '2027-01-02 10:04:18.235+00', '2027-01-02 10:04:18.237+00', 'pro', NULL, '[{"id":"3OKFGpKO6ussfc6ESNzIfU6cxyj","slug":"export"}]', '[{"name":"requests","limit":100,"window_ms":60000,"auto_apply":true,"per_keyspace":true}]', '{"refill":{"interval":"monthly","amount":100,"day":1},"low_at":10}', false);
INSERT INTO keyledger.plans VALUES ('3OKFGrdIJq9L0xXlYkNyBuujy06', '3OKFGjj5xwDpVay1PbQ8um5woBD', 34, 2, '2027-01-02 10:04:18.239+00', '2027-01-02 10:04:18.24+00', 'retired', NULL, NULL, NULL, NULL, true);


--
-- Data for Name: portal_sessions; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: private_parts; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.private_parts VALUES (1, '\xe5b4c994d354b4e7996155b45b702e3b', '{"name":"default"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (2, '\x4be607c3deb92f8f626a5c3f56ea8811', '{"name":"default"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (3, '\x3eca0dbd3938c6a6b8e1a220ef801e09', '{"name":"First root key","prefix":"kl_root","start":"kl_root_3yrT","last_four":"ZDR8"}', '\xc90ef00adb496f857f561b7e6b5a0027', '{"hash":"ac902870038ad055101058035c3abd164ac2edb8d7ccd4bb8dbf1f60760f785b"}');
INSERT INTO keyledger.private_parts VALUES (4, '\x079785c672b4336e549886a9e9addc22', '{"owner_id":"ann"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (5, '\x135b8bb5f280e72ccd6c0465696596e7', '{"prefix":"kl","start":"kl_6mtE","last_four":"opeG"}', '\x46bb3a68d1665cdbc77711671f66365b', '{"hash":"52dd287c53765e97586c49a7dc31e70ffcf9024951d16fc97ed76f37dd109968"}');
INSERT INTO keyledger.private_parts VALUES (6, '\xa6c825b2973a099986bb1c88749f1950', '{"prefix":"kl","start":"kl_347n","last_four":"txx8"}', '\x75cde6bf8f9812cb0c33d5144a74fe11', '{"hash":"76135c6e889fb493d5333e9f9e5deae10f5c8257ed9960b34f921681de3cbbf6"}');
INSERT INTO keyledger.private_parts VALUES (7, '\x7d1e6c8b7a6690154f979c71b69f5334', '{"prefix":"kl","start":"kl_2qEh","last_four":"snvX"}', '\x30093b4de49d1774c074dd851b340442', '{"hash":"c2ff4061a7f22beaa089ee898258d56adbf561535bf667d0fab93904a38b77d8"}');
INSERT INTO keyledger.private_parts VALUES (10, '\xa194cc3ce7cd002c076cb4d9022f452a', '{"prefix":"kl","start":"kl_4Mk4","last_four":"t0to"}', '\x1514ff02a7952b8a62696f2b47cc08ec', '{"hash":"60b082cffe9cd6ab7651e46afe742dbf7f00ebab04a14abc8223ed7c66ac3631"}');
INSERT INTO keyledger.private_parts VALUES (11, '\x9a1a6b6b1bf37316a3d181f5ac79a5f3', '{"prefix":"kl","start":"kl_5nlx","last_four":"XNt4"}', '\x25c987477797f47384351adbe25b0ac7', '{"hash":"13baa5291b09510c28d0aed2f70da8139e929b092a4141b26385c009e72002e7"}');
INSERT INTO keyledger.private_parts VALUES (12, '\xbf9aa29cc96135948680db2f3b21c756', '{"prefix":"kl","start":"kl_9gwt","last_four":"fQ9v"}', '\x387c3925e22c90650563ac1222d590ff', '{"hash":"4072650d43ff1dc9832542d3f696645eba0287bd02375995618f432eafd0ce3f"}');
INSERT INTO keyledger.private_parts VALUES (15, '\x10eb3b8eb72d5dbc8ab272297280af6c', '{"ip":"127.0.0.1","request_id":"req_dis0h8raitffq","prefix":"kl","start":"kl_43Oy","last_four":"MC3x"}', '\xd9049bec1cace3cfbcbe7476f0d432a8', '{"hash":"cb2f9c3d67794a761b925b4bdfbf37ff35f4a97d9420f9c681c68ecf34c40b39"}');
INSERT INTO keyledger.private_parts VALUES (16, '\x32cdfcf538148586a921162a753b3199', '{"ip":"127.0.0.1","request_id":"req_e2pruuegqusvs","prefix":"kl","start":"kl_54xD","last_four":"rSBn"}', '\x0ff44c6ad7d7d84c6577d487e0f5c886', '{"hash":"4384e86c945eca0e730f93563731fcdfa307c0deac2f0827a2172925b6462dbc"}');
INSERT INTO keyledger.private_parts VALUES (17, '\x5735eedf7e9cb622fe66631691a6e480', '{"ip":"127.0.0.1","request_id":"req_5qpe6ed4u89q"}', '\x1cb50881b794ff717ea9a86b462add58', '{"hash":"cb2f9c3d67794a761b925b4bdfbf37ff35f4a97d9420f9c681c68ecf34c40b39"}');
INSERT INTO keyledger.private_parts VALUES (18, '\xe0de7694d21b484cb4cf738c72cd5500', '{"ip":"127.0.0.1","request_id":"req_8lndgv29d1cqr","prefix":"kl_root","start":"kl_root_4lQG","last_four":"2Yol"}', '\x883bbd2eb8bddea2713ffcddc5f274a6', '{"hash":"800975e957563edbc48fd20b6615f6b04ae82c2a14def4f2858914334765d4d7"}');
INSERT INTO keyledger.private_parts VALUES (19, '\x8387088d30a834a68921c0a072ba8537', '{"ip":"127.0.0.1","request_id":"req_182tdo71v7uth","prefix":"kl_root","start":"kl_root_6F6C","last_four":"LgTQ"}', '\x5c2221acf7337d01260406c7d5b404dd', '{"hash":"bc6032cc2c1ab1a61e16f1acf9e53dec303a4adca9aaf2cd4e2bf412336e4928"}');
INSERT INTO keyledger.private_parts VALUES (20, '\x219a199d1fcbb89d18c3df51f0acd4a4', '{"ip":"127.0.0.1","request_id":"req_bhh73ij8b7vv7"}', '\xf2e498f34c9dc9808cb184c2f04428da', '{"hash":"800975e957563edbc48fd20b6615f6b04ae82c2a14def4f2858914334765d4d7"}');
INSERT INTO keyledger.private_parts VALUES (21, '\x21ab2e666886fc602cfc54585937387d', '{"ip":"127.0.0.1","request_id":"req_7v9gql2c3ojp4"}', '\xa39940819ac8f85d6f10852f4e217ec0', '{"hash":"921e9e3a5c522c29e6aeb11a039346476185e92e0566f344318fcc166247b093"}');
INSERT INTO keyledger.private_parts VALUES (22, '\x458492cbfd754690a92961c913619ac5', '{"ip":"127.0.0.1","request_id":"req_7v9gql2c3ojp4"}', '\x70ff244fe8fc2b00f788680e8adad386', '{"hash":"1bd7a406f09f8511f66259359e77265633d7b79e10f75ab35ffc08b74b475244"}');
INSERT INTO keyledger.private_parts VALUES (23, '\xad4e692030123902e921dac4beb95874', '{"ip":"127.0.0.1","request_id":"req_4tm5j27t0n868","owner_id":"bob"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (24, '\x7039f13656f85a6aad6b2751c3f4db39', '{"ip":"127.0.0.1","request_id":"req_c1fn4v5u1s90s","prefix":"kl","start":"kl_6Fz0","last_four":"WdYK"}', '\x2db99b1d744578716bd7596c5033e5ed', '{"hash":"2b50082e1aa9c7aa75fcd459bb04c916d91add76bd267b833ea9c6ac8cf1ef75"}');
INSERT INTO keyledger.private_parts VALUES (25, '\x4a7107af93fe1ef85b285c639fe206ac', '{"ip":"127.0.0.1","request_id":"req_dndavaa8e6s3f","allowed_ips":["203.0.113.0/24","2001:db8::/32"],"allowed_origins":["https://*.example.com"],"prefix":"kl","start":"kl_8rse","last_four":"dXZU"}', '\xfa915021305ffc6e5536eaaa70f5b5f1', '{"hash":"75c36d6c6b9063af81ef7bfb6b0cf837dfce61c2065a396eab58f6d0e92bf688"}');
INSERT INTO keyledger.private_parts VALUES (26, '\x0433f44dbfa95361a9c8645ba7305a5a', '{"ip":"127.0.0.1","request_id":"req_dmg6ffp9eomeg","name":"strict"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (27, '\x9334486bf187b5a3b96247d43ad90c9b', '{"ip":"127.0.0.1","request_id":"req_1157q7q2f20lq","name":"strict"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (28, '\x6523d0d107458e1bb8e734ffc6faef3a', '{"ip":"127.0.0.1","request_id":"req_hetssul503oc"}', '\x893e15b4ea3d64e0c5560e2b84242de5', '{"hash":"4fb62348858c2f6fbd6db27fa4c11edd8559119869d1034e2bd3390fd92b1a04"}');
INSERT INTO keyledger.private_parts VALUES (30, '\x34766dacbf3e8792a87e166bc0dd6974', '{"ip":"127.0.0.1","request_id":"req_7q80nm3i8pcfe","url":"https://hooks.invalid/"}', '\xe81fdb22bfc8ea574f24815de9b5dbd2', '{"sealed":"b062BfUvquxQjFGrkmuOU1T1ZuE1JTbYnUfi/xEKmtpQCaLXyaYZKpl7fdo9oY19lHbeg9vWFPHQ9aEaJkR3VoSUCzDuagDqiDbmluJCr8Qedw=="}');
INSERT INTO keyledger.private_parts VALUES (31, '\xac01ce23f9bfaf50298ddb996b598838', '{"ip":"127.0.0.1","request_id":"req_9gu7uv9gj5h0p","name":"pro"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (32, '\xa7bba230610ddc3250a069709dfa5086', '{"ip":"127.0.0.1","request_id":"req_eo43fcj2hmpg4"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (33, '\x9678bfa2765c93ceb6f940e728860db3', '{"ip":"127.0.0.1","request_id":"req_eo43fcj2hmpg4","name":"pro"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (34, '\x6f64a0609fc22caff4de7d2f73e8b408', '{"ip":"127.0.0.1","request_id":"req_aton4b04dkv5p","name":"retired"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (35, '\x66ca1364e1bda1b39093e543e44fdd8d', '{"ip":"127.0.0.1","request_id":"req_1nijk2v2d3dq1"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (36, '\xb5a162df082820190b8e2394f0f15c94', '{"ip":"127.0.0.1","request_id":"req_7seo7n9gsilpv","owner_id":"subscriber"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (37, '\xec134d3da1f1cb83b3e5ae9d6828e030', '{"ip":"127.0.0.1","request_id":"req_3eletlpqij9ui"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (38, '\x4f3c221898302753144c8c7a4296a1d6', '{"ip":"127.0.0.1","request_id":"req_4n0gas5o7rvtr","owner_id":"prepaid"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (39, '\xeee0d7289756861dcab8d8a0562fb681', '{"ip":"127.0.0.1","request_id":"req_4n0gas5o7rvtr"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (40, '\x371f0c25800616f6afc2c5fc6add9cfa', '{"ip":"127.0.0.1","request_id":"req_5508rq20lbf0l","owner_id":"spent"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (41, '\x1ce2b5faedaa1edf8a560f9772062baa', '{"ip":"127.0.0.1","request_id":"req_5508rq20lbf0l"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (42, '\x6164cd0227957939a1e5a4fdc336d60d', '{"ip":"127.0.0.1","request_id":"req_ck076934a0u9j","prefix":"kl","start":"kl_8wX7","last_four":"lem3"}', '\xb2ff49ec5b0e04da5adf8ccce56441dd', '{"hash":"471de05e86bb4449b609d899a6c38b74ca9f2176357d773ce63fc96025d3bb2c"}');
INSERT INTO keyledger.private_parts VALUES (43, '\x0e623e39eacb239b3f8fc0e75f31f23c', '{"ip":"127.0.0.1","request_id":"req_etvbg8d8e7n7b","prefix":"kl","start":"kl_47Z3","last_four":"oQxs"}', '\x5bf3b3c4c08f745afbf60e5886338375', '{"hash":"99e311c7ec37002efbee4a5d47c7b0b495081e96af7c7df70a64f83097187ccf"}');
INSERT INTO keyledger.private_parts VALUES (44, '\x3c7468d933e9574810998b0ea05fa493', '{"ip":"127.0.0.1","request_id":"req_1327sdv395qio","prefix":"kl","start":"kl_6o1S","last_four":"2Qd2"}', '\xaf078cfd8638e8e10d19f1fd6d62228e', '{"hash":"c832fc287447228285ea28f2a044ac9d03051f0998af7d388f65f5b34f2c0a74"}');
INSERT INTO keyledger.private_parts VALUES (49, '\x3f250f731740b1d61e3136a0f25bed54', '{"ip":"127.0.0.1","request_id":"req_2drukm098dun1","prefix":"kl","start":"kl_2O2l","last_four":"xtV2"}', '\x470d8b8e2ee17e8dbb4095e203fe893f', '{"hash":"c8f2c05c39f2db1cfae4df70ecf5d93d8a01d0b97245035686ff09474b3e0ac2"}');
INSERT INTO keyledger.private_parts VALUES (50, '\xf60b310fb46e92306761dca75155e3c1', '{"ip":"127.0.0.1","request_id":"req_udj022l4eviv","prefix":"kl","start":"kl_2UcD","last_four":"wVK8"}', '\x43f4c6c4b1e460fa6f9837062218ac07', '{"hash":"c71ec86f1ffe2759ba5ffe2c342208a2b19216130af599056bbe7f457cb20f98"}');
INSERT INTO keyledger.private_parts VALUES (51, '\x59d9bf99f88bcd33e92362aa1b639e8a', '{"ip":"127.0.0.1","request_id":"req_e6cn4ras24f8a"}', '\x833fce092bb8481a3f8274446717414b', '{"hash":"c8f2c05c39f2db1cfae4df70ecf5d93d8a01d0b97245035686ff09474b3e0ac2"}');
INSERT INTO keyledger.private_parts VALUES (57, '\xbd96d18743f9d5223983497fa6b8d0e6', '{"ip":"127.0.0.1","request_id":"req_41nfd5okjgfan","prefix":"kl","start":"kl_6W6y","last_four":"KDsx"}', '\xfd0ed949c1897e693214debd057f6700', '{"hash":"5a17c703838ea17be725c6a6f295dc991e6f9e58fbc01208181aaef735ad3bcc"}');


--
-- Data for Name: quota_use; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.quota_use VALUES ('3OKFGjj5xwDpVay1PbQ8um5woBD', 'root_keys', 2);
INSERT INTO keyledger.quota_use VALUES ('3OKFGjj5xwDpVay1PbQ8um5woBD', 'keyspaces', 2);
INSERT INTO keyledger.quota_use VALUES ('3OKFGjj5xwDpVay1PbQ8um5woBD', 'webhooks', 1);
INSERT INTO keyledger.quota_use VALUES ('3OKFGjj5xwDpVay1PbQ8um5woBD', 'permissions', 3);
INSERT INTO keyledger.quota_use VALUES ('3OKFGjj5xwDpVay1PbQ8um5woBD', 'plans', 1);
INSERT INTO keyledger.quota_use VALUES ('3OKFGjj5xwDpVay1PbQ8um5woBD', 'owners', 5);
INSERT INTO keyledger.quota_use VALUES ('3OKFGjj5xwDpVay1PbQ8um5woBD', 'keys', 16);
INSERT INTO keyledger.quota_use VALUES ('3OKFGjj5xwDpVay1PbQ8um5woBD', 'bytes', 8910);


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

INSERT INTO keyledger.rewind_events VALUES ('3OKFGuA4UQfpbSgdsFeIrDG10Xc', 'lifecycle', 52, '\x79c2d1cb6b1c4891bbfcc726ac907747c9f77bd6b11e4cb05e555c89088a17d1', '3OKFGz9UHLG6akEVdC8NrVNIFcF', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.revoked', 1, '3OKFGfR05VcIAPfT3DYlFKbDFIA', '2027-01-02 10:04:19.291+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"revoked_at":"2027-01-02T10:04:19.291Z"}');
INSERT INTO keyledger.rewind_events VALUES ('3OKFGuA4UQfpbSgdsFeIrDG10Xc', 'lifecycle', 53, '\x5246832a16ec2a4fec9faf87e46a91b4ac83c8aae2f4d4dba433d4c123a8c8fc', '3OKFGueBtoxWbfLnFyFE0mLHXj2', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.updated', 1, '3OKFGjtDb6E8DpqMExtkrVX349Y', '2027-01-02 10:04:19.293+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"changed":["permissions"],"keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf","permissions":[{"id":"3OKFGgnCStz3WDJrApNlJJEXQNo","slug":"files:read"}]}');
INSERT INTO keyledger.rewind_events VALUES ('3OKFGuA4UQfpbSgdsFeIrDG10Xc', 'lifecycle', 54, '\x3ca87e9cfb151713f41e4dd7ed7b1b5b4e520823aa64648b603e500475412b99', '3OKFH105udU5bnUo8haEEHtxaEy', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.rotated', 1, '3OKFGheZvyqtgQC3LqQSj86o15m', '2027-01-02 10:04:19.296+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{}');
INSERT INTO keyledger.rewind_events VALUES ('3OKFGuA4UQfpbSgdsFeIrDG10Xc', 'lifecycle', 55, '\x443b3063aadd3c916a6ddabaf483b85d8f866ace747ffaa4ec7ac35aed993b1e', '3OKFGz29cbjdYA0YYZPzx7GXSbf', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.created', 1, '3OKFH0iB2AH8UBbrWR9Jnz79nsf', '2027-01-02 10:04:19.298+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf"}');
INSERT INTO keyledger.rewind_events VALUES ('3OKFGuA4UQfpbSgdsFeIrDG10Xc', 'lifecycle', 56, '\x8d3227c1352a378891f44e370770cea73b50a02546833377832850ac905c5a37', '3OKFGuvc6w9i2KQKkCUNfIZy5Dl', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.credits_exhausted', 1, '3OKFGiNGNTLxuDOnGubKEvPZsLg', '2027-01-02 10:04:19.301+00', NULL, NULL, '{}');
INSERT INTO keyledger.rewind_events VALUES ('3OKFGuA4UQfpbSgdsFeIrDG10Xc', 'usage', 18, '\x82c35fb3ce342629b5fc268ade53701a0f158488238e7731ff14b4f6488d4c19', '3OKFH0uwC4IwmcIy7EXC7KMZQf8', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'usage.charged', 1, '3OKFGjj5xwDpVay1PbQ8um5woBD', '2027-01-02 10:04:19.299+00', NULL, NULL, '{"charges":[{"key_id":"3OKFGiNGNTLxuDOnGubKEvPZsLg","keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf","verifies":1,"cost":5}]}');
INSERT INTO keyledger.rewind_events VALUES ('3OKFGuA4UQfpbSgdsFeIrDG10Xc', 'usage', 19, '\xe748a1de35368690883a30d4523f15f97f54073625ccbb9394ff98250e920729', '3OKFGuPf5yrX7mGFSDvuoc5HOUh', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'credits.spent', 1, '3OKFGiNGNTLxuDOnGubKEvPZsLg', '2027-01-02 10:04:19.299+00', NULL, NULL, '{"spent":5,"remaining":0,"allowance":12}');
INSERT INTO keyledger.rewind_events VALUES ('3OKFGuA4UQfpbSgdsFeIrDG10Xc', 'usage', 20, '\x29686bc9a7649656c1892d332de488a811def546eb70fc751896ce0afdc2d906', '3OKFH19r7dIntIT1q0dXN0Tfk4G', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'keys.used', 1, '3OKFGjj5xwDpVay1PbQ8um5woBD', '2027-01-02 10:04:19.37+00', NULL, NULL, '{"hour":"2027-01-02T10:00:00.000Z","keys":[{"key_id":"3OKFGiNGNTLxuDOnGubKEvPZsLg","last_used_at":"2027-01-02T10:04:19.299Z","counts":{"VALID":1},"records":[]}]}');
INSERT INTO keyledger.rewind_events VALUES ('3OKFGuA4UQfpbSgdsFeIrDG10Xc', 'usage', 21, '\x49c29b0e204beca15a1e7b546e8e60d2d5e293399424056e6321e4a2d9e7cb2b', '3OKFGui2w9Vsd6gqwtFOGzu0fPn', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'root_keys.used', 1, '3OKFGjj5xwDpVay1PbQ8um5woBD', '2027-01-02 10:04:19.37+00', NULL, NULL, '{"hour":"2027-01-02T10:00:00.000Z","keys":[{"key_id":"3OKFGiC2cpTZ69zeSlnawHb4zOW","last_used_at":"2027-01-02T10:04:19.299Z","counts":{"VALID":85}}]}');
INSERT INTO keyledger.rewind_events VALUES ('3OKFHY3ZinGmJhF4atTSKVgHt7R', 'lifecycle', 58, '\x31f982ab1bd8cb42de82199650cbdfec3672480f4aee74f6fa423a93a7e738df', '3OKFHZwC8KGKKUhcd9ni0bwZ006', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'key.revoked', 1, '3OKFGhge35zfNNOyWFZl5OCa8Gk', '2027-01-02 10:04:24.672+00', '3OKFGiC2cpTZ69zeSlnawHb4zOW', NULL, '{"revoked_at":"2027-01-02T10:04:24.672Z"}');
INSERT INTO keyledger.rewind_events VALUES ('3OKFHY3ZinGmJhF4atTSKVgHt7R', 'usage', 19, '\xc6fa290e26ca592376ab917882428971ecdf2f46bf0f069b7c7915e19dc243d3', '3OKFHdLJ2fhhvyx7DM234jf6esJ', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'root_keys.used', 1, '3OKFGjj5xwDpVay1PbQ8um5woBD', '2027-01-02 10:04:24.741+00', NULL, NULL, '{"hour":"2027-01-02T10:00:00.000Z","keys":[{"key_id":"3OKFGiC2cpTZ69zeSlnawHb4zOW","last_used_at":"2027-01-02T10:04:24.672Z","counts":{"VALID":2}}]}');


--
-- Data for Name: rewind_outcomes; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.rewind_outcomes VALUES ('3OKFGuA4UQfpbSgdsFeIrDG10Xc', '3OKFGjj5xwDpVay1PbQ8um5woBD', 'key', '3OKFGfR05VcIAPfT3DYlFKbDFIA', true, 'key.revoked');
INSERT INTO keyledger.rewind_outcomes VALUES ('3OKFGuA4UQfpbSgdsFeIrDG10Xc', '3OKFGjj5xwDpVay1PbQ8um5woBD', 'key', '3OKFGheZvyqtgQC3LqQSj86o15m', false, 'disabled: a lost event gave it a new secret, which cannot be recovered. Rotate it before you enable it');
INSERT INTO keyledger.rewind_outcomes VALUES ('3OKFGuA4UQfpbSgdsFeIrDG10Xc', '3OKFGjj5xwDpVay1PbQ8um5woBD', 'key', '3OKFGheZvyqtgQC3LqQSj86o15m', true, 'key.disabled');
INSERT INTO keyledger.rewind_outcomes VALUES ('3OKFGuA4UQfpbSgdsFeIrDG10Xc', '3OKFGjj5xwDpVay1PbQ8um5woBD', 'key', '3OKFGjtDb6E8DpqMExtkrVX349Y', true, 'key.updated');
INSERT INTO keyledger.rewind_outcomes VALUES ('3OKFGuA4UQfpbSgdsFeIrDG10Xc', '3OKFGjj5xwDpVay1PbQ8um5woBD', 'key', '3OKFH0iB2AH8UBbrWR9Jnz79nsf', false, 'lost: it was created in the lost events');
INSERT INTO keyledger.rewind_outcomes VALUES ('3OKFGuA4UQfpbSgdsFeIrDG10Xc', '3OKFGjj5xwDpVay1PbQ8um5woBD', 'credits', '3OKFGiNGNTLxuDOnGubKEvPZsLg', true, 'credits.spent');


--
-- Data for Name: rewind_tasks; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: rewinds; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.rewinds VALUES ('3OKFGuA4UQfpbSgdsFeIrDG10Xc', '2027-01-02 10:04:19.509+00', 51, 17, 56, 56, '\x8d3227c1352a378891f44e370770cea73b50a02546833377832850ac905c5a37', false, true);
INSERT INTO keyledger.rewinds VALUES ('3OKFHY3ZinGmJhF4atTSKVgHt7R', '2027-01-02 10:04:25.27+00', 57, 18, 58, 58, '\x31f982ab1bd8cb42de82199650cbdfec3672480f4aee74f6fa423a93a7e738df', true, true);


--
-- Data for Name: roles; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: spends; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.spends VALUES (11, '2027-01-02 10:04:18.274+00', '3OKFGs8dOonWyJplf1DjlhIL3p2', 'a', '{"charge":{"key_id":"3OKFGs8dOonWyJplf1DjlhIL3p2","keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf","owner":"3OKFGqTqILliYQYIZHJPTMyajw0","tags":{"model":"auto"},"verifies":1,"cost":30,"spend_id":"a","owner_allowance":37,"owner_top_up":30},"charged_at":"2027-01-02T10:04:18.274Z","settlement":{"cost":12,"tags":{"model":"small"},"shortfall":0,"credits_remaining":null,"owner_credits_remaining":968}}');


--
-- Data for Name: unverified_messages; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: usage_by_key; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.usage_by_key VALUES ('2027-01-01 00:00:00+00', 1, 12, 1, 'month', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', '3OKFGqTqILliYQYIZHJPTMyajw0', '3OKFGs8dOonWyJplf1DjlhIL3p2', '\x8b7ca09a1e75471905f19e6f64dd1667', '{"model": "small"}');
INSERT INTO keyledger.usage_by_key VALUES ('2027-01-02 10:00:00+00', 1, 12, 1, 'hour', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', '3OKFGqTqILliYQYIZHJPTMyajw0', '3OKFGs8dOonWyJplf1DjlhIL3p2', '\x8b7ca09a1e75471905f19e6f64dd1667', '{"model": "small"}');
INSERT INTO keyledger.usage_by_key VALUES ('2027-01-02 00:00:00+00', 1, 12, 1, 'day', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', '3OKFGqTqILliYQYIZHJPTMyajw0', '3OKFGs8dOonWyJplf1DjlhIL3p2', '\x8b7ca09a1e75471905f19e6f64dd1667', '{"model": "small"}');


--
-- Data for Name: usage_by_keyspace; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.usage_by_keyspace VALUES ('2027-01-01 00:00:00+00', 1, 12, 1, 'month', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', '\x8b7ca09a1e75471905f19e6f64dd1667', '{"model": "small"}');
INSERT INTO keyledger.usage_by_keyspace VALUES ('2027-01-02 10:00:00+00', 1, 12, 1, 'hour', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', '\x8b7ca09a1e75471905f19e6f64dd1667', '{"model": "small"}');
INSERT INTO keyledger.usage_by_keyspace VALUES ('2027-01-02 00:00:00+00', 1, 12, 1, 'day', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', '\x8b7ca09a1e75471905f19e6f64dd1667', '{"model": "small"}');


--
-- Data for Name: usage_by_owner; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.usage_by_owner VALUES ('2027-01-01 00:00:00+00', 1, 8, 8, 1, 'month', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', '3OKFGrhqwbvuqkzSK6AvCt1oS61');
INSERT INTO keyledger.usage_by_owner VALUES ('2027-01-01 00:00:00+00', 2, 32, 8, 1, 'month', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', '3OKFGqTqILliYQYIZHJPTMyajw0');


--
-- Data for Name: usage_cursor; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.usage_cursor VALUES (true, 19, '\x3b9080e1ae2b84514dfb13768b2419ba8c7eebadee2c79a65190cc3375beda73', '3OKFGfo4vrUDUDkVj6zcbDQkqDM', 19);


--
-- Data for Name: usage_events; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.usage_events VALUES (6, '3OKFGqqpYNVh63USoVwmmr43LIB', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'usage.pruned', 1, '3OKFGjj5xwDpVay1PbQ8um5woBD', '2027-01-02 10:04:18.266+00', NULL, NULL, '{"keys":[{"key_id":"3OKFGiC2cpTZ69zeSlnawHb4zOW","last_used_at":"2027-01-02T10:04:17.355Z","totals":{"VALID":18}}]}', NULL, NULL, '\x06d58e424c2b297e49ed852d60de0600d440e4bcb2b7d35443acabef7be23238');
INSERT INTO keyledger.usage_events VALUES (7, '3OKFGnDyiroNCFDKPxGpVlR75s6', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'usage.pruned', 1, '3OKFGjj5xwDpVay1PbQ8um5woBD', '2027-01-02 10:04:18.266+00', NULL, NULL, '{"keys":[],"owner_balances":[{"owner":"3OKFGqTqILliYQYIZHJPTMyajw0","allowance":37,"remaining":980,"spent_at":"2027-01-02T10:04:18.258Z","extra":880,"spent_by_day":[0],"announced":0},{"owner":"3OKFGrhqwbvuqkzSK6AvCt1oS61","allowance":39,"remaining":42,"spent_at":"2027-01-02T10:04:18.256Z","extra":0,"spent_by_day":[8],"announced":0}]}', NULL, NULL, '\x7851fd624778b1940111825c8b90fe5bd05f1c0592f56cea98e871ef9683b8b6');
INSERT INTO keyledger.usage_events VALUES (8, '3OKFGoURN4RE745TqqljtLYve5H', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'usage.pruned', 1, '3OKFGjj5xwDpVay1PbQ8um5woBD', '2027-01-02 10:04:18.266+00', NULL, NULL, '{"keys":[],"monthly_totals":[{"month":"2027-01-01T00:00:00.000Z","keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf","owner":"3OKFGrhqwbvuqkzSK6AvCt1oS61","code":"VALID","verifies":1,"cost":8},{"month":"2027-01-01T00:00:00.000Z","keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf","owner":"3OKFGqTqILliYQYIZHJPTMyajw0","code":"VALID","verifies":1,"cost":20}]}', NULL, NULL, '\x3c4515a01db75e5cc5361ec59b0ecd86dd80f501e9c918c6a38c4cf64e2682df');
INSERT INTO keyledger.usage_events VALUES (9, '3OKFGt9wVOpWX94xxNprL5cxBRE', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'usage.charged', 1, '3OKFGjj5xwDpVay1PbQ8um5woBD', '2027-01-02 10:04:18.274+00', NULL, NULL, '{"charges":[{"key_id":"3OKFGs8dOonWyJplf1DjlhIL3p2","keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf","owner":"3OKFGqTqILliYQYIZHJPTMyajw0","tags":{"model":"auto"},"verifies":1,"cost":30,"spend_id":"a","owner_allowance":37,"owner_top_up":30}]}', NULL, NULL, '\x4531545453cce56fa5546d9206c9e7b00e76df3e875c70febec6afdd9b73c89e');
INSERT INTO keyledger.usage_events VALUES (10, '3OKFGoLa45x23JPE6us1HvvJ7Su', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'credits.owner_spent', 1, '3OKFGqTqILliYQYIZHJPTMyajw0', '2027-01-02 10:04:18.274+00', NULL, NULL, '{"spent":30,"remaining":950,"allowance":37,"extra":850,"spent_by_day":[0],"announced":0}', NULL, NULL, '\x4f2f7331a905cbd14ab1f50655273900284848912a35c8b2d478fea7196c0357');
INSERT INTO keyledger.usage_events VALUES (11, '3OKFGrA1xf7o5jpNDrWdQnzgulk', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'usage.settled', 1, '3OKFGs8dOonWyJplf1DjlhIL3p2', '2027-01-02 10:04:18.276+00', NULL, NULL, '{"charge":{"key_id":"3OKFGs8dOonWyJplf1DjlhIL3p2","keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf","owner":"3OKFGqTqILliYQYIZHJPTMyajw0","tags":{"model":"auto"},"verifies":1,"cost":30,"spend_id":"a","owner_allowance":37,"owner_top_up":30},"charged_at":"2027-01-02T10:04:18.274Z","settlement":{"cost":12,"tags":{"model":"small"},"shortfall":0,"credits_remaining":null,"owner_credits_remaining":968}}', NULL, NULL, '\x887ade8e188ff1bf25752489ed4c57d1497f8a6381ebc4f7bbcf873ddab14f32');
INSERT INTO keyledger.usage_events VALUES (12, '3OKFGqHBjxIRxthCojCLxtKmATo', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'credits.owner_spent', 1, '3OKFGqTqILliYQYIZHJPTMyajw0', '2027-01-02 10:04:18.276+00', NULL, NULL, '{"spent":-18,"remaining":968,"allowance":37,"extra":868,"spent_by_day":[0],"announced":0}', NULL, NULL, '\x1d9d14d93a8a221362635fb3fb760793dfbc195438ec38870abbea0969211eeb');
INSERT INTO keyledger.usage_events VALUES (13, '3OKFGoLqxCnqrUgaqoqxPU3SCXC', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'usage.charged', 1, '3OKFGjj5xwDpVay1PbQ8um5woBD', '2027-01-02 10:04:18.277+00', NULL, NULL, '{"charges":[{"key_id":"3OKFGo7dEQrq4VjmU1AFrDYrWtg","keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf","owner":"3OKFGswoAvzm9gX1PKLHgsB64yZ","verifies":1,"cost":10}]}', NULL, NULL, '\x3224bb2fc6c3f65b63de245d86976eb0f97fe16cb3f28630feb033f337e5b072');
INSERT INTO keyledger.usage_events VALUES (14, '3OKFGsTogp4ZRYRZhhRneYaE5fX', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'credits.spent', 1, '3OKFGo7dEQrq4VjmU1AFrDYrWtg', '2027-01-02 10:04:18.277+00', NULL, NULL, '{"spent":10,"remaining":0,"allowance":44}', NULL, NULL, '\xbfcd5fce57a7e43849c55700020e7958148ae7746f8648e78a43661288464b34');
INSERT INTO keyledger.usage_events VALUES (15, '3OKFGsoBCAEj0xkeBGMmTUKyuxq', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'credits.owner_spent', 1, '3OKFGswoAvzm9gX1PKLHgsB64yZ', '2027-01-02 10:04:18.277+00', NULL, NULL, '{"spent":10,"remaining":0,"allowance":41,"extra":0,"spent_by_day":[10],"announced":2}', NULL, NULL, '\x2735c331059567d6b7e495c1ed2627c61241a936fab4e7f4a5eced9554a4d833');
INSERT INTO keyledger.usage_events VALUES (16, '3OKFGt3v01zsSjSPu2Ai1y87gOo', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'keys.used', 1, '3OKFGjj5xwDpVay1PbQ8um5woBD', '2027-01-02 10:04:18.424+00', NULL, NULL, '{"hour":"2027-01-02T10:00:00.000Z","keys":[{"key_id":"3OKFGs8dOonWyJplf1DjlhIL3p2","last_used_at":"2027-01-02T10:04:18.274Z","counts":{"VALID":2},"records":[]},{"key_id":"3OKFGrjGlkSLQ8zH0VqE1Hkzwer","last_used_at":"2027-01-02T10:04:18.256Z","counts":{"VALID":1},"records":[]},{"key_id":"3OKFGo7dEQrq4VjmU1AFrDYrWtg","last_used_at":"2027-01-02T10:04:18.277Z","counts":{"VALID":1},"records":[]}]}', NULL, NULL, '\x8bb9d6a8e5985c62fca906c8ce23e946298bd88a233ad2c56ea1b899869703b0');
INSERT INTO keyledger.usage_events VALUES (17, '3OKFGt872hpYvMgayYgLsiUuLSs', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'keys.used', 1, '3OKFGjj5xwDpVay1PbQ8um5woBD', '2027-01-02 10:04:18.926+00', NULL, NULL, '{"hour":"2027-01-02T10:00:00.000Z","keys":[{"key_id":"3OKFGnhlLJLhasrxQmjkWyBYZYY","last_used_at":"2027-01-02T10:04:18.843Z","counts":{"VALID":1},"previous_secrets":[{"rotation":1,"last_used_at":"2027-01-02T10:04:18.843Z"}],"records":[{"keyspace_id":"3OKFGk3K3pJF94v1W1TReS9ShFf","code":"VALID","verifies":1,"cost":1}]}]}', NULL, NULL, '\xa16ef2e456f391d5f98d309a77fa86061705bfc45c5687188f2e64b7d768b74e');
INSERT INTO keyledger.usage_events VALUES (18, '3OKFGvYJiK7wiaop7TnBFgmZZXD', '3OKFGjj5xwDpVay1PbQ8um5woBD', '3OKFGk3K3pJF94v1W1TReS9ShFf', 'credits.spent', 1, '3OKFGiNGNTLxuDOnGubKEvPZsLg', '2027-01-02 10:04:19.525+00', NULL, NULL, '{"spent":5,"remaining":0,"allowance":12}', NULL, NULL, '\x15301a4b872f7f6d866bebc8e0f6b14948edb1f71d45a32fd2524d208b1ce085');
INSERT INTO keyledger.usage_events VALUES (19, '3OKFINT5ZJwwWc38WAgLv159boA', '3OKFGjj5xwDpVay1PbQ8um5woBD', NULL, 'root_keys.used', 1, '3OKFGjj5xwDpVay1PbQ8um5woBD', '2027-01-02 10:04:30.416+00', NULL, NULL, '{"hour":"2027-01-02T10:00:00.000Z","keys":[{"key_id":"3OKFGiC2cpTZ69zeSlnawHb4zOW","last_used_at":"2027-01-02T10:04:30.400Z","counts":{"VALID":18}}]}', NULL, NULL, '\x3b9080e1ae2b84514dfb13768b2419ba8c7eebadee2c79a65190cc3375beda73');


--
-- Data for Name: usage_hours; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: webhook_deliveries; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: webhooks; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.webhooks VALUES ('3OKFGpHE7dy6NJIPYWuaT62WrLt', '3OKFGjj5xwDpVay1PbQ8um5woBD', 30, 1, '2027-01-02 10:04:18.232+00', '2027-01-02 10:04:18.232+00', 'https://hooks.invalid/', NULL, NULL, '\x6f4eb605f52faaec508c51ab926b8e5354f566e1352536d89d47e2ff110a9ada5009a2d7c9a6192a997b7dda3da18d7d9476de83dbd614f1d0f5a11a2644775684940b30ee6a00ea8836e696e242afc41e77', NULL, NULL, 30, 30, true, false, true, 'application/cloudevents+json');


--
-- Name: credit_notices_number_seq; Type: SEQUENCE SET; Schema: keyledger; Owner: -
--

SELECT pg_catalog.setval('keyledger.credit_notices_number_seq', 5, true);


--
-- Name: migrations_id_seq; Type: SEQUENCE SET; Schema: keyledger; Owner: -
--

SELECT pg_catalog.setval('keyledger.migrations_id_seq', 19, true);


--
-- Name: rewind_tasks_number_seq; Type: SEQUENCE SET; Schema: keyledger; Owner: -
--

SELECT pg_catalog.setval('keyledger.rewind_tasks_number_seq', 7, true);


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
-- Name: credit_notices credit_notices_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.credit_notices
    ADD CONSTRAINT credit_notices_pkey PRIMARY KEY (number);


--
-- Name: events events_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.events
    ADD CONSTRAINT events_pkey PRIMARY KEY ("position");


--
-- Name: former_owners former_owners_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.former_owners
    ADD CONSTRAINT former_owners_pkey PRIMARY KEY (key_id, "position");


--
-- Name: heads heads_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.heads
    ADD CONSTRAINT heads_pkey PRIMARY KEY (log);


--
-- Name: key_addresses key_addresses_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.key_addresses
    ADD CONSTRAINT key_addresses_pkey PRIMARY KEY (key_id);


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
-- Name: owner_balances owner_balances_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.owner_balances
    ADD CONSTRAINT owner_balances_pkey PRIMARY KEY (owner);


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
-- Name: plans plans_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.plans
    ADD CONSTRAINT plans_pkey PRIMARY KEY (id);


--
-- Name: portal_sessions portal_sessions_link_id_key; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.portal_sessions
    ADD CONSTRAINT portal_sessions_link_id_key UNIQUE (link_id);


--
-- Name: portal_sessions portal_sessions_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.portal_sessions
    ADD CONSTRAINT portal_sessions_pkey PRIMARY KEY (id);


--
-- Name: portal_sessions portal_sessions_token_id_key; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.portal_sessions
    ADD CONSTRAINT portal_sessions_token_id_key UNIQUE (token_id);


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
-- Name: spends spends_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.spends
    ADD CONSTRAINT spends_pkey PRIMARY KEY (key_id, spend_id);


--
-- Name: unverified_messages unverified_messages_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.unverified_messages
    ADD CONSTRAINT unverified_messages_pkey PRIMARY KEY (log, sequence, digest);


--
-- Name: usage_by_key usage_by_key_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.usage_by_key
    ADD CONSTRAINT usage_by_key_pkey PRIMARY KEY (key_id, span, start, outcome, tags_hash, owner, keyspace_id, organization_id);


--
-- Name: usage_by_keyspace usage_by_keyspace_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.usage_by_keyspace
    ADD CONSTRAINT usage_by_keyspace_pkey PRIMARY KEY (organization_id, span, start, keyspace_id, outcome, tags_hash);


--
-- Name: usage_by_owner usage_by_owner_pkey; Type: CONSTRAINT; Schema: keyledger; Owner: -
--

ALTER TABLE ONLY keyledger.usage_by_owner
    ADD CONSTRAINT usage_by_owner_pkey PRIMARY KEY (owner, span, start, outcome, keyspace_id, organization_id);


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
-- Name: former_owners_by_owner; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX former_owners_by_owner ON keyledger.former_owners USING btree (owner) WHERE (owner IS NOT NULL);


--
-- Name: key_addresses_by_age; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX key_addresses_by_age ON keyledger.key_addresses USING btree (oldest_day);


--
-- Name: key_addresses_by_owner; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX key_addresses_by_owner ON keyledger.key_addresses USING btree (owner) WHERE (owner IS NOT NULL);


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
-- Name: keyspaces_by_idle_time; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX keyspaces_by_idle_time ON keyledger.keyspaces USING btree (organization_id, disable_after_idle_seconds) WHERE ((disable_after_idle_seconds > 0) AND (NOT deleted));


--
-- Name: keyspaces_by_max_lifetime; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX keyspaces_by_max_lifetime ON keyledger.keyspaces USING btree (organization_id, max_lifetime_seconds) WHERE ((max_lifetime_seconds > 0) AND (NOT deleted));


--
-- Name: keyspaces_in_order; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX keyspaces_in_order ON keyledger.keyspaces USING btree (organization_id, created_at, "position") WHERE (NOT deleted);


--
-- Name: last_used_by_age; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX last_used_by_age ON keyledger.last_used USING btree (used_from);


--
-- Name: last_used_by_open_hour; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX last_used_by_open_hour ON keyledger.last_used USING btree (open_hour, open_organization_id) WHERE (open_hour IS NOT NULL);


--
-- Name: owners_by_owner_id; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE UNIQUE INDEX owners_by_owner_id ON keyledger.owners USING btree (owner_id, organization_id);


--
-- Name: owners_by_plan; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX owners_by_plan ON keyledger.owners USING btree (plan_id, created_at, "position") WHERE (plan_id IS NOT NULL);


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
-- Name: plans_by_name; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE UNIQUE INDEX plans_by_name ON keyledger.plans USING btree (name, organization_id) WHERE (NOT deleted);


--
-- Name: plans_in_order; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX plans_in_order ON keyledger.plans USING btree (organization_id, created_at, "position") WHERE (NOT deleted);


--
-- Name: portal_sessions_by_expiry; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX portal_sessions_by_expiry ON keyledger.portal_sessions USING btree (expires_at);


--
-- Name: portal_sessions_by_owner; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX portal_sessions_by_owner ON keyledger.portal_sessions USING btree (owner, created_at);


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
-- Name: spends_by_age; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX spends_by_age ON keyledger.spends USING btree (charged_at);


--
-- Name: usage_by_key_in_organization; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX usage_by_key_in_organization ON keyledger.usage_by_key USING btree (organization_id, span, start) WHERE (outcome > 0);


--
-- Name: usage_by_key_of_owner; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX usage_by_key_of_owner ON keyledger.usage_by_key USING btree (owner, span, start) WHERE (owner <> ''::text);


--
-- Name: usage_by_owner_in_organization; Type: INDEX; Schema: keyledger; Owner: -
--

CREATE INDEX usage_by_owner_in_organization ON keyledger.usage_by_owner USING btree (organization_id, span, start) WHERE (outcome > 0);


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
-- Name: events record_former_owner; Type: TRIGGER; Schema: keyledger; Owner: -
--

CREATE TRIGGER record_former_owner AFTER INSERT ON keyledger.events FOR EACH ROW WHEN (((new.type = 'key.updated'::text) AND (strpos((new.data)::text, '"owner_id"'::text) > 0))) EXECUTE FUNCTION keyledger.record_former_owner();


--
-- Name: heads refuse_format_1; Type: TRIGGER; Schema: keyledger; Owner: -
--

CREATE TRIGGER refuse_format_1 BEFORE UPDATE ON keyledger.heads FOR EACH ROW WHEN (((new.log = 'lifecycle'::text) AND (current_setting('application_name'::text) = 'keyledger append'::text) AND (COALESCE(current_setting('keyledger.format'::text, true), ''::text) = ''::text))) EXECUTE FUNCTION keyledger.refuse_format_1();


--
-- Name: leases refuse_format_1; Type: TRIGGER; Schema: keyledger; Owner: -
--

CREATE TRIGGER refuse_format_1 BEFORE INSERT OR UPDATE OF lease_until ON keyledger.leases FOR EACH ROW WHEN ((new.format = 1)) EXECUTE FUNCTION keyledger.refuse_format_1();


--
-- Name: heads refuse_format_1_prune; Type: TRIGGER; Schema: keyledger; Owner: -
--

CREATE TRIGGER refuse_format_1_prune BEFORE UPDATE ON keyledger.heads FOR EACH ROW WHEN (((new.pruned_position <> old.pruned_position) AND (current_setting('application_name'::text) = 'keyledger append'::text) AND (COALESCE(current_setting('keyledger.format'::text, true), ''::text) = ''::text))) EXECUTE FUNCTION keyledger.refuse_format_1();


--
-- PostgreSQL database dump complete
--

\unrestrict rdh6pzCa6U99iqvF7XNbetjWcwwqcuRigr0sdJ3ZmHXBWzWyTrefhc6dzGAgB7N

