package eventstore_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestAMigrationThatLocksAnExistingTableSetsItsTimeouts(t *testing.T) {
	const lastMigrationWithoutTimeouts = 7
	locksTable := regexp.MustCompile(`(ALTER TABLE|LOCK TABLE|CREATE (?:UNIQUE )?INDEX \w+\s+ON|CREATE TRIGGER [^;]+? ON) (keyledger\.\w+)`)
	files, err := filepath.Glob("migrations/*.sql")
	if err != nil {
		t.Fatal(err)
	}
	checked := 0
	for _, file := range files[lastMigrationWithoutTimeouts:] {
		content, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		sql := string(content)
		for _, match := range locksTable.FindAllStringSubmatch(sql, -1) {
			statement, table := match[1], match[2]
			if strings.Contains(sql, "CREATE TABLE "+table+" ") {
				continue
			}
			checked++
			before, _, _ := strings.Cut(sql, match[0])
			if !strings.Contains(before, "SET LOCAL lock_timeout = ") {
				t.Errorf("%s: running nodes would queue behind %q, which has no lock_timeout", file, match[0])
			}
			if strings.Contains(statement, "INDEX") && !strings.Contains(before, "SET LOCAL statement_timeout = 0") {
				t.Errorf("%s: the server's statement_timeout could stop %q", file, match[0])
			}
		}
	}
	if checked == 0 {
		t.Error("no statement was checked")
	}
}
