package console

import (
	"slices"
	"strings"

	"github.com/keyledger/keyledger/domain"
)

// navItem is an entry in the sidebar. A caller sees the entry if it may take any of the actions.
type navItem struct {
	label   string
	url     string
	actions []domain.Action
}

var navItems = []navItem{
	{label: "Overview", url: overviewURL, actions: []domain.Action{domain.ReadKeys}},
	{label: "Keys", url: keysURL, actions: []domain.Action{domain.ReadKeys}},
	{label: "Owners", url: ownersURL, actions: []domain.Action{domain.ReadOwners}},
	{label: "Plans", url: plansURL, actions: []domain.Action{domain.ReadPlans}},
	{label: "Keyspaces", url: keyspacesURL, actions: []domain.Action{domain.ReadKeyspaces}},
	{label: "Roles", url: rolesURL, actions: []domain.Action{domain.ReadRoles}},
	{label: "Events", url: eventsURL, actions: []domain.Action{domain.ReadEvents}},
	{label: "Webhooks", url: webhooksURL, actions: []domain.Action{domain.ReadWebhooks}},
	{label: "Root keys", url: rootKeysURL, actions: []domain.Action{domain.ReadRootKeys}},
	{label: "Leaked secret", url: leakedSecretURL, actions: []domain.Action{domain.ReadKeys, domain.ReadRootKeys}},
}

type link struct {
	Label string
	URL   string
	// Current marks the link to the section or tab that the user is on.
	Current bool
}

// navigationLinks returns the sidebar entries that the caller may open.
func (req *pageRequest) navigationLinks() []link {
	var links []link
	for _, item := range navItems {
		if !slices.ContainsFunc(item.actions, req.allowedAnywhere) {
			continue
		}
		links = append(links, link{
			Label:   item.label,
			URL:     item.url,
			Current: strings.HasPrefix(req.r.URL.Path+"/", item.url+"/"),
		})
	}
	return links
}

// startPages lists the pages that /console can lead to, in order of preference.
var startPages = []string{keysURL, ownersURL, rolesURL, eventsURL, webhooksURL, rootKeysURL, plansURL, keyspacesURL}

// redirectToStartPage serves /console, which has no page of its own.
func redirectToStartPage(req *pageRequest) error {
	links := req.navigationLinks()
	for _, pageURL := range startPages {
		if slices.ContainsFunc(links, func(allowed link) bool { return allowed.URL == pageURL }) {
			return req.redirect(pageURL)
		}
	}
	return domain.Errorf(domain.PermissionDenied, "",
		"this root key may read nothing that the console shows: sign in with one that has keys:read")
}
