package service

import (
	"context"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/projections/listing"
	"github.com/keyledger/keyledger/projections/usage"
)

// accountSet holds the open accounts of some keys and owners, for one transaction.
type accountSet struct {
	session *listing.Session
	// keyIDs and ownerIDs have no duplicates. An id has no entry in byID if its credits are unlimited.
	keyIDs, ownerIDs []domain.ID
	byID             map[domain.ID]*domain.Account
}

// openAccounts opens the accounts of keys and owners. The lists may have duplicates and absent ids.
func openAccounts(ctx context.Context, session *listing.Session, keyIDs, ownerIDs []domain.ID) (*accountSet, error) {
	set := &accountSet{session: session, keyIDs: domain.Distinct(keyIDs), ownerIDs: domain.Distinct(ownerIDs)}
	if err := session.Keys.LoadSummaries(ctx, set.keyIDs...); err != nil {
		return nil, err
	}
	if err := session.Owners.LoadSummaries(ctx, set.ownerIDs...); err != nil {
		return nil, err
	}

	owners := make([]domain.Owner, len(set.ownerIDs))
	for i, id := range set.ownerIDs {
		owners[i] = session.Owners.Cached(id)
	}
	var err error
	set.byID, err = session.OwnerAccounts(ctx, owners)
	if err != nil {
		return nil, err
	}

	var limitedKeys []domain.ID
	for _, id := range set.keyIDs {
		if session.Keys.Cached(id).Allowance != nil {
			limitedKeys = append(limitedKeys, id)
		}
	}
	balances, err := usage.ReadBalances(ctx, session.DB(), limitedKeys)
	if err != nil {
		return nil, err
	}
	for _, id := range limitedKeys {
		set.byID[id] = session.Keys.Cached(id).Account(balances[id], session.Now())
	}
	return set, nil
}

// of returns the accounts of a key and of an owner, which may be absent.
func (s *accountSet) of(key, owner domain.ID) domain.Accounts {
	return domain.Accounts{Key: s.byID[key], Owner: s.byID[owner]}
}

// record adds the event of each account that has changed, and saves its notices. It reports whether there were any notices.
func (s *accountSet) record(log *eventstore.Tx, writer *usage.SpendWriter) (hasNotices bool, err error) {
	var notices []domain.RecordedEvent
	add := func(kind domain.Kind, subject domain.SubjectInfo, keyspace domain.ID) error {
		account := s.byID[subject.ID]
		event := account.Event()
		if event == nil {
			return nil
		}
		for _, notice := range account.Notices() {
			notices = append(notices, domain.RecordedEvent{Org: subject.Org, Kind: kind, Subject: subject.ID, Event: notice})
		}
		return writer.Add(domain.RecordedEvent{Org: subject.Org, Kind: domain.KindCredits, Subject: subject.ID, Event: event}, keyspace)
	}

	for _, id := range s.keyIDs {
		key := s.session.Keys.Cached(id)
		if err := add(domain.KindKey, key.SubjectInfo, key.Keyspace); err != nil {
			return false, err
		}
	}
	for _, id := range s.ownerIDs {
		if err := add(domain.KindOwner, s.session.Owners.Cached(id).SubjectInfo, ""); err != nil {
			return false, err
		}
	}

	if log.Format < domain.MeteringFormat {
		return false, nil
	}
	return len(notices) > 0, usage.SaveNotices(log, notices)
}
