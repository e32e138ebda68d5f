package console

import (
	"context"
	"html/template"
	"net/http"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
)

// site holds what differs between the console and the portal in the code that both use.
type site struct {
	// path is the prefix of every page, and the scope of every cookie.
	path         string
	sameSite     http.SameSite
	noticeCookie string
	// baseURL returns the URL at which the browser reaches the node.
	baseURL func(*http.Request) string

	// templates returns the templates of each page, by the page's name.
	templates func() map[string]*template.Template
	// layout returns the data of the template "layout", which surrounds a page.
	layout func(req *pageRequest, status int, title string, page any) any
	// errorMessage returns what the user is told about an error.
	errorMessage func(rest.Problem, error) string

	// recheckSession fails if the session has ended since the request began.
	recheckSession func(*pageRequest) error
	reportUsage    func(context.Context, service.Caller, service.ReportRequest) (service.Report, error)
}

func consoleSite(router *rest.Router) site {
	return site{
		path:           consoleURL,
		sameSite:       http.SameSiteStrictMode,
		noticeCookie:   "keyledger_notice",
		baseURL:        router.BaseURL,
		templates:      pageTemplates,
		layout:         consoleLayout,
		errorMessage:   consoleErrorMessage,
		recheckSession: (*pageRequest).reauthenticate,
		reportUsage:    router.Service.ReportUsage,
	}
}
