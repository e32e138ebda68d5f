package console

import (
	"net/url"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

const (
	consoleURL      = "/console"
	signInURL       = consoleURL + "/sign-in"
	overviewURL     = consoleURL + "/overview"
	keysURL         = consoleURL + "/keys"
	pastKeysURL     = keysURL + "/past"
	rootKeysURL     = consoleURL + "/root-keys"
	ownersURL       = consoleURL + "/owners"
	plansURL        = consoleURL + "/plans"
	keyspacesURL    = consoleURL + "/keyspaces"
	rolesURL        = consoleURL + "/roles"
	webhooksURL     = consoleURL + "/webhooks"
	eventsURL       = consoleURL + "/events"
	leakedSecretURL = consoleURL + "/leak"
)

// listURLByKind has an entry for each kind of subject that has detail pages.
var listURLByKind = map[domain.Kind]string{
	domain.KindKey:      keysURL,
	domain.KindRootKey:  rootKeysURL,
	domain.KindOwner:    ownersURL,
	domain.KindPlan:     plansURL,
	domain.KindKeyspace: keyspacesURL,
	domain.KindWebhook:  webhooksURL,
}

// subjectURL returns the URL of a subject's detail page, or "" if subjects of that kind have none.
func subjectURL(kind domain.Kind, id domain.ID) string {
	listURL, ok := listURLByKind[kind]
	if !ok {
		return ""
	}
	return listURL + "/" + string(id)
}

func keyURL(key service.KeyView) string {
	return subjectURL(key.Kind(), key.ID)
}

// ownerURL takes an owner or its view.
func ownerURL(owner interface{ Info() domain.SubjectInfo }) string {
	return subjectURL(domain.KindOwner, owner.Info().ID)
}

func planURL(id domain.ID) string {
	return subjectURL(domain.KindPlan, id)
}

func keyspaceURL(id domain.ID) string {
	return subjectURL(domain.KindKeyspace, id)
}

func webhookURL(webhook service.Webhook) string {
	return subjectURL(webhook.Kind(), webhook.ID)
}

// urlWithQuery builds a URL from a path and query parameters. It omits empty
// parameters, and masks any secret so that the secret does not end up in a URL.
// For text that a user has typed, use pageRequest.urlWithInput.
func urlWithQuery(path string, query url.Values) string {
	cleaned := url.Values{}
	for name := range query {
		if value := query.Get(name); value != "" {
			cleaned.Set(name, domain.MaskSecrets(value))
		}
	}
	result := url.URL{Path: path, RawQuery: cleaned.Encode()}
	return result.String()
}
