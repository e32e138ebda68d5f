package main

import (
	"crypto/sha512"
	"encoding/json"
	"flag"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/projections/usage"
)

var writePromisedData = flag.Bool("write-promised-data", false, "write the newest format's folder in testdata/promise again")

// promisedAnswers is the content of answers.json.
type promisedAnswers struct {
	// Codes has the code of a verify for each secret.
	Codes         map[string]string          `json:"codes"`
	EncryptionKey string                     `json:"encryption_key"`
	Gets          map[string]json.RawMessage `json:"gets"`
	RootKey       string                     `json:"root_key"`
	VerifierKey   string                     `json:"verifier_key"`
}

// promise is a deployment whose history becomes a folder of testdata/promise.
type promise struct {
	t       *testing.T
	cluster *apitest.Cluster
	node    *apitest.Node
	codes   map[string]string
	// paths are the routes whose answers are promised.
	paths []string
}

// useNewestFormat makes every event and field that the newest format has added. None of them is lost in a rewind.
func (p *promise) useNewestFormat() {
	runOnDatabase(p.t, p.cluster.DatabaseURL, "admin", "set-quota", "--keys", "1000", "--bytes", "10MiB", "--owners", "unlimited")
	p.paths = append(p.paths, "/v1/events?type=organization.quotas_set")

	overlapped := p.node.CreateKey()
	p.codes[p.node.Post(overlapped.Path()+"/rotate", apitest.J{"overlap_seconds": 3600}).OK().Text("secret")] = "VALID"
	p.node.Post(overlapped.Path()+"/end-overlap", nil).OK()
	p.codes[overlapped.Secret] = "NOT_FOUND"

	rootKeyPath := "/v1/root-keys/" + p.node.Post("/v1/root-keys", apitest.J{"permissions": []string{"keys:read"}}).Want(201).Text("id")
	p.node.Post(rootKeyPath+"/rotate", apitest.J{"overlap_seconds": 3600}).OK()
	p.node.Post(rootKeyPath+"/end-overlap", nil).OK()

	p.node.Import(
		apitest.J{"hash": fmt.Sprintf("%x", sha512.Sum512([]byte("long digest"))), "hash_scheme": "sha512"},
		apitest.J{"hash": apitest.Hash("token"), "hash_scheme": "sanctum", "last_used_at": "2025-01-01T00:00:00Z"},
	)
	p.codes["long digest"] = "VALID"
	p.codes["7|token"] = "VALID"

	sliding := []apitest.J{{"name": "requests", "limit": 100, "window_ms": 60_000, "auto_apply": true, "algorithm": "sliding"}}
	p.node.Create("/v1/owners", apitest.J{"owner_id": "bob", "rate_limits": sliding})
	p.codes[p.node.CreateKey(apitest.J{"owner_id": "bob", "rate_limits": sliding}).Secret] = "VALID"

	restrictions := apitest.J{"allowed_ips": []string{"203.0.113.0/24", "2001:db8::/32"}, "allowed_origins": []string{"https://*.example.com"}}
	restricted := p.node.CreateKey(restrictions)
	p.codes[restricted.Secret] = "FORBIDDEN"
	p.paths = append(p.paths, "/v1/events?key_id="+restricted.ID)

	p.usePolicies()
	webhook := apitest.J{"url": "https://hooks.invalid/", "enabled": false, "include_private": true, "content_type": "application/cloudevents+json"}
	p.paths = append(p.paths, "/v1/webhooks/"+p.node.Create("/v1/webhooks", webhook).ID)

	p.usePlans()
	p.useMetering()
	p.usePreviousSecret()
}

// usePreviousSecret leaves a keys.used event with previous_secrets. Every request also leads to a root_keys.used event.
func (p *promise) usePreviousSecret() {
	key := p.node.CreateKey()
	p.codes[p.node.Post(key.Path()+"/rotate", apitest.J{"overlap_seconds": 3600}).OK().Text("secret")] = "VALID"
	p.node.WantCode(key.Secret, "VALID")
	testbed.Eventually(p.t, "the use is recorded", func() bool { return p.node.Get(key.Path()).Text("previous_secret_last_used_at") != "" })
	p.node.Post(key.Path()+"/end-overlap", nil).OK()
}

// usePolicies leaves no active key under a policy, because time would change the answers for such a key.
func (p *promise) usePolicies() {
	keyspace := p.node.Create("/v1/keyspaces", apitest.J{"name": "strict", "max_lifetime_seconds": domain.MaxPolicySeconds}).ID
	p.node.Patch("/v1/keyspaces/"+keyspace, apitest.J{"disable_after_idle_seconds": 86_400}).OK()
	const longAgo = "2025-01-01T00:00:00Z"
	p.node.Import(apitest.J{"hash": apitest.Hash("idle"), "keyspace_id": keyspace, "created_at": longAgo, "last_used_at": longAgo})

	const disables = "/v1/events?type=key.disabled"
	testbed.Eventually(p.t, "the idle key is disabled", func() bool { return len(p.node.All(disables)) == 1 })
	p.codes["idle"] = "DISABLED"
	p.paths = append(p.paths, "/v1/keyspaces", disables)
}

func (p *promise) usePlans() {
	credits := apitest.J{"refill": apitest.J{"interval": "monthly", "amount": 100}, "low_at": 10}
	limits := []apitest.J{{"name": "requests", "limit": 100, "window_ms": 60_000, "auto_apply": true, "per_keyspace": true}}
	p.node.Create("/v1/plans", apitest.J{"name": "pro", "credits": credits, "rate_limits": limits})
	p.node.Patch("/v1/plans/pro", apitest.J{"permissions": []string{"export"}}).OK()
	p.node.Create("/v1/plans", apitest.J{"name": "retired"})
	p.node.Delete("/v1/plans/retired").OK()
	p.paths = append(p.paths, "/v1/plans")
}

// useMetering leaves only balances that no refill changes, and promises only
// reports of whole months by owner, which no later prune changes.
func (p *promise) useMetering() {
	p.node.Create("/v1/owners", apitest.J{"owner_id": "subscriber", "plan": "pro"})
	p.node.Post("/v1/owners/subscriber/credits", apitest.J{"add": 900}).OK()
	p.node.Create("/v1/owners", apitest.J{"owner_id": "prepaid", "credits": apitest.J{"remaining": 50}})
	p.node.Create("/v1/owners", apitest.J{"owner_id": "spent", "credits": apitest.J{"remaining": 10, "low_at": 5}})
	subscriber, prepaid := p.node.CreateKey(apitest.J{"owner_id": "subscriber"}), p.node.CreateKey(apitest.J{"owner_id": "prepaid"})
	spent := p.node.CreateKey(apitest.J{"owner_id": "spent", "credits": apitest.J{"remaining": 10, "low_at": 5}})
	firstMonth := domain.TimeOf(time.Now()).Month(0)

	// After the prune, only its snapshots have these two charges, and the balance of "prepaid".
	p.node.WantCode(prepaid.Secret, "VALID", apitest.J{"cost": 8})
	p.node.WantCode(subscriber.Secret, "VALID", apitest.J{"cost": 20})
	testbed.Eventually(p.t, "usage can be reported", func() bool { return p.node.Get("/v1/usage").Status == http.StatusOK })
	succeeded(usage.Prune(p.t.Context(), p.node.Store, domain.TimeOf(time.Now())+1))

	p.node.WantCode(subscriber.Secret, "VALID", apitest.J{"cost": 30, "spend_id": "a", "tags": apitest.J{"model": "auto"}})
	p.node.Post("/v1/keys/settle", apitest.J{"key_id": subscriber.ID, "spend_id": "a", "cost": 12, "tags": apitest.J{"model": "small"}}).OK()
	p.node.WantCode(spent.Secret, "VALID", apitest.J{"cost": 10})
	const notices = "/v1/events?type=key.credits_low&type=key.credits_exhausted&type=owner.credits_low&type=owner.credits_exhausted"
	testbed.Eventually(p.t, "the notices are appended", func() bool { return len(p.node.All(notices)) == 4 })

	months := "&from=" + firstMonth.Std().Format(time.RFC3339) + "&to=" + firstMonth.Month(2).Std().Format(time.RFC3339)
	for owner, want := range map[string]struct{ verifies, cost, remaining int }{"subscriber": {2, 32, 968}, "prepaid": {1, 8, 42}, "spent": {1, 10, 0}} {
		report := "/v1/usage?group_by=owner&owner_id=" + owner + months
		testbed.Eventually(p.t, "the usage is added up", func() bool { return p.node.Get(report).Get("data.0.cost").Int() == int64(want.cost) })
		p.node.Get(report).OK().Has(apitest.J{"data.#.verifies": []int{want.verifies}, "data.#.cost": []int{want.cost}})
		p.node.Get("/v1/owners/" + owner).OK().Has(apitest.J{"credits.remaining": want.remaining})
		p.paths = append(p.paths, report, "/v1/owners/"+owner)
	}
	p.paths = append(p.paths, "/v1/events?type=owner.credits_low&type=owner.credits_exhausted&type=key.credits_low")
	p.codes[subscriber.Secret] = "VALID"
	p.codes[prepaid.Secret] = "VALID"
	p.codes[spent.Secret] = "USAGE_EXCEEDED"
}

func TestWritePromisedData(t *testing.T) {
	if !*writePromisedData {
		t.Skip("this writes test data, and runs only with -write-promised-data")
	}
	p := &promise{
		t:       t,
		cluster: apitest.Start(t),
		codes:   map[string]string{},
		paths:   []string{"/v1/events?type=log.format_raised", "/v1/events?type=log.rewound", "/v1/keys?limit=100", "/v1/owners"},
	}

	old := p.cluster.ProcessOf(apitest.ReleasedBinary(t, apitest.Format1Commit))
	untouched, revoked, unrevoked := old.CreateKey(apitest.J{"owner_id": "ann"}), old.CreateKey(), old.CreateKey()
	narrowed := old.CreateKey(apitest.J{"permissions": []string{"files:read", "files:write"}})
	rotated, exhausted := old.CreateKey(), old.CreateKey(apitest.J{"credits": apitest.J{"remaining": 5}})
	if err := old.Terminate(); err != nil {
		t.Fatal(err)
	}
	p.startNode()
	testbed.Eventually(t, "the format rises", func() bool {
		return succeeded(eventstore.ReadStatus(t.Context(), p.node.Store.Pool)).Format == domain.LogFormat
	})
	p.useNewestFormat()

	// This rewind is repaired from the streams.
	backup := testbed.Dump(t, p.cluster.DatabaseURL)
	p.node.Revoke(revoked)
	p.node.Patch(narrowed.Path(), apitest.J{"permissions": []string{"files:read"}}).OK()
	p.codes[p.node.Post(rotated.Path()+"/rotate", nil).OK().Text("secret")] = "NOT_FOUND"
	p.codes[p.node.CreateKey().Secret] = "NOT_FOUND"
	p.node.WantCode(exhausted.Secret, "VALID", apitest.J{"cost": 5})
	restoreElsewhere(t, p.node, backup)
	p.startNode()

	// This rewind is accepted. A write comes first, because it waits until the repair's hold has ended.
	p.codes[p.node.CreateKey().Secret] = "VALID"
	backup = testbed.Dump(t, p.cluster.DatabaseURL)
	p.node.Revoke(unrevoked)
	restoreElsewhere(t, p.node, backup)
	runOnDatabase(t, p.cluster.DatabaseURL, "admin", "accept-rewind")
	p.startNode()
	p.node.Get("/v1/events?type=log.rewound").OK().Has(apitest.J{"data.#.data.accepted": []bool{false, true}})

	p.codes[untouched.Secret] = "VALID"
	p.codes[revoked.Secret] = "REVOKED"
	p.codes[unrevoked.Secret] = "VALID"
	p.codes[narrowed.Secret] = "VALID"
	p.codes[rotated.Secret] = "DISABLED"
	p.codes[exhausted.Secret] = "USAGE_EXCEEDED"
	p.writeFolder(filepath.Join("testdata", "promise", strconv.Itoa(domain.LogFormat)))
}

func (p *promise) startNode() {
	p.node = p.cluster.Node(func(config *server.Config) { config.Lease = 5 * time.Second })
}

// writeFolder stops the node, and writes the four files.
func (p *promise) writeFolder(folder string) {
	answers := promisedAnswers{Codes: p.codes, EncryptionKey: apitest.EncryptionKey, Gets: map[string]json.RawMessage{}, RootKey: p.cluster.RootKey}
	for _, path := range p.paths {
		answers.Gets[path] = json.RawMessage(p.node.Get(path).OK().Body)
	}
	p.node.Stop()

	database := p.cluster.DatabaseURL
	// A lease in the dump would make writes wait on a machine whose clock is behind this one.
	execSQL(p.t, database, `DELETE FROM keyledger.leases`)
	a := newAuditor(p.t, database)
	checkpoint := gjson.Parse(a.run(0, "checkpoint --json --signing-key-file signing.key"))
	answers.VerifierKey = checkpoint.Get("verifier_key").Str
	a.run(0, "export --full --output export.jsonl")
	dump := exec.CommandContext(p.t.Context(), testbed.PostgresTool(p.t, "pg_dump"),
		"--inserts", "--no-owner", "--no-privileges", "--no-toast-compression", "--schema=keyledger", database)

	files := map[string][]byte{
		"answers.json": append(succeeded(json.MarshalIndent(answers, "", " ")), '\n'),
		"checkpoint":   []byte(checkpoint.Get("checkpoint").Str),
		"dump.sql":     succeeded(dump.Output()),
		"export.jsonl": succeeded(os.ReadFile(filepath.Join(a.dir, "export.jsonl"))),
	}
	a.must(os.MkdirAll(folder, 0o750))
	for name, content := range files {
		a.must(os.WriteFile(filepath.Join(folder, name), content, 0o600))
	}
}
