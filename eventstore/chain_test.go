package eventstore_test

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

// pinned returns an event whose hashes were worked out by a separate program.
// If it stops following previous, no stored log verifies any more.
func pinned(t *testing.T) (e eventstore.Envelope, previous eventstore.Head) {
	e = eventstore.Envelope{
		Position: 42, ID: "event", Org: "org", Keyspace: "space", Type: "key.created", Version: 1, Subject: "key", Time: 1773134100000,
		Actor: domain.Actor{RootKey: "root", User: "Zoë"}, Data: []byte(`{"disabled":true}`),
		Private: eventstore.Part{Salt: []byte("0123456789abcdef"), Data: []byte(`{"name":"Production"}`)},
	}
	if err := errors.Join(
		e.Private.Digest.UnmarshalText([]byte("0814b411149060345c38cdadcf2d5bc9206e4224b24627adc8d91a3246c40e82")),
		e.Hash.UnmarshalText([]byte("f3abf118024e49bfa5dfe072e2b32bbb18e1c77d99991bf6469bf68ec6a0a30a")),
	); err != nil {
		t.Fatal(err)
	}
	return e, eventstore.Head{Position: 41, Hash: domain.Hash{1}}
}

func TestTheChainsHashNeverChanges(t *testing.T) {
	t.Parallel()
	e, previous := pinned(t)
	if err := e.CheckFollows(eventstore.Lifecycle, previous); err != nil {
		t.Fatal(err)
	}
}

func TestAnyEditBreaksTheChain(t *testing.T) {
	t.Parallel()
	type event = eventstore.Envelope
	for name, edit := range map[string]func(*event){
		"position":        func(e *event) { e.Position++ },
		"id":              func(e *event) { e.ID += "x" },
		"organization":    func(e *event) { e.Org += "x" },
		"keyspace":        func(e *event) { e.Keyspace = "" },
		"type":            func(e *event) { e.Type = "key.updated" },
		"version":         func(e *event) { e.Version++ },
		"subject":         func(e *event) { e.Subject += "x" },
		"time":            func(e *event) { e.Time++ },
		"root key":        func(e *event) { e.Actor.RootKey = "" },
		"user":            func(e *event) { e.Actor.User = "" },
		"field boundary":  func(e *event) { e.Org, e.Keyspace = "orgs", "pace" },
		"white space":     func(e *event) { e.Data = []byte(`{"disabled": true}`) },
		"private part":    func(e *event) { e.Private.Data = []byte(`{}`) },
		"salt's boundary": func(e *event) { e.Private.Salt, e.Private.Data = append(e.Private.Salt, '{'), e.Private.Data[1:] },
		"private digest":  func(e *event) { e.Private = eventstore.Part{} },
		"secret part":     func(e *event) { e.Secret.Salt, e.Secret.Data = e.Private.Salt, e.Private.Data },
		"secret digest":   func(e *event) { e.Secret = e.Private },
	} {
		e, previous := pinned(t)
		edit(&e)
		if broken, ok := errors.AsType[*eventstore.ChainError](e.CheckFollows(eventstore.Lifecycle, previous)); !ok || broken.Position != 42 {
			t.Errorf("an edit of the %s gave %v, want a break at 42", name, broken)
		}
	}
	if e, previous := pinned(t); e.CheckFollows(eventstore.Usage, previous) == nil {
		t.Error("the event also fits the other log")
	}
}

func TestEventsAreReadBackByteForByte(t *testing.T) {
	onEachRoute(t, func(t database) {
		store := t.store()
		odd := eventstore.Envelope{Org: "org", Type: "key.disabled", Version: 1, Subject: "b", Data: []byte(`{ "z":1.0, "a":"\u00e9<é>" }`)}
		want := t.append(store, created("a"), odd, created("c")).Events
		if got := t.wholeLog(store); !reflect.DeepEqual(got, want) {
			t.Fatalf("read\n%+v, want\n%+v", got, want)
		}
	})
}

func TestTheDatabaseRefusesToChangeTheLog(t *testing.T) {
	onEachRoute(t, func(t database) {
		store := t.store()
		t.append(store, created("a"))
		for _, sql := range []string{
			`UPDATE keyledger.events SET subject = 'b'`, `DELETE FROM keyledger.events`, `TRUNCATE keyledger.events`,
			`UPDATE keyledger.private_parts SET private = '{}'`, `TRUNCATE keyledger.private_parts`,
			`UPDATE keyledger.usage_events SET subject = 'b'`, `TRUNCATE keyledger.usage_events`,
		} {
			if _, err := store.Pool.Exec(t.Context(), sql); err == nil || !strings.Contains(err.Error(), "only appended to") {
				t.Errorf("%s: got %v, want a refusal", sql, err)
			}
		}
		t.wantLog(store, "a")
	})
}

func TestErasureDeletesThePartsAndKeepsTheChain(t *testing.T) {
	onEachRoute(t, func(t database) {
		store := t.store()
		t.append(store, created("a"), created("b"))
		t.append(store, envelopeOf("a", &domain.KeyRevoked{At: 1, Private: domain.Reason{Reason: "left us"}}), envelopeOf("a", &domain.Erased{}))
		t.wantLog(store, "abaa")
		for _, e := range t.wholeLog(store) {
			kept := e.Subject == "b"
			if (e.Private.Data != nil) != kept || (e.Private.Salt != nil) != kept || (e.Secret.Data != nil) != kept {
				t.Errorf("%s of %s has the parts %q and %q", e.Type, e.Subject, e.Private.Data, e.Secret.Data)
			}
			_, err := e.Decode()
			t.must(err)
		}
	})
}
