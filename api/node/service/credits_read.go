package service

import (
	"context"
	"fmt"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/background"
	"github.com/keyledger/keyledger/projections/listing"
)

// A verify that spends nothing still reports the balances. They are read
// in batches and without a lock, so that a flood of refused verifies delays nobody's spends.

const (
	// maxWaitingBalanceReads is shared by all organizations. One organization can use half of it.
	maxWaitingBalanceReads = 4096
	balanceReadBatchSize   = 256
)

// balanceRead is a request for the balances that a spend would be taken from. It implements fair.Task.
type balanceRead struct {
	spendRequest

	// result and err are set before done is closed.
	result balanceReadResult
	err    error
	done   chan struct{}
}

type balanceReadResult struct {
	balances domain.Balances
	// wasCharged means that the request's spend id has been charged already.
	wasCharged bool
	// noticeIsDue means that the owner has a notice due, which only a spend under the lock can save.
	noticeIsDue bool
}

func (r *balanceRead) Organization() domain.ID { return r.org }
func (*balanceRead) Urgent() bool              { return false }
func (*balanceRead) Weight() int               { return 1 }

// readBalances returns the balances for a spend, and spends nothing.
// The result reflects every spend that had been committed when readBalances was called.
func (s *Service) readBalances(ctx context.Context, spend spendRequest) (balanceReadResult, error) {
	request := &balanceRead{spendRequest: spend, done: make(chan struct{})}
	if err := s.balanceReads.Add(request); err != nil {
		return balanceReadResult{}, errTooManyReads
	}

	select {
	case <-request.done:
		return request.result, request.err
	case <-ctx.Done():
		return balanceReadResult{}, ctx.Err()
	}
}

// runBalanceReads answers the calls of readBalances until ctx ends.
func (s *Service) runBalanceReads(ctx context.Context) error {
	for {
		batch := s.balanceReads.WaitForBatch(ctx)
		if batch == nil {
			return nil
		}

		start := time.Now()
		err := background.CatchPanic(s.config.Logger, "read balances", func() error { return s.readBalanceBatch(ctx, batch) })
		s.balanceReads.Remove(batch, time.Since(start))

		for _, request := range batch {
			if err != nil {
				request.err = fmt.Errorf("%w: %w", eventstore.ErrUnavailable, err)
			}
			close(request.done)
		}
	}
}

// readBalanceBatch stores each request's result in the request.
func (s *Service) readBalanceBatch(ctx context.Context, batch []*balanceRead) error {
	ctx, cancel := context.WithTimeout(ctx, spendTimeout)
	defer cancel()

	requests := make([]*spendRequest, len(batch))
	for i, request := range batch {
		requests[i] = &request.spendRequest
	}

	return listing.Read(ctx, s.config.Store, domain.TimeOf(time.Now()), func(session *listing.Session) error {
		accounts, spends, err := loadAccountsAndSpends(ctx, session, requests)
		if err != nil {
			return err
		}

		for _, request := range batch {
			if !session.Keys.Cached(request.charge.Key).Exists() {
				request.err = errKeyLost
			}
			_, request.result.wasCharged = spends[request.spendKey()]
			payers := accounts.of(request.charge.Key, request.charge.Owner)
			request.result.balances = payers.Balances()
			request.result.noticeIsDue = payers.Owner.NoticeIsDue()
		}
		return nil
	})
}
