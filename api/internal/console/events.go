package console

import (
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// eventsPage is the data of events.html.
type eventsPage struct {
	*eventTable
	TypeFilter *field
	// Filters are the text and time inputs of the toolbar.
	Filters    []*field
	IsFiltered bool
	// Error says why a filter was rejected.
	Error string
	// FeedURL is the stream from which console.js adds new events. It is set only on the newest page.
	FeedURL string
}

func listEvents(req *pageRequest) error {
	if err := req.caller.RequireInAnyKeyspace(domain.ReadEvents); err != nil {
		return err
	}
	if req.isPost() {
		values, err := req.readForm()
		if err != nil {
			return err
		}
		return req.redirectToSearch(eventsURL, eventFilterParams(values))
	}

	page := eventsPage{
		eventTable: &eventTable{},
		TypeFilter: eventTypeFilter(req.query("type")),
		Filters:    eventFilters(req),
		IsFiltered: len(eventFilterParams(req.params)) > 0,
	}
	err := page.load(req)
	if hasErrorCode(err, domain.InvalidRequest) {
		page.showProblem(req, err)
		return req.renderWithStatus(http.StatusBadRequest, "events", "Events", page)
	}
	if err != nil {
		return err
	}
	return req.render("events", "Events", page)
}

// load fills in the events that the query string selects.
func (page *eventsPage) load(req *pageRequest) error {
	query, err := req.eventQuery()
	if err != nil {
		return err
	}
	table, err := req.loadEventTable(query)
	if err != nil {
		return err
	}
	page.eventTable = table

	isNewestPage := table.Pager.NewerURL == ""
	// Without a row to continue from, the feed would repeat the older events that the search has not reached.
	isUnfinishedSearch := len(table.Rows) == 0 && table.Pager.OlderURL != ""
	if isNewestPage && !isUnfinishedSearch && !query.To.Reached(now()) {
		page.FeedURL = req.eventFeedURL(table)
	}
	return nil
}

// showProblem words an error for the page, and marks the filter at fault.
func (page *eventsPage) showProblem(req *pageRequest, err error) {
	problem := req.problemFor(err)
	label := ""
	for _, filter := range page.Filters {
		if filter.Name == problem.Param {
			label = filter.Label
			filter.Error = problem.Message
		}
	}
	page.Error = asSentence(messageWithLabel(problem, label))
}

// eventFilterParams copies the filters that are set. It leaves out the cursor.
func eventFilterParams(params url.Values) url.Values {
	filters := url.Values{}
	for _, name := range []string{"type", "from", "to", "owner_id", "actor"} {
		if value := strings.TrimSpace(params.Get(name)); value != "" {
			filters.Set(name, value)
		}
	}
	return filters
}

// eventQuery converts the filters in the query string, for the page and for its feed.
func (req *pageRequest) eventQuery() (service.EventQuery, error) {
	from, err := parseTimeInput("from", req.query("from"))
	if err != nil {
		return service.EventQuery{}, err
	}
	to, err := parseTimeInput("to", req.query("to"))
	if err != nil {
		return service.EventQuery{}, err
	}
	return service.EventQuery{
		Types: queryAsList[string](req, "type"),
		From:  from,
		To:    to,
		// These two are not masked, so that the service can tell the user that a secret is no filter.
		OwnerID: req.params.Get("owner_id"),
		Actor:   req.params.Get("actor"),
	}, nil
}

func eventTypeFilter(selected string) *field {
	options := []option{{Label: "Any type"}}
	for _, eventType := range domain.LifecycleTypes() {
		options = append(options, plainOption(eventType))
	}
	return &field{Name: "type", Label: "Type", Options: options, Values: []string{selected}}
}

func eventFilters(req *pageRequest) []*field {
	var filters []*field
	if req.caller.Allows(domain.ReadOwners, domain.WholeOrganization) {
		filters = append(filters, &field{Name: "owner_id", Label: "Owner", Placeholder: "Owner id", Values: []string{req.query("owner_id")}})
	}
	return append(filters,
		&field{Name: "actor", Label: "Actor", Placeholder: "Root key id or user", Values: []string{req.query("actor")}},
		timeFilter(req, "from", "From (UTC)"),
		timeFilter(req, "to", "Before (UTC)"),
	)
}

func timeFilter(req *pageRequest, name, label string) *field {
	text := req.query(name)
	// A URL may have a date or an RFC 3339 time, which the input would not show.
	if at, err := parseTimeInput(name, text); err == nil && at != 0 {
		text = formatExactTimeInput(at)
	}
	return &field{Name: name, Label: label, Control: controlDateTime, Values: []string{text}}
}

// eventFeedURL returns the URL of the stream that continues after the newest row of the table.
func (req *pageRequest) eventFeedURL(table *eventTable) string {
	var newestPosition int64
	if len(table.Rows) > 0 {
		newestPosition = table.Rows[0].Position
	}
	params := eventFilterParams(req.params)
	params.Set("after", strconv.FormatInt(newestPosition, 10))
	return req.urlWithInput(eventsURL+"/feed", params)
}
