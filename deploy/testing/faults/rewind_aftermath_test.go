package faults

import (
	"slices"
	"strings"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/rewinds"
)

// isRepair reports whether a key's event was appended by a repair. Every other event of a key names its root key.
func isRepair(e eventstore.Envelope) bool {
	return strings.HasPrefix(e.Type, "key.") && e.Actor.RootKey == ""
}

// wantRewindsAnnounced wants one log.rewound for each rewind, in order, and none for any other fault.
func (r *run) wantRewindsAnnounced(log []eventstore.Envelope) {
	inflicted := r.clients.history.rewindsSoFar()
	var announced, repairs int
	for _, e := range log {
		if isRepair(e) {
			repairs++
		}
		if e.Type != domain.LogRewoundType {
			continue
		}
		announced++
		if announced > len(inflicted) {
			continue
		}
		recorded, err := e.Decode()
		must(r.t, err)
		event, lastSafe := recorded.Event.(*domain.LogRewound), inflicted[announced-1].lastSafe
		if event.Position < lastSafe || event.Position >= e.Position || event.Accepted {
			r.t.Errorf("the log.rewound at position %d is %+v, and the backup had position %d", e.Position, *event, lastSafe)
		}
	}
	if announced != len(inflicted) {
		r.t.Errorf("the log has %d log.rewound events, for %d rewinds", announced, len(inflicted))
	}
	r.tally.add("rewinds announced by log.rewound", announced)
	r.tally.add("key events appended by repairs", repairs)
}

// wantRepairsOnlyWhereNeeded wants each repair to take something from a key that a rewind touched.
func (r *run) wantRepairsOnlyWhereNeeded(operations []operation, log []eventstore.Envelope) {
	touched := map[domain.ID]bool{}
	for _, key := range byKey(operations) {
		if _, is := firstToTouch(r.clients.history.rewindsSoFar(), key); is && key[0].answer != nil {
			touched[domain.ID(key[0].answer.keyID)] = true
		}
	}
	takesAway := []string{"key.revoked", "key.disabled", "key.rotated", "key.updated"}
	for _, e := range log {
		if isRepair(e) && (!touched[e.Subject] || !slices.Contains(takesAway, e.Type)) {
			r.t.Errorf("no rewind explains the %s of %s at position %d", e.Type, e.Subject, e.Position)
		}
	}
}

// wantLostWritesOnRecord wants each write that the witnesses saw to be in the log, or saved for the auditor.
func (r *run) wantLostWritesOnRecord(store *eventstore.Store, operations []operation, log []eventstore.Envelope) {
	onRecord := map[string]bool{}
	for _, e := range log {
		onRecord[e.Actor.User] = true
	}
	found, err := rewinds.List(r.t.Context(), store.Pool)
	must(r.t, err)
	for _, saved := range found {
		if !saved.Finished {
			r.t.Errorf("the repair of %+v is unfinished", saved)
		}
		must(r.t, rewinds.ForEachEvent(r.t.Context(), store.Pool, saved.ID, eventstore.Lifecycle, func(e *eventstore.Envelope) error {
			onRecord[e.Actor.User] = true
			r.tally.add("lost lifecycle events saved for the auditor", 1)
			return nil
		}))
	}
	for _, inflicted := range r.clients.history.rewindsSoFar() {
		for _, o := range operations {
			if o.alwaysChanges() && o.acknowledged() && o.done < inflicted.witnessed && inflicted.mayLose(o) && !onRecord[o.actor()] {
				r.t.Errorf("%s is neither in the log nor among the lost events", o)
			}
		}
	}
}

// wantNodesToAgreeWithLog compares the answers of the final sweep with the log. For a key that
// a rewind touched, this shows that the repair left every node with the same state.
func (r *run) wantNodesToAgreeWithLog(sweep []operation, operations []operation, log []eventstore.Envelope) {
	events := map[string][]eventstore.Envelope{}
	for _, e := range log {
		events[string(e.Subject)] = append(events[string(e.Subject)], e)
	}
	codes := map[int]string{}
	for _, o := range sweep {
		if o.answer == nil {
			continue
		}
		code := o.answer.code
		if o.answer.foundActive() {
			code = "ACTIVE"
		}
		logged := strings.ToUpper(statusAfter(events[operations[o.key].answer.keyID]))
		if holder := operations[o.key].holder; holder != "" && code == strings.ToUpper(holder.statusOfKey()) {
			// The key's own events never show a change of its role, and show a change of its owner only later.
			logged = code
		}
		if other, seen := codes[o.key]; seen && other != code || code != logged && code != "NOT_FOUND" {
			r.t.Errorf("%s, but the log has the key as %q and another node as %q", o, logged, other)
		}
		codes[o.key] = code
	}
}
