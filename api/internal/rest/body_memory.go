package rest

import (
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/fair"
)

// guaranteedBodyBytes is how much each organization may hold of a budget in total, even when other
// organizations have used up that budget. It is enough for a bulk revoke of the longest secrets.
const guaranteedBodyBytes = 1 << 20

var errBodyBudgetExceeded = &domain.Error{
	Code:       domain.Unavailable,
	Message:    "this organization has too many large requests under way, and this one was not carried out: try again",
	RetryAfter: time.Second,
}

// BodyMemory counts the memory that one request's body uses, both as text and once it is decoded.
// Everything beyond SmallBodyBytes is reserved from the budget that the organizations share.
type BodyMemory struct {
	budget   *fair.Budget
	org      domain.ID
	used     int64
	reserved int64
}

// NewBodyMemory returns the BodyMemory for a request of an organization. Call its Release when the request ends.
func (rt *Router) NewBodyMemory(org domain.ID) BodyMemory {
	return BodyMemory{budget: rt.BodyBudget, org: org}
}

func (rt *Router) newBodyMemoryForRoute(route Route, org domain.ID) BodyMemory {
	if route.usesReservedBodyMemory {
		return BodyMemory{budget: rt.RevokeBodyBudget, org: org}
	}
	return rt.NewBodyMemory(org)
}

// Add counts memory that the request is about to allocate. If the organization has used up
// its share of the budget, Add returns a client error that asks for a retry.
func (m *BodyMemory) Add(bytes int) error {
	m.used += int64(bytes)
	needed := m.used - SmallBodyBytes
	if needed <= m.reserved {
		return nil
	}

	// The reservation is replaced and not extended. An organization's only request may then take all that is
	// free, so every body fits on an idle node. A refused request also frees its room for the others at once.
	m.budget.Release(m.org, m.reserved)
	m.reserved = 0
	if !m.budget.TryReserveWithGuarantee(m.org, needed, guaranteedBodyBytes) {
		return errBodyBudgetExceeded
	}
	m.reserved = needed
	return nil
}

// Release returns the request's reservation to the budget.
func (m *BodyMemory) Release() {
	if m.reserved > 0 {
		m.budget.Release(m.org, m.reserved)
	}
	m.used = 0
	m.reserved = 0
}
