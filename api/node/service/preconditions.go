package service

import (
	"context"
	"slices"
	"time"

	"github.com/keyledger/keyledger/domain"
)

var (
	errRootKeyChanged = &domain.Error{
		Code:       domain.Unavailable,
		Message:    "what this root key holds changed while the request was under way, and the write was not made: try again",
		RetryAfter: time.Second,
	}
	errIfMatchNotSupported = domain.Invalid("If-Match", "goes only with a change to one thing that exists")
)

// withPreconditions wraps decide in two checks that precede any change. The caller's
// root key must still be valid, and the write must not ignore the caller's If-Match.
func withPreconditions[T any](decide decideFunc[T]) decideFunc[T] {
	return func(ctx context.Context, tx *writeTx) (T, error) {
		var zero T
		if err := tx.recheckRootKey(ctx); err != nil {
			return zero, err
		}

		result, err := decide(ctx, tx)
		if err != nil {
			return zero, err
		}

		if tx.caller.IfMatch != nil && !tx.ifMatchChecked {
			return zero, errIfMatchNotSupported
		}
		return result, nil
	}
}

// recheckRootKey checks the caller's root key again, under the log's lock.
//
// A revoke overtakes the writes that are already queued. Without this check, a queued
// write from a leaked root key could create a new root key after the leaked key was revoked.
func (tx *writeTx) recheckRootKey(ctx context.Context) error {
	if tx.caller.portal != nil {
		return tx.recheckPortalSession(ctx)
	}
	if tx.caller.secret == "" {
		// Operators and background jobs have no root key.
		return nil
	}

	rootKey, err := tx.Keys.Get(ctx, tx.caller.Org, tx.caller.Actor.RootKey)
	if err != nil {
		return err
	}
	if !rootKey.AcceptsSecret(tx.caller.secret.Hash(), tx.now) || rootKey.Status(tx.now) != domain.StatusActive {
		return errInvalidRootKey
	}
	if !tx.caller.Matches(rootKey) {
		return errRootKeyChanged
	}
	return nil
}

// checkIfMatch refuses the write if the caller sent an If-Match that does not list
// the current version of the subject. A write that never calls it refuses any If-Match.
func (tx *writeTx) checkIfMatch(kind domain.Kind, currentVersion int64) error {
	tx.ifMatchChecked = true
	return tx.caller.checkIfMatch(kind, currentVersion)
}

func (c Caller) checkIfMatch(kind domain.Kind, currentVersion int64) error {
	if c.IfMatch == nil || slices.Contains(c.IfMatch, currentVersion) {
		return nil
	}
	return domain.Errorf(domain.PreconditionFailed, "If-Match",
		"the %s has moved on to version %d: read it again", kind, currentVersion)
}
