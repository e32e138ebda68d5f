package console

import (
	"net/url"
	"strings"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// pastKeysPage is the data of past_keys.html.
type pastKeysPage struct {
	keyTable
	Tabs  []link
	Pager pager

	// TimeInput is the text in the time input, and At is that text as a time.
	TimeInput     string
	At            domain.Time
	SearchText    string
	FilterSelects []*field
	IsFiltered    bool
	// Error says why the time or a filter was rejected.
	Error string
}

// keyAtURL returns the URL that shows one key as it was at a time.
func keyAtURL(id domain.ID, at domain.Time) string {
	return urlWithQuery(pastKeysURL, url.Values{"key_id": {string(id)}, "at": {formatExactTimeInput(at)}})
}

// listPastKeys shows the customer keys as they were at a chosen time. The default is one day ago.
func listPastKeys(req *pageRequest) error {
	pages := customerKeyPages(req.Service)
	if req.isPost() {
		return searchPastKeys(req, pages)
	}

	// The pager builds its links from the parameters, so all pages show the same moment even if it was the default.
	if req.query("at") == "" {
		req.params.Set("at", formatTimeInput(now().Add(-day)))
	}
	filterSelects, err := pages.filterSelects(req)
	if err != nil {
		return err
	}
	page := pastKeysPage{
		Tabs:          pages.tabs(req, tabPast),
		TimeInput:     req.query("at"),
		SearchText:    req.query("q") + req.query("key_id"),
		FilterSelects: filterSelects,
		IsFiltered:    hasKeyFilter(req.params) || req.query("key_id") != "",
	}

	err = page.load(req, pages)
	if hasErrorCode(err, domain.InvalidRequest) {
		problem := req.problemFor(err)
		labels := map[string]string{"at": "The time", "q": "The search"}
		page.Error = asSentence(messageWithLabel(problem, labels[problem.Param]))
		return req.renderWithStatus(problem.Status, "past_keys", "Keys", page)
	}
	if err != nil {
		return err
	}
	return req.render("past_keys", "Keys at "+formatExactTime(page.At), page)
}

// load fills in the time and the keys that the query string selects.
func (page *pastKeysPage) load(req *pageRequest, pages keyPages) error {
	at, err := parseTimeInput("at", page.TimeInput)
	if err != nil {
		return err
	}
	page.At = at
	page.TimeInput = formatExactTimeInput(at)

	filter := service.PastKeyFilter{
		Keyspaces: queryAsList[domain.ID](req, "keyspace_id"),
		ID:        domain.ID(req.query("key_id")),
		Status:    domain.Status(req.query("status")),
		Role:      req.query("role"),
		Text:      req.query("q"),
	}
	keys, err := req.Service.SearchKeysAt(req.ctx, req.caller, at, filter, req.requestedPage())
	if err != nil {
		return err
	}
	page.Pager = newPager(req, keys)
	page.keyTable = pages.table(req, keys.Items)
	page.IsPast = true
	return nil
}

// searchPastKeys redirects to the list that the toolbar selects. A key's id or secret selects that one key.
func searchPastKeys(req *pageRequest, pages keyPages) error {
	if err := req.caller.RequireInAnyKeyspace(pages.readAction); err != nil {
		return err
	}
	values, err := req.readForm()
	if err != nil {
		return err
	}
	query := keyFilterParams(values)
	query.Set("at", strings.TrimSpace(values.Get("at")))

	text := query.Get("q")
	key, err := pages.keyWithID(req, text)
	if err != nil {
		return err
	}
	if !key.Exists() {
		pasted, err := req.lookUpPastedSecrets(text)
		if err != nil {
			return err
		}
		if len(pasted.Matches) == 0 {
			return req.searchByName(pastKeysURL, query, pasted)
		}
		if !pasted.isOneMatch() {
			return req.renderPastedSecrets(pasted)
		}
		key = pasted.Matches[0].KeyView
	}

	query.Del("q")
	query.Set("key_id", string(key.ID))
	return req.redirectToSearch(pastKeysURL, query)
}
