package service

import (
	"cmp"
	"context"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/background"
	"github.com/keyledger/keyledger/eventstore/fair"
)

const (
	streamBatchSize         = 200
	streamHeartbeatInterval = 5 * time.Second
	streamReadTimeout       = 25 * time.Second
	// streamPollInterval is how often a stream looks for the changes that no signal
	// announces: another node's usage events, and the expiry of the stream's root key.
	streamPollInterval = time.Second
	// streamMinPause is the shortest wait of a stream that has caught up.
	// Without it, every append to a busy log would cost every stream a query.
	streamMinPause = 25 * time.Millisecond
	// streamBudgetBytes bounds the large events that all streams hold together. See [fair.ReaderMemory].
	streamBudgetBytes = 32 << 20
)

// FollowEvents calls send with the events that match a query, oldest first, and then
// with new events as they are appended. It ignores query.Limit. It sends an empty
// batch once the query is accepted, and again as a heartbeat after a few idle seconds.
//
// It returns nil when ctx ends. It returns a client error when the caller's root key
// stops working or loses the permission to read events, and it never sends an event
// that was appended after that change.
//
// It holds no database connection while it waits or sends. send must not keep the events.
func (s *Service) FollowEvents(ctx context.Context, caller Caller, query EventQuery, send func([]Event) error) error {
	stream, err := s.openEventStream(ctx, caller, query)
	if err != nil {
		return err
	}

	if err := s.streamLimiter.acquire(caller.Org); err != nil {
		return err
	}
	defer s.streamLimiter.release(caller.Org)
	defer stream.memory.Release()

	err = stream.run(ctx, send)
	if ctx.Err() != nil {
		// The end of ctx is the normal end of a stream, even if it interrupted a read or a send.
		return nil
	}
	return err
}

// eventStream is the state of one call to FollowEvents.
type eventStream struct {
	service *Service
	caller  Caller
	log     eventstore.Log
	// query.After is the stream's cursor. It advances with each batch.
	query EventQuery
	// head is the latest result of readableHead.
	head int64
	// nextBytes is the size of the event after the cursor, or 0 if no read has seen that event yet.
	nextBytes int
	memory    *fair.ReaderMemory
}

// openEventStream authorizes and validates a query, and returns a stream that starts at query.After.
func (s *Service) openEventStream(ctx context.Context, caller Caller, query EventQuery) (*eventStream, error) {
	ctx, cancel := context.WithTimeout(ctx, streamReadTimeout)
	defer cancel()

	query.Limit = streamBatchSize
	selection, err := s.selectEvents(ctx, caller, query)
	if err != nil {
		return nil, err
	}
	if query.Before != 0 {
		return nil, domain.Invalid("before", "cannot be given for a stream, which has no end")
	}

	release, err := s.waitForReadSlot(ctx, caller.Org)
	if err != nil {
		return nil, err
	}
	defer release()

	bounds, err := eventstore.ReadBounds(ctx, s.config.Store.Pool, selection.Log)
	if err != nil {
		return nil, err
	}
	if query.After > bounds.Head.Position {
		// Waiting for the log to reach that position would silently skip the events before it.
		return nil, domain.Invalid("after",
			"is past the end of the log, as after a restore from a backup: start from an earlier position")
	}

	memory := fair.NewReaderMemory(s.streamBudget, caller.Org)
	stream := &eventStream{service: s, caller: caller, log: selection.Log, query: query, memory: memory}
	stream.keepOwner(selection)
	return stream, nil
}

// keepOwner makes the stream follow an owner by its Keyledger id, once the owner
// exists. Otherwise the stream would miss the events that erase the external id.
func (es *eventStream) keepOwner(selection eventSelection) {
	es.query.OwnerID = cmp.Or(string(selection.search.Owner), es.query.OwnerID)
}

// run sends batches and heartbeats until ctx ends or a step fails.
func (es *eventStream) run(ctx context.Context, send func([]Event) error) error {
	logAdvanced := &es.service.config.Follower.Advanced
	if es.log == eventstore.Usage {
		logAdvanced = es.service.config.Store.Appended(es.log)
	}

	if err := send(nil); err != nil {
		return err
	}
	lastSent := time.Now()

	for ctx.Err() == nil {
		// Take the signal before reading, so that an append during the read is not missed.
		wakeUp := logAdvanced.Next()

		events, err := es.nextBatch(ctx)
		if err != nil {
			return err
		}
		if len(events) > 0 || time.Since(lastSent) >= streamHeartbeatInterval {
			if err := send(events); err != nil {
				return err
			}
			lastSent = time.Now()
		}

		caughtUp := es.query.After >= es.head
		if caughtUp {
			es.memory.Release()
			background.Sleep(ctx, streamMinPause)
			background.Wait(ctx, wakeUp, streamPollInterval)
		}
	}
	return nil
}

// nextBatch checks that the caller may still read events, and returns the next events, if there are any.
func (es *eventStream) nextBatch(ctx context.Context) ([]Event, error) {
	hasMemory := es.waitForMemory(ctx)

	ctx, cancel := context.WithTimeout(ctx, streamReadTimeout)
	defer cancel()

	// Fix how far to read before checking the root key. If the root key lost its
	// access before any event in this batch, the index then already shows that loss.
	head, err := es.readableHead(ctx)
	if err != nil {
		return nil, err
	}
	caller, err := es.service.Reauthenticate(es.caller)
	if err != nil {
		return nil, err
	}
	if err := caller.RequireInAnyKeyspace(domain.ReadEvents); err != nil {
		return nil, err
	}

	if head < es.head {
		return nil, domain.Errorf(domain.Unavailable, "", "the log is shorter than it was, as after a restore from a backup")
	}
	es.head = head
	if head <= es.query.After || !hasMemory {
		return nil, nil
	}
	if es.log == eventstore.Lifecycle && !es.service.config.Follower.MayHaveEvents(caller.Org, es.query.After, head) {
		// Only other organizations have written, which must not cost each of this organization's streams a query.
		es.query.After = head
		return nil, nil
	}
	return es.readBatch(ctx, caller)
}

// waitForMemory reports whether the stream may hold its next event. It gives up
// after a moment, so that the stream still checks its root key and sends heartbeats.
func (es *eventStream) waitForMemory(ctx context.Context) bool {
	ctx, cancel := context.WithTimeout(ctx, streamPollInterval)
	defer cancel()
	return es.memory.WaitFor(ctx, es.nextBytes)
}

// readBatch reads one batch of the events between the cursor and es.head, and advances the cursor.
// The batch is empty if the stream must first reserve memory for a large event.
func (es *eventStream) readBatch(ctx context.Context, caller Caller) ([]Event, error) {
	selection, err := es.service.selectEvents(ctx, caller, es.query)
	if err != nil {
		return nil, err
	}
	es.keepOwner(selection)
	eventRange := selection.Between(es.query.After, es.head+1)
	eventRange.Limit = streamBatchSize
	if eventRange.IsEmpty() {
		es.query.After = es.head
		return nil, nil
	}

	release, err := es.service.WaitForDatabaseTurn(ctx, caller.Org)
	if err != nil {
		return nil, err
	}
	defer release()

	searchedUntil := es.head
	if !selection.search.IsEmpty() {
		step, err := readWithoutQueueing(ctx, es.service, es.service.searchStep(ctx, &selection.search, eventRange))
		if err != nil {
			return nil, err
		}
		searchedUntil = step.rest.After
		eventRange.Positions = append([]int64{}, step.found...)
	}

	page, err := eventstore.ReadWithin(ctx, es.service.config.Store.Pool, eventRange, es.memory.Limit())
	if err != nil {
		return nil, err
	}
	for i := range page.Events {
		redactEvent(caller, &page.Events[i])
		es.query.After = page.Events[i].Position
	}
	if !page.HasMore() {
		es.query.After = searchedUntil
	}
	es.nextBytes = page.NextBytes
	return page.Events, nil
}

// readableHead returns the position up to which the stream may read its log. The
// node's index contains every lifecycle event that was appended before that position.
func (es *eventStream) readableHead(ctx context.Context) (int64, error) {
	if es.log == eventstore.Lifecycle {
		return es.service.config.Follower.Applied(), nil
	}

	usageHead, err := es.readHead(ctx, eventstore.Usage)
	if err != nil {
		return 0, err
	}
	if usageHead <= es.query.After {
		// There is nothing new to send, so there is no need to wait for the index.
		return usageHead, nil
	}

	lifecycleHead, err := es.readHead(ctx, eventstore.Lifecycle)
	if err != nil {
		return 0, err
	}
	if err := es.waitForIndex(ctx, lifecycleHead); err != nil {
		return 0, err
	}
	return usageHead, nil
}

// readHead returns the position of a log's last event.
func (es *eventStream) readHead(ctx context.Context, log eventstore.Log) (int64, error) {
	release, err := es.service.WaitForDatabaseTurn(ctx, es.caller.Org)
	if err != nil {
		return 0, err
	}
	defer release()

	bounds, err := eventstore.ReadBounds(ctx, es.service.config.Store.Pool, log)
	if err != nil {
		return 0, err
	}
	return bounds.Head.Position, nil
}

// waitForIndex waits until the node's index has applied the lifecycle log up to position.
func (es *eventStream) waitForIndex(ctx context.Context, position int64) error {
	follower := es.service.config.Follower
	for {
		advanced := follower.Advanced.Next()
		if follower.Applied() >= position {
			return nil
		}
		if !background.Wait(ctx, advanced, streamPollInterval) {
			return errNoLease
		}
	}
}
