package server_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

func TestSettingAPolicy(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	for name, story := range map[string]func(*testing.T, *apitest.Client, string){
		"a dry run counts and changes nothing":       dryRunCountsAndChangesNothing,
		"it needs a permission for all keyspaces":    policyNeedsAPermissionForAllKeyspaces,
		"keys for all keyspaces follow each change":  keysForAllKeyspacesFollowEachChange,
		"root keys and revoked imports are left out": rootKeysAndRevokedImportsAreLeftOut,
	} {
		t.Run(name, func(t *testing.T) {
			api := node.NewOrganization(name).In(t)
			story(t, api, "/v1/keyspaces/"+api.Get("/v1/keyspaces").Text("data.0.id"))
		})
	}
}

func dryRunCountsAndChangesNothing(_ *testing.T, api *apitest.Client, keyspace string) {
	elsewhere := api.Create("/v1/keyspaces", J{"name": "elsewhere"}).ID
	api.CreateKey(J{"keyspace_id": elsewhere})
	api.CreateKey(J{"expires_at": inDays(89)})
	api.Revoke(api.CreateKey())
	api.CreateKey(J{"expires_at": inDays(91)})
	api.CreateKey(J{"all_keyspaces": true, "enabled": false})
	api.Import(J{"hash": apitest.Hash("idle"), "created_at": inDays(-50), "last_used_at": inDays(-31)})

	change := J{"max_lifetime_seconds": 7776000, "disable_after_idle_seconds": 2592000, "dry_run": true}
	api.With("If-Match", `"1"`).Patch(keyspace, change).OK().
		Has(J{"max_lifetime_seconds": 7776000, "version": 1, "affected_keys": J{"long_lived": 3, "idle": 1}})
	api.Patch(keyspace, J{"dry_run": true}).OK().Has(J{"affected_keys": J{"long_lived": 0, "idle": 0}})
	api.Get(keyspace).OK().Has(J{"max_lifetime_seconds": nil, "disable_after_idle_seconds": nil, "version": 1})

	api.With("If-Match", `"2"`).Patch(keyspace, change).Want(http.StatusPreconditionFailed)
	api.Patch(keyspace, J{"max_lifetime_seconds": 0, "dry_run": true}).Refused(http.StatusBadRequest, "or null for no limit, got 0")
}

func policyNeedsAPermissionForAllKeyspaces(_ *testing.T, api *apitest.Client, keyspace string) {
	api.Patch(keyspace, J{"max_lifetime_seconds": 3600}).OK()
	limited := api.Limited("keyspaces:write:" + api.Get(keyspace).Text("id"))
	for _, change := range []J{{"max_lifetime_seconds": nil}, {"disable_after_idle_seconds": 1}, {"dry_run": true}} {
		limited.Patch(keyspace, change).Refused(http.StatusForbidden, "without a limit to one keyspace")
	}
	limited.Patch(keyspace, J{"name": "renamed", "max_lifetime_seconds": 3600}).OK().Has(J{"max_lifetime_seconds": 3600})
}

func keysForAllKeyspacesFollowEachChange(t *testing.T, api *apitest.Client, keyspace string) {
	wantLifetime := func(want time.Duration) {
		t.Helper()
		key := api.CreateKey(J{"all_keyspaces": true})
		if got := max(key.Get("expires_at").Time().Sub(key.Get("created_at").Time()), 0); got != want {
			t.Errorf("the key lives for %s, want %s", got, want)
		}
	}
	wantLifetime(0)
	api.Patch(keyspace, J{"max_lifetime_seconds": 7200}).OK()
	wantLifetime(2 * time.Hour)
	stricter := api.Create("/v1/keyspaces", J{"name": "stricter", "max_lifetime_seconds": 3600})
	wantLifetime(time.Hour)
	api.Delete("/v1/keyspaces/" + stricter.ID).OK()
	wantLifetime(2 * time.Hour)
	api.Patch(keyspace, J{"max_lifetime_seconds": nil}).OK()
	wantLifetime(0)
}

func rootKeysAndRevokedImportsAreLeftOut(_ *testing.T, api *apitest.Client, keyspace string) {
	retrying := api.With("Idempotency-Key", "before the policy")
	older := retrying.CreateKey()
	api.Patch(keyspace, J{"max_lifetime_seconds": 3600}).OK()
	retrying.CreateKey().Has(J{"id": older.ID})

	rootKey := api.Create("/v1/root-keys").Has(J{"expires_at": nil})
	api.Post("/v1/root-keys/"+rootKey.Text("id")+"/rotate", nil).OK().Has(J{"expires_at": nil})

	revoked := api.Import(J{"hash": apitest.Hash("revoked"), "revoked_at": inDays(-1)})[0]
	api.Get("/v1/keys/" + revoked).OK().Has(J{"status": "revoked", "expires_at": nil})
	rows := []J{{"hash": apitest.Hash("a"), "expires_at": inDays(1)}, {"hash": apitest.Hash("b"), "created_at": inDays(1)}, {"hash": apitest.Hash("c")}}
	api.Post("/v1/keys/import", J{"keys": rows, "dry_run": true}).OK().
		Has(J{"created": 1, "results.0.error.param": "expires_at", "results.1.error.param": "created_at"})
}

func TestAKeyIsNotDisabledWhileItsUseIsOnItsWayToTheDatabase(t *testing.T) {
	t.Parallel()
	cluster := apitest.Start(t)
	withWindow := func(window time.Duration) func(*server.Config) {
		return func(config *server.Config) {
			config.UsageWindow = window
			config.Lease = 8 * time.Second
		}
	}
	// The older node does the job. The other node keeps a busy key's uses for longer than the policy allows a key to be idle.
	node, slow := cluster.Node(withWindow(time.Millisecond)), cluster.Node(withWindow(6*time.Second))
	busy, idle := node.CreateKey(), node.CreateKey()
	slow.WantCode(busy.Secret, "VALID")
	node.Patch("/v1/keyspaces/"+busy.Text("keyspace_id"), J{"disable_after_idle_seconds": 3}).OK()

	// A scan judges the older key first.
	testbed.Eventually(t, "the idle key is disabled", func() bool {
		isDisabled := node.Get(idle.Path()).Text("status") == "disabled"
		return slow.Verify(busy.Secret).Text("code") != "VALID" || isDisabled
	})
	slow.WantCode(busy.Secret, "VALID")
	slow.WantCode(idle.Secret, "DISABLED")
	node.Get("/v1/events?type=key.disabled").OK().
		Has(J{"data.#.subject": []string{idle.ID}, "data.0.data": J{"reason": "idle", "disable_after_idle_seconds": 3}})

	node.Patch(idle.Path(), J{"enabled": true}).OK()
	slow.WantCode(idle.Secret, "VALID")
}
