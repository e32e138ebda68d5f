package service

import (
	"net/netip"
	"time"

	"github.com/keyledger/keyledger/domain"
)

var (
	errMissingRootKey = domain.Errorf(domain.AuthenticationFailed, "",
		"send a root key in Authorization: Bearer <key> or in X-Api-Key")
	errInvalidRootKey = domain.Errorf(domain.AuthenticationFailed, "", "this is not a live root key")
)

// Caller is an authenticated root key or portal session, together with the options of its request.
type Caller struct {
	Org   domain.ID
	Actor domain.Actor
	domain.RootKeyLimits
	// Address is where the request comes from. It is the zero Addr for operators and background jobs, or if it is not known.
	Address netip.Addr
	// RequestID is recorded with the events of a write.
	RequestID string

	// IfMatch holds the versions in the request's If-Match header. A write fails unless the key or
	// other object that it changes has one of these versions. Nil allows any version.
	IfMatch []int64
	// ExpectedRevocations, if set, is how many keys the user has agreed to revoke. A write that
	// revokes the keys of an owner or a keyspace fails if it would revoke another number of keys.
	ExpectedRevocations domain.Optional[int64]
	// HideRevoked treats a revoked key as not found. It is for APIs in which keys are deleted rather than revoked.
	HideRevoked bool
	// Detail says what the caller's API shows of keys and roles. The service loads nothing else.
	Detail Detail

	// secret is the root key's secret or the portal token. It is empty for operators and background jobs.
	secret domain.Secret
	// portal is nil unless the caller is a portal session.
	portal *portalAccess
	// idempotencyKey is nil if the request has no Idempotency-Key.
	idempotencyKey *idempotencyKey
	// revocationsBeforeLock is set by countBeforeLock.
	revocationsBeforeLock domain.Optional[int64]
}

// OperatorCaller returns a Caller that may do everything in an organization.
// It stands for an operator, who has the database's credentials and needs no root key.
func OperatorCaller(org domain.ID) Caller {
	allPermissions := domain.RootPermissions{{Action: domain.AllActions}}
	return Caller{Org: org, RootKeyLimits: domain.RootKeyLimits{RootPermissions: allPermissions}}
}

// backgroundCaller returns the Caller of the service's own writes. It has no organization and no actor.
func backgroundCaller() Caller {
	return Caller{}
}

// SetActingUser records the user on whose behalf the caller acts.
func (c *Caller) SetActingUser(user string) error {
	if c.portal != nil {
		return domain.Invalid("Keyledger-Actor", "cannot be sent with a portal token, whose actor is always its owner")
	}
	user, err := domain.CleanName("Keyledger-Actor", user)
	if err != nil {
		return err
	}
	c.Actor.User = user
	return nil
}

// Authenticate finds the root key that has this secret, checks that it may be used from the address, and charges its rate limits.
// It counts as one use of the root key, so call it once for each request.
func (s *Service) Authenticate(secret domain.Secret, address netip.Addr) (Caller, error) {
	return s.authenticate(secret, address, authOptions{isNewRequest: true})
}

// AuthenticateForVerify is like Authenticate, but keeps working after the node's lease
// has ended, for as long as --serve-stale allows.
func (s *Service) AuthenticateForVerify(secret domain.Secret, address netip.Addr) (Caller, error) {
	return s.authenticate(secret, address, authOptions{maxStaleness: s.config.ServeStale, isNewRequest: true})
}

// PrecheckForVerify checks a secret as AuthenticateForVerify does, but is not a use and does not charge the root key's rate limits.
func (s *Service) PrecheckForVerify(secret domain.Secret, address netip.Addr) (Caller, error) {
	return s.authenticate(secret, address, authOptions{maxStaleness: s.config.ServeStale})
}

// Reauthenticate returns the caller with its root key's current permissions. Long-running requests
// call it to notice that the root key has changed. It is not a use, and does not charge the root key's rate limits.
func (s *Service) Reauthenticate(caller Caller) (Caller, error) {
	current, err := s.authenticate(caller.secret, caller.Address, authOptions{})
	if err != nil {
		return Caller{}, err
	}
	caller.RootKeyLimits = current.RootKeyLimits
	return caller, nil
}

type authOptions struct {
	// maxStaleness is how long after the end of the node's lease the index may still be used.
	maxStaleness time.Duration
	// isNewRequest charges the root key's rate limits, and counts the request.
	isNewRequest bool
}

func (s *Service) authenticate(secret domain.Secret, address netip.Addr, options authOptions) (Caller, error) {
	if secret == "" {
		return Caller{}, errMissingRootKey
	}

	start := time.Now()
	keyIndex, stale, err := s.leasedIndex(start, options.maxStaleness)
	if err != nil {
		return Caller{}, err
	}

	var root domain.ResolvedKey
	now := domain.TimeOf(start)
	found := keyIndex.FindRootKey(secret.Hash(), now, &root)
	if !found || root.Key.Status(now) != domain.StatusActive {
		if stale || !keyIndex.HasOrganization() {
			// The root key may be newer than the index, and an outage must never look like a bad key.
			return Caller{}, errNoLease
		}
		if found && options.isNewRequest {
			s.rootKeyUses.add(&root, root.Key.Status(now).Code(), address, now)
		}
		return Caller{}, errInvalidRootKey
	}

	limits := root.RootKeyLimits()
	if err := limits.CheckAddress(address); err != nil {
		if options.isNewRequest {
			s.rootKeyUses.add(&root, domain.CodeForbidden, address, now)
		}
		return Caller{}, err
	}

	if options.isNewRequest {
		if err := s.chargeRootKeyRateLimits(&root, now); err != nil {
			s.rootKeyUses.add(&root, domain.CodeRateLimited, address, now)
			return Caller{}, err
		}
		s.rootKeyUses.add(&root, domain.CodeValid, address, now)
	}

	return Caller{
		Org:           root.Key.Org,
		Actor:         domain.Actor{RootKey: root.Key.ID},
		RootKeyLimits: limits,
		Address:       address,
		secret:        secret,
	}, nil
}

// chargeRootKeyRateLimits counts one request against the root key's rate limits, and refuses it if a limit is exceeded.
func (s *Service) chargeRootKeyRateLimits(root *domain.ResolvedKey, now domain.Time) error {
	if len(root.Key.RateLimits) == 0 {
		return nil
	}
	charges, err := root.RateLimitCharges("", nil)
	if err != nil {
		return err
	}

	results, _ := s.config.Limiter.Take(root.Key.Org, charges, now)
	exceeded := domain.LongestExceeded(results)
	if exceeded == nil {
		return nil
	}

	clientErr := domain.Errorf(domain.TooManyRequests, "", "this root key is over its rate limit %q", exceeded.Name)
	clientErr.RetryAfter = time.Duration(exceeded.ResetAt-now) * time.Millisecond
	return clientErr
}
