--
-- PostgreSQL database dump
--

\restrict O8TADdia8c7uVKjUsfJVPoxlVZ2Wox65QQG5RYoXmkeP0rRTvZEWVytVu549WGW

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
    open_hour timestamp with time zone,
    open_verifies bigint,
    open_cost bigint,
    open_outcome smallint,
    open_organization_id text COLLATE pg_catalog."C",
    open_keyspace_id text COLLATE pg_catalog."C",
    open_owner text COLLATE pg_catalog."C",
    open_tags text,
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
    deleted boolean NOT NULL
);


--
-- Data for Name: balances; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.balances VALUES ('3NzDmwMmf2YzL4vGKb1LFrx5c4Z', 38, 0, '2026-12-25 23:26:04.199+00');
INSERT INTO keyledger.balances VALUES ('3NzDmmvNunqn62CZfjKHCVeGWs7', 12, 0, '2026-12-25 23:26:05.483+00');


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

INSERT INTO keyledger.events VALUES (1, '3NzDmmKwyVZElbfSRaVA4FDmdL6', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'organization.created', 1, '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '2026-12-25 23:26:03.493+00', NULL, NULL, '{"default_keyspace_id":"3NzDmocEpffZeJOasSIotHrxHva"}', '\xa37e106b2a4f5b106bc33300fd146357571be550131ef98d78ab35c1343db45e', NULL, '\xc3de00cda5672cd5db744df58376c6f5f988618a9eb478efde3b3dad457fd713');
INSERT INTO keyledger.events VALUES (2, '3NzDmo2XGci4kKX56VEl6tGcZjp', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'keyspace.created', 1, '3NzDmocEpffZeJOasSIotHrxHva', '2026-12-25 23:26:03.493+00', NULL, NULL, '{"default":true}', '\xf8ef5a98ce8af0bfb5901032d6cd75cf3874b535fe15e4c13813c8bbbd9ae392', NULL, '\xc49a68f474969dc7f45247438f2d1d2dd0a9ec042a465d3ad967341ae36e8c9d');
INSERT INTO keyledger.events VALUES (3, '3NzDmqkMcb0NfP97Tui0f9ofxYo', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'root_key.created', 1, '3NzDmlQ9JkPUE715QWKLjvni7i4', '2026-12-25 23:26:03.493+00', NULL, NULL, '{"permissions":[{"slug":"*"}]}', '\xbae425458c345ada56bd899eafc12d808d88ea4ca911803452efccb6ef14c37a', '\x3b0a654107fbffc477655ae0c8cef39ceae8aca5ae6b2c2f71f39f220364b707', '\x91699b604bb4f5f448fbe065e081a655fe041961b5843c42491a6edd9ffa0d14');
INSERT INTO keyledger.events VALUES (4, '3NzDml7TLJFpAVagEFAnTxH8EXJ', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'owner.created', 1, '3NzDmqcQCNsmqkV1oA0n9PO91BX', '2026-12-25 23:26:03.564+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{}', '\xaa60337b873209c01dcb8d6ac105c0745404f4b10e67a013f86c77a9e99f0b40', NULL, '\x272d8f4447318ada63db8a91dd24abb6213f2c8d861464e0e919c3048d5366ac');
INSERT INTO keyledger.events VALUES (5, '3NzDmsJJAtjDxRq8sDWt2YYI1If', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.created', 1, '3NzDmnURMrjqjMqfUYMSBKI8Wbr', '2026-12-25 23:26:03.564+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"keyspace_id":"3NzDmocEpffZeJOasSIotHrxHva","owner":"3NzDmqcQCNsmqkV1oA0n9PO91BX"}', '\xb3c5055198b17f81349523c6c5d0d518e617b101d83ec0158b6a63b3329c9b4f', '\xf7459803a382523447bb82ce4be93c3cf5f421e766b6c6b32700d9047f2c7a16', '\x2d7d3e21a3b36fdff762b2b4907cff55c1bc83764f73e0fabd0574334c815c97');
INSERT INTO keyledger.events VALUES (6, '3NzDmoxtyzgSXsqeJ2JBOmAzxgv', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.created', 1, '3NzDmoSii8lkRfVKxCG4WL4RqmB', '2026-12-25 23:26:03.572+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"keyspace_id":"3NzDmocEpffZeJOasSIotHrxHva"}', '\xc75a9c73f603c1733cd023136e478977d3f9545a5775a28789494b88f5dba4f3', '\x9c3898f01e2b97182aac7a194fe119e3401989af38af748773e2ea6ad66b0683', '\x7c42af87f801c57bf4aa4e6e0b798dd07872ae76647ba638ae4bb1cf3db6d732');
INSERT INTO keyledger.events VALUES (7, '3NzDmldLg6YQbIGr60Uzlul4ni5', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.created', 1, '3NzDmmwJyO8j54qi0Mmp9UaQ76S', '2026-12-25 23:26:03.575+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"keyspace_id":"3NzDmocEpffZeJOasSIotHrxHva"}', '\x07088e02a07c37f42b5bf532a6a42c368575a104304eadb7fb01e3a041d5801e', '\x3bbf3112c33e425935cc9a8ce8ab625875f95167b86125d2a86691b68ba7cf07', '\xbdf712ddca0124a3ca19f8e64f2da2f65bdee3d3b858a4b34635e90edf95ceff');
INSERT INTO keyledger.events VALUES (8, '3NzDmnoowgCEkL6RJnrO8yCSQE7', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'permission.created', 1, '3NzDmmK03dVfyIHxfhWoUndML7T', '2026-12-25 23:26:03.58+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"slug":"files:read"}', NULL, NULL, '\xb5fd68fd64e65af281938c104198937fa30117bd20e539f0ec134dcb3a899921');
INSERT INTO keyledger.events VALUES (9, '3NzDmm0TRlsKadPhyWBTVCZfLba', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'permission.created', 1, '3NzDmsRBY15rD1ln3ox5Zcj71oz', '2026-12-25 23:26:03.58+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"slug":"files:write"}', NULL, NULL, '\x9dc48550829bdb122f3369d48b3eda805103f574aebb1108fca750d7b1192489');
INSERT INTO keyledger.events VALUES (10, '3NzDmrHOpIoOFyAOlFB1ZQNjtMp', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.created', 1, '3NzDmqpZJV5hxF2D2Ttheu4ilCM', '2026-12-25 23:26:03.58+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"keyspace_id":"3NzDmocEpffZeJOasSIotHrxHva","permissions":[{"id":"3NzDmmK03dVfyIHxfhWoUndML7T","slug":"files:read"},{"id":"3NzDmsRBY15rD1ln3ox5Zcj71oz","slug":"files:write"}]}', '\xc65134714f5e8ed378086ffe6c80944456985126cbee86f14af24d8358a7a55f', '\x7e882fdf54ce9c6f1b97b6ef7e1efd062d512bc007475734dc165968aa6e3e2d', '\xce7c7f31a05c273a1fae90c75066600ffe709dba30bab1949cc88090f098483a');
INSERT INTO keyledger.events VALUES (11, '3NzDms1Q30h7CXxxRcBte7Lu2th', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.created', 1, '3NzDmlIfBX3uWSYEvuOfhUm6MBX', '2026-12-25 23:26:03.586+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"keyspace_id":"3NzDmocEpffZeJOasSIotHrxHva"}', '\x36d8616540a7801e6b40bad16daaf95395546c7941b184aed5c04b943f71aa35', '\xb38dbacbdec0de4dff689a0ddb3132f6badc88c7de929760eef5f67cbdfe43ac', '\xc3b1de1cc402a6a45f3ac4eab543396c1fe415aeb98564476e5c4a8729774308');
INSERT INTO keyledger.events VALUES (12, '3NzDmrpNiulvhAwSzQNtv2BFPTV', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.created', 1, '3NzDmmvNunqn62CZfjKHCVeGWs7', '2026-12-25 23:26:03.59+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"keyspace_id":"3NzDmocEpffZeJOasSIotHrxHva","credits":{"remaining":5,"refill":null}}', '\x76a6e1450516770c0fe1e75a9f77f66cfc647739e9772830b7f2b4c596db3a0a', '\xcccae6477bc9929c37ec530a52274791e8349402a4b95dd439f87a04e705a938', '\x58240e2400c042c1c0d1b50ac711e405e048d9c31ef9d502e2b30fe0f9883687');
INSERT INTO keyledger.events VALUES (13, '3NzDmoCegSBlju7b7rcI5SIuhHs', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'log.format_raised', 1, '3NzDmlfKrXRfYGTisOlyFOW6Ye5', '2026-12-25 23:26:03.87+00', NULL, NULL, '{"from":1,"to":2}', NULL, NULL, '\xe4c7450375c6586e5d602489d079748c949a9b01dc3c0260faaac4c56e79e405');
INSERT INTO keyledger.events VALUES (14, '3NzDmp6f8iwcFPO3OfIOiWxUHfc', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'organization.quotas_set', 1, '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '2026-12-25 23:26:03.945+00', NULL, NULL, '{"quotas":[{"name":"keys","limit":1000},{"name":"owners","limit":9007199254740991},{"name":"bytes","limit":10485760}]}', NULL, NULL, '\x6b8618a23581e29b92b08fd2dd2693fa84cb7f73b50a8dde248d1cad8f4a7596');
INSERT INTO keyledger.events VALUES (15, '3NzDmuph34qDp4bhaRgceWzCPWa', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.created', 1, '3NzDn0PB6LFqHuBkN57ZGgMcF09', '2026-12-25 23:26:04.028+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"keyspace_id":"3NzDmocEpffZeJOasSIotHrxHva"}', '\xad22988a63e7c722b006578cfa960cca5ea55d97220e76c5b2352ffc65e8c72a', '\xecf96085048087d6d757ea696977d2cba192069e4dc1f6f9f6c8dd14525a768d', '\x9c2807f2418fbce0252ad95f43ff98d9efb98571796b8d2bd9a61e0236de414c');
INSERT INTO keyledger.events VALUES (16, '3NzDmupkNKD69J5yW9qW7kTwktx', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.rotated', 1, '3NzDn0PB6LFqHuBkN57ZGgMcF09', '2026-12-25 23:26:04.038+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"overlap_until":"2026-12-26T00:26:04.038Z"}', '\x2eb14f70c4785012b71bf4090993c1eb28818fdfedef6fb0733b6019955390a9', '\x57ba69432ce3a25fcf6871cd02336e8f9ff66723d726af902370cd50ca820ccf', '\xa4580951965d283895f62223831f7f424a3147ae6ce4b4da128bdcf2194c003e');
INSERT INTO keyledger.events VALUES (17, '3NzDmzEJ5smkGnHIVCuM8rXGbz1', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.overlap_ended', 1, '3NzDn0PB6LFqHuBkN57ZGgMcF09', '2026-12-25 23:26:04.043+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"rotation":1}', NULL, '\x28cce4298dce81dbaa23f9109b1eb612a5c6de9f8cae15c023dd033e7e46eb4c', '\x46f3668fb0fec8e5ec7bbdb85ebfa18f3fceef0b9434eb6caf9c1ca7d927ee57');
INSERT INTO keyledger.events VALUES (18, '3NzDmxh03RRPNmjEhEYuEALz5nO', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'root_key.created', 1, '3NzDmtjG92EkDYC8hmMyFqXoVUU', '2026-12-25 23:26:04.047+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"permissions":[{"slug":"keys:read"}]}', '\x4615ea8964b549df93010564519930dfb9b7c90ac526155160b59523782cf3e0', '\x721431c4cdbecdf9d9562d29b62efb391adeadfe27c448cd75e4a02cc0e73d9f', '\x3be82ea831135f5704f4af9832b42af2022a1249c7a69fa5e0701ff133ced30a');
INSERT INTO keyledger.events VALUES (19, '3NzDmy8DxGiRydV1aaZjOV2CzyT', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'root_key.rotated', 1, '3NzDmtjG92EkDYC8hmMyFqXoVUU', '2026-12-25 23:26:04.052+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"overlap_until":"2026-12-26T00:26:04.052Z"}', '\xe8accd8dc268350b42ee6ad8c5a99ea2aa0af3f6c5a0448d0be66f6d605544a8', '\xd706e60aa5058ff74e9636b463922d75b502a2fe57ecdbb1cfb4dd21b39e0db1', '\x6bbfaff5a8f90b2544aabf54a4b9ebb0c9959dd64b79d43cd6b78bd650f3345f');
INSERT INTO keyledger.events VALUES (20, '3NzDmvwhtxQ4J1YQOmExXaiNLsU', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'root_key.overlap_ended', 1, '3NzDmtjG92EkDYC8hmMyFqXoVUU', '2026-12-25 23:26:04.057+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"rotation":1}', NULL, '\x0f10ef38e99f5d109e9dca021e7efbe89338d16c9b5157201a4bfe1eb4f0bfb9', '\x9c9794bc3af1f8a7654c04322fef3ea789053eb82d30677b01fbb27102807d85');
INSERT INTO keyledger.events VALUES (21, '3NzDmxHatMzrhte9CU1GtX9aeeG', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.created', 1, '3NzDmxETMLZlAeMn9UUEUPsmuMY', '2026-12-25 23:26:04.061+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"keyspace_id":"3NzDmocEpffZeJOasSIotHrxHva","imported":true,"hash_scheme":"sha512"}', NULL, '\x93c040e018a0b8a20864bb255d2b20be4396332e369779e124c0b697008fa576', '\xb12f8f2afe16a639cbda901400f22f057d74348c680ff5709a6cfa775af8945e');
INSERT INTO keyledger.events VALUES (22, '3NzDmvEBgvwhMK9K06okoneSpGA', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.created', 1, '3NzDmvzrRcyeTHt4vTtAn5lIWid', '2026-12-25 23:26:04.061+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"keyspace_id":"3NzDmocEpffZeJOasSIotHrxHva","imported":true,"last_used_at":"2025-01-01T00:00:00.000Z","hash_scheme":"sanctum"}', NULL, '\x93a530a1cc15af862286d587b8b72169583d22d2f77d31e0894de11018b4dab9', '\x7f228568fffef3c5fc1c54eea635d73c8ca0c4c975060996837c37946c18649b');
INSERT INTO keyledger.events VALUES (23, '3NzDn0IqKcXhLWO6I2hPaqm8JXY', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'owner.created', 1, '3NzDmzTDIan9ElJfCJiSngb7wMb', '2026-12-25 23:26:04.067+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"rate_limits":[{"name":"requests","limit":100,"window_ms":60000,"auto_apply":true,"algorithm":"sliding"}]}', '\x6100cfaa37516ef19d9950730fabad37fecfea62c447f106afe38e5ee40ab158', NULL, '\xa804e7b8217765697fed6317f3305949cb6fc4e3cc4e10019bf83432a3dcf5fc');
INSERT INTO keyledger.events VALUES (24, '3NzDmxJmeDjijggJNeC283AOqDZ', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.created', 1, '3NzDmt9DwY5YzlFaZK00svIaB10', '2026-12-25 23:26:04.072+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"keyspace_id":"3NzDmocEpffZeJOasSIotHrxHva","owner":"3NzDmzTDIan9ElJfCJiSngb7wMb","rate_limits":[{"name":"requests","limit":100,"window_ms":60000,"auto_apply":true,"algorithm":"sliding"}]}', '\xcff025445cdf841d11dec99d21143762bab4c439fba366c0290303ceda1ebcae', '\xb2db40a7251b4aa6e243ac6801cdb75e02420197cfd9debdd0bdcb07fe7301ee', '\xb5e59a1115c111cbeff6d7873c7ebcdb060372611163515bf24762022e23db60');
INSERT INTO keyledger.events VALUES (25, '3NzDmvHVUHJK076HeN3Xe3PtgH9', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'plan.created', 1, '3NzDmu2jeytgMGL4wA7Z3l84Ltt', '2026-12-25 23:26:04.077+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"rate_limits":[{"name":"requests","limit":100,"window_ms":60000,"auto_apply":true,"per_keyspace":true}],"credits":{"refill":{"interval":"monthly","amount":100,"day":1},"low_at":10}}', '\x958834261aa58eab1d6893bd61f2b523fffc17f646a9768f3d99b4e8cfd7a14a', NULL, '\xf7e01562175b2e1a2529ec7bf761138c5b72dcbbbda7e3be28044c1c7542cf2a');
INSERT INTO keyledger.events VALUES (26, '3NzDmurmBxMjKSi1Yp1CdCRJZp4', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'permission.created', 1, '3NzDmsqsAznL83dobOawKp8NxCI', '2026-12-25 23:26:04.082+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"slug":"export"}', NULL, NULL, '\x04443cf1df70bcb8ea7ddc1007ada8c8fea5be2491671cb3263652d83be113e3');
INSERT INTO keyledger.events VALUES (27, '3NzDmxcUL5AeWDeGKP1KoVFEs3K', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'plan.updated', 1, '3NzDmu2jeytgMGL4wA7Z3l84Ltt', '2026-12-25 23:26:04.082+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"permissions":[{"id":"3NzDmsqsAznL83dobOawKp8NxCI","slug":"export"}],"rate_limits":[{"name":"requests","limit":100,"window_ms":60000,"auto_apply":true,"per_keyspace":true}],"credits":{"refill":{"interval":"monthly","amount":100,"day":1},"low_at":10}}', '\xbcd2888f84e33a316f31fed1291100d8a893f12b8ce77ff0065a76b6a0fba648', NULL, '\x89df133736850e60b6b6573c6a439ba92565696bc52e7efd86f76e08c4d44861');
INSERT INTO keyledger.events VALUES (28, '3NzDmwFnjzdlIryugXL1C0SnO4Y', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'plan.created', 1, '3NzDmxPh6zR5oCjJ6IzNqa52v5s', '2026-12-25 23:26:04.087+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{}', '\xac476890132340ed4ef7c969844d8c4003f7fcdffa733d7503341f393b29c8af', NULL, '\x6daa89a0e69c24454d7a1b552da142c697670ea791fc182baa0ac9c774c80609');
INSERT INTO keyledger.events VALUES (29, '3NzDn0UULqsef7GrIPeaQrXDTfF', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'plan.deleted', 1, '3NzDmxPh6zR5oCjJ6IzNqa52v5s', '2026-12-25 23:26:04.091+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{}', NULL, NULL, '\x3e646e2ccfaa06fb2e8267efb9afa01f232953345e992f7ff046e42db5813802');
INSERT INTO keyledger.events VALUES (30, '3NzDmw7BKV2LZfL7EiwZPhUSBKQ', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'owner.created', 1, '3NzDmy0Sw0sp7GPoMAvXXtCBNlm', '2026-12-25 23:26:04.095+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"plan_id":"3NzDmu2jeytgMGL4wA7Z3l84Ltt"}', '\x68fa319f89517bbd0367bf86f93f7d3c0da96fcd604e9b638fd1b2914fdde9ed', NULL, '\x7426a8a49791b68539ba79961086ebf84f2acce7c45fe59783642028b0a17738');
INSERT INTO keyledger.events VALUES (31, '3NzDmt6p4odUNBpLgWmheiZC57Z', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'owner.credits_changed', 1, '3NzDmy0Sw0sp7GPoMAvXXtCBNlm', '2026-12-25 23:26:04.099+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"credits":{"remaining":1000,"refill":{"interval":"monthly","amount":100,"day":1},"low_at":10},"own":false,"extra":900,"balance_change":{"operation":"add","amount":900,"previous_remaining":100,"shortfall":0}}', NULL, NULL, '\x08ea2f8704372d15e249c94f6df9276a2451b13b043a96a52c1e8a95c6f19ce8');
INSERT INTO keyledger.events VALUES (32, '3NzDmwyFWPqyjtOcSKu4liqkZbP', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'owner.created', 1, '3NzDmutIGoRY9BdSdRwcKwPD1l6', '2026-12-25 23:26:04.115+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{}', '\x5bd1352aa59522f31fd57c798ccfeae5d99e043f7be0bd181b944458e61cd24e', NULL, '\x02b19507f53ce97f9a1049c67554068ebf08cbeb4c1275567d4b4d08ca0632a0');
INSERT INTO keyledger.events VALUES (33, '3NzDmyAhYbCqGGBatGHJKAQenrH', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'owner.credits_changed', 1, '3NzDmutIGoRY9BdSdRwcKwPD1l6', '2026-12-25 23:26:04.115+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"credits":{"remaining":50,"refill":null},"own":true,"balance_change":{"operation":"set","amount":50,"previous_remaining":null,"shortfall":0}}', NULL, NULL, '\xda3a34026fe4c45ecf9223f39e1583787f9b3b3f749a0cd3e88f3371b1ca4e13');
INSERT INTO keyledger.events VALUES (34, '3NzDmzkcP8tmGxq2jjrgYa3HMqT', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'owner.created', 1, '3NzDmzxHA08KWOnIVp64Dm2o8iw', '2026-12-25 23:26:04.122+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{}', '\x6779c71ff26d22bec1d33d123bac328eee59ec55c3101451363eca05100ef08c', NULL, '\x7ff035fcbfb57124faf358abf285757d159e6f887e45ccf0116b80642c70bc31');
INSERT INTO keyledger.events VALUES (35, '3NzDmxdBW13TIJLCyJInM8P1CWQ', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'owner.credits_changed', 1, '3NzDmzxHA08KWOnIVp64Dm2o8iw', '2026-12-25 23:26:04.122+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"credits":{"remaining":10,"refill":null,"low_at":5},"own":true,"balance_change":{"operation":"set","amount":10,"previous_remaining":null,"shortfall":0}}', NULL, NULL, '\x050bd58876d605680203f1fe6d35fe3dec53647a5b6615eeec793589e1f367db');
INSERT INTO keyledger.events VALUES (36, '3NzDmzr12zL1Mvy2fMu055iFj05', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.created', 1, '3NzDmvxM3sv4mM4PxnRjn7IogpC', '2026-12-25 23:26:04.127+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"keyspace_id":"3NzDmocEpffZeJOasSIotHrxHva","owner":"3NzDmy0Sw0sp7GPoMAvXXtCBNlm"}', '\x101f1531ea9d4a7457d08a1d3b5731cc21623a3516f990963b7b5dad7623d9a4', '\x98fdff7d980ba9c196eb7815227b431d3b275b967145b1fad90d46b6126d94ac', '\x0d5e535ab9ac784b36b7ab67e0081c524ef5e5fa950f8435b29c3a5a4b45834c');
INSERT INTO keyledger.events VALUES (37, '3NzDmsm7nfQyripUmVMYsww1AqR', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.created', 1, '3NzDmwkWQKePL2kWEHgo9mhkyZF', '2026-12-25 23:26:04.133+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"keyspace_id":"3NzDmocEpffZeJOasSIotHrxHva","owner":"3NzDmutIGoRY9BdSdRwcKwPD1l6"}', '\x954b5470c5ee60d27d0b44a42264527442dbf5b389d1c29933c9db66060f4ee7', '\x4688e033132ee2d3623ccee9aaf7dbd9f293511d5c1aee91acbffc6bdf896e85', '\xac9d86ce8fd72bc2d8dc732a2e17df2320e0892ad6ee9abe15791b6149e2212d');
INSERT INTO keyledger.events VALUES (38, '3NzDmzqwZS1w8Jla05yzxi7MPHt', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.created', 1, '3NzDmwMmf2YzL4vGKb1LFrx5c4Z', '2026-12-25 23:26:04.137+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"keyspace_id":"3NzDmocEpffZeJOasSIotHrxHva","owner":"3NzDmzxHA08KWOnIVp64Dm2o8iw","credits":{"remaining":10,"refill":null,"low_at":5}}', '\x0db59d3a929b1581e1b30378f5089da5e84a51c6585a54f680595bf86cb52ba6', '\xd59821b1dba4f90e37892810e3bdcd579c077512bcd6f0aef31df7bac020c832', '\xff3232ac86008292c652f5b93a6ea0b00187cb084038b826ed3d52e1da62e080');
INSERT INTO keyledger.events VALUES (39, '3NzDmw3N9J30ulRlfJJ4WZvkGcY', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.credits_low', 1, '3NzDmwMmf2YzL4vGKb1LFrx5c4Z', '2026-12-25 23:26:04.206+00', NULL, NULL, '{"remaining":0,"low_at":5}', NULL, NULL, '\xbcc2c3ac53757776ebc916fc486a5abbfb2551278db850c510f40ebbc6d642fb');
INSERT INTO keyledger.events VALUES (40, '3NzDmvtnMZyHziwl8SsVsuVJpwQ', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.credits_exhausted', 1, '3NzDmwMmf2YzL4vGKb1LFrx5c4Z', '2026-12-25 23:26:04.206+00', NULL, NULL, '{}', NULL, NULL, '\x06d63f6e131cd143467b4d748ccbd4995726f3a71f7b7cd5aec83d22cdb06773');
INSERT INTO keyledger.events VALUES (41, '3NzDmvpmRX8BqZTilzD9eAcKD3I', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'owner.credits_low', 1, '3NzDmzxHA08KWOnIVp64Dm2o8iw', '2026-12-25 23:26:04.206+00', NULL, NULL, '{"remaining":0,"low_at":5}', NULL, NULL, '\x95368733ed0894f493194c12479927c140d6c5f762f2e080b63193fca10b8035');
INSERT INTO keyledger.events VALUES (42, '3NzDmyg7oUYOBFER0NoJfqeQVSg', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'owner.credits_exhausted', 1, '3NzDmzxHA08KWOnIVp64Dm2o8iw', '2026-12-25 23:26:04.206+00', NULL, NULL, '{}', NULL, NULL, '\xb378ceee6db619fc06cb29d0571a43a6e447bd1c77badd04ca17849950741c35');
INSERT INTO keyledger.events VALUES (43, '3NzDn1No37IrlLvVEC6OuGWJfoT', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.disabled', 1, '3NzDmlIfBX3uWSYEvuOfhUm6MBX', '2026-12-25 23:26:05.466+00', NULL, NULL, '{}', NULL, NULL, '\xa5033e70f73162f61f0330cb92954bb3255d02913e6b856a2a94db955f40a168');
INSERT INTO keyledger.events VALUES (44, '3NzDn3tAVhyUDPpHS50E335jD07', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.revoked', 1, '3NzDmoSii8lkRfVKxCG4WL4RqmB', '2026-12-25 23:26:05.466+00', NULL, NULL, '{"revoked_at":"2026-12-25T23:26:05.466Z"}', NULL, NULL, '\x8b9b157919415c65c0df5afa0117cd687bf95e0133ba16015784fd79c789c045');
INSERT INTO keyledger.events VALUES (45, '3NzDn78yXh6hZlpiUQSxq38bB3i', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.updated', 1, '3NzDmqpZJV5hxF2D2Ttheu4ilCM', '2026-12-25 23:26:05.466+00', NULL, NULL, '{"changed":["permissions"],"keyspace_id":"3NzDmocEpffZeJOasSIotHrxHva","permissions":[{"id":"3NzDmmK03dVfyIHxfhWoUndML7T","slug":"files:read"}]}', NULL, NULL, '\xc1bb553b97b1299331adec5267140a54e277beaf1e5cb7080c364ced1532264c');
INSERT INTO keyledger.events VALUES (46, '3NzDn6puxm7bNSDvJ5lYrOnfJ1I', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'log.rewound', 1, '3NzDmyXlgCyCl5o5im0mRJILyqG', '2026-12-25 23:26:05.494+00', NULL, NULL, '{"position":42,"usage_position":14,"lost_events":5,"repaired_changes":4,"accepted":false}', NULL, NULL, '\x84db113c2f7b294af7c09b18ebd713549b64000a2423aaeb6726112f8eb5c7e2');
INSERT INTO keyledger.events VALUES (47, '3NzDnl1kAnhegFYdCGQxBRfcmHi', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.credits_exhausted', 1, '3NzDmmvNunqn62CZfjKHCVeGWs7', '2026-12-25 23:26:10.448+00', NULL, NULL, '{}', NULL, NULL, '\x3069858abfcc4db551abd704a79246f61cab2d70a19fd856d857c1e705fd6f4f');
INSERT INTO keyledger.events VALUES (48, '3NzDnlCJKgBs4TpSX5KVsDxILvp', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.created', 1, '3NzDnhvAu4OptJF5gXjlsJLkB1y', '2026-12-25 23:26:10.526+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"keyspace_id":"3NzDmocEpffZeJOasSIotHrxHva"}', '\xe5b4cfcd098d49780b9ca311ffbbef9598aaa69be89d5b7e8d6d2bc20d608f64', '\x3063dba026c5b95026cc7b88df28d67b9a2432a95e2cbc2026dd100c668a8401', '\x310b3141d1ae981dc46ecb3eb08eb9547037ab95bbe40304af348e21ccbc98d5');
INSERT INTO keyledger.events VALUES (49, '3NzDnpSkqdvm1cdBmmYzH1CxqZJ', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'log.rewound', 1, '3NzDnfeowD0dPi9VyCreyr3vqi6', '2026-12-25 23:26:11.483+00', NULL, NULL, '{"position":48,"usage_position":15,"lost_events":1,"repaired_changes":0,"accepted":true}', NULL, NULL, '\x2a7a5c1a882a999715a8567d31bc5ffade8cea7f75313ebb314cffed9781a11c');


--
-- Data for Name: heads; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.heads VALUES ('usage', 15, '\xc4c1b94f659d3c2d9c38c59a15890a1f806ba70123bf98d31d2bf73600b65b1c', '2026-12-25 23:26:05.483+00', 4, '\x58afaba5e0deb8c86c5a78e13ce2f3098fe605a4615744db3898ade787359c0a', 0, 0);
INSERT INTO keyledger.heads VALUES ('lifecycle', 49, '\x2a7a5c1a882a999715a8567d31bc5ffade8cea7f75313ebb314cffed9781a11c', '2026-12-25 23:26:11.483+00', 0, '\x0000000000000000000000000000000000000000000000000000000000000000', 0, 1);


--
-- Data for Name: key_roles; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: keys; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.keys VALUES ('3NzDmlQ9JkPUE715QWKLjvni7i4', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 3, 1, '2026-12-25 23:26:03.493+00', '2026-12-25 23:26:03.493+00', 3, NULL, NULL, NULL, 0, true, false, false, false, NULL, NULL, 'First root key', 'kl_root', 'kl_root_8oy7', 'VQjF', '\x92af121a8a81467f308d36265730ec0372436fa61dafd06b6523ab9e2ee2cbc5', NULL, NULL, NULL, '[{"slug":"*"}]', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'active', NULL, NULL, 'first root key', '{33664101,33671279,107062386,110217331,112301177,116505716,116510752,119651439,119655540,120705056,121667691,121667698}', NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3NzDmnURMrjqjMqfUYMSBKI8Wbr', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 5, 1, '2026-12-25 23:26:03.564+00', '2026-12-25 23:26:03.564+00', 5, NULL, NULL, NULL, 0, false, false, false, false, '3NzDmocEpffZeJOasSIotHrxHva', '3NzDmqcQCNsmqkV1oA0n9PO91BX', NULL, 'kl', 'kl_7rDU', '4vEr', '\x64ae9bd3ce1de0848dfefa1dffa2cfddeff9fa39048f94909745f086afed3eee', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, 'active', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3NzDmmwJyO8j54qi0Mmp9UaQ76S', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 7, 1, '2026-12-25 23:26:03.575+00', '2026-12-25 23:26:03.575+00', 7, NULL, NULL, NULL, 0, false, false, false, false, '3NzDmocEpffZeJOasSIotHrxHva', NULL, NULL, 'kl', 'kl_4UzS', 'jd0R', '\x8fb62d9d5f2a1624da4f99b0b2a917b6dd9753a9f8ca9256c09c3f7d052a7168', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, 'active', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3NzDn0PB6LFqHuBkN57ZGgMcF09', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 15, 3, '2026-12-25 23:26:04.028+00', '2026-12-25 23:26:04.043+00', 17, NULL, NULL, NULL, 0, false, false, false, false, '3NzDmocEpffZeJOasSIotHrxHva', NULL, NULL, 'kl', 'kl_4nlJ', 'rb7K', '\x6c39a1820a5c653f872dc9176783200a414a3392cc6f42892091f511c548a7f0', NULL, '[{"hash":"678dd5901ff15bbd211a8991edc9edaa7bdcf73364006c48d527ad145e5495c3"}]', NULL, NULL, NULL, NULL, NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, 'active', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, NULL, '{"\\x678dd5901ff15bbd211a8991edc9edaa7bdcf73364006c48d527ad145e5495c3"}', NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3NzDmtjG92EkDYC8hmMyFqXoVUU', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 18, 3, '2026-12-25 23:26:04.047+00', '2026-12-25 23:26:04.057+00', 20, NULL, NULL, NULL, 0, true, false, false, false, NULL, NULL, NULL, 'kl_root', 'kl_root_4iie', 'DUeM', '\x97f763e65607b5b94992a1cabdfb67bba89faa64f2114951de9320f603a36253', NULL, '[{"hash":"392f269900de45c58a554a0c25873fc359f8654e2bfb7bcf5188aaf5e76fa084"}]', NULL, '[{"slug":"keys:read"}]', NULL, NULL, NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, 'active', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, NULL, '{"\\x392f269900de45c58a554a0c25873fc359f8654e2bfb7bcf5188aaf5e76fa084"}', NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3NzDmxETMLZlAeMn9UUEUPsmuMY', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 21, 1, '2026-12-25 23:26:04.061+00', '2026-12-25 23:26:04.061+00', 21, NULL, NULL, NULL, 0, false, false, false, false, '3NzDmocEpffZeJOasSIotHrxHva', NULL, NULL, NULL, NULL, NULL, '\x921e9e3a5c522c29e6aeb11a039346476185e92e0566f344318fcc166247b093', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, 'active', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, NULL, NULL, 'sha512', NULL);
INSERT INTO keyledger.keys VALUES ('3NzDmvzrRcyeTHt4vTtAn5lIWid', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 22, 1, '2026-12-25 23:26:04.061+00', '2026-12-25 23:26:04.061+00', 22, NULL, NULL, NULL, 0, false, false, false, false, '3NzDmocEpffZeJOasSIotHrxHva', NULL, NULL, NULL, NULL, NULL, '\x1bd7a406f09f8511f66259359e77265633d7b79e10f75ab35ffc08b74b475244', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, 'active', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, NULL, NULL, 'sanctum', '2025-01-01 00:00:00+00');
INSERT INTO keyledger.keys VALUES ('3NzDmt9DwY5YzlFaZK00svIaB10', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 24, 1, '2026-12-25 23:26:04.072+00', '2026-12-25 23:26:04.072+00', 24, NULL, NULL, NULL, 0, false, false, false, false, '3NzDmocEpffZeJOasSIotHrxHva', '3NzDmzTDIan9ElJfCJiSngb7wMb', NULL, 'kl', 'kl_7tIW', 'ZexF', '\xcf9be50e2e4f5524619214425d5f9194f504c8fd3d42f18146d108da14e59d92', NULL, NULL, NULL, NULL, '[{"name":"requests","limit":100,"window_ms":60000,"auto_apply":true,"algorithm":"sliding"}]', NULL, NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, 'active', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3NzDmvxM3sv4mM4PxnRjn7IogpC', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 36, 1, '2026-12-25 23:26:04.127+00', '2026-12-25 23:26:04.127+00', 36, NULL, NULL, NULL, 0, false, false, false, false, '3NzDmocEpffZeJOasSIotHrxHva', '3NzDmy0Sw0sp7GPoMAvXXtCBNlm', NULL, 'kl', 'kl_6ZPO', 'X5HZ', '\x80a1a75085a1fce2fb0b9ac883a53b1ee3773b3449b29eb7c7796d7b574834d1', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, 'active', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3NzDmwkWQKePL2kWEHgo9mhkyZF', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 37, 1, '2026-12-25 23:26:04.133+00', '2026-12-25 23:26:04.133+00', 37, NULL, NULL, NULL, 0, false, false, false, false, '3NzDmocEpffZeJOasSIotHrxHva', '3NzDmutIGoRY9BdSdRwcKwPD1l6', NULL, 'kl', 'kl_7cWg', 'Zswe', '\x57252c63c1a1da5312ba7152901dc6467068ecf182a57f3f65da1f61ede186be', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, 'active', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3NzDmwMmf2YzL4vGKb1LFrx5c4Z', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 38, 1, '2026-12-25 23:26:04.137+00', '2026-12-25 23:26:04.137+00', 38, NULL, NULL, NULL, 0, false, false, false, false, '3NzDmocEpffZeJOasSIotHrxHva', '3NzDmzxHA08KWOnIVp64Dm2o8iw', NULL, 'kl', 'kl_4McX', 'V7gu', '\x61ac80bf2606e115ecc23df9f86e70199d83a19a9fd9d5abac8794bfb367d2c7', NULL, NULL, NULL, NULL, NULL, '{"remaining":10,"refill":null,"low_at":5,"position":38,"at":"2026-12-25T23:26:04.137Z"}', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, 'active', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3NzDmlIfBX3uWSYEvuOfhUm6MBX', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 11, 2, '2026-12-25 23:26:03.586+00', '2026-12-25 23:26:05.466+00', 43, NULL, NULL, NULL, 0, false, true, false, false, '3NzDmocEpffZeJOasSIotHrxHva', NULL, NULL, 'kl', 'kl_3wLI', 'oAsZ', '\xc6b89181e0612f7574e82eb386177e2878882fbc22becf80fbbc7dacecf14bb5', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, NULL, NULL, 'disabled', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3NzDmoSii8lkRfVKxCG4WL4RqmB', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 6, 2, '2026-12-25 23:26:03.572+00', '2026-12-25 23:26:05.466+00', 44, NULL, NULL, '2026-12-25 23:26:05.466+00', 0, false, false, false, false, '3NzDmocEpffZeJOasSIotHrxHva', NULL, NULL, 'kl', 'kl_2s7d', 'Po0e', '\x28652c4b581811bc7e43675335221cff96719154a6d1e349e9755249795f76ad', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, NULL, NULL, 'revoked', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3NzDmqpZJV5hxF2D2Ttheu4ilCM', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 10, 2, '2026-12-25 23:26:03.58+00', '2026-12-25 23:26:05.466+00', 45, NULL, NULL, NULL, 0, false, false, false, false, '3NzDmocEpffZeJOasSIotHrxHva', NULL, NULL, 'kl', 'kl_2743', 'BXzm', '\xda12d67f4dec95b814684c96121187f263d2018574148a04ab3bc7e1599f6381', NULL, NULL, NULL, '[{"id":"3NzDmmK03dVfyIHxfhWoUndML7T","slug":"files:read"}]', NULL, NULL, NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, NULL, NULL, 'active', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3NzDmmvNunqn62CZfjKHCVeGWs7', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 12, 1, '2026-12-25 23:26:03.59+00', '2026-12-25 23:26:03.59+00', 12, NULL, NULL, NULL, 0, false, false, false, false, '3NzDmocEpffZeJOasSIotHrxHva', NULL, NULL, 'kl', 'kl_3Lp4', '5hGD', '\xee1f76c8ae3b6b6dcb6403e1868823492920bd7800629f4628ef7e59aa1422c1', NULL, NULL, NULL, NULL, NULL, '{"remaining":5,"refill":null,"position":12,"at":"2026-12-25T23:26:03.590Z"}', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, 'active', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.keys VALUES ('3NzDnhvAu4OptJF5gXjlsJLkB1y', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 48, 1, '2026-12-25 23:26:10.526+00', '2026-12-25 23:26:10.526+00', 48, NULL, NULL, NULL, 0, false, false, false, false, '3NzDmocEpffZeJOasSIotHrxHva', NULL, NULL, 'kl', 'kl_8otH', 'M9IT', '\xaac2783dfed088ab34abdf83cb152f324064f79a736a636fde3570c036fafff9', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, 'active', NULL, '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, NULL, NULL, NULL, NULL);


--
-- Data for Name: keyspaces; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.keyspaces VALUES ('3NzDmocEpffZeJOasSIotHrxHva', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 2, 1, '2026-12-25 23:26:03.493+00', '2026-12-25 23:26:03.493+00', 'default', NULL, true, false);


--
-- Data for Name: last_used; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NzDmlQ9JkPUE715QWKLjvni7i4', '{}', '{}', '2026-12-25 23:26:03.493+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NzDmnURMrjqjMqfUYMSBKI8Wbr', '{}', '{}', '2026-12-25 23:26:03.564+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NzDmoSii8lkRfVKxCG4WL4RqmB', '{}', '{}', '2026-12-25 23:26:03.572+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NzDmmwJyO8j54qi0Mmp9UaQ76S', '{}', '{}', '2026-12-25 23:26:03.575+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NzDmqpZJV5hxF2D2Ttheu4ilCM', '{}', '{}', '2026-12-25 23:26:03.58+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NzDmlIfBX3uWSYEvuOfhUm6MBX', '{}', '{}', '2026-12-25 23:26:03.586+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NzDmmvNunqn62CZfjKHCVeGWs7', '{}', '{}', '2026-12-25 23:26:03.59+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NzDn0PB6LFqHuBkN57ZGgMcF09', '{}', '{}', '2026-12-25 23:26:04.028+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NzDmtjG92EkDYC8hmMyFqXoVUU', '{}', '{}', '2026-12-25 23:26:04.047+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NzDmxETMLZlAeMn9UUEUPsmuMY', '{}', '{}', '2026-12-25 23:26:04.061+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NzDmvzrRcyeTHt4vTtAn5lIWid', '{}', '{}', '2026-12-25 23:26:04.061+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NzDmt9DwY5YzlFaZK00svIaB10', '{}', '{}', '2026-12-25 23:26:04.072+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO keyledger.last_used VALUES ('2026-12-25 23:26:04.189+00', '2026-12-25 23:00:00+00', 0, '3NzDmvxM3sv4mM4PxnRjn7IogpC', '{2}', '{2}', '2026-12-25 23:26:04.189+00', '2026-12-25 23:00:00+00', 0, 0, 1, '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', '3NzDmy0Sw0sp7GPoMAvXXtCBNlm', '{"model":"auto"}');
INSERT INTO keyledger.last_used VALUES ('2026-12-25 23:26:04.199+00', '2026-12-25 23:00:00+00', 0, '3NzDmwMmf2YzL4vGKb1LFrx5c4Z', '{1}', '{1}', '2026-12-25 23:26:04.199+00', '2026-12-25 23:00:00+00', 1, 10, 1, '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', '3NzDmzxHA08KWOnIVp64Dm2o8iw', '');
INSERT INTO keyledger.last_used VALUES ('2026-12-25 23:26:04.141+00', '2026-12-25 23:00:00+00', 0, '3NzDmwkWQKePL2kWEHgo9mhkyZF', '{1}', '{1}', '2026-12-25 23:26:04.141+00', NULL, 0, 0, 0, '', '', '', '');
INSERT INTO keyledger.last_used VALUES (NULL, NULL, 0, '3NzDnhvAu4OptJF5gXjlsJLkB1y', '{}', '{}', '2026-12-25 23:26:10.526+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);


--
-- Data for Name: leases; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: log_state; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.log_state VALUES (true, 2, '1798241163.178241/17056/17086', '7723386980225558551/00000001/17056/17086', '2026-12-25 23:26:11.430151+00', '2026-12-25 23:26:16.461467+00', '2026-12-25 23:26:11.361461+00');


--
-- Data for Name: migrations; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.migrations VALUES (1, 0, true, '2026-12-25 23:26:03.334326');
INSERT INTO keyledger.migrations VALUES (2, 1, true, '2026-12-25 23:26:03.340791');
INSERT INTO keyledger.migrations VALUES (3, 2, true, '2026-12-25 23:26:03.363338');
INSERT INTO keyledger.migrations VALUES (4, 3, true, '2026-12-25 23:26:03.393808');
INSERT INTO keyledger.migrations VALUES (5, 4, true, '2026-12-25 23:26:03.402894');
INSERT INTO keyledger.migrations VALUES (6, 5, true, '2026-12-25 23:26:03.405788');
INSERT INTO keyledger.migrations VALUES (7, 6, true, '2026-12-25 23:26:03.410775');
INSERT INTO keyledger.migrations VALUES (8, 7, true, '2026-12-25 23:26:03.411739');
INSERT INTO keyledger.migrations VALUES (9, 8, true, '2026-12-25 23:26:03.745558');
INSERT INTO keyledger.migrations VALUES (10, 9, true, '2026-12-25 23:26:03.767046');
INSERT INTO keyledger.migrations VALUES (11, 10, true, '2026-12-25 23:26:03.76802');
INSERT INTO keyledger.migrations VALUES (12, 11, true, '2026-12-25 23:26:03.772643');
INSERT INTO keyledger.migrations VALUES (13, 12, true, '2026-12-25 23:26:03.777084');


--
-- Data for Name: organizations; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.organizations VALUES ('3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 1, 2, '2026-12-25 23:26:03.493+00', '2026-12-25 23:26:03.945+00', 'default', '3NzDmocEpffZeJOasSIotHrxHva', '[{"name":"keys","limit":1000},{"name":"owners","limit":9007199254740991},{"name":"bytes","limit":10485760}]');


--
-- Data for Name: owner_balances; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.owner_balances VALUES (5, '3NzDmutIGoRY9BdSdRwcKwPD1l6', '{"allowance":33,"remaining":42,"spent_at":"2026-12-25T23:26:04.141Z","extra":0,"spent_by_day":[8],"announced":0}');
INSERT INTO keyledger.owner_balances VALUES (10, '3NzDmy0Sw0sp7GPoMAvXXtCBNlm', '{"allowance":31,"remaining":968,"spent_at":"2026-12-25T23:26:04.196Z","extra":900,"spent_by_day":[32],"announced":0}');
INSERT INTO keyledger.owner_balances VALUES (13, '3NzDmzxHA08KWOnIVp64Dm2o8iw', '{"allowance":35,"remaining":0,"spent_at":"2026-12-25T23:26:04.199Z","extra":0,"spent_by_day":[10],"announced":2}');


--
-- Data for Name: owners; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.owners VALUES ('3NzDmqcQCNsmqkV1oA0n9PO91BX', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 4, 1, '2026-12-25 23:26:03.564+00', '2026-12-25 23:26:03.564+00', 'ann', NULL, NULL, NULL, false, false, NULL, NULL);
INSERT INTO keyledger.owners VALUES ('3NzDmzTDIan9ElJfCJiSngb7wMb', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 23, 1, '2026-12-25 23:26:04.067+00', '2026-12-25 23:26:04.067+00', 'bob', NULL, '[{"name":"requests","limit":100,"window_ms":60000,"auto_apply":true,"algorithm":"sliding"}]', NULL, false, false, NULL, NULL);
INSERT INTO keyledger.owners VALUES ('3NzDmy0Sw0sp7GPoMAvXXtCBNlm', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 30, 2, '2026-12-25 23:26:04.095+00', '2026-12-25 23:26:04.099+00', 'subscriber', NULL, NULL, NULL, false, false, '3NzDmu2jeytgMGL4wA7Z3l84Ltt', '{"remaining":1000,"refill":null,"position":31,"at":"2026-12-25T23:26:04.099Z","set_position":0,"own":false,"extra":900,"announced":0}');
INSERT INTO keyledger.owners VALUES ('3NzDmutIGoRY9BdSdRwcKwPD1l6', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 32, 2, '2026-12-25 23:26:04.115+00', '2026-12-25 23:26:04.115+00', 'prepaid', NULL, NULL, NULL, false, false, NULL, '{"remaining":50,"refill":null,"position":33,"at":"2026-12-25T23:26:04.115Z","own":true,"extra":0,"announced":0}');
INSERT INTO keyledger.owners VALUES ('3NzDmzxHA08KWOnIVp64Dm2o8iw', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 34, 2, '2026-12-25 23:26:04.122+00', '2026-12-25 23:26:04.122+00', 'spent', NULL, NULL, NULL, false, false, NULL, '{"remaining":10,"refill":null,"low_at":5,"position":35,"at":"2026-12-25T23:26:04.122Z","own":true,"extra":0,"announced":0}');


--
-- Data for Name: permissions; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.permissions VALUES ('3NzDmmK03dVfyIHxfhWoUndML7T', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 8, 1, '2026-12-25 23:26:03.58+00', '2026-12-25 23:26:03.58+00', 'files:read', NULL, NULL, false);
INSERT INTO keyledger.permissions VALUES ('3NzDmsRBY15rD1ln3ox5Zcj71oz', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 9, 1, '2026-12-25 23:26:03.58+00', '2026-12-25 23:26:03.58+00', 'files:write', NULL, NULL, false);
INSERT INTO keyledger.permissions VALUES ('3NzDmsqsAznL83dobOawKp8NxCI', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 26, 1, '2026-12-25 23:26:04.082+00', '2026-12-25 23:26:04.082+00', 'export', NULL, NULL, false);


--
-- Data for Name: plans; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.plans VALUES ('3NzDmu2jeytgMGL4wA7Z3l84Ltt', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 25, 2, '2026-12-25 23:26:04.077+00', '2026-12-25 23:26:04.082+00', 'pro', NULL, '[{"id":"3NzDmsqsAznL83dobOawKp8NxCI","slug":"export"}]', '[{"name":"requests","limit":100,"window_ms":60000,"auto_apply":true,"per_keyspace":true}]', '{"refill":{"interval":"monthly","amount":100,"day":1},"low_at":10}', false);
INSERT INTO keyledger.plans VALUES ('3NzDmxPh6zR5oCjJ6IzNqa52v5s', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 28, 2, '2026-12-25 23:26:04.087+00', '2026-12-25 23:26:04.091+00', 'retired', NULL, NULL, NULL, NULL, true);


--
-- Data for Name: private_parts; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.private_parts VALUES (1, '\xe01b91b306521ca74c3cbbdeaf17eec4', '{"name":"default"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (2, '\x2a12aae3a8d7244745968768214d187b', '{"name":"default"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (3, '\xf190945ebddc63657d7d6ba93e06b25f', '{"name":"First root key","prefix":"kl_root","start":"kl_root_8oy7","last_four":"VQjF"}', '\xfd1638d8395cf8ded8f915673f6cc998', '{"hash":"92af121a8a81467f308d36265730ec0372436fa61dafd06b6523ab9e2ee2cbc5"}');
INSERT INTO keyledger.private_parts VALUES (4, '\x604c069973529f020644c694f876e23b', '{"owner_id":"ann"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (5, '\xa3d95f302b2f07b7c07f45acaf1faefc', '{"prefix":"kl","start":"kl_7rDU","last_four":"4vEr"}', '\xc4fc53bec65f675f6542ccdbd23dbaf5', '{"hash":"64ae9bd3ce1de0848dfefa1dffa2cfddeff9fa39048f94909745f086afed3eee"}');
INSERT INTO keyledger.private_parts VALUES (6, '\x71c330de1996fce6908d6f051ec6963d', '{"prefix":"kl","start":"kl_2s7d","last_four":"Po0e"}', '\x98ecfa81080b177728fd9c6c82af821e', '{"hash":"28652c4b581811bc7e43675335221cff96719154a6d1e349e9755249795f76ad"}');
INSERT INTO keyledger.private_parts VALUES (7, '\x0197c910a668d2337b8439c160321b69', '{"prefix":"kl","start":"kl_4UzS","last_four":"jd0R"}', '\x803d8ac5eb70bd2542a48bbe4960e3b0', '{"hash":"8fb62d9d5f2a1624da4f99b0b2a917b6dd9753a9f8ca9256c09c3f7d052a7168"}');
INSERT INTO keyledger.private_parts VALUES (10, '\x7968a748619bdaa6c0ecac9f4f5e13b8', '{"prefix":"kl","start":"kl_2743","last_four":"BXzm"}', '\x6a598dfd466681488246e88e6d9beed8', '{"hash":"da12d67f4dec95b814684c96121187f263d2018574148a04ab3bc7e1599f6381"}');
INSERT INTO keyledger.private_parts VALUES (11, '\xcd7f2fa57432d7b33771d33182d736fb', '{"prefix":"kl","start":"kl_3wLI","last_four":"oAsZ"}', '\xe055a9b61442c7dfbf89b4a638b85f54', '{"hash":"c6b89181e0612f7574e82eb386177e2878882fbc22becf80fbbc7dacecf14bb5"}');
INSERT INTO keyledger.private_parts VALUES (12, '\x74d9b6885e542a7e186bf23ea8520c8c', '{"prefix":"kl","start":"kl_3Lp4","last_four":"5hGD"}', '\xefb9202b4e7f0e30aa78fa1db6b18883', '{"hash":"ee1f76c8ae3b6b6dcb6403e1868823492920bd7800629f4628ef7e59aa1422c1"}');
INSERT INTO keyledger.private_parts VALUES (15, '\x53756aaf5a76ff35beb7816762e38e76', '{"prefix":"kl","start":"kl_4uKt","last_four":"gWsQ"}', '\x3af49c95b451d8268d18ca5a90d43be9', '{"hash":"678dd5901ff15bbd211a8991edc9edaa7bdcf73364006c48d527ad145e5495c3"}');
INSERT INTO keyledger.private_parts VALUES (16, '\x4cd968974490eb86363a3615ebcdb498', '{"prefix":"kl","start":"kl_4nlJ","last_four":"rb7K"}', '\x365b80a435b588983c490e9d2ff50fe7', '{"hash":"6c39a1820a5c653f872dc9176783200a414a3392cc6f42892091f511c548a7f0"}');
INSERT INTO keyledger.private_parts VALUES (17, NULL, NULL, '\xf9afbcb2721e1137249144bba501fc52', '{"hash":"678dd5901ff15bbd211a8991edc9edaa7bdcf73364006c48d527ad145e5495c3"}');
INSERT INTO keyledger.private_parts VALUES (18, '\xd2ca4d203b24157efcdac450ab2bf56f', '{"prefix":"kl_root","start":"kl_root_5JLU","last_four":"DeTj"}', '\xa9637f5c8994338aa02d931ca9f62f33', '{"hash":"392f269900de45c58a554a0c25873fc359f8654e2bfb7bcf5188aaf5e76fa084"}');
INSERT INTO keyledger.private_parts VALUES (19, '\x70fbe8738df6a1281c5460448bd49896', '{"prefix":"kl_root","start":"kl_root_4iie","last_four":"DUeM"}', '\x9874c78cbafc7627c41a683c3d329226', '{"hash":"97f763e65607b5b94992a1cabdfb67bba89faa64f2114951de9320f603a36253"}');
INSERT INTO keyledger.private_parts VALUES (20, NULL, NULL, '\x3cf2f049c29484657c232ff62e298026', '{"hash":"392f269900de45c58a554a0c25873fc359f8654e2bfb7bcf5188aaf5e76fa084"}');
INSERT INTO keyledger.private_parts VALUES (21, NULL, NULL, '\x7bced87d867c347023cdd5031f5245c3', '{"hash":"921e9e3a5c522c29e6aeb11a039346476185e92e0566f344318fcc166247b093"}');
INSERT INTO keyledger.private_parts VALUES (22, NULL, NULL, '\xe954cbb966658b82f42f6e4f501fb97d', '{"hash":"1bd7a406f09f8511f66259359e77265633d7b79e10f75ab35ffc08b74b475244"}');
INSERT INTO keyledger.private_parts VALUES (23, '\x4434acd8b97a6e083a54ee4609b4fe6e', '{"owner_id":"bob"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (24, '\x6f5922b05592eddbad1b7f29e734bfc3', '{"prefix":"kl","start":"kl_7tIW","last_four":"ZexF"}', '\xa436fa3c6c486bd05842d84d11fbd446', '{"hash":"cf9be50e2e4f5524619214425d5f9194f504c8fd3d42f18146d108da14e59d92"}');
INSERT INTO keyledger.private_parts VALUES (25, '\x122d47601697a779ceb5e0602c1282df', '{"name":"pro"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (27, '\xf20f69935b7395df608d1fb8d9bf7e67', '{"name":"pro"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (28, '\x6b273c70c7f8931697535b490aff37b6', '{"name":"retired"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (30, '\x6227c810eb3076b5627eec1ce742535f', '{"owner_id":"subscriber"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (32, '\x1b61f21ad7be0f64887fbd7f987e748c', '{"owner_id":"prepaid"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (34, '\xa2c05ee6e5df945413467b79baab1eb3', '{"owner_id":"spent"}', NULL, NULL);
INSERT INTO keyledger.private_parts VALUES (36, '\xbc875f1c12a65c10c7264171ce915b8a', '{"prefix":"kl","start":"kl_6ZPO","last_four":"X5HZ"}', '\xdd7724a5b7e83afd988a2c36721b8373', '{"hash":"80a1a75085a1fce2fb0b9ac883a53b1ee3773b3449b29eb7c7796d7b574834d1"}');
INSERT INTO keyledger.private_parts VALUES (37, '\x2933e66fd5e25937a1ef3ce5b8fc758d', '{"prefix":"kl","start":"kl_7cWg","last_four":"Zswe"}', '\xb30656c9064a0ab0a74fed23fef429a0', '{"hash":"57252c63c1a1da5312ba7152901dc6467068ecf182a57f3f65da1f61ede186be"}');
INSERT INTO keyledger.private_parts VALUES (38, '\x5a4cb9b388bc8fc3b6d7e1d7efee6083', '{"prefix":"kl","start":"kl_4McX","last_four":"V7gu"}', '\x758d861560ec78a3741cca38cf5239cf', '{"hash":"61ac80bf2606e115ecc23df9f86e70199d83a19a9fd9d5abac8794bfb367d2c7"}');
INSERT INTO keyledger.private_parts VALUES (48, '\xcf7e5d54858e9634cb4acac7ad1c59bb', '{"prefix":"kl","start":"kl_8otH","last_four":"M9IT"}', '\x0c133254839286c1c93b27ded8541511', '{"hash":"aac2783dfed088ab34abdf83cb152f324064f79a736a636fde3570c036fafff9"}');


--
-- Data for Name: quota_use; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.quota_use VALUES ('3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 'keyspaces', 1);
INSERT INTO keyledger.quota_use VALUES ('3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 'root_keys', 2);
INSERT INTO keyledger.quota_use VALUES ('3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 'permissions', 3);
INSERT INTO keyledger.quota_use VALUES ('3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 'plans', 1);
INSERT INTO keyledger.quota_use VALUES ('3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 'owners', 5);
INSERT INTO keyledger.quota_use VALUES ('3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 'keys', 13);
INSERT INTO keyledger.quota_use VALUES ('3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 'bytes', 7489);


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

INSERT INTO keyledger.rewind_events VALUES ('3NzDmyXlgCyCl5o5im0mRJILyqG', 'lifecycle', 43, '\x013554586397a18f8678f9a5cdf9b86549105d07bffde850cfc74af0c6f99f6d', '3NzDmt8p6DFiqyFahI2QLWn6Nbg', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.revoked', 1, '3NzDmoSii8lkRfVKxCG4WL4RqmB', '2026-12-25 23:26:04.965+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"revoked_at":"2026-12-25T23:26:04.965Z"}');
INSERT INTO keyledger.rewind_events VALUES ('3NzDmyXlgCyCl5o5im0mRJILyqG', 'lifecycle', 44, '\xf4da03edd8643c3e2707ec365cb1a93465d4cb917a37074792e63bfed80ca739', '3NzDmusfyDF8wu9IvQNKM52G4Wo', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.updated', 1, '3NzDmqpZJV5hxF2D2Ttheu4ilCM', '2026-12-25 23:26:04.972+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"changed":["permissions"],"keyspace_id":"3NzDmocEpffZeJOasSIotHrxHva","permissions":[{"id":"3NzDmmK03dVfyIHxfhWoUndML7T","slug":"files:read"}]}');
INSERT INTO keyledger.rewind_events VALUES ('3NzDmyXlgCyCl5o5im0mRJILyqG', 'lifecycle', 45, '\x73984a75863559c7ba8a26ebfa3191a2ec113cdc0d3f5f9ac9d7faf2806da529', '3NzDmuHvhGrG7vXPNixC98dqjGy', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.rotated', 1, '3NzDmlIfBX3uWSYEvuOfhUm6MBX', '2026-12-25 23:26:04.981+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{}');
INSERT INTO keyledger.rewind_events VALUES ('3NzDmyXlgCyCl5o5im0mRJILyqG', 'lifecycle', 46, '\xe13917be12671ee11da75daa4f7ee1b2d960bbe907fd7347e63d04c4788dd2f2', '3NzDn0O6sQvw6LFaB9gWn4KPWfj', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.created', 1, '3NzDmwTxxjcdfBALF9j2F5MCnuS', '2026-12-25 23:26:04.985+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"keyspace_id":"3NzDmocEpffZeJOasSIotHrxHva"}');
INSERT INTO keyledger.rewind_events VALUES ('3NzDmyXlgCyCl5o5im0mRJILyqG', 'lifecycle', 47, '\x71628ead60fca7cfb0aa7f26be22bc09f8ae55d7b7e1d80ba41ddbf74079f767', '3NzDmsncHeiHLNqGTMV9QQDQMww', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.credits_exhausted', 1, '3NzDmmvNunqn62CZfjKHCVeGWs7', '2026-12-25 23:26:04.994+00', NULL, NULL, '{}');
INSERT INTO keyledger.rewind_events VALUES ('3NzDmyXlgCyCl5o5im0mRJILyqG', 'usage', 15, '\x97f7350d022f65f45c482019c2f33aaa166aec9491012781147ec630c5fdc42b', '3NzDmvUXFLqcgzn8gtdaUaT4kuW', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'usage.charged', 1, '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '2026-12-25 23:26:04.989+00', NULL, NULL, '{"charges":[{"key_id":"3NzDmmvNunqn62CZfjKHCVeGWs7","keyspace_id":"3NzDmocEpffZeJOasSIotHrxHva","verifies":1,"cost":5}]}');
INSERT INTO keyledger.rewind_events VALUES ('3NzDmyXlgCyCl5o5im0mRJILyqG', 'usage', 16, '\xee25a02fe489e92fc0fcce3cd497fb3a16a8016b29e2791ac361f6ecaa0827a0', '3NzDmvDXLGnvMW84YRq3OPWMw1u', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'credits.spent', 1, '3NzDmmvNunqn62CZfjKHCVeGWs7', '2026-12-25 23:26:04.989+00', NULL, NULL, '{"spent":5,"remaining":0,"allowance":12}');
INSERT INTO keyledger.rewind_events VALUES ('3NzDmyXlgCyCl5o5im0mRJILyqG', 'usage', 17, '\xf7575311d07ef18bf494cc7eff336a43e4f533afa45fafeb650fb3368121901a', '3NzDn3tm8r86NcyMuLYcWzNiXws', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'keys.used', 1, '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '2026-12-25 23:26:05.039+00', NULL, NULL, '{"hour":"2026-12-25T23:00:00.000Z","keys":[{"key_id":"3NzDmmvNunqn62CZfjKHCVeGWs7","last_used_at":"2026-12-25T23:26:04.989Z","counts":{"VALID":1},"records":[]}]}');
INSERT INTO keyledger.rewind_events VALUES ('3NzDnfeowD0dPi9VyCreyr3vqi6', 'lifecycle', 49, '\xb6de0733da04b85275952a2ae7ef9d9272be6eeefc0e0b2fcef57c75c8bc2ba4', '3NzDndXl4ZHRPmcAJ07B9exanWc', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'key.revoked', 1, '3NzDmmwJyO8j54qi0Mmp9UaQ76S', '2026-12-25 23:26:10.743+00', '3NzDmlQ9JkPUE715QWKLjvni7i4', NULL, '{"revoked_at":"2026-12-25T23:26:10.743Z"}');


--
-- Data for Name: rewind_outcomes; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.rewind_outcomes VALUES ('3NzDmyXlgCyCl5o5im0mRJILyqG', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 'key', '3NzDmlIfBX3uWSYEvuOfhUm6MBX', false, 'disabled: a lost event gave it a new secret, which cannot be recovered. Rotate it before you enable it');
INSERT INTO keyledger.rewind_outcomes VALUES ('3NzDmyXlgCyCl5o5im0mRJILyqG', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 'key', '3NzDmlIfBX3uWSYEvuOfhUm6MBX', true, 'key.disabled');
INSERT INTO keyledger.rewind_outcomes VALUES ('3NzDmyXlgCyCl5o5im0mRJILyqG', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 'key', '3NzDmoSii8lkRfVKxCG4WL4RqmB', true, 'key.revoked');
INSERT INTO keyledger.rewind_outcomes VALUES ('3NzDmyXlgCyCl5o5im0mRJILyqG', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 'key', '3NzDmqpZJV5hxF2D2Ttheu4ilCM', true, 'key.updated');
INSERT INTO keyledger.rewind_outcomes VALUES ('3NzDmyXlgCyCl5o5im0mRJILyqG', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 'key', '3NzDmwTxxjcdfBALF9j2F5MCnuS', false, 'lost: it was created in the lost events');
INSERT INTO keyledger.rewind_outcomes VALUES ('3NzDmyXlgCyCl5o5im0mRJILyqG', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', 'credits', '3NzDmmvNunqn62CZfjKHCVeGWs7', true, 'credits.spent');


--
-- Data for Name: rewind_tasks; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: rewinds; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.rewinds VALUES ('3NzDmyXlgCyCl5o5im0mRJILyqG', '2026-12-25 23:26:05.44+00', 42, 14, 47, 47, '\x71628ead60fca7cfb0aa7f26be22bc09f8ae55d7b7e1d80ba41ddbf74079f767', false, true);
INSERT INTO keyledger.rewinds VALUES ('3NzDnfeowD0dPi9VyCreyr3vqi6', '2026-12-25 23:26:11.466+00', 48, 15, 49, 49, '\xb6de0733da04b85275952a2ae7ef9d9272be6eeefc0e0b2fcef57c75c8bc2ba4', true, true);


--
-- Data for Name: roles; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: spends; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.spends VALUES (9, '2026-12-25 23:26:04.192+00', '3NzDmvxM3sv4mM4PxnRjn7IogpC', 'a', '{"charge":{"key_id":"3NzDmvxM3sv4mM4PxnRjn7IogpC","keyspace_id":"3NzDmocEpffZeJOasSIotHrxHva","owner":"3NzDmy0Sw0sp7GPoMAvXXtCBNlm","tags":{"model":"auto"},"verifies":1,"cost":30,"spend_id":"a","owner_allowance":31},"charged_at":"2026-12-25T23:26:04.192Z","settlement":{"cost":12,"tags":{"model":"small"},"shortfall":0,"credits_remaining":null,"owner_credits_remaining":968}}');


--
-- Data for Name: unverified_messages; Type: TABLE DATA; Schema: keyledger; Owner: -
--



--
-- Data for Name: usage_by_key; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.usage_by_key VALUES ('2026-12-25 23:00:00+00', 1, 12, 1, 'hour', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', '3NzDmy0Sw0sp7GPoMAvXXtCBNlm', '3NzDmvxM3sv4mM4PxnRjn7IogpC', '\x8b7ca09a1e75471905f19e6f64dd1667', '{"model": "small"}');
INSERT INTO keyledger.usage_by_key VALUES ('2026-12-01 00:00:00+00', 1, 12, 1, 'month', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', '3NzDmy0Sw0sp7GPoMAvXXtCBNlm', '3NzDmvxM3sv4mM4PxnRjn7IogpC', '\x8b7ca09a1e75471905f19e6f64dd1667', '{"model": "small"}');
INSERT INTO keyledger.usage_by_key VALUES ('2026-12-25 00:00:00+00', 1, 12, 1, 'day', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', '3NzDmy0Sw0sp7GPoMAvXXtCBNlm', '3NzDmvxM3sv4mM4PxnRjn7IogpC', '\x8b7ca09a1e75471905f19e6f64dd1667', '{"model": "small"}');


--
-- Data for Name: usage_by_keyspace; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.usage_by_keyspace VALUES ('2026-12-01 00:00:00+00', 1, 12, 1, 'month', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', '\x8b7ca09a1e75471905f19e6f64dd1667', '{"model": "small"}');
INSERT INTO keyledger.usage_by_keyspace VALUES ('2026-12-25 23:00:00+00', 1, 12, 1, 'hour', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', '\x8b7ca09a1e75471905f19e6f64dd1667', '{"model": "small"}');
INSERT INTO keyledger.usage_by_keyspace VALUES ('2026-12-25 00:00:00+00', 1, 12, 1, 'day', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', '\x8b7ca09a1e75471905f19e6f64dd1667', '{"model": "small"}');


--
-- Data for Name: usage_by_owner; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.usage_by_owner VALUES ('2026-12-01 00:00:00+00', 1, 8, 6, 1, 'month', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', '3NzDmutIGoRY9BdSdRwcKwPD1l6');
INSERT INTO keyledger.usage_by_owner VALUES ('2026-12-01 00:00:00+00', 2, 32, 6, 1, 'month', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', '3NzDmy0Sw0sp7GPoMAvXXtCBNlm');


--
-- Data for Name: usage_cursor; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.usage_cursor VALUES (true, 15, '\xc4c1b94f659d3c2d9c38c59a15890a1f806ba70123bf98d31d2bf73600b65b1c', '3NzDmsU4mT8IMbtq7ZlsJeGPTsn', 15);


--
-- Data for Name: usage_events; Type: TABLE DATA; Schema: keyledger; Owner: -
--

INSERT INTO keyledger.usage_events VALUES (5, '3NzDmyNIOtwZviSN5TgbASgb1IZ', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'usage.pruned', 1, '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '2026-12-25 23:26:04.169+00', NULL, NULL, '{"keys":[],"owner_balances":[{"owner":"3NzDmutIGoRY9BdSdRwcKwPD1l6","allowance":33,"remaining":42,"spent_at":"2026-12-25T23:26:04.141Z","extra":0,"spent_by_day":[8],"announced":0},{"owner":"3NzDmy0Sw0sp7GPoMAvXXtCBNlm","allowance":31,"remaining":980,"spent_at":"2026-12-25T23:26:04.146Z","extra":900,"spent_by_day":[20],"announced":0}]}', NULL, NULL, '\x4c0ed947bd3c00677795b5313a6df1acc0882b0252df30c0db4f4f955d32964d');
INSERT INTO keyledger.usage_events VALUES (6, '3NzDmwkdtGeUqtLrhSRCUPrans2', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'usage.pruned', 1, '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '2026-12-25 23:26:04.169+00', NULL, NULL, '{"keys":[],"monthly_totals":[{"month":"2026-12-01T00:00:00.000Z","keyspace_id":"3NzDmocEpffZeJOasSIotHrxHva","owner":"3NzDmy0Sw0sp7GPoMAvXXtCBNlm","code":"VALID","verifies":1,"cost":20},{"month":"2026-12-01T00:00:00.000Z","keyspace_id":"3NzDmocEpffZeJOasSIotHrxHva","owner":"3NzDmutIGoRY9BdSdRwcKwPD1l6","code":"VALID","verifies":1,"cost":8}]}', NULL, NULL, '\x3ac2acc2d99087317d455ee82094dfd1838ec39f469671507df3889330dd1cf4');
INSERT INTO keyledger.usage_events VALUES (7, '3NzDmxrz7hq10Kzdy3sXGdCxiWJ', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'usage.charged', 1, '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '2026-12-25 23:26:04.192+00', NULL, NULL, '{"charges":[{"key_id":"3NzDmvxM3sv4mM4PxnRjn7IogpC","keyspace_id":"3NzDmocEpffZeJOasSIotHrxHva","owner":"3NzDmy0Sw0sp7GPoMAvXXtCBNlm","tags":{"model":"auto"},"verifies":1,"cost":30,"spend_id":"a","owner_allowance":31}]}', NULL, NULL, '\xe363541c7ca3ff226386f9c61fad5a3d8c503ed4bf09d0f4fb3460536272064e');
INSERT INTO keyledger.usage_events VALUES (8, '3NzDmzsZCTzMwhwys8PFBfkuh8G', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'credits.owner_spent', 1, '3NzDmy0Sw0sp7GPoMAvXXtCBNlm', '2026-12-25 23:26:04.192+00', NULL, NULL, '{"spent":30,"remaining":950,"allowance":31,"extra":900,"spent_by_day":[50],"announced":0}', NULL, NULL, '\x16e142b2e60df8cd53171364f1b47f6c467fa4fb13ce5e9d1c31f76e7311fed3');
INSERT INTO keyledger.usage_events VALUES (9, '3NzDn016FvOOkMYPATYRukdKxJx', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'usage.settled', 1, '3NzDmvxM3sv4mM4PxnRjn7IogpC', '2026-12-25 23:26:04.196+00', NULL, NULL, '{"charge":{"key_id":"3NzDmvxM3sv4mM4PxnRjn7IogpC","keyspace_id":"3NzDmocEpffZeJOasSIotHrxHva","owner":"3NzDmy0Sw0sp7GPoMAvXXtCBNlm","tags":{"model":"auto"},"verifies":1,"cost":30,"spend_id":"a","owner_allowance":31},"charged_at":"2026-12-25T23:26:04.192Z","settlement":{"cost":12,"tags":{"model":"small"},"shortfall":0,"credits_remaining":null,"owner_credits_remaining":968}}', NULL, NULL, '\xa957119e63a6adbfaf07079230ce9b4dd81d55963477617688d2dc577dccddd8');
INSERT INTO keyledger.usage_events VALUES (10, '3NzDmxcM9K11KcYDb35uv77ExjN', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'credits.owner_spent', 1, '3NzDmy0Sw0sp7GPoMAvXXtCBNlm', '2026-12-25 23:26:04.196+00', NULL, NULL, '{"spent":-18,"remaining":968,"allowance":31,"extra":900,"spent_by_day":[32],"announced":0}', NULL, NULL, '\x49794a950b2691a00941dd9f1744740359ce78d43df65cbd3c12ea952bd85159');
INSERT INTO keyledger.usage_events VALUES (11, '3NzDmyZSqazuH56Ied1TsUOTN6Z', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'usage.charged', 1, '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '2026-12-25 23:26:04.199+00', NULL, NULL, '{"charges":[{"key_id":"3NzDmwMmf2YzL4vGKb1LFrx5c4Z","keyspace_id":"3NzDmocEpffZeJOasSIotHrxHva","owner":"3NzDmzxHA08KWOnIVp64Dm2o8iw","verifies":1,"cost":10}]}', NULL, NULL, '\x1d9ce79a1e65247ba2f5f68f8fa361d24e11e1abb11a90129fecd6e28df90008');
INSERT INTO keyledger.usage_events VALUES (12, '3NzDmwjuMA7c3edjnfUeauSuYom', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'credits.spent', 1, '3NzDmwMmf2YzL4vGKb1LFrx5c4Z', '2026-12-25 23:26:04.199+00', NULL, NULL, '{"spent":10,"remaining":0,"allowance":38}', NULL, NULL, '\x0e863d9ebb2b284ce38e7698db183550784532db3876b364a80dc55c3e46cb8d');
INSERT INTO keyledger.usage_events VALUES (13, '3NzDmw0eb7gASUK2bQRR6xPbhlZ', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'credits.owner_spent', 1, '3NzDmzxHA08KWOnIVp64Dm2o8iw', '2026-12-25 23:26:04.199+00', NULL, NULL, '{"spent":10,"remaining":0,"allowance":35,"extra":0,"spent_by_day":[10],"announced":2}', NULL, NULL, '\x06e7644e65396a4b8503690d3bd2f287c39051a7c0c57a326c8c0547a9703206');
INSERT INTO keyledger.usage_events VALUES (14, '3NzDmya4pkI8Zo4woIzy2kTVMpE', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', NULL, 'keys.used', 1, '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '2026-12-25 23:26:04.339+00', NULL, NULL, '{"hour":"2026-12-25T23:00:00.000Z","keys":[{"key_id":"3NzDmwkWQKePL2kWEHgo9mhkyZF","last_used_at":"2026-12-25T23:26:04.141Z","counts":{"VALID":1},"records":[]},{"key_id":"3NzDmvxM3sv4mM4PxnRjn7IogpC","last_used_at":"2026-12-25T23:26:04.189Z","counts":{"VALID":2},"records":[]},{"key_id":"3NzDmwMmf2YzL4vGKb1LFrx5c4Z","last_used_at":"2026-12-25T23:26:04.199Z","counts":{"VALID":1},"records":[]}]}', NULL, NULL, '\xbb42856a261b8e3efc3102005bd1c880946e6951a1896c5e776cd5dee7b92e53');
INSERT INTO keyledger.usage_events VALUES (15, '3NzDn64sroJiFT7H9hEHnLAG3Jo', '3NzDmrRzJ6BwQXZPD2HNcVhQRHa', '3NzDmocEpffZeJOasSIotHrxHva', 'credits.spent', 1, '3NzDmmvNunqn62CZfjKHCVeGWs7', '2026-12-25 23:26:05.483+00', NULL, NULL, '{"spent":5,"remaining":0,"allowance":12}', NULL, NULL, '\xc4c1b94f659d3c2d9c38c59a15890a1f806ba70123bf98d31d2bf73600b65b1c');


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
-- Name: credit_notices_number_seq; Type: SEQUENCE SET; Schema: keyledger; Owner: -
--

SELECT pg_catalog.setval('keyledger.credit_notices_number_seq', 5, true);


--
-- Name: migrations_id_seq; Type: SEQUENCE SET; Schema: keyledger; Owner: -
--

SELECT pg_catalog.setval('keyledger.migrations_id_seq', 13, true);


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

\unrestrict O8TADdia8c7uVKjUsfJVPoxlVZ2Wox65QQG5RYoXmkeP0rRTvZEWVytVu549WGW

