package usage

import (
	"context"
	"log/slog"
	"slices"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/background"
)

const rootKeyFinalFlushTimeout = 5 * time.Second

// RootKeyTallies are like [Tallies], for the requests of root keys. Nobody bills from these
// counts, so a node that cannot record the last of them only logs a warning, and still stops cleanly.
type RootKeyTallies struct {
	tallies *Tallies
}

// NewRootKeyTallies returns RootKeyTallies that record a busy root key once per window.
func NewRootKeyTallies(store *eventstore.Store, window time.Duration, logger *slog.Logger) *RootKeyTallies {
	return &RootKeyTallies{tallies: NewTallies(store, window, logger)}
}

// RootKeyUses is some requests that presented one secret of a root key, all in one hour and with one outcome.
type RootKeyUses struct {
	Org, Key domain.ID
	Code     domain.Code
	// SecretRotation is as in domain.ResolvedKey.
	SecretRotation int
	Requests       int64
	LastAt         domain.Time
}

// Add counts requests of a root key. They are recorded only if the log's format can hold them.
func (r *RootKeyTallies) Add(uses RootKeyUses) {
	outcome := slices.Index(domain.CountedCodes[:], uses.Code)
	if outcome < 0 {
		return
	}
	group := counterGroup{
		hour: uint32(uses.LastAt / hourMillis), rotation: uint32(uses.SecretRotation), org: uses.Org, outcome: uint8(outcome), root: true,
	}
	r.tallies.addToShard(fixedIDOf(uses.Key), &group, &increment{count: uses.Requests, latest: uses.LastAt})
}

// Run is like [Tallies.Run].
func (r *RootKeyTallies) Run(ctx context.Context) error {
	t := r.tallies
	if err := background.RestartOnPanic(ctx, t.logger, talliesJob, t.flushPeriodically); err != nil {
		return err
	}
	if err := t.finalFlush(context.WithoutCancel(ctx), rootKeyFinalFlushTimeout); err != nil {
		t.logger.Warn("the last uses of root keys are lost", "error", err)
	}
	return nil
}
