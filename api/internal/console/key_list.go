package console

import (
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// The tabs above the key list. The "view" query parameter selects among the
// first three, and the past keys have a page of their own.
const (
	tabAll      = ""
	tabIdle     = "idle"
	tabExpiring = "expiring"
	tabPast     = "past"
)

// keyTable is the data of shared/key_table.html.
type keyTable struct {
	Keys   []service.KeyView
	IsRoot bool
	// IsPast is true for keys as they were at an earlier time. Their last use at that time is not known.
	IsPast     bool
	ShowOwners bool
	LinkOwners bool
}

func (p keyPages) table(req *pageRequest, keys []service.KeyView) keyTable {
	return keyTable{
		Keys:       keys,
		IsRoot:     p.isRoot,
		ShowOwners: !p.isRoot,
		LinkOwners: req.allowedAnywhere(domain.ReadOwners),
	}
}

// tableCaller returns the caller with which to list keys for a key table. The table shows only a root key's permissions.
func (req *pageRequest) tableCaller(rootKeys bool) service.Caller {
	caller := req.caller
	caller.Detail = service.BareKeys
	caller.Detail.OmitPermissions = !rootKeys
	return caller
}

// keyListPage is the data of keys.html.
type keyListPage struct {
	keyTable
	Title     string
	Noun      string
	ListURL   string
	MayCreate bool
	Pager     pager

	Tabs       []link
	CurrentTab string

	SearchText    string
	OwnerFilter   string
	FilterSelects []*field
	// IsFiltered is true if a search or a filter, apart from the tab, narrows the list.
	IsFiltered bool
	// MatchingOwnerURL is set if the search text matches an owner's id as well as key names. It lists that owner's keys.
	MatchingOwnerURL string
}

func (p keyPages) list(req *pageRequest) error {
	if req.isPost() {
		return p.search(req)
	}

	filter, err := parseKeyFilter(req)
	if err != nil {
		return err
	}
	keys, err := p.keys.List(req.ctx, req.tableCaller(p.isRoot), filter, req.requestedPage())
	if err != nil {
		return err
	}

	matchingOwnerURL, err := p.matchingOwnerURL(req, filter)
	if err != nil {
		return err
	}
	if matchingOwnerURL != "" && len(keys.Items) == 0 {
		return req.redirect(matchingOwnerURL)
	}

	filterSelects, err := p.filterSelects(req)
	if err != nil {
		return err
	}
	currentTab := req.query("view")
	return req.render("keys", p.listTitle(), keyListPage{
		keyTable:         p.table(req, keys.Items),
		Title:            p.listTitle(),
		Noun:             p.noun,
		ListURL:          p.listURL(),
		MayCreate:        req.allowedAnywhere(p.writeAction),
		Pager:            newPager(req, keys),
		Tabs:             p.tabs(req, currentTab),
		CurrentTab:       currentTab,
		SearchText:       req.query("q"),
		OwnerFilter:      req.query("owner_id"),
		FilterSelects:    filterSelects,
		IsFiltered:       hasKeyFilter(req.params),
		MatchingOwnerURL: matchingOwnerURL,
	})
}

// tabs returns the tabs above the list that apply to this kind of key and to the caller.
func (p keyPages) tabs(req *pageRequest, current string) []link {
	all := link{Label: "All", URL: p.listURL(), Current: current == tabAll}
	idle := link{Label: "Idle for 90 days", URL: p.listURL() + "?view=idle", Current: current == tabIdle}
	expiring := link{Label: "Expiring soon", URL: p.listURL() + "?view=expiring", Current: current == tabExpiring}
	past := link{Label: "At a past time", URL: pastKeysURL, Current: current == tabPast}

	if p.isRoot || !req.allowedAnywhere(domain.ReadEvents) {
		return []link{all, idle, expiring}
	}
	return []link{all, idle, expiring, past}
}
