package listing

import (
	"context"
	"fmt"
	"slices"

	"github.com/keyledger/keyledger/domain"
)

// keyStatusSQL computes the status of a key. It must agree with [domain.Key.Status].
// %[1]s is the current time, and %[2]s is the condition that a pending cascade covers the key.
const keyStatusSQL = `CASE WHEN revoked_at IS NOT NULL OR revoke_at <= %[1]s OR %[2]s THEN 'revoked'
		WHEN disabled THEN 'disabled' WHEN expires_at <= %[1]s THEN 'expired' ELSE 'active' END`

func selectsEveryStatus(wanted []domain.Status) bool {
	return len(wanted) == 0 || len(domain.Distinct(wanted)) == len(domain.Statuses)
}

// addStatusTest selects the keys that have one of the wanted statuses at the session's time, by testing each key.
func (s *Session) addStatusTest(ctx context.Context, query *listQuery, org domain.ID, wanted []domain.Status) error {
	if selectsEveryStatus(wanted) {
		return nil
	}
	cascades, err := s.PendingCascades(ctx, org)
	if err != nil {
		return err
	}
	actual := fmt.Sprintf(keyStatusSQL, query.bind(s.now.Std()), coveredByAnyCascadeSQL(query, cascades))
	query.where(actual + " = ANY(" + query.bind(wanted) + ")")
	return nil
}

// addStatusSearch is like addStatusTest, but uses indexes, and selects only the organization's customer keys. wanted must leave out a status.
//
// A key's actual status depends on the time and on pending cascades, so no index can
// hold it. The indexed column status holds the stored status instead, which follows
// from the key's own events. The stored status can be out of date for two reasons:
// the time in status_until has been reached, or a pending cascade covers the key.
// Background jobs soon write the missing events, so such keys are few.
//
// The filter therefore reads the index for each wanted status, and separately looks for
// the keys whose stored status is out of date.
func (s *Session) addStatusSearch(ctx context.Context, query *listQuery, org domain.ID, wanted []domain.Status) error {
	wanted = domain.Distinct(wanted)
	cascades, err := s.PendingCascades(ctx, org)
	if err != nil {
		return err
	}

	// The alternatives below are built from these placeholders and conditions.
	isCustomerKey := "NOT root AND organization_id = " + query.bind(org)
	now := query.bind(s.now.Std())
	wantedArray := query.bind(wanted)
	coveredByCascade := coveredByAnyCascadeSQL(query, cascades)
	actualIsWanted := fmt.Sprintf(keyStatusSQL, now, coveredByCascade) + " = ANY(" + wantedArray + ")"
	storedIsNotWanted := "status <> ALL(" + wantedArray + ")"
	// The lower bound changes no result. On a table that has not been analyzed, Postgres assumes that
	// a one-sided range matches a third of the keys, and starts parallel workers.
	untilReached := "status_until BETWEEN '-infinity' AND " + now
	untilNotReached := "(status_until IS NULL OR status_until > " + now + ")"
	storedIsUpToDate := untilNotReached + " AND (" + coveredByCascade + ") IS NOT TRUE"

	// 1. The stored status is wanted, and so is the actual status. The test of
	// storedIsUpToDate changes no result. It tells the planner that most rows pass.
	for _, status := range wanted {
		storedIsThisStatus := isCustomerKey + " AND status = " + query.bind(status)
		query.alternatives = append(query.alternatives, storedIsThisStatus+" AND ("+storedIsUpToDate+" OR "+actualIsWanted+")")
	}

	// 2. The stored status is not wanted, but time has passed and the actual status is wanted.
	// "IS TRUE" keeps Postgres from looking for these few keys in an index of all customer keys.
	query.alternatives = append(query.alternatives, "("+isCustomerKey+") IS TRUE AND "+storedIsNotWanted+" AND "+untilReached+" AND "+actualIsWanted)

	// 3. The stored status is not wanted and time has not changed it, but a pending cascade has revoked the key.
	if len(cascades) > 0 && slices.Contains(wanted, domain.StatusRevoked) {
		query.alternatives = append(query.alternatives, isCustomerKey+" AND "+storedIsNotWanted+" AND "+untilNotReached+" AND "+coveredByCascade)
	}
	return nil
}
