package webhooks

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/api/node/internal/delivery"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/background"
	"github.com/keyledger/keyledger/eventstore/fair"
	"github.com/keyledger/keyledger/eventstore/postgres"
	"github.com/keyledger/keyledger/projections/listing"
)

const (
	// deliveryJob names a worker in the log.
	deliveryJob   = "deliver a webhook"
	eventsPerPage = 32
)

// errMayBeRewound postpones the delivery of private parts. A rewind can bring back
// erased text, or a webhook's include_private, until the repair has removed them again.
var errMayBeRewound = errors.New("the log has not been checked for a rewind yet")

// worker delivers the events of one claimed webhook. It ends when no event is
// left, an attempt fails, the webhook changes or the node stops.
type worker struct {
	sender *Sender
	claim  *delivery.Claim
	// stopping ends when the worker must not start another request.
	stopping context.Context
	memory   *fair.ReaderMemory
	// nextBytes is the size of the next event, or 0 if no read has seen that event yet.
	nextBytes int
}

// page is a webhook and its next events, as of one snapshot.
type page struct {
	webhook domain.Webhook
	events  []outgoingEvent
	// nextBytes is the size of the event after the page, or 0 if there is none.
	nextBytes int
	// head is the last event in the lifecycle log.
	head eventstore.Head
}

// run delivers the webhook's events, and then releases the claim.
func (w *worker) run(ctx context.Context) {
	err := background.CatchPanic(w.sender.logger, deliveryJob, func() error { return w.deliverAll(ctx) })
	if errors.Is(err, background.ErrPanic) {
		// CatchPanic has logged the panic.
		err = w.recordPanic(ctx)
	}
	if err != nil {
		w.logInterruption(err)
	}

	if err := w.saveOutcome(ctx, w.claim.Release); err != nil {
		w.logInterruption(err)
	}
}

func (w *worker) logInterruption(err error) {
	w.sender.logger.Warn("a webhook's delivery was interrupted, and will go on", "webhook", w.claim.WebhookID, "error", err)
}

func (w *worker) deliverAll(ctx context.Context) error {
	defer w.memory.Release()

	for w.waitForMemory() {
		var next page
		err := w.useDatabase(ctx, func(ctx context.Context) (err error) {
			next, err = w.readPage(ctx)
			return err
		})
		if errors.Is(err, errMayBeRewound) {
			return nil
		}
		if err != nil {
			return err
		}
		if next.webhook.Version != w.claim.WebhookVersion {
			return nil
		}
		if len(next.events) == 0 && next.nextBytes == 0 {
			// The rest of the log holds nothing for this webhook. Releasing the claim records the new position.
			w.claim.Advance(next.head)
			return nil
		}

		w.nextBytes = next.nextBytes
		for _, event := range next.events {
			proceed, err := w.deliver(ctx, next.webhook, event)
			if err != nil {
				return err
			}
			if !proceed {
				return nil
			}
		}
	}
	return nil
}

// waitForMemory reports whether the worker may hold its next event. It waits only while the claim
// would still last for a read and a whole request. Otherwise the webhook is left to be claimed again.
func (w *worker) waitForMemory() bool {
	deadline := w.claim.ExpiresAt.Add(-w.sender.options.Timeout - databaseTimeout)
	ctx, cancel := context.WithDeadline(w.stopping, deadline)
	defer cancel()
	return w.memory.WaitFor(ctx, w.nextBytes)
}

// useDatabase runs queries in the organization's turn, so that its many webhooks cannot take every connection.
func (w *worker) useDatabase(ctx context.Context, queries func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, databaseTimeout)
	defer cancel()

	release, err := w.sender.service.WaitForDatabaseTurn(ctx, w.claim.OrgID)
	if err != nil {
		return fmt.Errorf("wait for a database connection: %w", err)
	}
	defer release()
	return queries(ctx)
}

// saveOutcome is like useDatabase, but does not end with ctx, so that an outcome is saved even while the node stops.
func (w *worker) saveOutcome(ctx context.Context, queries func(context.Context) error) error {
	return w.useDatabase(context.WithoutCancel(ctx), queries)
}

// readPage reads the webhook and its next events from one snapshot. An event is
// therefore never sent with settings that were replaced before the event happened.
// The page is empty if the worker must first reserve memory for a large event.
func (w *worker) readPage(ctx context.Context) (page, error) {
	var result page
	err := w.sender.store.Snapshot(ctx, func(tx pgx.Tx) error {
		bounds, err := eventstore.ReadBounds(ctx, tx, eventstore.Lifecycle)
		if err != nil {
			return err
		}
		session := listing.NewSession(tx, bounds.Time)
		webhook, err := session.Webhooks.Get(ctx, w.claim.OrgID, w.claim.WebhookID)
		if err != nil {
			return err
		}

		result = page{webhook: webhook, head: bounds.Head}
		if webhook.IncludePrivate {
			return w.readEventWithPrivate(ctx, session, &result)
		}
		return w.readEvents(ctx, tx, eventstore.PublicParts, eventsPerPage, &result)
	})
	if err != nil {
		return page{}, err
	}
	return result, nil
}

// readEvents adds the webhook's next events to its page.
func (w *worker) readEvents(ctx context.Context, db postgres.Querier, parts eventstore.Parts, limit int, into *page) error {
	next, err := eventstore.ReadWithin(ctx, db, eventstore.Range{
		Log:   eventstore.Lifecycle,
		After: w.claim.Position,
		Org:   w.claim.OrgID,
		Types: into.webhook.EventTypes(),
		Parts: parts,
		Limit: limit,
	}, w.memory.Limit())
	if err != nil {
		return err
	}
	for _, event := range next.Events {
		into.events = append(into.events, outgoingEvent{Envelope: event})
	}
	into.nextBytes = next.NextBytes
	return nil
}

// readEventWithPrivate adds the webhook's next event to its page. It reads only
// one, because private text that waited in memory could be erased before it is sent.
func (w *worker) readEventWithPrivate(ctx context.Context, session *listing.Session, into *page) error {
	mayBeRewound, err := w.sender.store.MayBeRewound(ctx, session.DB())
	if err != nil {
		return err
	}
	if mayBeRewound {
		return errMayBeRewound
	}
	if err := w.readEvents(ctx, session.DB(), eventstore.PrivateParts, 1, into); err != nil {
		return err
	}
	if len(into.events) == 0 {
		return nil
	}

	event := &into.events[0]
	if !into.webhook.ReceivesPrivateOf(event.Type) {
		event.Private.Data = nil
		return nil
	}
	if domain.KindOf(event.Type) != domain.KindKey {
		return nil
	}

	owner, err := session.OwnerOfKeyEvent(ctx, event.Position)
	if err != nil {
		return err
	}
	event.ownerID = owner.ExternalID
	if owner.KeyAwaitsErasure {
		event.Private.Data = nil
	}
	return nil
}

// deliver makes one attempt to send an event, and records the outcome. It
// reports whether the worker should proceed to the next event.
func (w *worker) deliver(ctx context.Context, webhook domain.Webhook, event outgoingEvent) (bool, error) {
	if w.stopping.Err() != nil {
		return false, nil
	}

	requestCtx, cancelRequest := context.WithDeadline(ctx, w.claim.ExpiresAt)
	defer cancelRequest()
	failed := w.sender.post(requestCtx, webhook, event)
	if failed != nil && ctx.Err() != nil {
		// This node canceled the request, so the failure is not counted against the endpoint.
		return false, nil
	}
	if failed != nil {
		return false, w.recordFailure(ctx, webhook, failed)
	}
	return w.recordSuccess(ctx, event.Head())
}

// recordSuccess reports whether the worker should proceed to the next event.
func (w *worker) recordSuccess(ctx context.Context, event eventstore.Head) (proceed bool, err error) {
	err = w.saveOutcome(ctx, func(ctx context.Context) (err error) {
		proceed, err = w.claim.RecordSuccess(ctx, event)
		return err
	})
	if err != nil {
		// Releasing the claim can still record the position, so that the event is not sent a second time.
		w.claim.Advance(event)
		return false, err
	}
	return proceed, nil
}

// recordFailure schedules the next attempt. It also disables the webhook if the endpoint answered 410 Gone.
func (w *worker) recordFailure(ctx context.Context, webhook domain.Webhook, failed *failure) error {
	if w.claim.Failures == 0 {
		w.sender.logger.Warn("a webhook is failing", "webhook", webhook.ID, "error", failed.cause)
	}

	retryDelay := max(failed.retryAfter, backoff(w.sender.options.FirstRetry, w.claim.Failures))
	err := w.saveOutcome(ctx, func(ctx context.Context) error { return w.claim.RecordFailure(ctx, failed.cause, retryDelay) })
	if err != nil {
		return err
	}
	if failed.status != http.StatusGone {
		return nil
	}

	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), databaseTimeout)
	defer cancel()
	return w.sender.service.DisableGoneWebhook(ctx, webhook)
}

// recordPanic counts a panic as a failed attempt. Without the backoff, an event
// that causes a panic every time would be tried again at once, without end.
func (w *worker) recordPanic(ctx context.Context) error {
	const cause = "the delivery failed with an internal error: see the server's log"
	retryDelay := backoff(w.sender.options.FirstRetry, w.claim.Failures)
	return w.saveOutcome(ctx, func(ctx context.Context) error { return w.claim.RecordFailure(ctx, cause, retryDelay) })
}
