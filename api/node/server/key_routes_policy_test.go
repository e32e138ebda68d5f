package server_test

import (
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

const maxLifetime = 90 * 24 * time.Hour

func inDays(days int) time.Time { return time.Now().UTC().AddDate(0, 0, days).Truncate(time.Minute) }

func (w *keyWalk) setPolicy(policy J) { w.Patch("/v1/keyspaces/"+w.keyspace, policy).OK() }

func (w *keyWalk) wantExpiry(what string, key gjson.Result, want time.Time) {
	w.t.Helper()
	if got := key.Get("expires_at").Time(); !got.Equal(want) {
		w.t.Errorf("%s: the key expires at %s, want %s", what, got, want)
	}
}

// wantFullLifetime checks a key whose lifetime began with its last change.
func (w *keyWalk) wantFullLifetime(what string, key gjson.Result) {
	w.t.Helper()
	w.wantExpiry(what, key, key.Get("updated_at").Time().Add(maxLifetime))
}

func (w *keyWalk) wantRefusedByPolicy(r keyRoute, keyID, more string, at time.Time) {
	w.t.Helper()
	before := w.lastChangeOfAKey()
	answer := w.send(r, keyID, more, at)
	hasStatus := answer.status == http.StatusBadRequest || r.effect == imports
	reason := "max_lifetime_seconds of 7776000"
	if r.route == "FORM /portal/keys/new" {
		// The hosted page does not name the operator's settings.
		reason = "Expiry must be no later than"
	}
	if !answer.refused || !hasStatus || !strings.Contains(answer.text, reason) {
		w.t.Errorf("%s with %s: got %d, want the policy to refuse it: %.2000s", r.route, more, answer.status, answer.text)
	}
	if w.lastChangeOfAKey() != before {
		w.t.Errorf("%s with %s has changed a key", r.route, more)
	}
}

func (w *keyWalk) tryLifetimeOnEveryRoute() {
	var olderKeys []apitest.Key
	for _, r := range keyRoutes {
		olderKeys = append(olderKeys, w.keyFor(r))
	}
	w.setPolicy(J{"max_lifetime_seconds": maxLifetime.Seconds()})
	// A looser policy elsewhere is no way out for a key that works in all keyspaces.
	w.Create("/v1/keyspaces", J{"name": "looser", "max_lifetime_seconds": 2 * maxLifetime.Seconds()})

	for i, r := range keyRoutes {
		switch r.effect {
		case creates, imports:
			w.tryLifetimeOfNewKey(r)
		case changes:
			w.tryLifetimeOfChange(r, olderKeys[i])
		case renews:
			w.tryLifetimeOfNewSecret(r, olderKeys[i])
		}
	}
}

func (w *keyWalk) tryLifetimeOfNewKey(r keyRoute) {
	for _, more := range []string{"", r.noExpiry} {
		key, _ := w.succeed(r, "", more, time.Time{})
		w.wantFullLifetime(r.route+" "+more, key)
	}
	sooner := inDays(89)
	key, _ := w.succeed(r, "", r.expiry, sooner)
	w.wantExpiry(r.route, key, sooner)
	w.wantRefusedByPolicy(r, "", r.expiry, inDays(91))
}

func (w *keyWalk) tryLifetimeOfChange(r keyRoute, olderKey apitest.Key) {
	changed, _ := w.succeed(r, olderKey.ID, "", time.Time{})
	w.wantExpiry(r.route+" on a key that is older than the policy", changed, time.Time{})

	key := w.keyFor(r)
	changed, _ = w.succeed(r, key.ID, "", time.Time{})
	w.wantExpiry(r.route, changed, key.Get("expires_at").Time())
	if r.expiry == "" {
		return
	}

	w.wantRefusedByPolicy(r, key.ID, r.noExpiry, time.Time{})
	w.wantRefusedByPolicy(r, key.ID, r.expiry, inDays(91))
	for _, at := range []time.Time{inDays(10), inDays(89)} {
		changed, _ = w.succeed(r, key.ID, r.expiry, at)
		w.wantExpiry(r.route, changed, at)
	}

	w.wantRefusedByPolicy(r, olderKey.ID, r.expiry, inDays(200))
	shorter := inDays(30)
	changed, _ = w.succeed(r, olderKey.ID, r.expiry, shorter)
	w.wantExpiry(r.route+" on a key that is older than the policy", changed, shorter)
}

func (w *keyWalk) tryLifetimeOfNewSecret(r keyRoute, olderKey apitest.Key) {
	if r.expiry != "" {
		w.wantRefusedByPolicy(r, olderKey.ID, r.expiry, inDays(91))
	}
	renewed, _ := w.succeed(r, olderKey.ID, r.noExpiry, time.Time{})
	w.wantFullLifetime(r.route+" on a key that is older than the policy", renewed)

	// The overlap of a year extends neither the old secret nor the new.
	at := inDays(10)
	key := w.keyFor(r, J{"expires_at": at})
	renewed, _ = w.succeed(r, key.ID, "", time.Time{})
	w.wantExpiry(r.route, renewed, at)
	w.wantExpiry(r.route+": the old key", w.Get(key.Path()).OK().Result, at)
}

// tryMoves uses orq.ai's routes, because no other route moves a key.
func (w *keyWalk) tryMoves() {
	free := w.Create("/v1/keyspaces", J{"name": "free"}).ID
	w.setPolicy(J{"max_lifetime_seconds": maxLifetime.Seconds()})

	for _, route := range []string{"PATCH /v2/api-keys/{id}", "PATCH /orq/rest/v2/api-keys/{id}"} {
		for _, scope := range []string{`{"single": {"project_id": "$keyspace"}}`, `{"all": {}}`} {
			move := keyRoute{route: route, effect: changes, body: `{"project_scope": ` + scope + ` $more}`}
			endless, long := w.CreateKey(J{"keyspace_id": free}), w.CreateKey(J{"keyspace_id": free, "expires_at": inDays(200)})
			w.wantRefusedByPolicy(move, endless.ID, "", time.Time{})
			w.wantRefusedByPolicy(move, long.ID, "", time.Time{})
			w.wantRefusedByPolicy(move, long.ID, nativeExpiry, inDays(100))

			at := inDays(89)
			moved, _ := w.succeed(move, endless.ID, nativeExpiry, at)
			w.wantExpiry(route, moved, at)
			if moved.Get("keyspace_id").Str == free {
				w.t.Errorf("%s did not move the key to %s", route, scope)
			}
		}
	}
}

// tryIdlenessOnEveryRoute shows that no route makes a key that the policy overlooks, and that only an enable restarts a key's idle time.
func (w *keyWalk) tryIdlenessOnEveryRoute() {
	// These keys were last used long ago, so the policy below finds them idle at once unless a route counts as activity.
	staleKeys := map[string]keyRoute{}
	for i, r := range keyRoutes {
		if r.effect == creates || r.effect == imports {
			w.succeed(r, "", "", time.Time{})
			continue
		}
		stale := J{
			"hash": apitest.Hash(fmt.Sprint("stale ", i)), "created_at": inDays(-400), "last_used_at": inDays(-300),
			"roles": []string{"own"}, "permissions": []string{"own"}, "enabled": !strings.HasSuffix(r.route, "/enable"),
		}
		if r.isPortal() {
			stale["owner_id"] = portalOwner
		}
		id := w.Import(stale)[0]
		w.succeed(r, id, "", time.Time{})
		staleKeys[id] = r
	}

	// The job checks the oldest keys first, so it has judged all stale keys once it has disabled this one.
	last := w.Import(J{"hash": apitest.Hash("last"), "created_at": inDays(-200), "last_used_at": inDays(-200)})[0]
	w.setPolicy(J{"disable_after_idle_seconds": maxLifetime.Seconds()})
	testbed.Eventually(w.t, "the stale keys are judged", func() bool { return w.Get("/v1/keys/"+last).Text("status") == "disabled" })
	for id, r := range staleKeys {
		isActive := w.Get("/v1/keys/"+id).Text("status") == "active"
		if isActive != strings.HasSuffix(r.route, "/enable") {
			w.t.Errorf("after %s, whether an idle key is active is %t", r.route, isActive)
		}
	}

	w.setPolicy(J{"disable_after_idle_seconds": 1})
	testbed.Eventually(w.t, "every key is disabled", func() bool { return w.Get("/v1/keys?status=active&limit=1").Get("data.#").Int() == 0 })
}
