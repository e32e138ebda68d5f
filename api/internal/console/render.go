package console

import (
	"fmt"
	"html/template"
	"io/fs"
	"net/http"
	"path"
	"strings"
	"sync"

	"github.com/dustin/go-humanize"
)

// templateFuncs are the functions that templates can call.
var templateFuncs = template.FuncMap{
	"capitalize":         capitalize,
	"formatExactTime":    formatExactTime,
	"formatRelativeTime": formatRelativeTime,
	"formatNumber":       humanize.Comma,
	"formatWindow":       formatWindow,
	"formatSeconds":      formatSeconds,
	"formatMeta":         formatMeta,
	"keyName":            keyName,
	"keyURL":             keyURL,
	"keyAtURL":           keyAtURL,
	"identifierToWords":  identifierToWords,
	"keyspaceURL":        keyspaceURL,
	"missingOwnerName":   missingOwnerName,
	"ownerURL":           ownerURL,
	"planURL":            planURL,
	"webhookName":        webhookName,
	"webhookURL":         webhookURL,
}

// pageTemplates returns the templates of each page, keyed by the page's file name without ".html".
var pageTemplates = sync.OnceValue(parsePageTemplates)

// parsePageTemplates combines each file in templates/ with its own copy of
// templates/shared/. The copies let every page define a template named "page".
func parsePageTemplates() map[string]*template.Template {
	shared := template.Must(template.New("").Funcs(templateFuncs).ParseFS(embeddedFiles, "templates/shared/*.html"))
	files, _ := fs.Glob(embeddedFiles, "templates/*.html") // Glob fails only for a malformed pattern.

	pages := map[string]*template.Template{}
	for _, file := range files {
		name := strings.TrimSuffix(path.Base(file), ".html")
		sharedCopy := template.Must(shared.Clone())
		pages[name] = template.Must(sharedCopy.ParseFS(embeddedFiles, file))
	}
	return pages
}

// layout is the data of shared/layout.html, which surrounds every page.
type layout struct {
	Title      string
	Notice     string
	Navigation []link
	// RootKeyName and OrganizationName are empty if nobody is signed in.
	RootKeyName      string
	OrganizationName string
	// Rewind is nil unless the organization has had a recent rewind.
	Rewind *rewindNotice
	// Page is the data of the page's own template.
	Page any
}

// render responds with a page and the status 200.
func (req *pageRequest) render(templateName, title string, page any) error {
	return req.renderWithStatus(http.StatusOK, templateName, title, page)
}

// renderWithStatus responds with a page. If it returns an error, it has not started the response.
func (req *pageRequest) renderWithStatus(status int, templateName, title string, page any) error {
	data := req.site.layout(req, status, title, page)
	html := req.Responses.NewBuffer(req.r.Context(), req.caller.Org)
	defer html.Release()
	if err := req.site.templates()[templateName].ExecuteTemplate(html, "layout", data); err != nil {
		return fmt.Errorf("render the page %s: %w", templateName, err)
	}

	req.w.Header().Set("Content-Type", "text/html; charset=utf-8")
	html.Send(req.w, status)
	return nil
}

// consoleLayout returns the layout around one of the console's pages.
func consoleLayout(req *pageRequest, status int, title string, page any) any {
	data := layout{
		Title:      title,
		Notice:     req.takeNotice(),
		Navigation: req.navigationLinks(),
		Page:       page,
	}
	if signedIn := req.caller.Org != ""; signedIn {
		data.OrganizationName = req.organizationName()
		data.RootKeyName = req.actorName(req.caller.Actor)
		// After an error of the node, the database is probably unreachable, and the page should not wait for it again.
		if status < http.StatusInternalServerError {
			data.Rewind = req.recentRewind()
		}
	}
	return data
}

// organizationName returns the name of the caller's organization, or "" if it cannot be read.
// A failure here must not fail the page, which may hold a secret that is shown only once.
func (req *pageRequest) organizationName() string {
	organization, err := req.Service.GetOrganization(req.ctx, req.caller)
	if err != nil {
		return ""
	}
	return organization.Name
}
