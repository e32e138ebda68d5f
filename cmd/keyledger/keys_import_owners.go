package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/keyfile"
)

// ownerLimits are the rate limits that an owner has, or will have.
type ownerLimits struct {
	limits []client.RateLimit
	// source is the row from which the owner gets the limits. It is nil for an owner that existed before.
	source *keyfile.Row
}

// importOwners creates the owners to which the rows give rate limits or meta. The owners go before
// their keys, so that no key works without its owner's limits. It sets Err in each row that turns out to be bad.
func (p *importPass) importOwners(ctx context.Context, rows []*keyfile.Row) error {
	limitsByOwner := map[string]ownerLimits{}
	for _, row := range rows {
		if row.Owner == nil {
			continue
		}

		owner, seen := limitsByOwner[row.Owner.OwnerID]
		if !seen {
			var err error
			owner, err = p.findOrCreateOwner(ctx, row)
			if refusal, ok := errors.AsType[*client.Error](err); ok && refusal.Code == client.ErrInvalidRequest {
				row.Err = fmt.Errorf("identity: %w", p.redactRowError(refusal, row))
				continue
			}
			if err != nil {
				return fmt.Errorf("%s: %s: import the identity as an owner: %w", p.file.name, row.Where(), err)
			}
			limitsByOwner[row.Owner.OwnerID] = owner
		}
		row.Err = owner.checkHasAll(row.Owner.RateLimits)
	}
	return nil
}

// checkHasAll fails unless the owner has each of an identity's rate limits, with the same settings.
func (o ownerLimits) checkHasAll(wanted []client.RateLimit) error {
	for _, limit := range wanted {
		if slices.Contains(o.limits, limit) {
			continue
		}

		difference := "no limit of that name"
		if i := slices.IndexFunc(o.limits, func(other client.RateLimit) bool { return other.Name == limit.Name }); i >= 0 {
			difference = "it as " + describeRateLimit(o.limits[i])
		}
		problem := fmt.Sprintf("its identity has the rate limit %q as %s", limit.Name, describeRateLimit(limit))
		skipAdvice := "or import the identities without their limits with --skip " + keyfile.IdentityLimitsTitle

		if o.source != nil {
			return fmt.Errorf("%s, but the same identity on %s has %s: make the rows agree, %s", problem, o.source.Where(), difference, skipAdvice)
		}
		return fmt.Errorf("%s, but the owner in Keyledger has %s, and an import never changes an owner: change the owner, %s",
			problem, difference, skipAdvice)
	}
	return nil
}

func describeRateLimit(limit client.RateLimit) string {
	window := time.Duration(limit.WindowMS) * time.Millisecond
	settings := fmt.Sprintf("%s, auto_apply %t", cmp.Or(limit.Algorithm, client.AlgorithmFixed), limit.AutoApply)
	if limit.PerKeyspace {
		settings += ", per_keyspace true"
	}
	return fmt.Sprintf("%d per %s (%s)", limit.Limit, window, settings)
}

// findOrCreateOwner leaves an owner that exists unchanged, because other keys may share it.
func (p *importPass) findOrCreateOwner(ctx context.Context, row *keyfile.Row) (ownerLimits, error) {
	owner := *row.Owner
	existing, err := p.owners.Get(ctx, owner.OwnerID)
	if err == nil {
		if owner.Meta != nil && len(existing.Meta) <= len("null") {
			p.noteOnce("Some identities are there already as owners. Those owners do not get the identities' meta.")
		}
		return ownerLimits{limits: existing.RateLimits}, nil
	}
	if !errors.Is(err, client.ErrNotFound) {
		return ownerLimits{}, err
	}

	if !p.counts.DryRun {
		if _, err := p.owners.Create(ctx, owner, client.Actor(p.actor)); err != nil {
			return ownerLimits{}, err
		}
	}
	return ownerLimits{limits: owner.RateLimits, source: row}, nil
}
