package service

import (
	"time"

	"github.com/keyledger/keyledger/domain"
)

// The portal faces the internet, so it has rate limits of its own.
var (
	// portalRequestLimit is counted for each session, so that a leaked or ended token cannot lock its owner out.
	portalRequestLimit = domain.RateLimit{Name: "portal requests", Limit: 600, WindowMS: time.Minute.Milliseconds()}
	// portalSecretLimit is counted for each owner, who could otherwise use up
	// the organization's quota by creating and revoking keys in a loop.
	portalSecretLimit = domain.RateLimit{Name: "portal creates and rotations", Limit: 120, WindowMS: time.Hour.Milliseconds()}
)

// countAgainstLimit counts one request of a session or an owner. The function that it returns takes the request back.
func (ps PortalService) countAgainstLimit(org, subject domain.ID, limit domain.RateLimit) (undo func(), err error) {
	limiter := ps.service.config.Limiter
	now := domain.TimeOf(time.Now())
	charges := []domain.RateLimitCharge{{RateLimit: limit, SubjectID: subject, Cost: 1}}
	results, allowed := limiter.Take(org, charges, now)
	if allowed {
		return func() { limiter.Refund(org, charges, now, domain.TimeOf(time.Now())) }, nil
	}

	clientErr := domain.Errorf(domain.TooManyRequests, "", "there have been too many %s: try again later", limit.Name)
	clientErr.RetryAfter = time.Duration(results[0].ResetAt-now) * time.Millisecond
	return nil, clientErr
}

// issueWithinLimit counts a create or a rotation against the owner's limit, unless it is refused.
func (ps PortalService) issueWithinLimit(session domain.PortalSession, issue func() (IssuedKey, error)) (IssuedKey, error) {
	undo, err := ps.countAgainstLimit(session.Org, session.Owner, portalSecretLimit)
	if err != nil {
		return IssuedKey{}, err
	}
	issued, err := issue()
	if domain.AsError(err) != nil {
		undo()
	}
	return issued, err
}
