package augno

import (
	"strings"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

var pageSize = service.PageSize{Default: 100, Max: 1000}

// statusFilters counts a disabled key as expired. Augno has no status for a
// disabled key, and "revoked" would wrongly say that the key can never work again.
var statusFilters = rest.Enum[[]domain.Status]{
	"active":  {domain.StatusActive},
	"expired": {domain.StatusExpired, domain.StatusDisabled},
	"revoked": {domain.StatusRevoked},
}

type listKeysInput struct {
	includeParam
	Cursor   string   `query:"cursor" doc:"From next_page_url or previous_page_url"`
	Limit    *int     `query:"limit" doc:"1 to 1,000, and 100 by default"`
	Search   string   `query:"q" doc:"A literal part of the name, in any case"`
	Statuses []string `query:"statuses[]" enum:"active,expired,revoked"`
}

// List is one page of keys.
type List struct {
	Object   string   `json:"object" enum:"list"`
	PageInfo PageInfo `json:"page_info"`
	Data     []Key    `json:"data"`
}

// PageInfo links to the next page and the previous page.
type PageInfo struct {
	NextPageURL     *string `json:"next_page_url"`
	PreviousPageURL *string `json:"previous_page_url"`
	HasNextPage     bool    `json:"has_next_page"`
	HasPrevPage     bool    `json:"has_prev_page"`
}

func (h handlers) list(call *rest.Call, in listKeysInput) (List, error) {
	detail, err := in.applyTo(&call.Caller)
	if err != nil {
		return List{}, err
	}
	statuses, err := rest.ParseAll(statusFilters, "statuses[]", in.Statuses...)
	if err != nil {
		return List{}, err
	}
	cursor, err := parseCursor(in.Cursor)
	if err != nil {
		return List{}, err
	}
	pageRequest, err := pageSize.Request(in.Limit, cursor.After, cursor.Before)
	if err != nil {
		return List{}, err
	}

	filter := service.KeyFilter{Statuses: statuses, NameContains: in.Search}
	page, err := h.service.Keys.List(call.Ctx, call.Caller, filter, pageRequest)
	if err != nil {
		return List{}, err
	}
	return listOf(call, page, detail), nil
}

func listOf(call *rest.Call, page service.Page[service.KeyView], detail roleDetail) List {
	return List{
		Object: "list",
		PageInfo: PageInfo{
			NextPageURL:     pageURL(call, page.Next),
			PreviousPageURL: pageURL(call, page.Previous),
			HasNextPage:     page.Next != nil,
			HasPrevPage:     page.Previous != nil,
		},
		Data: rest.Map(page.Items, func(key service.KeyView) Key { return keyOf(key, detail) }),
	}
}

// pageURL returns the URL of the page at the cursor, or nil if there is no such page.
func pageURL(call *rest.Call, cursor *service.Cursor) *string {
	if cursor == nil {
		return nil
	}
	return new(call.RelativePageURL(map[string]string{"cursor": formatCursor(*cursor)}))
}

// Augno has one cursor parameter for both directions. Its value is one of these prefixes, followed by a key's id.
const (
	afterPrefix  = "after."
	beforePrefix = "before."
)

func formatCursor(cursor service.Cursor) string {
	switch {
	case cursor.After != "":
		return afterPrefix + string(cursor.After)
	case cursor.Before != "":
		return beforePrefix + string(cursor.Before)
	default:
		return ""
	}
}

func parseCursor(text string) (service.Cursor, error) {
	if text == "" {
		return service.Cursor{}, nil
	}
	if id, ok := strings.CutPrefix(text, afterPrefix); ok && domain.ID(id).Valid() {
		return service.Cursor{After: domain.ID(id)}, nil
	}
	if id, ok := strings.CutPrefix(text, beforePrefix); ok && domain.ID(id).Valid() {
		return service.Cursor{Before: domain.ID(id)}, nil
	}
	return service.Cursor{}, domain.Invalid("cursor", "must come from next_page_url or previous_page_url, got %q", text)
}
