package service

import (
	"context"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/background"
	"github.com/keyledger/keyledger/projections/usage"
)

// noticesPerWrite is small, because an owner's row is read and written whole.
const noticesPerWrite = 50

// RunCreditNotices appends the credits_low and credits_exhausted events that spends have called for, until ctx ends.
// Every node runs this job, so the notices of a node that has died are appended too.
func (s *Service) RunCreditNotices(ctx context.Context) error {
	retryLog := background.RetryLogger{Logger: s.config.Logger, Job: "announce low credits"}
	for {
		saved := s.noticesSaved.Next()
		retryLog.Record(ctx, s.appendNotices(ctx))
		if !background.Wait(ctx, saved, time.Second) {
			return nil
		}
	}
}

func (s *Service) appendNotices(ctx context.Context) error {
	options := writeOptions{weight: weightOfEvents(noticesPerWrite), ignoreQueueLimit: true}
	for {
		waiting, err := usage.HasNotices(ctx, s.config.Store.Pool)
		if err != nil {
			return err
		}
		if !waiting {
			return nil
		}
		if _, err := commit(ctx, s, backgroundCaller(), options, recordNotices); err != nil {
			return err
		}
	}
}

func recordNotices(ctx context.Context, tx *writeTx) (struct{}, error) {
	notices, err := usage.TakeNotices(ctx, tx.log, noticesPerWrite)
	if err != nil {
		return struct{}{}, err
	}
	for _, notice := range notices {
		if err := tx.recordNotice(ctx, notice); err != nil {
			return struct{}{}, err
		}
	}
	return struct{}{}, nil
}

// recordNotice records a notice, unless its key has been revoked or its owner deleted. Nobody could top those up.
func (tx *writeTx) recordNotice(ctx context.Context, notice domain.RecordedEvent) error {
	if notice.Kind == domain.KindOwner {
		owner, err := tx.Owners.Get(ctx, notice.Org, notice.Subject)
		if err != nil {
			return err
		}
		if !owner.IsLive() {
			return nil
		}
		_, err = recordEvents(tx, tx.Owners, owner, notice.Event)
		return err
	}

	if err := tx.Keys.LoadSummaries(ctx, notice.Subject); err != nil {
		return err
	}
	key := tx.Keys.Cached(notice.Subject)
	if !key.Exists() || key.Status(tx.now) == domain.StatusRevoked {
		return nil
	}
	_, err := recordEvents(tx, tx.Keys, key, notice.Event)
	return err
}
