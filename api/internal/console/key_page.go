package console

import (
	"net/url"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// keyPage is the data of key.html.
type keyPage struct {
	Key      service.KeyView
	BackLink link
	// KeyspaceName is empty for a key that is not tied to one keyspace.
	KeyspaceName  string
	CreatedBy     string
	UpdatedBy     string
	MayReveal     bool
	MayReadOwners bool
	// ReadOnlyReason says why the caller may not change the key. It is empty if the caller may.
	ReadOnlyReason string
	OldSecrets     []oldSecret
	// Leak is set if the user came from "Leaked secret".
	Leak      *leakPanel
	Addresses domain.RecentAddresses
	Usage     *keyUsage
	// ChangesURL lists the events that a root key caused. It is empty for a customer key, and without events:read.
	ChangesURL string
	// History is nil if the caller may not read the key's events.
	History *eventTable
}

func (p keyPages) show(req *pageRequest) error {
	key, err := p.keys.Get(req.ctx, req.caller, req.pathID())
	if err != nil {
		return err
	}

	page := keyPage{
		Key:           key,
		BackLink:      link{Label: p.listTitle(), URL: p.listURL()},
		CreatedBy:     req.actorName(key.CreatedBy),
		UpdatedBy:     req.actorName(key.UpdatedBy),
		MayReveal:     key.Recoverable && req.caller.Allows(domain.RevealKeys, key.Keyspace),
		OldSecrets:    oldSecretsOf(key),
		MayReadOwners: req.allowedAnywhere(domain.ReadOwners),
	}
	if key.Keyspace != "" {
		page.KeyspaceName = req.subjectName(domain.KindKeyspace, key.Keyspace)
	}
	if err := p.checkWritable(req, key); err != nil {
		page.ReadOnlyReason = asSentence(err.Error())
	}

	if p.isRoot && req.allowedAnywhere(domain.ReadEvents) {
		page.ChangesURL = urlWithQuery(eventsURL, url.Values{"actor": {string(key.ID)}})
	}

	page.Leak, err = p.loadLeakPanel(req, key)
	if err != nil {
		return err
	}
	page.Addresses, err = p.keys.Addresses(req.ctx, req.caller, key.ID)
	if err != nil {
		return err
	}
	page.Usage, err = p.loadUsage(req, key)
	if err != nil {
		return err
	}
	if req.caller.Allows(domain.ReadEvents, key.Keyspace) {
		page.History, err = req.loadEventTable(service.EventQuery{Key: key.ID, IncludeRelated: !p.isRoot})
		if err != nil {
			return err
		}
	}
	return req.render("key", keyName(key), page)
}
