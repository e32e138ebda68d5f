package keyfile

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/keyledger/keyledger/api/client"
)

// doubt is a file that is refused as it is, and that is read once the user has followed the message.
type doubt struct {
	file string
	// refusal is a part of the message, and flag is the flag that the message must name.
	refusal, flag string
	// given is what the user passed at first, and settled is what the user passes after the refusal.
	given, settled Options
	want           string
}

func TestADoubtStopsTheImportAndTheFlagThatItNamesSettlesIt(t *testing.T) {
	t.Parallel()
	berlin, _ := time.LoadLocation("Europe/Berlin")
	pacific, _ := time.LoadLocation("America/Los_Angeles")
	literal := func(title string) Options { return Options{Literal: []string{title}} }
	sha512 := strings.Repeat("ab", 64)

	for name, d := range map[string]doubt{
		"quotes that swallow rows between tabs": {
			file: "secret\tname\trevoked\nhunter2\t\"Old\t1\nb\t27\"\t0\n", refusal: "line 2: a quote opens here and closes on line 3",
			flag: "--format copy", settled: Options{Format: FormatCopy}, want: `"name":"\"Old","revoked_at"`,
		},
		"quotes that swallow rows between commas": {
			file: "secret,name,revoked\nhunter2,\"Old,1\nb,27\",0\n", refusal: "line 2: a quote opens here",
			flag: "--format tsv", settled: Options{Format: FormatTSV}, want: `"name":"\"Old","revoked_at"`,
		},
		"quotes that swallow a cell between tabs": {
			file: "name\towner_id\tsecret\n\"a\tb\"\thunter2\n", refusal: "line 2: the header has 3 cells and this row has 2",
			flag: "--format copy", settled: Options{Format: FormatCopy}, want: `"owner_id":"b\""`,
		},
		"a quoted name between tabs": {
			file: "secret\tname\nhunter2\t\"Old\"\n", refusal: "line 2: name starts with a quote",
			flag: "--format spreadsheet", settled: Options{Format: FormatSpreadsheet}, want: `"name":"Old"`,
		},
		"a backslash that is an escape": {
			file: "secret\towner_id\nhunter2\tCORP\\\\tamsin\n", refusal: "line 2: owner_id has a backslash",
			flag: "--format copy", settled: Options{Format: FormatCopy}, want: `"owner_id":"CORP\\tamsin"`,
		},
		"a backslash that is text": {
			file: "secret\towner_id\nhunter2\tCORP\\tamsin\n", refusal: "line 2: owner_id has a backslash",
			flag: "--format tsv", settled: Options{Format: FormatTSV}, want: `"owner_id":"CORP\\tamsin"`,
		},
		"a backslash in a table of secrets": {
			file: "secret\nhunter2\\\\\n", refusal: "line 2: secret has a backslash",
			flag: "--format copy", settled: Options{Format: FormatCopy}, want: client.HashSecret(`hunter2\`),
		},
		"a stray quote": {
			file: "secret,name\nhunter2,\"a \"b\" c\"\n", refusal: "line 2: name is in a row with a stray quote",
			flag: "--format spreadsheet", settled: Options{Format: FormatSpreadsheet}, want: `"name":"a \"b\" c"`,
		},
		"spaces around an owner": {
			file: "secret,owner_id\nhunter2,ann \n", refusal: "line 2: owner_id has spaces around it",
			flag: "--format csv", settled: Options{Format: FormatCSV}, want: `"owner_id":"ann "`,
		},
		"an apostrophe before a formula": {
			file: "secret,name\nhunter2,'=1\n", refusal: "line 2: name has an apostrophe",
			flag: "--format csv", settled: Options{Format: FormatCSV}, want: `"name":"'=1"`,
		},
		"a CRLF in a name": {
			file: "secret,name\nhunter2,\"a\r\nb\"\n", refusal: "line 2: name has a carriage return",
			flag: "--format csv", settled: Options{Format: FormatCSV}, want: `"name":"a\r\nb"`,
		},
		"an owner that is no value": {
			file: "secret,owner_id,name\nhunter2,None,x\n", refusal: "line 2: owner_id is None",
			flag: "--null None", settled: Options{Nulls: []string{"None"}}, want: `","name":"x"}`,
		},
		"an owner called null": {
			file: "secret,owner_id\nhunter2,null\n", refusal: "line 2: owner_id is null",
			flag: "--literal owner_id", settled: literal("owner_id"), want: `"owner_id":"null"`,
		},
		"NULL in a file from Postgres": {
			file: "secret,name,revoked\nhunter2,NULL,f\n", refusal: "line 2: name is NULL",
			flag: "--format csv --literal name", settled: Options{Format: FormatCSV, Literal: []string{"name"}}, want: `"name":"NULL"`,
		},
		"a dash for credits": {
			file: "secret,credits,name\nhunter2,-,x\n", refusal: "may mean no credits or no limit",
			flag: "--null -", settled: Options{Nulls: []string{"-"}}, want: `"name":"x"}`,
		},
		"an owner from a data frame": {
			file: "secret,owner_id\nhunter2,12.0\n", refusal: "line 2: owner_id looks like a whole number",
			flag: "--literal owner_id", settled: literal("owner_id"), want: `"owner_id":"12.0"`,
		},
		"an owner with an exponent in JSON": {
			file: `{"secret":"hunter2","owner_id":1.2345678901234568e17}`, refusal: "line 1: owner_id is a number that a spreadsheet has rounded",
			flag: "--literal owner_id", settled: literal("owner_id"), want: `"owner_id":"1.2345678901234568e17"`,
		},
		"owners cut to 15 digits": {
			file: "secret,owner_id\nhunter2,123456789012345000\n", refusal: "line 2: every long number in owner_id",
			flag: "--literal owner_id", settled: literal("owner_id"), want: `"owner_id":"123456789012345000"`,
		},
		"a last_four without its zeros": {
			file: "secret,last_four\nhunter2,42\n", refusal: "lost its leading zeros",
			flag: "--literal last_four", settled: literal("last_four"), want: `"last_four":"42"`,
		},
		"rounded credits": {
			file: "secret,credits\nhunter2,1.23E+06\n", refusal: "may have been rounded",
			flag: "--literal credits", settled: literal("credits"), want: `"remaining":1230000`,
		},
		"a total under the table": {
			file: "secret,credits\nhunter2,5\nTotal,5\n", refusal: "line 3: secret looks like a remark or a total",
			flag: "--literal secret", settled: literal("secret"), want: client.HashSecret("Total"),
		},
		"a zero-width space in a secret": {
			file: "secret\nhunter2\u200b\n", refusal: "line 2: secret has an invisible character",
			flag: "--literal secret", settled: literal("secret"), want: client.HashSecret("hunter2\u200b"),
		},
		"a --format against the header's quotes": {
			file: "\"secret\"\n\"hunter2\"\n", given: Options{Format: FormatCopy}, refusal: "line 1: the header has quotes",
			flag: "--format csv", settled: Options{Format: FormatCSV}, want: client.HashSecret("hunter2"),
		},
		"a list that is cut short": {
			file: "secret,permissions\nhunter2,[read\n", refusal: "must be a list",
			flag: "--literal permissions", settled: literal("permissions"), want: `"permissions":["[read"]`,
		},
		"enabled left out before it first appears": {
			file: "{\"secret\":\"hunter2\"}\n{\"secret\":\"b\",\"isActive\":true}\n", refusal: "line 1: isActive is left out",
			flag: "--empty-enabled false", settled: Options{EmptyEnabled: new(false)}, want: `"enabled":false`,
		},
		"enabled left out long before it first appears": {
			file:    strings.Repeat("{\"secret\":\"hunter2\"}\n", maxSampleRecords+1) + `{"secret":"b","enabled":true}`,
			refusal: "line 1: enabled is left out", flag: "--empty-enabled false", settled: Options{EmptyEnabled: new(false)}, want: `"enabled":false`,
		},
		"secrets that look like hashes in hex": {
			file: "secret\n" + hash + "\n", refusal: "line 2: secret is read as secrets",
			flag: "--plain-secrets", settled: Options{PlainSecrets: true}, want: client.HashSecret(hash),
		},
		"secrets that look like hashes in base64": {
			file: `{"key":"hETDl0bByDkMoDBKvtEVkGc_oeo36972rJKP5Qs8El4"}`, given: Options{Map: map[string]string{"key": "secret"}},
			refusal: "look like hashes", flag: "--map key=hash", settled: Options{Map: map[string]string{"key": "hash"}}, want: `{"hash":"8444c397`,
		},
		"a SHA-512": {
			file: "hash\nsha512$$" + sha512 + "\n", given: Options{HashScheme: "sha256"}, refusal: "line 2: hash is a SHA-512",
			flag: "--hash-scheme sha512", settled: Options{HashScheme: "sha512"}, want: sha512 + `","hash_scheme":"sha512"`,
		},
		"a --map that matches no column": {
			file: "secret\nhunter2\n", given: Options{Map: map[string]string{"gone": "revoked"}}, refusal: `line 1: --map names the column "gone"`,
			flag: "--skip gone", settled: Options{Map: map[string]string{"gone": "revoked"}, Skip: []string{"gone"}}, want: `{"hash"`,
		},
		"a --map that matches no member": {
			file: `{"secret":"hunter2"}`, given: Options{Map: map[string]string{"gone": "revoked"}}, refusal: `--map names the column "gone"`,
			flag: "--skip gone", settled: Options{Map: map[string]string{"gone": "revoked"}, Skip: []string{"gone"}}, want: `{"hash"`,
		},
		"a --timezone against the cell's zone": {
			file: "secret,expires_at\nhunter2,2027-01-04 09:00:00 PST\n", given: Options{Zone: berlin}, refusal: "names a zone other than --timezone",
			flag: "--zone-name PST=", settled: Options{Zone: berlin, ZonesByName: map[string]*time.Location{"PST": pacific}}, want: "2027-01-04T17:00:00Z",
		},
		"a date with dots, and nothing that shows the order": {
			file: "secret,expires_at\nhunter2,03.04.2027\n", refusal: "line 2: expires_at may have the day or the month first",
			flag: "--date-order dmy", settled: Options{DateOrder: "dmy"}, want: "2027-04-03T",
		},
		"a date with dots among dates that have the month first": {
			file: "secret;expires_at\nhunter2;03.04.2027\nb;03.25.2027\n", refusal: "line 2: expires_at may have the day or the month first",
			flag: "--date-order mdy", settled: Options{DateOrder: "mdy"}, want: "2027-03-04T",
		},
		"a date with dots long before one that has the month first": {
			file:    "secret;expires_at\n" + strings.Repeat("hunter2;03.04.2027\n", maxSampleRecords) + "b;03.25.2027 10:00Z\n",
			refusal: "line 2: a date may have", flag: "--date-order mdy", settled: Options{DateOrder: "mdy"}, want: "2027-03-04T",
		},
		"a two-digit year that needs both flags": {
			file:    "secret,expires\nhunter2,12/31/99\n",
			refusal: "line 2: expires has a two-digit year", flag: "--date-order mdy, and --century 1900 or --century 2000",
			settled: Options{DateOrder: "mdy", Century: "2000"}, want: "2099-12-31T",
		},
		"a two-digit year that needs only the order": {
			file:    "secret,expires\nhunter2,12/31/30\n",
			refusal: "line 2: expires has a two-digit year", flag: "--date-order mdy", settled: Options{DateOrder: "mdy"}, want: "2030-12-31T",
		},
		"a year in either century": {
			file: "secret,expires_at\nhunter2,12/31/99\n", given: Options{DateOrder: "mdy"}, refusal: "line 2: expires_at has a two-digit year",
			flag: "--century 1900", settled: Options{DateOrder: "mdy", Century: "1900"}, want: "1999-12-31T",
		},
		"an empty status": {
			file: "secret,status\nhunter2,\n", given: Options{EmptyEnabled: new(true)}, refusal: "line 2: status has no value",
			flag: "--empty-status", settled: Options{EmptyStatus: "revoked"}, want: `"revoked_at"`,
		},
		"n/a as a status": {
			file: "secret,name,state\nhunter2,x,n/a\n", refusal: "line 2: state has no value",
			flag: "--empty-status active", settled: Options{EmptyStatus: "active"}, want: `"name":"x"}`,
		},
		"status left out long before it first appears": {
			file:    strings.Repeat("{\"secret\":\"hunter2\"}\n", maxSampleRecords+1) + `{"secret":"b","status":"active"}`,
			refusal: "line 1: status is left out", flag: "--empty-status", settled: Options{EmptyStatus: "disabled"}, want: `"enabled":false`,
		},
		"a --map that turns active into revoked": {
			file: "secret,is_active\nhunter2,false\n", given: Options{Map: map[string]string{"is_active": "revoked"}},
			refusal: "line 1: --map reads the column", flag: "--map is_active=enabled",
			settled: Options{Map: map[string]string{"is_active": "enabled"}}, want: `"enabled":false`,
		},
		"a --map that turns archived into enabled": {
			file: "secret,isArchived\nhunter2,true\n", given: Options{Map: map[string]string{"isArchived": "enabled"}},
			refusal: "The title says the opposite", flag: "--map isArchived=revoked",
			settled: Options{Map: map[string]string{"isArchived": "revoked"}}, want: `"revoked_at"`,
		},
		"LiteLLM's two names": {
			file: "secret,key_name,key_alias\nhunter2,sk-...ter2,CI\n", given: Options{Map: map[string]string{"key_alias": "name"}},
			refusal: "both give name", flag: "--skip key_name",
			settled: Options{Map: map[string]string{"key_alias": "name"}, Skip: []string{"key_name"}}, want: `"name":"CI"`,
		},
		"a last use that is no time": {
			file: "secret,last_used_at\nhunter2,yesterday\n", refusal: "must be a time",
			flag: "--skip last_used_at", settled: Options{Skip: []string{"last_used_at"}}, want: `{"hash"`,
		},
	} {
		t.Run(name, func(t *testing.T) {
			refused := describeRows(d.file, d.given)
			if !strings.Contains(refused, d.refusal) || !strings.Contains(refused, d.flag) || strings.Contains(refused, "hunter2") {
				t.Errorf("at first, got %.500s\nwant %q and %q, and no secret", refused, d.refusal, d.flag)
			}
			read := describeRows(d.file, d.settled)
			if !strings.Contains(read, d.want) || strings.Contains(read, "line ") {
				t.Errorf("with the flag, got %.500s\nwant %s", read, d.want)
			}
		})
	}
}

func TestAFileThatShowsItsConventionsNeedsNoFlag(t *testing.T) {
	t.Parallel()
	berlin, _ := time.LoadLocation("Europe/Berlin")
	for _, c := range []struct {
		file, want string
		o          Options
	}{
		{file: "secret,owner_id,name,expires_at\na,None,x,None\n", want: `","name":"x"}`},
		{file: "secret,owner_id,name\na,NULL,x\n", want: `","name":"x"}`},
		{file: "secret\towner_id\tname\na\t\\N\tx\n", want: `","name":"x"}`},
		{file: "secret,expires_at\na,03.04.2027\nb,25.03.2027\n", want: "2027-04-03T"},
		{file: "secret,status,enabled,name\na,,true,x\n", want: `"name":"x"}`},
		{file: "secret, name\na, x\n", want: `"name":"x"`},
		{file: "secret\towner_id\na\tCORP\\Users\n", want: `"owner_id":"CORP\\Users"`},
		{file: "secret\tmeta\na\t{\"a\":\"1\\n2\"}\n", want: `"meta":{"a":"1\n2"}`},
		{file: "secret,name\r\na,\"1\r\n2\"\r\n", want: `"name":"1\n2"`},
		{file: "secret,owner_id\na,192.168.100.200\n", want: `"owner_id":"192.168.100.200"`},
		{file: "secret,owner_id\na,123456789012345000\nb,123456789012345678\n", want: `"owner_id":"123456789012345000"`},
		{file: "secret\n" + hash + "\nsk_other\n", want: client.HashSecret(hash)},
		{file: "{\"secret\":\"a\",\"owner_id\":\"null\"}\n{\"secret\":\"b\",\"enabled\":false}", want: `"owner_id":"null"}`},
		{file: "secret,scopes\na,\"[:api, :read_user]\"\n", want: `"permissions":["api","read_user"]`},
		{file: "secret,scopes\na,\"---\n- '*'\n- \"\":a\"\"\n- b:c\n\"\n", want: `"permissions":["*",":a","b:c"]`},
		{file: "secret,scopes\na,\"{'a', 'b'}\"\n", want: `"permissions":["a","b"]`},
		{file: "secret,expires_at\na,1772615700000.0\n", want: "2026-03-04T09:15:00Z"},
		{file: "secret,expires_at\na,2026-10-25 02:30:00\n", want: "2026-10-25T00:30:00Z", o: Options{Zone: berlin}},
		{file: "secret,expires_at\na,2026-10-25 02:30:00 CET\n", want: "2026-10-25T01:30:00Z", o: Options{Zone: berlin}},
		{file: "\ufeffsecret,name\na,Zoë\n", want: `"name":"Zoë"`, o: Options{Encoding: "windows-1251"}},
		{file: "hash,hash_scheme\n" + hash + ",sanctum\n", want: `"hash_scheme":"sanctum"`, o: Options{HashScheme: "sha512"}},
		{file: `{"secret":"a","name":"x","credits":{"remaining":null}}`, want: `"name":"x"}`},
		{file: `{"secret":"a","credits":{"remaining":1,"refill":{"interval":"daily","amount":2,"refillDay":3}}}`, want: `"amount":2}`},
	} {
		if got := describeRows(c.file, c.o); !strings.Contains(got, c.want) || strings.Contains(got, "line ") {
			t.Errorf("%q gives %s, want %s", c.file, got, c.want)
		}
	}
}

func TestWhatNoFlagCanSettleIsRefused(t *testing.T) {
	t.Parallel()
	for file, want := range map[string]string{
		"secret,name\na,x\nname,secret\ny,b\n":                                     "line 3: a second header",
		"secret,scopes\na,\"{read,NULL}\"\n":                                       "has a null among its items",
		"secret,scopes\na,\"---\nread: true\n\"\n":                                 "must be a list",
		"secret,expires_at\na,45809.5\n":                                           "a spreadsheet's number for a day",
		`{"secret":"a","identity":{"externalId":"u","ratelimits":[{"name":"r"}]}}`: "a limit that Keyledger does not allow",
		"secret,hash_scheme\na,md5\n":                                              "hash_scheme must be",
		`{"secret":"a","":"revoked"}`:                                              "its column has no name",
		`{"secret":"a","identity":{},"owner_id":""}`:                               "both give owner_id",
	} {
		if got := describeRows(file, Options{}); !strings.Contains(got, want) {
			t.Errorf("%q gives %s, want %s", file, got, want)
		}
	}
}

func TestTheAdviceForAWrongNumberOfCellsFitsTheFormat(t *testing.T) {
	t.Parallel()
	const tabs, commas = "secret\tname\nhunter2\ta\tb\n", "secret,name\nhunter2,a,b\n"
	for _, c := range []struct {
		format       Format
		file, advice string
	}{
		{FormatCSV, commas, `put quotes around a cell that has ',' in it`},
		{FormatCopy, tabs, `write a tab within a cell as \t`},
		{FormatCopy, commas, `put a backslash before each ',' within a cell`},
		{FormatTSV, tabs, `remove each '\t' within a cell, because --format tsv has no quotes or escapes`},
	} {
		if got := describeRows(c.file, Options{Format: c.format}); !strings.Contains(got, c.advice) {
			t.Errorf("--format %s gives %q, want the advice %q", c.format, got, c.advice)
		}
	}
}

func TestTheKeysOfAPageAreNumberedByTheirOwnLines(t *testing.T) {
	t.Parallel()
	file := `{"meta": {"data": []}, "data": [` + "\n" + ` {"plaintext": "a"},` + "\n\n" + ` {"name": "no secret"}, 7]}` + "\n" +
		`{"data": []}` + "\n" + `{"data": [{"plaintext": "b"}], "next": null}`
	rows, err := readAll(strings.NewReader(file), Options{})
	got := ""
	for _, row := range rows {
		got += fmt.Sprintf("%d %t, ", row.Line, row.Err == nil)
	}
	if want := "2 true, 4 false, 4 false, 6 true, "; got != want || err != nil {
		t.Errorf("got %s%v, want %s", got, err, want)
	}
}

func TestKeysThatShareALineAreNamedByTheirNumberAndKeyID(t *testing.T) {
	t.Parallel()
	for file, want := range map[string]string{
		`{"data":[{"keyId":"key_a"},{"keyId":"key_b"},{"keyId":"sk_secret"}]}` + "\n" + `{"data":[{"keyId":"key_c"}]}`: "line 1, item 1, keyId key_a; line 1, item 2, keyId key_b; line 1, item 3; line 2, keyId key_c; ",
		`[{"name":"a"}, {"name":"b"}]`: "line 1, item 1; line 1, item 2; ",
	} {
		rows, err := readAll(strings.NewReader(file), Options{})
		got := ""
		for _, row := range rows {
			got += row.Where() + "; "
		}
		if got != want || err != nil {
			t.Errorf("got %s%v, want %s", got, err, want)
		}
	}

	got := describeRows(`{"data":[{"keyId":"key_a"},{"keyId":"key_b","plan":1}]}`, Options{})
	if !strings.HasPrefix(got, "line 1, item 2, keyId key_b: unknown column") {
		t.Errorf("an unknown member gives %s", got)
	}
}

func TestASecretThatLooksLikeWordsOrANumberIsNotShown(t *testing.T) {
	t.Parallel()
	for _, secret := range []string{"opensesame", "sk-live-horse-battery", "48151623426"} {
		for _, title := range []string{"status", "enabled", "revoked", "expires_at", "all_keyspaces", "rate_limits", "identity", "meta", "hash_scheme"} {
			got := describeRows("secret,"+title+"\na,"+secret, Options{})
			if !strings.HasPrefix(got, "line 2: ") || strings.Contains(got, secret) {
				t.Errorf("%s gives %s", title, got)
			}
		}
	}
}

func TestASecretInTheWrongPlaceIsNotShown(t *testing.T) {
	t.Parallel()
	const secret = "sk_7Kq2mZx9TfLw"
	for _, file := range []string{
		"secret,status\nactive," + secret, "secret,created_at\na," + secret, "secret,credits\na," + secret, "secret,roles\na,[" + secret,
		secret + ",active,role\n", secret + ",secret\n", `{"` + secret + `": {"name": "x"}}`,
	} {
		if got := describeRows(file, Options{}); !strings.HasPrefix(got, "line ") || strings.Contains(got, "7Kq2") {
			t.Errorf("%q gives %s", file, got)
		}
	}
}
