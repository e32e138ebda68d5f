package native

import (
	"encoding/hex"
	"strconv"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

var eventPageSize = service.PageSize{Default: pageSize.Default, Max: 1000}

// Event is an event in a response.
type Event struct {
	ID             domain.ID   `json:"id"`
	Object         string      `json:"object" enum:"event"`
	Position       int64       `json:"position"`
	Type           string      `json:"type"`
	SchemaVersion  int         `json:"schema_version"`
	OrganizationID domain.ID   `json:"organization_id"`
	KeyspaceID     *domain.ID  `json:"keyspace_id"`
	Subject        domain.ID   `json:"subject"`
	Time           domain.Time `json:"time" nullable:"false"`
	Actor          struct {
		RootKeyID *domain.ID `json:"root_key_id"`
		UserID    *string    `json:"user_id"`
	} `json:"actor"`
	Data    domain.Meta `json:"data" doc:"The public part, as on NATS"`
	Private domain.Meta `json:"private" doc:"Names, meta, owner ids and reasons, unless erased, for a caller who may read the subject"`
	Hash    string      `json:"hash"`
}

func eventOf(envelope service.Event) Event {
	event := Event{
		ID:             envelope.ID,
		Object:         "event",
		Position:       envelope.Position,
		Type:           envelope.Type,
		SchemaVersion:  envelope.Version,
		OrganizationID: envelope.Org,
		KeyspaceID:     rest.Nullable(envelope.Keyspace),
		Subject:        envelope.Subject,
		Time:           envelope.Time,
		Data:           domain.Meta(envelope.Data),
		Private:        domain.Meta(envelope.Private.Data),
		Hash:           hex.EncodeToString(envelope.Hash[:]),
	}
	event.Actor.RootKeyID = rest.Nullable(envelope.Actor.RootKey)
	event.Actor.UserID = rest.Nullable(envelope.Actor.User)
	return event
}

func registerEventRoutes(api *rest.API) {
	h := eventHandlers{api: api}

	route := rest.NewRoute("GET /v1/events", "List events, oldest first, or follow them", domain.ReadEvents)
	route.Description = streamDescription
	route.Streams = true
	rest.Handle(api, route, h.listOrStream)
}

type eventHandlers struct {
	api *rest.API
}

type listEventsInput struct {
	Log    string    `query:"log" enum:"lifecycle,usage"`
	After  int64     `query:"after" doc:"A position"`
	Before int64     `query:"before" doc:"A position"`
	Limit  *int      `query:"limit" doc:"1 to 1,000, and 20 by default"`
	KeyID  domain.ID `query:"key_id"`
	Type   []string  `query:"type"`

	From    domain.Time `query:"from" doc:"Only the events at or after this time"`
	To      domain.Time `query:"to" doc:"Only the events before this time"`
	OwnerID string      `query:"owner_id" notEmpty:"true" doc:"The events of this owner, and of its keys while it had them. Needs owners:read"`
	Actor   string      `query:"actor" notEmpty:"true" doc:"The id of the root key that acted, or else the acting user"`
	Related bool        `query:"include_related" doc:"With key_id, also the events of the key's roles, owner and plan while it had them"`

	LastEventID *int64 `header:"Last-Event-ID" doc:"For a stream, a position that takes the place of after"`
}

// listOrStream returns one page of events, unless the request's Accept header asks for a stream.
func (h eventHandlers) listOrStream(call *rest.Call, in listEventsInput) (List[Event], error) {
	limit, err := eventPageSize.Resolve(in.Limit)
	if err != nil {
		return List[Event]{}, err
	}
	query := service.EventQuery{
		Log: in.Log, After: in.After, Before: in.Before, Limit: limit, Types: in.Type,
		Key: in.KeyID, IncludeRelated: in.Related, From: in.From, To: in.To, OwnerID: in.OwnerID, Actor: in.Actor,
	}

	if rest.WantsStream(call.Request) {
		if in.LastEventID != nil {
			query.After = *in.LastEventID
		}
		// The empty list is never sent, because stream either fails or writes the response itself.
		return List[Event]{}, h.stream(call, query)
	}

	page, err := h.api.Service.ListEvents(call.Ctx, call.Caller, query)
	if err != nil {
		return List[Event]{}, err
	}
	return eventListOf(call, query, page), nil
}

// eventListOf converts a page of events into a response. Unlike other lists, it uses log positions as cursors.
func eventListOf(call *rest.Call, query service.EventQuery, page service.EventPage) List[Event] {
	list := List[Event]{Object: "list", Data: rest.Map(page.Events, eventOf), HasMore: page.Later}
	if query.Before != 0 {
		list.HasMore = page.Earlier // The client is paging backwards.
	}

	if page.Later {
		cursors := map[string]string{"after": strconv.FormatInt(page.NextAfter, 10), "before": ""}
		list.NextPageURL = new(call.AbsolutePageURL(cursors))
	}
	if page.Earlier {
		cursors := map[string]string{"after": "", "before": strconv.FormatInt(page.PreviousBefore, 10)}
		list.PreviousPageURL = new(call.AbsolutePageURL(cursors))
	}
	return list
}
