package replay

import (
	"context"
	"fmt"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/audit"
)

// Period is a length of time. It includes Since, and does not include Until.
type Period struct {
	// Since is absent for the start of the log, and Until for the time at which the ledger was read.
	Since, Until domain.Time
}

func (p Period) contains(time domain.Time) bool { return p.Since <= time && time < p.Until }

// AccessReview is what the keys could do during a period.
type AccessReview struct {
	// Period is the period that was asked for, except that it ends no later than the ledger.
	Period
	// Organizations are oldest first.
	Organizations []domain.Organization

	history *history
}

// KeyReview describes a key or a root key that was active at some moment of a period.
type KeyReview struct {
	ID, Org domain.ID
	Kind    domain.Kind
	// Name, Keyspace and Owner are as at the last moment at which the key was active.
	Name     string
	Keyspace domain.ID
	Owner    Owner
	// FormerOwners has the other owners that the key had while it was active, earliest first.
	FormerOwners []Owner
	// Status is the key's status at the end of the period.
	Status domain.Status

	// Permissions has each permission that the key held at some moment while it was active, sorted. It must not be modified.
	Permissions []string
	// Active has the parts of the period in which the key was active, earliest first.
	Active []Interval
	// ChangedBy is ordered by each actor's last change.
	ChangedBy []AccessChanger

	// Counts and LastUsedAt describe the key's uses in the period.
	Counts     domain.Counts
	LastUsedAt domain.Time
	// UsesIncomplete says that a prune may have deleted some of those uses.
	UsesIncomplete bool
}

// Owner names an owner. ExternalID is empty if the owner has been erased.
type Owner struct {
	ID         domain.ID
	ExternalID string
}

// Interval is a time in which a key was active. Until is absent if the key was still active at the end of the period.
type Interval struct{ From, Until domain.Time }

// AccessChanger is an actor who changed a key's access during a period.
type AccessChanger struct {
	domain.Actor
	// Through has the kinds of the subjects that the actor changed, such as the key itself or a role, sorted.
	Through       []domain.Kind
	LastChangedAt domain.Time
}

// Review checks the whole ledger, and returns its review for a period. The caller must close the review.
func Review(ctx context.Context, ledger *audit.Ledger, period Period) (*AccessReview, error) {
	if period.Since > ledger.Time {
		return nil, futureTimeError(period.Since, ledger)
	}
	if period.Until == 0 || period.Until > ledger.Time {
		period.Until = ledger.Time + 1
	}
	// A Point without a time stands for the whole log, so the period's last millisecond must not be 0.
	if period.Until <= max(period.Since, 1) {
		return nil, fmt.Errorf("the period is empty: it starts at %s and ends at %s", period.Since, period.Until)
	}

	uses := &periodUsage{period: period}
	h, err := readHistory(ctx, ledger, historyOptions{until: Point{Time: period.Until - 1}, keepSince: period.Since, applyUsage: uses.apply})
	if err != nil {
		return nil, err
	}
	return &AccessReview{Period: period, Organizations: h.organizations, history: h}, nil
}

// Close frees the review's temporary files.
func (r *AccessReview) Close() { r.history.close() }

// Keys calls visit for each key and root key that was active at some moment of the period, newest first.
// Unless query is nil, it leaves out the keys that could not satisfy the query at any of those moments.
func (r *AccessReview) Keys(ctx context.Context, query *domain.PermissionQuery, visit func(KeyReview) error) error {
	reviewer := &keyReviewer{history: r.history, period: r.Period, visit: visit}
	var required domain.PermissionQuery
	if query != nil {
		required = *query
		reviewer.hasQuery = true
	}
	reviewer.resolver = newAccessResolver(r.history.grants, required)
	return r.history.visitKeys(ctx, reviewer)
}
