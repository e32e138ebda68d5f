package replay

import (
	"context"
	"slices"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/replay/internal/spill"
)

// ownerHistory is what a key needs of its owner.
type ownerHistory struct {
	id domain.ID
	// externalID is empty if the owner has been erased.
	externalID string
	// terms has a version for each change of the plan or the keyspaces. It leaves out the rate limits.
	terms timeline[domain.OwnerTerms]
}

// ownerTable holds the history of every owner.
type ownerTable struct {
	keepSince domain.Time
	table     *spill.Table
	// last is the owner that was found last. Neighboring keys often have the same owner.
	last ownerHistory
}

func newOwnerTable(keepSince domain.Time) *ownerTable {
	return &ownerTable{keepSince: keepSince, table: spill.NewTable(sortBufferBytes / 4)}
}

func (t *ownerTable) close() { t.table.Close() }

// fill adds the owners whose events are in a sorter.
func (t *ownerTable) fill(ctx context.Context, eventsByOwner *spill.Sorter) error {
	var owner domain.Owner
	var terms timeline[domain.OwnerTerms]
	var record []byte
	finishOwner := func() error {
		if !owner.Exists() {
			return nil
		}
		record = appendOwnerHistory(record[:0], ownerHistory{externalID: owner.ExternalID, terms: terms})
		id := owner.ID
		owner = domain.Owner{}
		terms = terms[:0]
		return t.table.Add(string(id), record)
	}

	err := eventsByOwner.Each(ctx, func(_ []byte, eventRecord []byte) error {
		reader := recordReader(eventRecord)
		envelope := reader.readEnvelope()
		event, err := envelope.Decode()
		if err != nil {
			return err
		}
		if event.Subject != owner.ID {
			if err := finishOwner(); err != nil {
				return err
			}
		}

		before := owner.OwnerTerms
		owner = owner.Apply(event)
		if !giveSameAccess(before, owner.OwnerTerms) {
			after := domain.OwnerTerms{Plan: owner.Plan, Keyspaces: owner.Keyspaces}
			terms = terms.with(version[domain.OwnerTerms]{change: changeOf(event), value: after}, t.keepSince)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return finishOwner()
}

func giveSameAccess(a, b domain.OwnerTerms) bool {
	return a.Plan == b.Plan && a.AllowsNoKeyspace() == b.AllowsNoKeyspace() && slices.Equal(a.Keyspaces, b.Keyspaces)
}

// find returns an owner's history. For the empty id, it returns the zero history.
func (t *ownerTable) find(id domain.ID) (ownerHistory, error) {
	if id == "" {
		return ownerHistory{}, nil
	}
	if id == t.last.id {
		return t.last, nil
	}

	record, err := t.table.Get(string(id))
	if err != nil {
		return ownerHistory{}, err
	}
	t.last = ownerHistory{}
	if record != nil {
		reader := recordReader(record)
		t.last = reader.readOwnerHistory()
	}
	t.last.id = id
	return t.last, nil
}

func appendOwnerHistory(record []byte, owner ownerHistory) []byte {
	record = appendText(record, owner.externalID)
	record = appendNumber(record, len(owner.terms))
	for _, terms := range owner.terms {
		record = appendNumber(record, terms.at.time)
		record = appendNumber(record, terms.at.position)
		record = appendActor(record, terms.actor)
		record = appendText(record, terms.value.Plan)
		record = appendBool(record, terms.value.Keyspaces != nil)
		record = appendNumber(record, len(terms.value.Keyspaces))
		for _, keyspace := range terms.value.Keyspaces {
			record = appendText(record, keyspace)
		}
	}
	return record
}

func (r *recordReader) readOwnerHistory() ownerHistory {
	owner := ownerHistory{externalID: r.readText()}
	owner.terms = make(timeline[domain.OwnerTerms], r.readNumber())
	for i := range owner.terms {
		terms := &owner.terms[i]
		terms.at = moment{time: r.readTime(), position: r.readNumber()}
		terms.actor = r.readActor()
		terms.through = domain.KindOwner
		terms.value.Plan = r.readID()
		if hasKeyspaces := r.readBool(); hasKeyspaces {
			terms.value.Keyspaces = []domain.ID{}
		}
		for range r.readNumber() {
			terms.value.Keyspaces = append(terms.value.Keyspaces, r.readID())
		}
	}
	return owner
}
