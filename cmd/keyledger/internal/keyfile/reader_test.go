package keyfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/keyledger/keyledger/api/client"
)

var (
	now  = time.Date(2026, 6, 1, 12, 0, 0, 0, time.UTC)
	hash = client.HashSecret("old_1")
)

func readAll(file io.Reader, o Options) (rows []Row, _ error) {
	o.Now, o.Note = now, func(string) {}
	for row, err := range Read(file, o) {
		if err != nil {
			return rows, err
		}
		rows = append(rows, row)
	}
	return rows, nil
}

// describeRows reads a file, and returns a line of JSON for each key and a line for each error.
func describeRows(file string, o Options) string {
	rows, err := readAll(strings.NewReader(file), o)
	var text strings.Builder
	for _, row := range rows {
		if key, _ := json.Marshal(row.Key); row.Err == nil {
			fmt.Fprintf(&text, "%s\n", key)
		} else {
			fmt.Fprintf(&text, "line %d: %v\n", row.Line, row.Err)
		}
	}
	if err != nil {
		text.WriteString(err.Error())
	}
	return text.String()
}

func sample(t testing.TB, name string) string {
	text, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func encodeAs(e encoding.Encoding, text string) string {
	saved, _ := e.NewEncoder().String(text)
	return saved
}

func TestAFileGivesTheSameKeysHoweverItWasSaved(t *testing.T) {
	t.Parallel()
	clean, lines := sample(t, "keys.csv"), sample(t, "keys.jsonl")
	want := describeRows(clean, Options{})
	if strings.Count(want, `{"hash"`) != 3 || !strings.Contains(want, `"name":"Café Zürich"`) || !strings.Contains(want, `"revoked_at":"2025-02-14T08:00:00Z"`) {
		t.Fatalf("the clean file gives:\n%s", want)
	}
	title, rows, _ := strings.Cut(clean, "\n")
	between := func(delimiter string) string {
		return strings.NewReplacer("read,files", "read,files", "Billing,", "Billing,", ",", delimiter).Replace(clean)
	}
	for name, file := range map[string]string{
		"byte-order mark":     "\ufeff" + clean,
		"UTF-16":              encodeAs(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), between("\t")),
		"UTF-16 with no mark": encodeAs(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
		"Windows-1252":        encodeAs(charmap.Windows1252, clean),
		"CRLF":                strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                  strings.ReplaceAll(clean, "\n", "\r"),
		"semicolons":          "sep=;\n" + between(";"),
		"padding":             between(" , "),
		"headers in any case": strings.ToUpper(strings.ReplaceAll(title, "_", " ")) + "\n" + rows,
		"title, blank rows":   "API keys, March\n\n" + strings.ReplaceAll(clean, "\n", "\n\n,,,\n"),
		"psql":                strings.NewReplacer(hash, `\x`+hash, "true", "t", "false", "f", "T09:15:00Z", " 14:45:00+05:30", "T08:00:00Z", " 08:00:00+00", `"files:read,files:write"`, `"{files:read,files:write}"`).Replace(clean),
		"psql's own table":    strings.Replace(between(" | "), "\n", "\n----+----\n", 1) + "(3 rows)\n",
		"JSON Lines":          lines,
		"a JSON array":        "[\n" + strings.ReplaceAll(strings.ReplaceAll(strings.TrimSpace(lines), "\n", ",\n"), `, "status"`, ",\n  \"status\"") + "\n]",
		"JSON with a comment": "# keys\n" + lines,
	} {
		if got := describeRows(file, Options{}); got != want {
			t.Errorf("%s gives:\n%s\nwant:\n%s", name, got, want)
		}
	}
}

func TestACellIsReadAsMeantOrRefusedWithTheCause(t *testing.T) {
	t.Parallel()
	berlin, _ := time.LoadLocation("Europe/Berlin")
	const revoked, disabled = `"revoked_at":"2026-06-01T11:59:00Z"`, `"enabled":false`
	live := fmt.Sprintf(`{"hash":%q}`, hash)
	for _, c := range []struct {
		titles, cells, want string
		o                   Options
	}{
		{titles: "status", cells: "Revoked", want: revoked},
		{titles: "revoked", cells: "t", want: revoked},
		{titles: "is_deleted", cells: "1", want: revoked},
		{titles: "status,revoked", cells: "revoked,false", want: revoked},
		{titles: "status,revoked_at", cells: "active,2025-01-01 10:00:00+01", want: `"revoked_at":"2025-01-01T09:00:00Z"`},
		{titles: "revoked", cells: "2025-01-01T09:00:00Z", want: `"revoked_at":"2025-01-01T09:00:00Z"`},
		{titles: "isActive,status", cells: "no,active", want: disabled},
		{titles: "disabled,enabled", cells: "TRUE,TRUE", want: disabled},
		{titles: "disabled_at", cells: "2025-01-01", want: disabled},
		{titles: "status", cells: "expired", want: `"expires_at":"2026-06-01T11:59:00Z"`},
		{titles: "revoked_at,revoked,expires_at,name", cells: `0001-01-01T00:00:00Z,,infinity,\N`, want: live},
		{titles: "status", cells: "pending", want: `line 2: status must be active`},
		{titles: "enabled", cells: "", want: "line 2: enabled is empty"},
		{titles: "name,revoked", cells: "cut short", want: "line 2: the header has 3 cells and this row has 2"},
		{titles: "expires_at", cells: "03/04/2026", want: `line 2: expires_at may have the day or the month first`},
		{titles: "expires_at", cells: "03/04/2026", want: "2026-04-03T00:00:00Z", o: Options{DateOrder: "dmy"}},
		{titles: "expires_at", cells: "3/4/26 9:15 PM", want: "2026-03-04T20:15:00Z", o: Options{DateOrder: "mdy", Zone: berlin}},
		{titles: "expires_at", cells: "2026-03-04 09:15:00", want: "has no time zone: say which with --timezone"},
		{titles: "expires_at", cells: "2026-03-04 09:15:00 IST", want: "names its zone by letters"},
		{titles: "expires_at", cells: "2026-03-04 09:15:00.5 +0100 CET", want: "2026-03-04T08:15:00.5Z"},
		{titles: "expires_at", cells: "1772615700000", want: "2026-03-04T09:15:00Z"},
		{titles: "expires_at", cells: "1772615700.25", want: "2026-03-04T09:15:00.25Z"},
		{titles: "expires_at", cells: "9999999999", want: "2286-11-20T17:46:39Z"},
		{titles: "expires_at", cells: "253402300799", want: "9999-12-31T23:59:59Z"},
		{titles: "expires_at", cells: "9999999999999", want: "2286-11-20T17:46:39.999Z"},
		{titles: "expires_at", cells: "2026-02-30", want: "must be a time"},
		{titles: "credits", cells: `"12,500"`, want: `"remaining":12500`},
		{titles: "credits", cells: "1e+05", want: `"remaining":100000`},
		{titles: "credits", cells: "1.000", want: "must be a whole number"},
		{titles: "owner_id", cells: "1.23457E+17", want: "a spreadsheet has rounded"},
		{titles: "roles", cells: `"{""Read only"",admin}"`, want: `"roles":["Read only","admin"]`},
		{titles: "name", cells: `5" disk`, want: `"name":"5\" disk"`},
		{titles: "name", cells: "\"open\n" + hash + ",next", want: "line 2: a quote is not closed"},
		{titles: "secret", cells: "old_1", want: live},
		{titles: "secret", cells: "old_2", want: "hash is not the SHA-256 of its secret"},
		{titles: "meta", cells: "{plan}", want: "line 2: meta must be a JSON object"},
		{titles: "plan,tier", cells: "pro,1", want: `line 1: unknown column "plan", "tier"`},
		{titles: "plan,tier,meta", cells: `pro,1,"{""a"":1}"`, want: `"meta":{"a":1,"plan":"pro"}`, o: Options{Map: map[string]string{"plan": "meta.plan"}, Skip: []string{"Tier"}}},
		{titles: "", cells: "revoked", want: "line 2: cell 2 has a value, and its column has no name"},
		{titles: "name,Name", cells: "a,b", want: "both give name"},
	} {
		if got := describeRows("hash,"+c.titles+"\n"+hash+","+c.cells+"\n", c.o); !strings.Contains(got, c.want) {
			t.Errorf("%s = %s gives %s, want %s", c.titles, c.cells, got, c.want)
		}
	}
}

func TestABadLineIsNamedAndCostsNoOther(t *testing.T) {
	t.Parallel()
	for file, want := range map[string]string{
		"secret,name\n\na,\"two\nlines\"\n\n,nameless\nb,x\n":                  "3 good, 6 bad, 7 good, ",
		"{\"secret\":\"a\"}\n\n{\"secret\":\"b\",\n{\"secret\":\"c\"}\nnull\n": "1 good, 3 bad, 4 good, 5 bad, ",
	} {
		rows, err := readAll(strings.NewReader(file), Options{})
		got := ""
		for _, row := range rows {
			got += fmt.Sprintf("%d %s, ", row.Line, map[bool]string{true: "good", false: "bad"}[row.Err == nil])
		}
		if got != want || err != nil {
			t.Errorf("%q gives %s%v, want %s", file, got, err, want)
		}
	}
}

func TestNoComplaintShowsASecret(t *testing.T) {
	t.Parallel()
	for _, file := range []string{"hunter2,alice\n", "hash\nhunter2\n", "secret\nhunter2***\n", "secret,name\nhunter2\n", `{"secret": "hunter2" "name": 1}`} {
		if got := describeRows(file, Options{}); !strings.HasPrefix(got, "line ") || strings.Contains(got, "hunter2") {
			t.Errorf("%q gives %s", file, got)
		}
	}
}

func TestAFailedReadGivesNoHalfRow(t *testing.T) {
	t.Parallel()
	broken := errors.New("the disk failed")
	file := "secret,revoked\n" + strings.Repeat("a,true\n", bufferSize/4) + "b,"
	rows, err := readAll(io.MultiReader(strings.NewReader(file), iotest.ErrReader(broken)), Options{})
	if !errors.Is(err, broken) || !rows[len(rows)-1].IsRevoked() {
		t.Errorf("got %v after %+v", err, rows[len(rows)-1])
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sample(f, "keys.csv"))
	f.Add(sample(f, "keys.jsonl"))
	f.Add("Title\r\nsecret;expires;roles;meta.a\r\na;3.4.2026 9:15 +01;{a,'b'};\"x\"\"\" \r\n")
	f.Add("\xff\xfes\x00e\x00c\x00r\x00e\x00t\x00\n\x00a\x00")
	f.Fuzz(func(t *testing.T, file string) {
		rows, _ := readAll(strings.NewReader(file), Options{})
		line := 1
		for _, row := range rows {
			if row.Line < line || row.Line > len(file) {
				t.Fatalf("line %d comes after line %d", row.Line, line)
			}
			// One row that cannot be sent would fail its whole batch.
			if _, err := json.Marshal(row.Key); row.Err == nil && (err != nil || len(row.Key.Hash) != len(hash)) {
				t.Fatalf("line %d gives %+v: %v", row.Line, row.Key, err)
			}
			line = row.Line
		}
	})
}
