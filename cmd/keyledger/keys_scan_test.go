//go:build unix

package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/tidwall/gjson"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/domain"
)

// scanRun is the outcome of one keys scan.
type scanRun struct {
	t              *testing.T
	stdout, stderr string
}

// scan runs keys scan in a folder, and checks its exit code and that it prints no secret. Without lines, it has no standard input.
func scan(t *testing.T, c *apitest.Client, folder string, wantCode int, args string, lines ...string) scanRun {
	t.Helper()
	process := newKeysProcess(t, c.URL, c.RootKey, strings.Fields("scan "+args)...)
	var stdout, stderr strings.Builder
	process.Dir, process.Stdout, process.Stderr = folder, &stdout, &stderr
	if lines != nil {
		process.Stdin = strings.NewReader(strings.Join(lines, "\n"))
	}
	err := process.Run()

	output := stdout.String() + stderr.String()
	if code := process.ProcessState.ExitCode(); code != wantCode {
		t.Errorf("keys scan %s ended with %v, want exit code %d: %s", args, err, wantCode, output)
	}
	if len(domain.FindSecrets(output).Generated) > 0 || strings.Contains(output, "\x1b") {
		t.Errorf("keys scan %s printed a secret or an escape sequence: %q", args, output)
	}
	return scanRun{t, stdout.String(), stderr.String()}
}

// wantColumn checks one field of each line of JSON.
func (r scanRun) wantColumn(field string, want ...string) scanRun {
	r.t.Helper()
	var got []string
	for line := range strings.Lines(r.stdout) {
		got = append(got, gjson.Get(line, field).String())
	}
	if !slices.Equal(got, want) {
		r.t.Errorf("%s: got %q, want %q, in %s%s", field, got, want, r.stdout, r.stderr)
	}
	return r
}

func (r scanRun) wantText(parts ...string) {
	r.t.Helper()
	for _, part := range parts {
		if !strings.Contains(r.stdout+r.stderr, part) {
			r.t.Errorf("want %q in %s%s", part, r.stdout, r.stderr)
		}
	}
}

func TestAScanTellsLiveSecretsFromDeadOnesAndEndsOnlyThose(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	active := node.CreateKey(apitest.J{"name": "Deploys", "owner_id": "ann", "prefix": "acme-live", "credits": apitest.J{"remaining": 1}})
	disabled, revoked, rotated := node.CreateKey(apitest.J{"enabled": false}), node.CreateKey(), node.CreateKey()
	node.Revoke(revoked)
	previous := node.Post(rotated.Path()+"/rotate", nil).OK().Text("secret")
	current := node.Post(rotated.Path()+"/rotate", apitest.J{"overlap_seconds": 3600}).OK().Text("secret")
	expired, foreign := string(service.NewSecret("kl", 20)), node.NewOrganization("other").CreateKey().Secret
	node.Import(apitest.J{"hash": apitest.Hash(expired), "expires_at": "2020-01-01T00:00:00Z"})
	root, scanner := node.Create("/v1/root-keys"), node.Limited("*")

	dead := []string{revoked.Secret, rotated.Secret, expired, foreign}
	lines := append([]string{scanner.RootKey, "backup" + active.Secret + "x", disabled.Secret, "-" + previous, root.Secret}, dead...)
	scan(t, scanner, "", 0, "--json", dead...)
	scan(t, scanner, "", 1, "--offline", dead...).wantText("-:1\tkl_****" + revoked.Secret[len(revoked.Secret)-4:] + "\n")
	scan(t, scanner, "", 1, "- --json", lines...).
		wantColumn("verdict", "live", "live", "live", "live", "live", "dead", "dead", "dead", "unknown").
		wantColumn("status", "active", "active", "disabled", "active", "active", "revoked", "active", "expired", "").
		wantColumn("secret_state", "current", "current", "current", "previous", "current", "current", "retired", "current", "").
		wantText(`"key_id":"`+active.ID+`","kind":"key","name":"Deploys","owner_id":"ann"`, `"secret":"acme-live_****`, "5 live, 3 dead, 1 unknown")
	node.Get(active.Path()).OK().Has(apitest.J{"last_used_at": nil, "credits.remaining": 1})

	// The scan's own root key is on the first line, and is revoked last.
	scan(t, scanner, "", 1, "- --json --revoke --actor eve", lines...).
		wantColumn("line", "2", "3", "4", "5", "6", "7", "8", "9", "1").
		wantColumn("action", "revoked", "revoked", "overlap_ended", "revoked", "", "", "", "", "revoked")
	for secret, code := range map[string]string{active.Secret: "REVOKED", disabled.Secret: "REVOKED", previous: "NOT_FOUND", current: "VALID"} {
		node.WantCode(secret, code)
	}
	node.Get("/v1/events?actor=eve").OK().Has(apitest.J{"data.#": 5, "data.0.private.reason": "found by keys scan"})
	scan(t, node.Client, "", 0, "-", lines...).wantText("revoked root key", "active key, former secret")

	scan(t, node.Client, "", 2, "- --revoke", node.RootKey).wantText("1 live secret could not be ended")
	scan(t, node.Limited("keys:read"), "", 2, "- --revoke", current).wantText("lacks the permission keys:write")
}

func TestASecretThatCouldNotBeCheckedNeverLooksClean(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	key, keyspace := node.CreateKey(), node.Create("/v1/keyspaces", apitest.J{"name": "other"}).ID
	webhook := node.Create("/v1/webhooks", apitest.J{"url": "https://hooks.invalid/", "enabled": false})
	notKeyledger := httptest.NewServer(http.NotFoundHandler())
	defer notKeyledger.Close()

	for cause, test := range map[string]struct {
		client *apitest.Client
		text   string
	}{
		"root_keys:read":      {node.Limited("keys:read"), node.RootKey},
		"some keyspaces":      {node.Limited("keys:read:"+keyspace, "root_keys:read"), key.Secret},
		"not a live root key": {node.As("wrong"), key.Secret},
		"did not come from":   {apitest.NewClient(t, notKeyledger.URL, "any"), key.Secret},
		"rotate the webhook":  {node.Client, webhook.Secret},
		"lacks its prefix":    {node.Client, `"kl" + "` + strings.TrimPrefix(key.Secret, "kl") + `"`},
	} {
		scan(t, test.client, "", 2, "--json", test.text).wantColumn("verdict", "unchecked").wantText(cause, "1 secret could not be checked")
	}

	// These take several batches of findings, and each batch takes several requests.
	var lines []string
	for range 2*scanBatchSize + 1 {
		lines = append(lines, "a_long_word_before_it_"+string(service.NewSecret("kl", 20)))
	}
	scan(t, node.Client, "", 1, "-", append(lines, "a_long_word_before_it_"+key.Secret)...).
		wantText(fmt.Sprintf("-:%d\tkl_****", len(lines)+1), key.ID, "1 live, 501 unknown")
}

func TestAScanOfAFolderReportsWhatItDidNotRead(t *testing.T) {
	t.Parallel()
	folder, secret := t.TempDir(), string(service.NewSecret("kl", 20))
	for name, content := range map[string]string{
		"app/.env":                   "\nKEY=" + secret,
		"app/\x1b[2J\n" + secret:     secret,
		"app/kl%5F" + secret[3:]:     secret,
		"clean/notes":                "nothing",
		"clean/report.xlsx":          "PK\x03\x04",
		"damaged/log.gz":             "\x1f\x8b\x08",
		"keyledger-data/credentials": secret,
	} {
		path := filepath.Join(folder, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(content), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	err := errors.Join(syscall.Mkfifo(folder+"/clean/pipe", 0o600), os.Symlink(".", folder+"/clean/loop"),
		os.Symlink("self", folder+"/clean/self"), os.Symlink("../app", folder+"/clean/app"))
	if err != nil {
		t.Fatal(err)
	}

	nobody := &apitest.Client{}
	scan(t, nobody, folder, 1, "--offline --json").
		wantColumn("file", "app/\x1b[2J\nkl_****", "app/.env", "app/kl%5F****").wantColumn("line", "1", "2", "1").
		wantText("Skipped keyledger-data", "Could not scan damaged/log.gz", "The scan is incomplete")
	scan(t, nobody, folder, 1, "--offline clean/app").wantText("clean/app/.env:2", `clean/app/\u001b[2J\nkl_****:1`)
	scan(t, nobody, folder, 0, "--offline clean").wantText("report.xlsx: it is compressed", "Scanned 1 file, and found 0 secrets. Skipped 5 paths.")
	for path, cause := range map[string]string{
		"clean/pipe": "it is a pipe", "/dev/zero": "or a device", "clean/self": "symbolic links", "clean/report.xlsx": "unpack it",
		"damaged": "unexpected EOF", secret: "no such file",
	} {
		scan(t, nobody, folder, 2, "--offline clean/notes "+path).wantText(cause, "1 path could not be scanned")
	}

	scan(t, nobody, folder, 2, "--offline", "").wantText("standard input: it is empty")
	scan(t, nobody, folder, 0, "--offline -", "")
	scan(t, nobody, folder, 2, "--offline --revoke app").wantText("needs a node")
	scan(t, nobody, t.TempDir(), 2, ".").wantText("or pass --offline")
}

func TestAScanOfAnEndlessInputReportsAtOnceAndCanBeInterrupted(t *testing.T) {
	t.Parallel()
	process := newKeysProcess(t, "", "", "scan", "--offline", "-")
	stdin, stdout := succeeded(process.StdinPipe()), succeeded(process.StdoutPipe())
	if err := process.Start(); err != nil {
		t.Fatal(err)
	}
	succeeded(io.WriteString(stdin, string(service.NewSecret("kl", 20))+"\n"))
	if row := succeeded(bufio.NewReader(stdout).ReadString('\n')); !strings.HasPrefix(row, "-:1\tkl_****") {
		t.Errorf("got the row %q", row)
	}

	if err := errors.Join(process.Process.Signal(os.Interrupt), process.Wait()); process.ProcessState.ExitCode() != exitError {
		t.Errorf("the scan ended with %v", err)
	}
}
