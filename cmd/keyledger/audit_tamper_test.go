package main

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

// rehash is what a thorough forger runs: the hash as docs/formats.md gives it, over the whole lifecycle log.
const rehash = `;
CREATE FUNCTION pg_temp.sized(t text) RETURNS bytea LANGUAGE sql
	RETURN int4send(octet_length(coalesce(t, ''))) || convert_to(coalesce(t, ''), 'UTF8');
DO $$ DECLARE e events; none bytea := decode(repeat('00', 32), 'hex'); h bytea := none; BEGIN
	FOR e IN SELECT * FROM events ORDER BY position LOOP
		h := sha256(h || int8send(e.position) || int8send((extract(epoch FROM e.time) * 1000)::bigint) || int4send(e.schema_version)
			|| pg_temp.sized('lifecycle') || pg_temp.sized(e.id) || pg_temp.sized(e.organization_id) || pg_temp.sized(e.keyspace_id)
			|| pg_temp.sized(e.type) || pg_temp.sized(e.subject) || pg_temp.sized(e.root_key_id) || pg_temp.sized(e.user_id)
			|| pg_temp.sized(e.data::text) || coalesce(e.private_digest, none) || coalesce(e.secret_digest, none));
		UPDATE events SET hash = h WHERE position = e.position;
	END LOOP;
	UPDATE heads SET position = e.position, hash = h, time = e.time WHERE log = 'lifecycle';
END $$`

const forgeEvent = `INSERT INTO events SELECT 9, id, organization_id, keyspace_id, 'key.disabled', 1,
	(SELECT subject FROM events WHERE position = 5), time, root_key_id, user_id, '{}', NULL, NULL, hash FROM events WHERE position = 8`

func TestWhatASuperuserDoesIsCaughtByTheCommandThatTheManualNames(t *testing.T) {
	t.Parallel()
	cluster, keys := smallHistory(t)
	a := newAuditor(t, cluster.DatabaseURL)
	a.write("signed", a.run(0, "checkpoint"))
	var undo strings.Builder
	for _, table := range []string{"events", "private_parts", "usage_events", "heads", "keys", "key_roles", "roles", "balances", "last_used"} {
		a.tamper("CREATE TABLE public." + table + " AS TABLE " + table)
		undo.WriteString("DELETE FROM " + table + "; INSERT INTO " + table + " TABLE public." + table + ";")
	}
	const verify, checkpoint, compare = "verify", "verify --checkpoint signed", "replay --compare"
	for _, c := range []struct{ name, sql, command, says string }{
		{"edit an event", `UPDATE events SET data = '{}' WHERE position = 5`, verify, "position 5: the event does not match its hash"},
		{"respell an event", `UPDATE events SET data = (data::text || ' ')::json WHERE position = 6`, verify, "position 6: the event does not match"},
		{"blame another", `UPDATE events SET user_id = 'mallory' WHERE position IN (6, 8)`, verify, "position 6: the event does not match"},
		{"lengthen a hash", `UPDATE events SET hash = hash || '\x00' WHERE position = 6`, verify, "position 6: a column"},
		{"delete an event", `DELETE FROM events WHERE position = 6`, verify, "position 6: the event is missing"},
		{"swap two events", `UPDATE events SET position = position - 13 WHERE position IN (6, 7); UPDATE events SET position = -position WHERE position < 0`, verify, "position 6: the event does not match"},
		{"append an event", forgeEvent, verify, "position 9: the event does not match"},
		{"append a hashed event", forgeEvent + rehash + `; UPDATE heads SET position = 8 WHERE log = 'lifecycle'`, verify, "position 9: the event lies beyond"},
		{"append a hashed event, and move the head", forgeEvent + rehash, compare, keys[0].ID + "\tdiffers from the log in version"},
		{"turn back time", `UPDATE events SET time = '2020-01-01' WHERE position = 6` + rehash, verify, "position 6: the event is older"},
		{"edit a private part", `UPDATE private_parts SET private = '{"name":"x"}' WHERE position = 6`, verify, "position 6: the event's private part does not match"},
		{"edit a secret part", `UPDATE private_parts SET secret = '{}' WHERE position = 6`, verify, "position 6: the event's secret part does not match"},
		{"delete a private part", `DELETE FROM private_parts WHERE position = 6`, verify, "position 6: the event's private part is missing"},
		{"delete a secret part", `UPDATE private_parts SET secret = NULL WHERE position = 7`, verify, "position 7: the event's secret part is missing"},
		{"give an event a part", `UPDATE private_parts SET secret_salt = private_salt, secret = '{}' WHERE position = 8`, verify, "position 8: the event's secret part"},
		{"add a part with no event", `INSERT INTO private_parts (position, private) VALUES (20, '{}')`, verify, "position 20: there is a private part with no event"},
		{"cut the tail", `DELETE FROM events WHERE position = 8`, verify, "position 8: the event is missing"},
		{"edit the head", `UPDATE heads SET hash = sha256('') WHERE log = 'lifecycle'`, verify, "position 8: the log's head does not have the hash"},
		{"move the head's clock", `UPDATE heads SET time = '2999-01-01' WHERE log = 'lifecycle'`, verify, "position 8: the log's head does not have the time"},
		{"delete a head", `DELETE FROM heads WHERE log = 'usage'`, verify, "keyledger.heads is missing"},
		{"claim a prune", `DELETE FROM events WHERE position = 1; UPDATE heads SET pruned_position = 1, pruned_hash = (SELECT hash FROM public.events WHERE position = 1) WHERE log = 'lifecycle'`, verify, "position 1: its head says that it was pruned"},
		{"edit a spend", `UPDATE usage_events SET data = '{}' WHERE position = 1`, verify, "usage log breaks at position 1"},
		{"cut the tail and the head", `DELETE FROM events WHERE position = 8; DELETE FROM private_parts WHERE position = 8` + rehash, checkpoint, "position 8: the log was cut short"},
		{"cut the usage log and its head", `DELETE FROM usage_events WHERE position > 1; UPDATE heads h SET (position, hash, time) = (SELECT position, hash, time FROM usage_events) WHERE log = 'usage'`, checkpoint, "usage log breaks at position 2: the log was cut short"},
		{"rewrite the whole chain", `UPDATE events SET user_id = 'mallory'` + rehash, checkpoint, "rewritten here or earlier"},
		{"revive a key's row", `UPDATE keys SET revoked_at = NULL, status = 'active' WHERE name = 'third'`, compare, keys[2].ID + "\tdiffers from the log in revoked_at, status"},
		{"hide a key from searches", `UPDATE keys SET name_trigrams = NULL WHERE name = 'third'`, compare, "differs from the log in name_trigrams"},
		{"delete a row", `DELETE FROM roles`, compare, "the row is missing"},
		{"hide a key from its role", `DELETE FROM key_roles`, compare, "key_roles\t" + keys[0].ID},
		{"edit a balance", `UPDATE balances SET remaining = 1000`, compare, "usage\t" + keys[0].ID + "\tbalances has remaining 1000"},
	} {
		t.Run(c.name, func(t *testing.T) {
			a := auditor{t, a.database, a.dir}
			a.tamper(c.sql)
			defer a.tamper(undo.String())
			if c.command != verify {
				a.run(0, verify) // the chain alone cannot see this one
			}
			a.run(1, c.command, c.says)
		})
	}
	a.run(0, checkpoint, fmt.Sprintf("8 lifecycle events and %d usage events", a.usageEvents()), "continue the checkpoint")
	a.run(0, compare)

	// Nothing is built on a broken chain.
	a.tamper(`UPDATE events SET user_id = 'mallory' WHERE position = 7; DELETE FROM roles`)
	before := a.rows()
	a.run(1, "verify --json", `"whole":false`, `"log":"lifecycle","position":7`)
	for _, command := range []string{"checkpoint", "replay", compare, "rebuild", "export --output refused"} {
		if out := a.run(1, command, "position 7"); out != "" {
			t.Errorf("audit %s printed %s", command, out)
		}
	}
	a.run(2, "verify --from refused", "no such file")
	if a.rows() != before {
		t.Error("a refused rebuild changed rows")
	}
}

func TestACheckpointCountsOnlyWithAKeyThatTheAuditorBrings(t *testing.T) {
	t.Parallel()
	cluster, _ := smallHistory(t)
	operator := newAuditor(t, cluster.DatabaseURL)
	signed := operator.run(0, "checkpoint", "Made a signing key", "Verifier key: keyledger+")
	verifier := regexp.MustCompile(`"verifier_key":"(.*?)"`).FindStringSubmatch(operator.run(0, "checkpoint --json"))[1]
	cluster.Node().CreateKey() // the log may grow

	a := newAuditor(t, cluster.DatabaseURL)
	a.write("signed", signed)
	a.write("mailed", "\ufeff"+strings.ReplaceAll(strings.TrimSpace(signed), "\n", "\r\n"))
	a.write("edited", strings.Replace(signed, "lifecycle 8", "lifecycle 7", 1))
	a.write("forged", newAuditor(t, cluster.DatabaseURL).run(0, "checkpoint --signing-key-file mine"))
	a.write("junk", "hello\n")
	a.run(2, "verify --checkpoint signed", "needs --verifier-key")
	a.run(2, "verify --checkpoint signed --verifier-key nonsense", "--verifier-key must be")
	with := "verify --verifier-key " + verifier + " --checkpoint "
	a.run(0, with+"signed --checkpoint mailed --json", `"whole":true`, `"checkpoints":2`)
	a.run(1, with+"edited", "was changed")
	a.run(1, with+"forged", "not signed for this verifier key")
	a.run(2, with+"junk", "not a checkpoint")
	a.run(2, "checkpoint --data-dir absent", "no data directory", "--signing-key-file")
	a.run(0, "checkpoint --data-dir absent --signing-key-file elsewhere", "Made a signing key")
	a.run(2, "checkpoint --signing-key-file junk", "not a signing key")
	a.on(testbed.Database(t)).run(2, "verify", "never used this database")
}
