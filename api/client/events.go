package client

import (
	"context"
	"encoding/json"
	"iter"
	"net/url"
	"slices"
	"strconv"
	"time"
)

// Event is one entry in an event log. The lifecycle log records every change to
// keys and the other objects, and the usage log records how keys are used.
type Event struct {
	ID     string `json:"id"`
	Object string `json:"object"`
	// Position is the event's place in its log. Later events have higher positions.
	Position int64 `json:"position"`
	// Type says what happened, for example "key.revoked".
	Type           string `json:"type"`
	SchemaVersion  int    `json:"schema_version"`
	OrganizationID string `json:"organization_id"`
	KeyspaceID     string `json:"keyspace_id"`
	// Subject is the id of the object that changed.
	Subject string     `json:"subject"`
	Time    time.Time  `json:"time"`
	Actor   EventActor `json:"actor"`
	// Data is the public part of the event. Its fields depend on Type.
	Data json.RawMessage `json:"data"`
	// Private is the private part of the event: names, meta, owner ids and reasons.
	// It is JSON null if the part has been erased, or if the root key may not read the subject.
	Private json.RawMessage `json:"private"`
	// Hash covers this event and the previous event's hash, so that tampering with the log can be detected.
	Hash string `json:"hash"`
}

// EventActor identifies who caused an event. Both fields are empty if the service itself caused the event.
type EventActor struct {
	RootKeyID string `json:"root_key_id"`
	// UserID is the user that the write named with [Actor], if any.
	UserID string `json:"user_id"`
}

// EventFilter selects events. The zero EventFilter selects the whole lifecycle log.
type EventFilter struct {
	// Log is "lifecycle", which is the default, or "usage". Each log has its own positions.
	Log string
	// After selects the events after this position. Set it to the position of the last event that you have.
	After int64
	// KeyID, if set, selects the events of one key.
	KeyID string
	// Types, if set, selects the events that have any of these types.
	Types []string
	// IncludeRelated adds the events of the key's roles, its owner and that owner's plan,
	// from the times when the key had them. It goes only with KeyID.
	IncludeRelated bool
	// From and To, if set, select the events at or after From, and before To.
	From, To time.Time
	// OwnerID, if set, selects the events of an owner, and of its keys while it had them. It needs the permission owners:read.
	OwnerID string
	// Actor, if set, selects the events that the root key with this id caused, or else those that name this acting user.
	Actor string
}

func (f EventFilter) query() url.Values {
	query := url.Values{"type": f.Types}
	setIfNotEmpty(query, "log", f.Log)
	setIfNotEmpty(query, "key_id", f.KeyID)
	setIfNotEmpty(query, "owner_id", f.OwnerID)
	setIfNotEmpty(query, "actor", f.Actor)
	setTimeIfNotZero(query, "from", f.From)
	setTimeIfNotZero(query, "to", f.To)
	if f.IncludeRelated {
		query.Set("include_related", "true")
	}
	if f.After != 0 {
		query.Set("after", strconv.FormatInt(f.After, 10))
	}
	return query
}

// Events reads the event logs. Use it through [Client.Events].
type Events struct {
	collection collection[Event]
}

// List yields the matching events, oldest first, and stops at the end of the log
// or after an error. To wait for new events as well, use [Events.Follow].
func (e Events) List(ctx context.Context, filter EventFilter) iter.Seq2[Event, error] {
	query := filter.query()
	query.Set("limit", strconv.Itoa(MaxBatch))
	return e.collection.list(ctx, query)
}

// maxPosition is the highest position that the API accepts. It is the largest integer that is safe in JSON.
const maxPosition = 1<<53 - 1

// ListBackward yields the newest n matching events, newest first. It holds one page of
// events at a time. n must be at most [MaxBatch], and filter.After must be 0.
func (e Events) ListBackward(ctx context.Context, filter EventFilter, n int) iter.Seq2[Event, error] {
	return func(yield func(Event, error) bool) {
		query := filter.query()
		query.Set("before", strconv.FormatInt(maxPosition, 10))
		remaining := n
		for {
			query.Set("limit", strconv.Itoa(remaining))
			current, err := call[page[Event]](ctx, e.collection.client, getRequest(e.collection.path, query))
			if err != nil {
				yield(Event{}, err)
				return
			}
			for _, event := range slices.Backward(current.Items) {
				if !yield(event, nil) {
					return
				}
			}

			// A page of large events is shorter than its limit, and a page of rare events can be empty.
			remaining -= len(current.Items)
			if remaining <= 0 || !current.HasMore {
				return
			}
			query, err = e.collection.nextPageQuery(current.PreviousPageURL, query)
			if err != nil {
				yield(Event{}, err)
				return
			}
		}
	}
}

// Last returns the newest n matching events, oldest first. n must be at most
// [MaxBatch], and filter.After must be 0.
func (e Events) Last(ctx context.Context, filter EventFilter, n int) ([]Event, error) {
	events := []Event{}
	for event, err := range e.ListBackward(ctx, filter, n) {
		if err != nil {
			return nil, err
		}
		events = append(events, event)
	}
	slices.Reverse(events)
	return events, nil
}
