package console

import (
	"cmp"
	"strings"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// keyName returns the name that pages show for a key. It is never empty.
func keyName(key service.KeyView) string {
	if key.Erased {
		return "Erased key"
	}
	return cmp.Or(strings.TrimSpace(key.Name), "Unnamed key")
}

// missingOwnerName returns what pages show as the owner of a key whose owner has no id.
func missingOwnerName(key service.KeyView) string {
	// An owner can be erased without its keys, which then pass to the organization.
	passedToOrganization := key.Owner.Deleted && key.Status != domain.StatusRevoked
	if key.Erased || (key.Owner.Exists() && !passedToOrganization) {
		return "Erased"
	}
	return "Organization"
}

// webhookName returns the name that pages show for a webhook.
func webhookName(webhook service.Webhook) string {
	return cmp.Or(webhook.Description, webhook.URL)
}

// actorName says who made a change: a root key, a user acting through a root key, or the service itself.
func (req *pageRequest) actorName(actor domain.Actor) string {
	if actor.RootKey == "" {
		return cmp.Or(actor.User, "Keyledger")
	}
	rootKeyName := req.subjectName(domain.KindRootKey, actor.RootKey)
	if actor.User == "" {
		return rootKeyName
	}
	return actor.User + ", through " + rootKeyName
}

// subjectName returns a subject's current name, or its last one if it has been deleted.
// If the subject has no name, or the caller may not know it, the result says what kind of subject it is.
func (req *pageRequest) subjectName(kind domain.Kind, id domain.ID) string {
	label := req.labelOf(kind, id)
	noun := identifierToWords(string(kind))
	switch {
	case label.Erased:
		return "Erased " + noun
	case strings.TrimSpace(label.Name) != "":
		return label.Name
	case label.Exists:
		return "Unnamed " + noun + " " + shortID(id)
	default:
		return capitalize(noun) + " " + shortID(id)
	}
}

// shortID returns enough of an id to tell subjects apart. It takes the end, because ids of the same age start alike.
func shortID(id domain.ID) string {
	const length = 6
	return "…" + string(id[max(0, len(id)-length):])
}

func (req *pageRequest) labelOf(kind domain.Kind, id domain.ID) service.SubjectLabel {
	label, cached := req.labelCache[id]
	if !cached {
		// An error only means that the page shows no name.
		label, _ = req.Service.LabelOf(req.ctx, req.caller, kind, id)
		req.labelCache[id] = label
	}
	return label
}

// redirectIfDeleted handles the error of loading the subject that the path names. If the subject has been deleted,
// as by the first click of a double click, it leads to the list and says so. Otherwise it returns the error.
func (req *pageRequest) redirectIfDeleted(err error, kind domain.Kind, listURL string) error {
	if !hasErrorCode(err, domain.NotFound) {
		return err
	}
	label := req.labelOf(kind, req.pathID())
	switch {
	case label.Erased:
		return req.redirectWithNotice(listURL, noticeAlreadyErased)
	case label.Deleted:
		return req.redirectWithNotice(listURL, noticeAlreadyDeleted)
	default:
		return err
	}
}
