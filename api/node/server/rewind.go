package server

import (
	"context"
	"errors"
	"time"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/background"
	"github.com/keyledger/keyledger/eventstore/relay"
	"github.com/keyledger/keyledger/eventstore/rewinds"
	"github.com/keyledger/keyledger/projections/index"
)

// inSyncTimeout bounds the relay's wait for the follower, so that the relay goes on measuring its lag.
const inSyncTimeout = 2 * time.Second

// unusedDatabasePollInterval is how often keepStreamWhileUnused looks for the first write.
const unusedDatabasePollInterval = 500 * time.Millisecond

var errNotInSync = errors.New("this node is still waiting for the database, or is repairing a rewind")

// repairForFollower runs before the node first answers, and whenever the database may have been rewound.
func (n *Node) repairForFollower(ctx context.Context, memory *eventstore.Memory[*index.Index]) error {
	err := n.Service.RepairRewind(ctx, service.Witnesses{Memory: memory, ForEachUnmatched: n.unmatchedReader("", 0)})
	if errors.Is(err, relay.ErrStreamUnreadable) {
		// The node must be able to run without NATS. The relay finds any rewind when NATS is back.
		n.config.Logger.Warn("the streams cannot be checked for lost events until NATS is back", "error", err)
		return nil
	}
	return err
}

// repairForRelay runs before the relay replaces a stream that does not match its log.
func (n *Node) repairForRelay(ctx context.Context, log eventstore.Log, sequence int64) error {
	// The follower waits for a restore to end, and it reports this node's memory, which knows more than a stream.
	waitCtx, cancel := context.WithTimeout(ctx, inSyncTimeout)
	defer cancel()
	if err := n.follower.WaitInSync(waitCtx); err != nil {
		return errNotInSync
	}
	if err := n.Service.RepairRewind(ctx, service.Witnesses{ForEachUnmatched: n.unmatchedReader(log, sequence)}); err != nil {
		return err
	}
	return n.keepStreamWhileUnused(ctx, log)
}

// keepStreamWhileUnused returns nil at once if the database is in use. Otherwise the real database may have been
// lost, and the stream may be the only record of what its backup lacks. The function then waits for the
// database to change, and returns an error, so that the relay examines the stream again.
func (n *Node) keepStreamWhileUnused(ctx context.Context, log eventstore.Log) error {
	unused, err := rewinds.IsUnused(ctx, n.Store.Pool)
	if err != nil {
		return err
	}
	if !unused {
		return nil
	}
	n.config.Logger.Warn("this database is new, and the stream has other events, so the stream is kept until the first write: "+
		"if the database was lost, restore its backup now", "stream", relay.StreamName(log))

	for unused && background.Sleep(ctx, unusedDatabasePollInterval) {
		unused, err = rewinds.IsUnused(ctx, n.Store.Pool)
		if err != nil {
			return err
		}
	}
	return errors.New("the database has changed since the stream was examined")
}

// unmatchedReader returns a service.Witnesses.ForEachUnmatched. If the relay has found a message that
// does not match its log, suspectLog is that log and suspect is the message's sequence. Otherwise both are zero.
func (n *Node) unmatchedReader(suspectLog eventstore.Log, suspect int64) func(context.Context, eventstore.Log, func(relay.UnmatchedMessage) error) error {
	return func(ctx context.Context, log eventstore.Log, visit func(relay.UnmatchedMessage) error) error {
		if log != suspectLog {
			return relay.ForEachUnmatched(ctx, n.Store, n.nats.Load().conn, log, 0, visit)
		}
		return relay.ForEachUnmatched(ctx, n.Store, n.nats.Load().conn, log, suspect, visit)
	}
}

// pauseDuringRestores returns a job that runs only while the node agrees with the database. It is for jobs that
// write rows outside an append. Such a write could collide with the rows that a restore is about to load.
func (n *Node) pauseDuringRestores(run func(context.Context) error) func(context.Context) error {
	return func(ctx context.Context) error {
		for n.follower.WaitInSync(ctx) == nil {
			if err := n.runUntilPaused(ctx, run); err != nil {
				return err
			}
		}
		return nil
	}
}

func (n *Node) runUntilPaused(ctx context.Context, run func(context.Context) error) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	paused := n.follower.Paused()
	go func() {
		select {
		case <-paused:
			cancel()
		case <-ctx.Done():
		}
	}()
	return run(ctx)
}
