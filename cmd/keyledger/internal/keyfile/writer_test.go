package keyfile

import (
	"encoding/csv"
	"encoding/json"
	"flag"
	"log"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/keyledger/keyledger/api/client"
)

// TestMain gives the property test a fixed seed. To try other cases, pass -rapid.seed or set RAPID_SEED.
func TestMain(m *testing.M) {
	if os.Getenv("RAPID_SEED") == "" {
		if err := flag.Set("rapid.seed", "1"); err != nil {
			log.Fatal(err)
		}
	}
	os.Exit(m.Run())
}

func TestAnExportedTextThatLooksLikeASpreadsheetsQuotedNumberComesBack(t *testing.T) {
	t.Parallel()
	const text = `="0042"`
	var file strings.Builder
	w := NewWriter(&file)
	if w.Write(client.Key{Name: text, OwnerID: text, Status: client.StatusActive}) != nil || w.Flush() != nil {
		t.Fatal("the key was not written")
	}
	rows, err := readAll(strings.NewReader("hash,"+strings.Replace(file.String(), "\n", "\n"+hash+",", 1)), Options{})
	if err != nil || len(rows) != 1 || rows[0].Key.Name != text || rows[0].Key.OwnerID != text {
		t.Fatalf("%q gives %+v, %v", file.String(), rows, err)
	}
}

func TestAnExportRunsNoFormulaAndComesBackTheSame(t *testing.T) {
	t.Parallel()
	pieces := rapid.SliceOfN(rapid.SampledFrom([]string{"=", "+", "-", "@", "'", `"`, ",", ";", " ", "\t", "\n", "NULL", `\N`, "a", "鍵", "{", "|"}), 0, 6)
	text := rapid.Map(pieces, func(p []string) string { return strings.Join(p, "") })
	formula := regexp.MustCompile(`(^|[;\t\n])\s*[-=+@]`)
	rapid.Check(t, func(t *rapid.T) {
		meta, _ := json.Marshal(map[string]string{"note": text.Draw(t, "meta")})
		key := client.Key{
			Name: text.Draw(t, "name"), OwnerID: text.Draw(t, "owner"), Meta: meta, Status: client.StatusDisabled,
			Roles: []string{text.Draw(t, "role"), "b"}, Permissions: []string{"files:*"}, ExpiresAt: now,
			Credits:    &client.Credits{Remaining: 3, Refill: &client.Refill{Interval: "monthly", Amount: 5, Day: 2}},
			RateLimits: []client.RateLimit{{Name: text.Draw(t, "limit"), Limit: 1, WindowMS: 1000, AutoApply: true}},
		}
		var file strings.Builder
		w := NewWriter(&file)
		if w.Write(key) != nil || w.Flush() != nil {
			t.Fatal("the key was not written")
		}
		records, _ := csv.NewReader(strings.NewReader(file.String())).ReadAll()
		for _, cell := range records[1] {
			if formula.MatchString(cell) {
				t.Fatalf("a spreadsheet would run %q", cell)
			}
		}
		rows, err := readAll(strings.NewReader("hash,"+strings.Replace(file.String(), "\n", "\n"+hash+",", 1)), Options{})
		want := client.ImportRow{
			Hash: hash, Name: key.Name, OwnerID: key.OwnerID, Meta: meta, Roles: key.Roles, Permissions: key.Permissions,
			Credits: key.Credits, RateLimits: key.RateLimits, ExpiresAt: now, Enabled: new(false),
		}
		if err != nil || len(rows) != 1 || !reflect.DeepEqual(rows[0].Key, want) {
			t.Fatalf("%q gives %+v, %v\nwant %+v", file.String(), rows, err, want)
		}
	})
}

// A field that an export or an import left out would lift a restriction from every key that is moved.
func TestEveryFieldThatAKeyAndAnImportRowShareSurvivesAnExport(t *testing.T) {
	t.Parallel()
	values := []any{
		"text", true, now, []string{"item"}, json.RawMessage(`{"n":1}`), &client.Credits{Remaining: 3, LowAt: new(int64(0))},
		[]client.RateLimit{{Name: "limit", Limit: 1, WindowMS: 1000}},
	}
	for field := range reflect.TypeFor[client.ImportRow]().Fields() {
		var key client.Key
		exported := reflect.ValueOf(&key).Elem().FieldByName(field.Name)
		if slices.Contains([]string{"Hash", "HashScheme", "Enabled", "Prefix"}, field.Name) {
			// A key does not show its hash or its prefix, and has a status in place of Enabled.
			continue
		}
		if !exported.IsValid() {
			t.Fatalf("client.Key needs a field named %s, as client.ImportRow has", field.Name)
		}
		at := slices.IndexFunc(values, func(value any) bool { return reflect.TypeOf(value) == field.Type })
		if at < 0 {
			t.Fatalf("add a value of the type %s, for %s", field.Type, field.Name)
		}
		exported.Set(reflect.ValueOf(values[at]))
		key.Status = client.StatusActive

		var file strings.Builder
		w := NewWriter(&file)
		if w.Write(key) != nil || w.Flush() != nil {
			t.Fatal("the key was not written")
		}
		rows, err := readAll(strings.NewReader("hash,"+strings.Replace(file.String(), "\n", "\n"+hash+",", 1)), Options{})
		if err != nil || len(rows) != 1 {
			t.Fatalf("%s: got %+v, %v", field.Name, rows, err)
		}
		if got := reflect.ValueOf(rows[0].Key).FieldByName(field.Name).Interface(); !reflect.DeepEqual(got, values[at]) {
			t.Errorf("%s came back as %v, want %v", field.Name, got, values[at])
		}
	}
}
