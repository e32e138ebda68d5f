package console

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// eventTable is one page of the log, newest first. The events page and a key's history both show it.
type eventTable struct {
	Rows  []eventRow
	Pager pager
}

type eventRow struct {
	Position int64
	Time     domain.Time
	Type     string
	// Verb is the second half of Type, such as "revoked". The templates use it as a CSS class.
	Verb    string
	Detail  string
	Actor   string
	Request eventRequest
	Subject link
	// SubjectID tells a key's own events from the related ones in its history.
	SubjectID domain.ID
}

// eventRequest is the request that caused an event. It is empty unless the caller may read the event's private part.
type eventRequest struct {
	Address string `json:"ip"`
	ID      string `json:"request_id"`
}

// queryPosition parses a query parameter as a position in the log. An absent parameter gives 0.
func (req *pageRequest) queryPosition(name string) (int64, error) {
	text := req.query(name)
	if text == "" {
		return 0, nil
	}
	position, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return 0, domain.Invalid(name, "must be a position in the log, got %q", text)
	}
	return position, nil
}

// loadEventTable returns the events that match the query, from the page that the request's cursor selects.
func (req *pageRequest) loadEventTable(query service.EventQuery) (*eventTable, error) {
	after, err := req.queryPosition("after")
	if err != nil {
		return nil, err
	}
	before, err := req.queryPosition("before")
	if err != nil {
		return nil, err
	}
	// Without a cursor, the table shows the end of the log.
	if after == 0 && before == 0 {
		before = domain.MaxSafeInteger
	}

	query.After = after
	query.Before = before
	query.Limit = pageSize
	page, err := req.Service.ListEvents(req.ctx, req.caller, query)
	if err != nil {
		return nil, err
	}

	// The service returns the oldest event first.
	table := &eventTable{Rows: rest.Map(page.Events, req.newEventRow)}
	slices.Reverse(table.Rows)

	// Even an empty page can have neighbors, if a search ran out of time.
	if page.Later {
		table.Pager.NewerURL = req.urlWithCursor(strconv.FormatInt(page.NextAfter, 10), "")
	}
	if page.Earlier {
		table.Pager.OlderURL = req.urlWithCursor("", strconv.FormatInt(page.PreviousBefore, 10))
	}
	return table, nil
}

func (req *pageRequest) newEventRow(event service.Event) eventRow {
	kind, verb, _ := strings.Cut(event.Type, ".")
	return eventRow{
		Position:  event.Position,
		Time:      event.Time,
		Type:      event.Type,
		Verb:      verb,
		Actor:     req.actorName(event.Actor),
		Detail:    req.eventDetail(event),
		Request:   requestOf(event),
		Subject:   req.eventSubjectLink(domain.Kind(kind), event),
		SubjectID: event.Subject,
	}
}

func requestOf(event service.Event) eventRequest {
	var request eventRequest
	// A part that has been erased, or is hidden from the caller, does not decode.
	_ = json.Unmarshal(event.Private.Data, &request)
	return request
}

// eventSubjectLink names the subject of an event. The link has a URL only if
// the subject has a page that the caller may read.
func (req *pageRequest) eventSubjectLink(kind domain.Kind, event service.Event) link {
	switch kind {
	case domain.KindLog:
		return link{Label: "The log"}
	case domain.KindCascade:
		return link{Label: "Bulk revoke " + shortID(event.Subject)}
	case domain.KindOrganization:
		return link{Label: req.organizationName()}
	default:
	}

	// Prefer the name that the subject had at the time, which also needs no query.
	subject := link{Label: recordedSubjectName(event)}
	if subject.Label == "" {
		subject.Label = req.subjectName(kind, event.Subject)
	}
	if req.caller.Allows(kind.ReadAction(), event.Keyspace) && !req.hasLostItsPage(kind, event.Subject) {
		subject.URL = subjectURL(kind, event.Subject)
	}
	return subject
}

// hasLostItsPage reports whether a subject is an erased owner, or a deleted webhook, plan or keyspace. A key always keeps its page.
func (req *pageRequest) hasLostItsPage(kind domain.Kind, id domain.ID) bool {
	switch kind {
	case domain.KindWebhook, domain.KindPlan, domain.KindKeyspace:
		return req.labelOf(kind, id).Deleted
	case domain.KindOwner:
		return req.labelOf(kind, id).Erased
	default:
		return false
	}
}

// recordedSubjectName returns the subject's name from the event's public or private part, or "" if neither has it.
func recordedSubjectName(event service.Event) string {
	var names struct {
		Name    string `json:"name"`
		OwnerID string `json:"owner_id"`
		Slug    string `json:"slug"`
		URL     string `json:"url"`
	}
	// A part that has been erased, or is hidden from the caller, does not decode and adds no names.
	_ = json.Unmarshal(event.Data, &names)
	_ = json.Unmarshal(event.Private.Data, &names)
	return cmp.Or(names.Name, names.OwnerID, names.Slug, names.URL)
}
