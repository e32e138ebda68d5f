package faults

import (
	"context"
	cryptorand "crypto/rand"
	"fmt"
	"math/rand/v2"
	"net/http"
	"sync"
	"time"
)

// The keys in play change so often that a cache may hold none of their verdicts when a fault strikes it. So each cache
// also has a target key. Its verdict stays in the cache until the next fault, or for targetLifetime, and is then taken away.
type target struct {
	*key
	// isDue is closed by makeDue.
	isDue   chan struct{}
	makeDue func()
}

const targetLifetime = 2 * lease

// A holder is an owner or a role that has only one key. The model takes a write to the holder for a write to that key.
type holder string

const (
	// Disabling an owner revokes its key.
	itsOwner holder = "owner"
	// A key whose role has lost rolePermission counts as disabled.
	itsRole holder = "role"
)

const rolePermission = "files:read"

// A taking is one way in which a target key stops working.
type taking struct {
	name   string
	verb   verb
	holder holder
}

var takings = []taking{
	{name: "a revoke", verb: revoke},
	{name: "a rotation", verb: rotate},
	{name: "disabling the owner", verb: revoke, holder: itsOwner},
	{name: "changing the role", verb: disable, holder: itsRole},
}

func (t taking) tallyName() string { return "caches: served keys taken away by " + t.name }

func (o operation) writesToHolder() bool {
	return o.holder != "" && o.verb != create && o.verb != verify
}

// statusOfKey returns the status that the write to a holder gives its key.
func (h holder) statusOfKey() string {
	if h == itsOwner {
		return "revoked"
	}
	return "disabled"
}

// requestWithHolder returns the create of a key that has a holder, or else the write to that holder.
func (k *key) requestWithHolder(v verb) request {
	switch {
	case k.holder == itsOwner && v == create:
		return request{http.MethodPost, "/v1/keys", fmt.Sprintf(`{"owner_id": %q}`, k.holderName)}
	case k.holder == itsOwner:
		return request{http.MethodPatch, "/v1/owners/" + k.holderName, `{"enabled": false}`}
	case v == create:
		return request{http.MethodPost, "/v1/keys", fmt.Sprintf(`{"roles": [%q]}`, k.holderName)}
	}
	return request{http.MethodPatch, "/v1/roles/" + k.holderName, `{"permissions": []}`}
}

// stockRole creates a role for a later target key, unless there is one. Call it only between rounds, so that no rewind loses the role.
func (cs *clients) stockRole() {
	if cs.spareRole.Load() != nil {
		return
	}
	name := cryptorand.Text()
	creation := request{http.MethodPost, "/v1/roles", fmt.Sprintf(`{"name": %q, "permissions": [%q]}`, name, rolePermission)}
	await(cs.t, "a role is created", func() bool {
		_, status := cs.exchange(0, creation, http.Header{"Idempotency-Key": {name}}, patience)
		return status == http.StatusCreated
	})
	cs.spareRole.Store(&name)
}

func (cs *clients) keepTakingTargetsAway(ctx context.Context, cache int, random *rand.Rand) {
	for turn := cache; ctx.Err() == nil; turn++ {
		way := takings[turn%len(takings)]
		k := &key{holder: way.holder, holderName: cryptorand.Text()}
		if way.holder == itsRole {
			role := cs.spareRole.Swap(nil)
			if role == nil {
				continue
			}
			k.holderName = *role
		}
		if cs.write(ctx, k, create, true, random) {
			cs.created.Store(k, nil)
			cs.serveAndTakeAway(ctx, cache, k, way, random)
		}
	}
}

func (cs *clients) serveAndTakeAway(ctx context.Context, cache int, k *key, way taking, random *rand.Rand) {
	isDue := make(chan struct{})
	cs.targets[cache].Store(&target{key: k, isDue: isDue, makeDue: sync.OnceFunc(func() { close(isDue) })})
	select {
	case <-isDue:
	case <-time.After(targetLifetime):
	case <-ctx.Done():
		return
	}

	wasServed := k.servedBy[cache].Load()
	if !cs.write(ctx, k, way.verb, true, random) {
		return
	}
	if wasServed {
		cs.tally.add(way.tallyName(), 1)
	}
	// A frozen cache finds this verify when it thaws.
	cs.verifyInCache(cache, k, k.secret(1))
}

// takeTargetAwayNow does not wait for the write.
func (cs *clients) takeTargetAwayNow(cache int) {
	if target := cs.targets[cache].Load(); target != nil {
		target.makeDue()
	}
}
