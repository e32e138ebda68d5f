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

// withPreconditions wraps decide in two checks. Before decide, the caller's root key or portal
// session must still be valid. After decide, the write must not have ignored the caller's If-Match.
func withPreconditions[T any](decide decideFunc[T]) decideFunc[T] {
	return func(ctx context.Context, tx *writeTx) (T, error) {
		var zero T
		if err := tx.recheckCaller(ctx); err != nil {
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

// recheckCaller checks the caller's root key or portal session again, under the log's lock.
//
// A revoke overtakes the writes that are already queued. Without this check, a queued
// write from a leaked root key could create a new root key after the leaked key was revoked.
func (tx *writeTx) recheckCaller(ctx context.Context) error {
	if tx.caller.portal != nil {
		return tx.recheckPortalSession(ctx)
	}
	if tx.caller.secret == "" {
		// Operators and background jobs have no root key.
		return nil
	}

	rootKey, err := tx.findLiveRootKey(ctx)
	if err != nil {
		return err
	}
	if !tx.caller.Matches(rootKey) {
		return errRootKeyChanged
	}
	return nil
}

// checkCallerIsLive refuses a caller whose root key or portal session has stopped working.
// It is the part of recheckCaller that also applies to a retry, whose write has been made already.
func (tx *writeTx) checkCallerIsLive(ctx context.Context) error {
	if tx.caller.portal != nil {
		_, err := checkTokenIsLive(ctx, tx.Session, tx.caller.secret)
		return err
	}
	if tx.caller.secret == "" {
		return nil
	}
	_, err := tx.findLiveRootKey(ctx)
	return err
}

// findLiveRootKey returns the caller's root key, if that key is active and still accepts the caller's secret.
func (tx *writeTx) findLiveRootKey(ctx context.Context) (domain.Key, error) {
	rootKey, err := tx.Keys.Get(ctx, tx.caller.Org, tx.caller.Actor.RootKey)
	if err != nil {
		return domain.Key{}, err
	}
	if !rootKey.AcceptsSecret(tx.caller.secret.Hash(), tx.now) || rootKey.Status(tx.now) != domain.StatusActive {
		return domain.Key{}, errInvalidRootKey
	}
	return rootKey, nil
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
