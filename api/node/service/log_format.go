package service

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/background"
	"github.com/keyledger/keyledger/eventstore/postgres"
	"github.com/keyledger/keyledger/projections/listing"
)

const (
	formatPollInterval = time.Second
	// unlimitedGrace makes eventstore.OlderLeases include every lease that was not given back.
	unlimitedGrace = 100 * 365 * 24 * time.Hour
)

// RunFormatUpgrade raises the log's format as soon as every node can read this release's format.
// It runs until ctx ends, because restoring an older backup lowers the format again.
//
// An older node whose lease has lapsed may only be cut off from the database. It holds
// the format back until Config.OlderNodeGrace has passed with the database reachable.
func (s *Service) RunFormatUpgrade(ctx context.Context) error {
	retryLog := background.RetryLogger{Logger: s.config.Logger, Job: "raise the log's format"}
	// This node cannot know whether an outage ended just before it started.
	lastOutage := time.Now()
	for {
		err := s.raiseFormatIfPossible(ctx, s.lapsedLeaseGrace(lastOutage))
		retryLog.Record(ctx, err)
		// A database that answers reads but refuses writes also lapses every lease, including this node's.
		_, leaseLeft := s.config.Follower.State(time.Now())
		if err != nil || leaseLeft <= 0 {
			lastOutage = time.Now()
		}
		if !background.Sleep(ctx, formatPollInterval) {
			return nil
		}
	}
}

// lapsedLeaseGrace returns how long after its lease has lapsed a node is still assumed to be running.
// An outage lapses every lease, so soon after an outage, even a lease that lapsed long ago may belong to a running node.
func (s *Service) lapsedLeaseGrace(lastOutage time.Time) time.Duration {
	if time.Since(lastOutage) < s.config.OlderNodeGrace {
		return unlimitedGrace
	}
	return s.config.OlderNodeGrace
}

func (s *Service) raiseFormatIfPossible(ctx context.Context, grace time.Duration) error {
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()

	// Look first, so that the log's lock is taken only when the rise is likely to succeed.
	store := s.config.Store
	status, err := eventstore.ReadStatus(ctx, store.Pool)
	if err != nil {
		return err
	}
	s.seenFormat.Store(int64(status.Format))
	if status.Format >= domain.LogFormat {
		return nil
	}
	older, err := eventstore.OlderLeases(ctx, store.Pool, grace)
	if err != nil {
		return err
	}
	if len(older) > 0 {
		return nil
	}

	_, err = store.Append(ctx, eventstore.Lifecycle, func(ctx context.Context, log *eventstore.Tx) error {
		return log.RaiseFormat(ctx, grace)
	})
	if errors.Is(err, eventstore.ErrOlderNodes) {
		return nil
	}
	if err != nil {
		return err
	}
	s.config.Logger.Info("every node is upgraded, so the log's format has risen", "format", domain.LogFormat)
	return nil
}

// withFormatCheck refuses a write if one of its events needs a newer format than the log has.
// The check must come before the write's receipt is saved, because a refusal does not undo a receipt.
func withFormatCheck[T any](decide decideFunc[T]) decideFunc[T] {
	return func(ctx context.Context, tx *writeTx) (T, error) {
		var zero T
		start := tx.log.Head().Position
		result, err := decide(ctx, tx)
		if err != nil {
			return zero, err
		}
		if err := checkFormat(ctx, tx.log, tx.log.Format, tx.log.RequiredFormat(start)); err != nil {
			return zero, err
		}
		return result, nil
	}
}

// hasSeenFormat lets a frequent request skip requireFormat, which reads the database.
func (s *Service) hasSeenFormat(required int) bool { return s.seenFormat.Load() >= int64(required) }

// requireFormat is checkFormat for a request that appends nothing.
func (s *Service) requireFormat(ctx context.Context, org domain.ID, required int) error {
	_, err := read(ctx, s, org, func(session *listing.Session) (struct{}, error) {
		status, err := eventstore.ReadStatus(ctx, session.DB())
		if err != nil {
			return struct{}{}, err
		}
		return struct{}{}, checkFormat(ctx, session.DB(), status.Format, required)
	})
	return err
}

// checkFormat returns a conflict that names the nodes to upgrade, unless the log's format is at least the required one.
func checkFormat(ctx context.Context, db postgres.Querier, format, required int) error {
	if required <= format {
		return nil
	}
	older, err := eventstore.OlderLeases(ctx, db, unlimitedGrace)
	if err != nil {
		return err
	}
	const needs = "this request needs log format %d, and the log has format %d until every node is upgraded"
	if len(older) == 0 {
		return domain.Errorf(domain.Conflict, "", needs+": try again shortly", required, format)
	}

	names := make([]string, len(older))
	for i, lease := range older {
		names[i] = describeOlderNode(lease)
	}
	return domain.Errorf(domain.Conflict, "", needs+": upgrade %s", required, format, strings.Join(names, ", "))
}

func describeOlderNode(lease eventstore.Lease) string {
	if lease.Until.After(lease.Now) {
		return lease.Node + " (" + lease.Description + ")"
	}
	return lease.Node + " (" + lease.Description + "; out of touch, and waited for only a few minutes)"
}
