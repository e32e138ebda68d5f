package console

import (
	"html/template"
	"sync"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/domain"
)

// portalPageFiles has the file of each page that the portal can render. The form and the secret are the console's.
var portalPageFiles = map[string]string{
	"keys":   "templates/portal/keys.html",
	"ended":  "templates/portal/ended.html",
	"error":  "templates/portal/error.html",
	"form":   "templates/form.html",
	"secret": "templates/secret.html",
}

var portalTemplates = sync.OnceValue(parsePortalTemplates)

// parsePortalTemplates parses portal/layout.html last, so that its templates replace the console's of the same names.
func parsePortalTemplates() map[string]*template.Template {
	pages := map[string]*template.Template{}
	for name, file := range portalPageFiles {
		patterns := []string{"templates/shared/*.html", file, "templates/portal/layout.html"}
		pages[name] = template.Must(template.New("").Funcs(templateFuncs).ParseFS(embeddedFiles, patterns...))
	}
	return pages
}

// portalLayout is the data of portal/layout.html, which surrounds every page of the portal.
type portalLayout struct {
	Title    string
	Branding portalBranding
	Notice   string
	// SignOutURL is empty if the request has no session.
	SignOutURL string
	// Page is the data of the page's own template.
	Page any
}

func newPortalLayout(req *pageRequest, _ int, title string, page any) any {
	data := portalLayout{Title: title, Branding: req.portalBranding(), Notice: req.takeNotice(), Page: page}
	if req.caller.PortalSession().ID != "" {
		data.SignOutURL = req.portalFormURL(portalSignOutURL)
	}
	return data
}

// portalErrorMessage replaces the messages that are written for an operator, about nodes and tokens.
func portalErrorMessage(problem rest.Problem, _ error) string {
	switch problem.Code {
	case domain.Unavailable:
		return "the request could not be finished, and it is safe to try again. If it keeps failing, give this id to support: " + problem.RequestID
	case domain.AuthenticationFailed:
		return "your session has ended, so nothing was done"
	default:
		return problem.Message
	}
}
