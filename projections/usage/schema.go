package usage

import "strings"

// schema selects one copy of the usage tables.
type schema string

const (
	// liveSchema holds the tables that the nodes serve from.
	liveSchema schema = "keyledger"
	// scratchSchema holds temporary tables, which last for the one transaction that replays the log into them.
	scratchSchema schema = "pg_temp"
)

// replayedTables lists the tables that are built from the log.
var replayedTables = []string{"last_used", "usage_hours", "balances", "owner_balances", "spends", byKey.name, byKeyspace.name, byOwner.name}

// table returns the qualified name of a table.
func (s schema) table(name string) string {
	return string(s) + "." + name
}

// hourlyCountsSQL returns a subquery for all hourly counts. It combines each key's
// latest hour, from last_used, with the earlier hours, from usage_hours.
func (s schema) hourlyCountsSQL() string {
	return `(SELECT key_id, hour, outcome, verifies FROM ` + s.table("usage_hours") + ` UNION ALL
		SELECT key_id, hour, outcome, verifies
		FROM ` + s.table("last_used") + `, unnest(hour_counts) WITH ORDINALITY c (verifies, outcome)
		WHERE verifies <> 0)`
}

// rowSQL qualifies each column with an alias. For "t" and "a, b" it returns "(t.a, t.b)".
func rowSQL(alias, columns string) string {
	return "(" + alias + "." + strings.ReplaceAll(columns, ", ", ", "+alias+".") + ")"
}
