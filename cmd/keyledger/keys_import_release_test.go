package main

import (
	"cmp"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

// runImport runs keys import of a binary as an organization, and returns all of its output.
func runImport(t *testing.T, binary string, org *apitest.Client, args ...string) (string, error) {
	cmd := exec.CommandContext(t.Context(), binary, append([]string{"keys", "import"}, args...)...)
	cmd.Env = []string{"KEYLEDGER_URL=" + org.URL, "KEYLEDGER_ROOT_KEY=" + org.RootKey}
	output, err := cmd.CombinedOutput()
	return string(output), err
}

// releasedFile is a file that the release imported correctly. It has one key.
type releasedFile struct {
	text string
	// secret is the key's secret, if that is not "s1".
	secret string
	flags  string
	// newFlags is set if the release had to guess. This release must stop, and name these flags.
	newFlags string
}

func releasedFiles() map[string]releasedFile {
	hash := apitest.Hash("s1")
	base64Hash := base64.StdEncoding.EncodeToString(succeeded(hex.DecodeString(hash)))
	return map[string]releasedFile{
		"psql --csv": {text: "id,key_hash,name,owner,scopes,is_active,metadata,created_at,expires_at\n" +
			`1,\x` + hash + `,"a, ""b""",0042,"{a,b:*}",t,"{""n"": 1.0}",2025-01-02 10:00:00.123456+00,infinity` + "\n"},
		"psql's table": {text: " secret | name  | owner \n--------+-------+-------\n s1     | First | \n(1 row)\n"},
		"COPY as text": {text: "hash\tname\towner_id\trevoked_at\n\\\\x" + hash + "\t5\" disk\t\\N\t2025-01-02 10:00:00+00\n"},
		"MySQL":        {text: "hash,name,owner_id,disabled,expires\n" + base64Hash + ",\\N,NULL,1,\"2099-01-02 10:00:00\"\n", flags: "--timezone Europe/Berlin"},
		"Excel in German": {
			text: "\ufeffSchlüssel\r\n\r\nSecret;Name;Credits;Expires\r\ns1;\"a\r\nb\";1.000.000;03.04.2099\r\n;;;\r\n",
		},
		"quoted tabs":   {text: "secret\tname\tmeta\ns1\t\"a \"\"b\"\"\"\t\"{\"\"a\"\":\"\"\\\\\"\"}\"\n"},
		"Windows-1252":  {text: "secret, name, credits\rs1, Caf\xe9, \"12,500\"\r"},
		"a Python list": {text: "secret,scopes,credits,expires_at\ns1,\"['a', 'b']\",1e+05,None\n"},
		"a zone's name": {text: "secret,expires_at\ns1,2099-01-02 10:00:00 CET\n", flags: "--timezone Europe/Berlin"},
		"an export": {text: "secret,id,name,status,last_four,all_keyspaces,owner_id,revoke_at,last_used_at\n" +
			"s1,x,'=1+1,disabled,wxyz,true,null,,\n"},
		"a JSON array": {text: `[{"key": " s1 ", "owner_id": 12, "plan": 3, "credits": {"refill": {"interval": "daily", "amount": 5}},` + "\n" +
			` "rate_limits": [{"name": "r", "limit": 1, "window_ms": 1000, "autoApply": true}]}]`, flags: "--map key=secret,plan=meta.plan --skip absent"},

		"a secret in hex":       {text: "secret\n" + hash + "\n", secret: hash, newFlags: "--plain-secrets"},
		"a secret with a space": {text: "secret\ns 1\n", secret: "s 1", newFlags: "--literal secret"},
		"a quoted name in tabs": {text: "secret\tname\ns1\t\"a, b\"\n", newFlags: "--format spreadsheet"},
		"a backslash in tabs":   {text: "secret\towner\ns1\tCORP\\tamsin\n", newFlags: "--format tsv"},
		"a row in a name":       {text: "secret,name\ns1,\"a\nb,c\"\n", newFlags: "--format csv"},
		"a trailing space":      {text: "secret,name\ns1,First \n", newFlags: "--format spreadsheet"},
		"an escaped formula":    {text: "secret,name\ns1,'=1+1\n", newFlags: "--format spreadsheet"},
		"NULL from Postgres":    {text: "secret,owner,enabled\ns1,NULL,t\n", newFlags: "--null NULL"},
		"an owner called NA":    {text: "secret,owner\ns1,NA\n", newFlags: "--literal owner"},
		"an owner 1.0":          {text: "secret,owner\ns1,1.0\n", newFlags: "--literal owner"},
		"none for credits":      {text: "secret,credits\ns1,none\n", newFlags: "--null none"},
		"credits as 2.5e+03":    {text: "secret,credits\ns1,2.5e+03\n", newFlags: "--literal credits"},
		"a Python set":          {text: "secret,scopes\ns1,{'a'}\n", newFlags: "--format spreadsheet"},
		"enabled left out":      {text: `{"secret":"s1"}` + "\n" + `{"secret":"s1","enabled":true}`, newFlags: "--empty-enabled true"},
		"a needless --map":      {text: "secret\ns1\n", flags: "--map user=owner_id", newFlags: "--skip user"},
		"an empty status":       {text: "secret,status\ns1,\n", newFlags: "--empty-status active"},
		"a date with dots":      {text: "secret,expires\ns1,03.04.2099\n", newFlags: "--date-order dmy"},
		"the year 99":           {text: "secret,expires\ns1,12/31/99\n", flags: "--date-order mdy", newFlags: "--century 2000"},
		"a misleading title":    {text: "secret,active\ns1,false\n", flags: "--map active=revoked", newFlags: "--literal active"},
		"a secret listed twice, the stricter row first": {text: "secret,name,credits\ns1,a,0\ns1,b,5\n"},
		"a secret that has expired twice":               {text: "secret,expires\ns1,2021-01-01\ns1,2020-01-01\n"},
		"a disabled row with the lower limit":           {text: "secret,disabled,credits\ns1,no,9\ns1,yes,5\n"},
		"a revoked row with no limit":                   {text: "secret,revoked_at,credits\ns1,,5\ns1,2020-01-01,\n"},
		"a last use in words":                           {text: "secret,last_used_at\ns1,today\n", newFlags: "--skip last_used_at"},
		"whole tokens in Sanctum's table": {
			text: "token,abilities\n" + hash + ",a\n", flags: "--map token=hash,abilities=permissions", newFlags: "--hash-scheme sha256",
		},
	}
}

func TestAFileThatTheReleaseImportedCorrectlyImportsTheSame(t *testing.T) {
	t.Parallel()
	released := apitest.ReleasedBinary(t, apitest.Format1Commit)
	node := apitest.Start(t).Node()

	for name, file := range releasedFiles() {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "keys")
			if err := os.WriteFile(path, []byte(file.text), 0o600); err != nil {
				t.Fatal(err)
			}
			args := append(strings.Fields(file.flags), path)
			before, after := node.NewOrganization(name+" before").In(t), node.NewOrganization(name+" after").In(t)

			if output, err := runImport(t, released, before, args...); err != nil {
				t.Fatalf("the release: %v: %s", err, output)
			}
			if file.newFlags != "" {
				output, err := runImport(t, "keyledger", after, args...)
				if err == nil || !strings.Contains(output, file.newFlags) {
					t.Fatalf("want a refusal that names %s, got %v: %s", file.newFlags, err, output)
				}
			}
			if output, err := runImport(t, "keyledger", after, append(args, strings.Fields(file.newFlags)...)...); err != nil {
				t.Fatalf("%v: %s", err, output)
			}

			if got, want := describeOnlyKey(after, file), describeOnlyKey(before, file); got != want {
				t.Errorf("got\n%s\nand the release gave\n%s", got, want)
			}
		})
	}
}

func TestAnImportWorksWhileANodeOfTheReleaseStillRuns(t *testing.T) {
	t.Parallel()
	cluster := apitest.Start(t)
	released := cluster.ProcessOf(apitest.ReleasedBinary(t, apitest.Format1Commit)).Client
	current := cluster.Node().Client

	for name, node := range map[string]*apitest.Client{"released": released, "current": current} {
		path := filepath.Join(t.TempDir(), "keys.csv")
		text := fmt.Sprintf("secret,revoked,credits\n%[1]s_live,no,5\n%[1]s_dead,yes,\n", name)
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		for _, want := range []string{"Imported 2 keys.", "2 keys there already."} {
			output, err := runImport(t, "keyledger", node, path, "--check-secret", name+"_live")
			if err != nil || !strings.Contains(output, want) {
				t.Errorf("through the %s node, got %v: %s, want %s", name, err, output, want)
			}
		}
	}
}

func describeOnlyKey(org *apitest.Client, file releasedFile) string {
	const fields = "{name,status,owner_id,all_keyspaces,last_four,meta,permissions,credits,rate_limits,expires_at,revoked_at}"
	key := org.Post("/v1/keys/lookup", apitest.J{"key": cmp.Or(file.secret, "s1")}).OK()
	return fmt.Sprint(len(org.All("/v1/keys")), key.Get(fields).Raw)
}
