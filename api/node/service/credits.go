package service

import (
	"context"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/projections/usage"
)

const spendTimeout = 10 * time.Second

var errKeyLost = domain.Errorf(domain.Unavailable, "", "the database was rewound during this request: try again")

// spendRequest asks to charge one verify.
type spendRequest struct {
	org domain.ID
	// charge has the key, the attribution, the cost and any spend id.
	charge domain.Charge
	// hasExplicitSpendID means that the spend id came from the body, and not from a client's retry header.
	// The caller may settle the charge later, so it is committed even if it spends nothing.
	hasExplicitSpendID bool
}

func (r *spendRequest) spendKey() usage.SpendKey {
	return usage.SpendKey{Key: r.charge.Key, SpendID: r.charge.SpendID}
}

// spendOutcome says what became of a spendRequest.
type spendOutcome int

const (
	// spendRefused means that a balance was too low, and that nothing was spent.
	spendRefused spendOutcome = iota
	// spendAllowed means that any cost was paid, and that the verify's usage has not been recorded yet.
	spendAllowed
	// spendRecorded means that the cost was paid, and that a usage.charged event has recorded the verify.
	spendRecorded
	// spendRepeated means that an earlier verify has paid under the same spend id.
	spendRepeated
)

type spendResult struct {
	outcome  spendOutcome
	balances domain.Balances
}

// spendCredits takes a cost from the balances of a key and of its owner, if both cover it.
//
// It avoids the usage log's lock if nothing is likely to be written: if the cost is
// zero, or if the key's last spend was refused and a balance is still too low.
func (s *Service) spendCredits(ctx context.Context, request spendRequest) (spendResult, error) {
	ctx, cancel := context.WithTimeout(ctx, spendTimeout)
	defer cancel()

	keyID, cost := request.charge.Key, request.charge.Cost
	isFree := cost == 0 && !request.hasExplicitSpendID
	if isFree || s.refusedSpends.likelyToRefuse(keyID, cost) {
		current, err := s.readBalances(ctx, request)
		if err != nil {
			return spendResult{}, err
		}
		switch {
		case isFree:
			return spendResult{outcome: spendAllowed, balances: current.balances}, nil
		case current.wasCharged:
			return spendResult{outcome: spendRepeated, balances: current.balances}, nil
		case !current.balances.Cover(cost) && !current.noticeIsDue:
			return spendResult{outcome: spendRefused, balances: current.balances}, nil
		}
		s.refusedSpends.forget(keyID)
	}

	command := &spendCommand{spendRequest: request}
	if err := s.commitSpend(ctx, command); err != nil {
		return spendResult{}, err
	}
	if command.result.outcome == spendRefused {
		s.refusedSpends.remember(keyID, command.result.balances)
	}
	return command.result, nil
}

// commitSpend runs a command under the usage log's lock, and waits for the commit.
func (s *Service) commitSpend(ctx context.Context, command *spendCommand) error {
	if _, err := s.spendWriter.Do(ctx, command); err != nil {
		return translateQueueFull(err)
	}
	if command.savedNotices {
		s.noticesSaved.Notify()
	}
	return command.clientErr
}

// spendCommand is a spend or a settle. It runs under the lock of the usage log,
// which keeps balances exact across nodes. It implements eventstore.Command.
type spendCommand struct {
	// For a settle, the charge has only the key and the spend id.
	spendRequest
	// settle is nil for a spend.
	settle *settleCommand

	// These are set by decideSpends.
	result       spendResult
	clientErr    error
	savedNotices bool
}

func (c *spendCommand) Organization() domain.ID { return c.org }
func (*spendCommand) Urgent() bool              { return false }

func (c *spendCommand) Weight() int {
	return eventstore.EventWeight + len(c.charge.Tags) + len(c.charge.SpendID)
}
