package faults

import (
	"bytes"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/tidwall/gjson"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/relay"
)

func (r *run) checkAftermath(sweep []operation) {
	t := r.t
	cachedUses := r.useKeyAndCloseCaches()
	operations := r.clients.history.soFar()
	// Once every node has stopped, the logs are final. One comes back to relay the rest.
	for i, n := range r.nodes {
		if err := n.Terminate(); err != nil {
			t.Errorf("node %d, after SIGTERM with nothing broken: %v", i, err)
		}
	}
	r.nodes[0].Start()
	store, err := eventstore.Open(t.Context(), r.postgres.URL())
	must(t, err)
	defer store.Close()
	r.awaitMetering(store)
	logs := map[eventstore.Log][]eventstore.Envelope{}
	for _, log := range []eventstore.Log{eventstore.Lifecycle, eventstore.Usage} {
		logs[log], err = eventstore.Read(t.Context(), store.Pool, eventstore.Range{Log: log})
		must(t, err)
		r.wantStream(log, logs[log])
		r.tally.add("events equal in stream and log: "+string(log), len(logs[log]))
	}
	r.checkTenants(logs[eventstore.Lifecycle])

	logs[eventstore.Lifecycle] = withoutMetering(logs[eventstore.Lifecycle])
	r.wantEachWriteOnce(operations, logs[eventstore.Lifecycle])
	r.wantCreditsAccountedFor(operations, logs)
	r.wantNoUseCountedTwice(operations, logs[eventstore.Lifecycle])
	r.wantCachedUsesCounted(cachedUses)
	r.wantNodesToAgreeWithLog(sweep, operations, logs[eventstore.Lifecycle])
	r.wantRewindsAnnounced(logs[eventstore.Lifecycle])
	r.wantRepairsOnlyWhereNeeded(operations, logs[eventstore.Lifecycle])
	r.wantLostWritesOnRecord(store, operations, logs[eventstore.Lifecycle])
	for _, command := range []string{"audit verify", "audit replay --compare"} {
		if output, err := apitest.Run(t, append(strings.Fields(command), "--database-url", r.postgres.URL())...); err != nil {
			t.Errorf("keyledger %s: %v\n%s", command, err, output)
		} else {
			r.tally.add("passes of "+command, 1)
		}
	}
}

func (r *run) wantStream(log eventstore.Log, events []eventstore.Envelope) {
	t := r.t
	conn, err := nats.Connect(r.nats.url())
	must(t, err)
	defer conn.Close()
	js, err := jetstream.New(conn)
	must(t, err)
	var stream jetstream.Stream
	await(t, "the stream is as long as the log "+string(log), func() bool {
		stream, err = js.Stream(t.Context(), relay.StreamName(log))
		return err == nil && stream.CachedInfo().State.LastSeq == uint64(len(events))
	})
	for i := range events {
		message, err := stream.GetMsg(t.Context(), uint64(i+1))
		must(t, err)
		if want := relay.Encode(&events[i]); !bytes.Equal(message.Data, want) {
			t.Fatalf("message %d of the stream is %s, and the log has %s", i+1, message.Data, want)
		}
	}
}

var eventTypes = map[verb]string{
	create: "key.created", disable: "key.disabled", enable: "key.enabled", rotate: "key.rotated", revoke: "key.revoked", topUp: "key.updated",
}

// wantEachWriteOnce matches writes and events both ways. A key's nth event is its version n.
func (r *run) wantEachWriteOnce(operations []operation, log []eventstore.Envelope) {
	byActor, byVersion := map[string][]eventstore.Envelope{}, map[string][]eventstore.Envelope{}
	for _, e := range log {
		if strings.HasPrefix(e.Type, "key.") {
			byVersion[string(e.Subject)] = append(byVersion[string(e.Subject)], e)
		}
		if strings.HasPrefix(e.Type, "key.") && !isRepair(e) {
			byActor[e.Actor.User] = append(byActor[e.Actor.User], e)
		}
	}
	rewinds := r.clients.history.rewindsSoFar()
	for _, o := range operations {
		own, a := byActor[o.actor()], o.answer
		delete(byActor, o.actor())
		switch {
		case len(own) > 1, len(own) == 1 && (own[0].Type != eventTypes[o.verb] || a != nil && !o.acknowledged()):
			r.t.Errorf("%s left %d events, the first a %s", o, len(own), own[0].Type)
		case o.verb == verify || o.writesToHolder() || a != nil && !o.acknowledged():
		case a == nil:
			r.tally.add("writes left open that are in the log", len(own))
		case len(own) == 0 && anyMayLose(rewinds, o):
			r.tally.add("acknowledged writes that a rewind lost, or that had nothing to change then", 1)
		case a.version > len(byVersion[a.keyID]):
			r.t.Errorf("%s is lost: the key has %d events", o, len(byVersion[a.keyID]))
		case len(own) == 1:
			if own[0].Position != byVersion[a.keyID][a.version-1].Position {
				r.t.Errorf("%s is at position %d, which is not that version", o, own[0].Position)
			}
			r.tally.add("acknowledged writes that are in the log once", 1)
		case !o.alwaysChanges() && statusAfter(byVersion[a.keyID][:a.version]) == a.status:
			r.tally.add("acknowledged writes that had nothing to change", 1)
		default:
			r.t.Errorf("%s is not in the log", o)
		}
	}
	for _, events := range byActor {
		r.t.Errorf("no client asked for the %s at position %d", events[0].Type, events[0].Position)
	}
}

func statusAfter(events []eventstore.Envelope) (status string) {
	statuses := map[string]string{"key.created": "active", "key.enabled": "active", "key.disabled": "disabled", "key.revoked": "revoked"}
	for _, e := range events {
		if next, changes := statuses[e.Type]; changes {
			status = next
		}
	}
	return status
}

// wantCreditsAccountedFor wants the log to hold each spend that was answered, and no more than was asked or granted.
func (r *run) wantCreditsAccountedFor(operations []operation, logs map[eventstore.Log][]eventstore.Envelope) {
	rewinds := r.clients.history.rewindsSoFar()
	topUps, spent := map[string]int64{}, map[string]int64{}
	for _, e := range logs[eventstore.Lifecycle] {
		if e.Type == eventTypes[topUp] && !isRepair(e) {
			topUps[string(e.Subject)]++
		}
	}
	for _, e := range logs[eventstore.Usage] {
		if e.Type == "credits.spent" {
			spent[string(e.Subject)] += gjson.GetBytes(e.Data, "spent").Int()
		}
	}
	for _, key := range byKey(operations) {
		if !key[0].metered || key[0].answer == nil {
			continue
		}
		var valid, mayBeLost, open int64
		for _, o := range key {
			if o.verb == verify && o.answer == nil {
				open++
			} else if o.verb == verify && o.answer.code == "VALID" {
				valid++
				if anyMayLose(rewinds, o) {
					mayBeLost++
				}
			}
		}
		id := key[0].answer.keyID
		if granted := firstCredits + topUps[id]*moreCredits; spent[id] < valid-mayBeLost || spent[id] > min(valid+open, granted) {
			r.t.Errorf("key %s has spent %d credits of %d, for %d valid and %d unanswered verifies", id, spent[id], granted, valid, open)
		}
		r.tally.add("credits spent for a VALID", int(valid))
		if mayBeLost == 0 {
			r.tally.add("credits spent for a verify that got no answer", int(spent[id]-valid))
		}
	}
}

// wantNoUseCountedTwice has only an upper bound, since a node or a cached client that is killed takes its last tallies with it.
func (r *run) wantNoUseCountedTwice(operations []operation, log []eventstore.Envelope) {
	rewinds := r.clients.history.rewindsSoFar()
	inLog := map[string]bool{}
	for _, e := range log {
		inLog[string(e.Subject)] = true
	}
	for _, key := range byKey(operations) {
		if key[0].answer == nil || !inLog[key[0].answer.keyID] {
			continue
		}
		var asked int64
		for _, o := range key {
			if o.verb == verify && (o.answer == nil || o.answer.code != "NOT_FOUND") {
				asked++
			}
			if o.answer != nil && o.answer.hit && anyMayLose(rewinds, o) {
				// A rewind forgets which reports were claimed, so a report whose answer was lost can count again.
				asked++
			}
		}
		usage := r.get("/v1/keys/" + key[0].answer.keyID + "/usage")
		if counted := usage.Get("total").Int(); counted > asked {
			r.t.Errorf("key %s has %d verifies counted, and had at most %d", key[0].answer.keyID, counted, asked)
		}
	}
}

// useKeyAndCloseCaches has each cache serve a new key, and then stops the cached clients cleanly.
func (r *run) useKeyAndCloseCaches() *key {
	k := r.clients.createKey(false)
	for range 10 {
		r.clients.awaitHits(k)
	}
	for i, cache := range r.caches {
		if err := cache.Terminate(); err != nil {
			r.t.Errorf("cached client %d, after SIGTERM with nothing broken: %v", i, err)
		}
	}
	return k
}

// wantCachedUsesCounted wants an exact count for a key whose verifies met no fault.
func (r *run) wantCachedUsesCounted(k *key) {
	var valid, open int64
	for _, o := range byKey(r.clients.history.soFar())[k.createdBy] {
		if o.verb == verify && o.answer == nil {
			open++
		} else if o.verb == verify {
			valid++
		}
	}
	if counted := r.get("/v1/keys/" + k.id + "/usage").Get("total").Int(); counted < valid || counted > valid+open {
		r.t.Errorf("key %s has %d verifies counted, for %d valid and %d unanswered verifies in cached clients", k.id, counted, valid, open)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
