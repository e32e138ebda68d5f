package main

import (
	"cmp"
	"errors"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

// auditor runs the audit commands on one database, in a folder of its own.
type auditor struct {
	t             *testing.T
	database, dir string
}

func newAuditor(t *testing.T, database string) auditor { return auditor{t, database, t.TempDir()} }

// run wants an exit code, and these words somewhere in the output. It returns standard output.
func (a auditor) run(code int, args string, words ...string) string {
	a.t.Helper()
	var stdout, stderr strings.Builder
	cmd := exec.CommandContext(a.t.Context(), "keyledger", append([]string{"audit"}, strings.Fields(args)...)...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = a.dir, &stdout, &stderr
	cmd.Env = []string{"KEYLEDGER_DATABASE_URL=" + a.database, "KEYLEDGER_DATA_DIR=" + a.dir}
	if err := cmd.Run(); err != nil && !errors.As(err, new(*exec.ExitError)) {
		a.t.Fatal(err)
	}
	output := stdout.String() + stderr.String()
	if got := cmd.ProcessState.ExitCode(); got != code {
		a.t.Fatalf("audit %s: exit %d, want %d: %.3000s", args, got, code, output)
	}
	for _, word := range words {
		if !strings.Contains(output, word) {
			a.t.Errorf("audit %s: want %q in: %.3000s", args, word, output)
		}
	}
	return stdout.String()
}

func (a auditor) must(err error) {
	a.t.Helper()
	if err != nil {
		a.t.Fatal(err)
	}
}

func (a auditor) write(name, content string) {
	a.t.Helper()
	a.must(os.WriteFile(filepath.Join(a.dir, name), []byte(content), 0o600))
}

// on returns the same auditor at another database.
func (a auditor) on(database string) auditor {
	a.database = database
	return a
}

func (a auditor) asSuperuser(work func(*pgx.Conn) error) {
	a.t.Helper()
	conn, err := pgx.Connect(a.t.Context(), testbed.Superuser(a.t, a.database))
	a.must(err)
	defer conn.Close(a.t.Context())
	_, err = conn.Exec(a.t.Context(), `SET session_replication_role = replica; SET search_path = keyledger`) // no triggers
	a.must(err)
	a.must(work(conn))
}

// usageEvents counts the usage log's events. Their number depends on how the root key's uses fell into batches.
func (a auditor) usageEvents() (count int) {
	a.asSuperuser(func(conn *pgx.Conn) error {
		return conn.QueryRow(a.t.Context(), `SELECT count(*) FROM keyledger.usage_events`).Scan(&count)
	})
	return count
}

func (a auditor) tamper(sql string) {
	a.t.Helper()
	a.asSuperuser(func(conn *pgx.Conn) error {
		_, err := conn.Exec(a.t.Context(), sql)
		return err
	})
}

// rows returns every row of these tables, or of all, as text.
func (a auditor) rows(tables ...string) string {
	a.t.Helper()
	var all strings.Builder
	a.asSuperuser(func(conn *pgx.Conn) (err error) {
		if tables == nil {
			rows, _ := conn.Query(a.t.Context(), `SELECT tablename::text FROM pg_tables WHERE schemaname = 'keyledger' ORDER BY 1`)
			tables, err = pgx.CollectRows(rows, pgx.RowTo[string])
		}
		for i := 0; err == nil && i < len(tables); i++ {
			var text string
			err = conn.QueryRow(a.t.Context(), `SELECT coalesce(string_agg(t::text, E'\n' ORDER BY t::text), '') FROM `+cmp.Or(comparableColumns[tables[i]], tables[i])+` t`).Scan(&text)
			all.WriteString(tables[i] + "\n" + text + "\n")
		}
		return err
	})
	return all.String()
}

// smallHistory leaves eight lifecycle events, of which 5 to 7 create the keys, and usage for the first key.
func smallHistory(t *testing.T) (*apitest.Cluster, []apitest.Key) {
	cluster := apitest.Start(t)
	node := cluster.Node()
	node.Post("/v1/roles", apitest.J{"name": "reader"}).Want(http.StatusCreated)
	keys := []apitest.Key{
		node.CreateKey(apitest.J{"name": "Zoë <first>", "credits": apitest.J{"remaining": 10}, "roles": []string{"reader"}}),
		node.CreateKey(apitest.J{"name": "second", "recoverable": true}),
		node.CreateKey(apitest.J{"name": "third"}),
	}
	node.Revoke(keys[2])
	node.WantCode(keys[0].Secret, "VALID", apitest.J{"cost": 3})
	testbed.Eventually(t, "the use shows", func() bool { return node.Get(keys[0].Path()).Text("last_used_at") != "" })
	node.Stop()
	return cluster, keys
}

// comparableColumns leaves out used_from, which depends on how the uses were batched.
var comparableColumns = map[string]string{"last_used": `(SELECT key_id, last_used_at, hour, carried, totals, hour_counts FROM last_used)`}
