package relay

import (
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/keyledger/keyledger/eventstore"
)

var errSharedAccount = errors.New("the stream was replaced from another database's log: " +
	"give each database a NATS account of its own, then restart this node")

// mismatchError describes a message in the stream that does not match the log.
type mismatchError struct {
	sequence int64
	cause    string
	// notFromRelay is true if no relay of any database would have published the message at this sequence.
	notFromRelay bool
}

func (e *mismatchError) Error() string {
	return fmt.Sprintf("message %d %s", e.sequence, e.cause)
}

// reconcile compares the stream with the log and sets r.tail, as the package
// comment describes. If reconcile has to purge or replace the stream, it leaves
// r.tailVerified false, and the next round compares again.
func (r *Relay) reconcile(ctx context.Context, stream jetstream.Stream, bounds eventstore.Bounds) error {
	info := stream.CachedInfo()
	lastSequence := int64(info.State.LastSeq)

	if lastSequence < bounds.Pruned.Position {
		r.tailVerified = false
		r.logger.Info("the stream skips the events that were pruned", "from", lastSequence+1, "to", bounds.Pruned.Position)
		if err := stream.Purge(ctx, jetstream.WithPurgeSequence(uint64(bounds.Pruned.Position)+1)); err != nil {
			return fmt.Errorf("move the stream past the pruned events: %w", err)
		}
		return nil
	}

	streamUnchanged := r.tailVerified && info.Created.Equal(r.knownStreamCreated) && lastSequence == r.tail.Position
	tailWithinLog := lastSequence < bounds.Head.Position || r.tail == bounds.Head
	if streamUnchanged && tailWithinLog && len(r.uncheckedSequences) == 0 {
		return nil
	}

	r.tailVerified = false
	r.messageKey = nil
	tail, err := r.checkStream(ctx, stream, bounds, lastSequence)
	if mismatch, ok := errors.AsType[*mismatchError](err); ok {
		return r.handleMismatch(ctx, info, mismatch)
	}
	if err != nil {
		return err
	}

	r.tail = tail
	r.tailVerified = true
	r.knownStreamCreated = info.Created
	return nil
}

// checkStream compares the stream's last message and the unchecked messages with
// the log. It returns the log's event at lastSequence, or a *mismatchError.
func (r *Relay) checkStream(
	ctx context.Context, stream jetstream.Stream, bounds eventstore.Bounds, lastSequence int64,
) (eventstore.Head, error) {
	tail, err := r.checkMessage(ctx, stream, bounds, lastSequence)
	if err != nil {
		return eventstore.Head{}, err
	}

	for len(r.uncheckedSequences) > 0 {
		sequence := min(r.uncheckedSequences[0], lastSequence)
		if _, err := r.checkMessage(ctx, stream, bounds, sequence); err != nil {
			return eventstore.Head{}, err
		}
		r.uncheckedSequences = r.uncheckedSequences[1:]
	}
	return tail, nil
}

// checkMessage returns the log's event at a sequence, or a *mismatchError if the stream has something else there.
func (r *Relay) checkMessage(
	ctx context.Context, stream jetstream.Stream, bounds eventstore.Bounds, sequence int64,
) (eventstore.Head, error) {
	if sequence == 0 || sequence < bounds.Pruned.Position {
		return eventstore.Head{}, nil
	}

	// A message that was discarded or purged is not evidence of a mismatch.
	message, err := stream.GetMsg(ctx, uint64(sequence))
	discarded := errors.Is(err, jetstream.ErrMsgNotFound)
	if err != nil && !discarded {
		return eventstore.Head{}, fmt.Errorf("read message %d of the stream: %w", sequence, err)
	}

	var published eventstore.Envelope
	if !discarded {
		// The error is not needed. An event without its data still has its position and
		// hash, and a message that cannot be decoded has position 0.
		published, _ = Decode(message.Data)
		if published.Position != sequence {
			return eventstore.Head{}, &mismatchError{sequence: sequence, cause: "was not published by a relay", notFromRelay: true}
		}
	}
	if sequence > bounds.Head.Position {
		cause := fmt.Sprintf("is past the log's end, %d", bounds.Head.Position)
		return eventstore.Head{}, &mismatchError{sequence: sequence, cause: cause}
	}

	logged, err := r.readHeadAt(ctx, bounds, sequence)
	if err != nil {
		return eventstore.Head{}, err
	}
	if !discarded && published.Head() != logged {
		return eventstore.Head{}, &mismatchError{sequence: sequence, cause: "has another hash than the log's event"}
	}
	return logged, nil
}

// readHeadAt returns the position and hash of the log's event at a position.
func (r *Relay) readHeadAt(ctx context.Context, bounds eventstore.Bounds, position int64) (eventstore.Head, error) {
	switch position {
	case bounds.Head.Position:
		return bounds.Head, nil
	case bounds.Pruned.Position:
		return bounds.Pruned, nil
	}

	events, err := eventstore.Read(ctx, r.store.Pool, eventstore.Range{Log: r.log, After: position - 1, Before: position + 1})
	if err != nil {
		return eventstore.Head{}, err
	}
	if len(events) == 0 {
		return eventstore.Head{}, r.missingEventError(position)
	}
	return events[0].Head(), nil
}

func (r *Relay) missingEventError(position int64) error {
	return &eventstore.ChainError{Log: r.log, Position: position, Cause: "the event is missing"}
}

// handleMismatch replaces a stream that does not match the log, unless the relay of
// another database has just replaced it. Two relays would otherwise keep deleting
// each other's streams.
func (r *Relay) handleMismatch(ctx context.Context, info *jetstream.StreamInfo, mismatch *mismatchError) error {
	r.tail = eventstore.Head{}

	replacedByOthers := !r.knownStreamCreated.IsZero() && info.Created.After(r.knownStreamCreated)
	if replacedByOthers && !mismatch.notFromRelay {
		return errSharedAccount
	}
	if r.options.BeforeReplace != nil && !r.mayReplace {
		r.unexaminedMismatch = mismatch.sequence
		return nil
	}
	return r.replaceStream(ctx, info, mismatch)
}

// examineMismatch calls BeforeReplace outside a round, because a repair can take longer than a round may.
// The next round compares again: the mismatch may have been seen in the middle of a restore.
func (r *Relay) examineMismatch(ctx context.Context) error {
	sequence := r.unexaminedMismatch
	r.unexaminedMismatch = 0
	if err := r.options.BeforeReplace(ctx, r.log, sequence); err != nil {
		return fmt.Errorf("examine the stream before replacing it: %w", err)
	}
	r.mayReplace = true
	return nil
}

const tryLockStreamSQL = `SELECT pg_try_advisory_xact_lock(hashtext($1)),
	set_config('idle_in_transaction_session_timeout', '30s', true)`

// replaceStream deletes the mismatched stream and creates an empty stream. It holds
// an advisory lock meanwhile, so that no node deletes the new stream because of a
// mismatch that it found in the old stream.
func (r *Relay) replaceStream(ctx context.Context, mismatched *jetstream.StreamInfo, mismatch *mismatchError) error {
	return pgx.BeginFunc(ctx, r.store.Pool, func(tx pgx.Tx) error {
		var locked bool
		if err := tx.QueryRow(ctx, tryLockStreamSQL, StreamName(r.log)).Scan(&locked, nil); err != nil {
			return fmt.Errorf("take the lock for replacing the stream: %w", err)
		}
		if !locked {
			// Another node is replacing the stream.
			return nil
		}

		stream, err := r.openStream(ctx)
		if err != nil {
			return err
		}
		if !stream.CachedInfo().Created.Equal(mismatched.Created) {
			// Another node has already replaced the stream.
			return nil
		}

		if err := r.js.DeleteStream(ctx, StreamName(r.log)); err != nil {
			return fmt.Errorf("delete the mismatched stream (%w): %w", mismatch, err)
		}
		r.knownStreamCreated = mismatched.Created
		r.uncheckedSequences = nil
		r.logger.Error("the stream held another history, so it is replaced and its consumers are gone", "cause", mismatch.Error())

		_, err = r.openStream(ctx)
		return err
	})
}
