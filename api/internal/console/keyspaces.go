package console

import (
	"net/url"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

func listKeyspaces(req *pageRequest) error {
	keyspaces, err := req.Service.ListKeyspaces(req.ctx, req.caller, req.requestedPage())
	if err != nil {
		return err
	}
	page := newListPage(req, keyspaces, domain.WriteKeyspaces)
	// The list's only action creates a keyspace, which a permission for one keyspace does not allow.
	page.MayWrite = req.caller.Allows(domain.WriteKeyspaces, domain.WholeOrganization)
	return req.render("keyspaces", "Keyspaces", page)
}

// keyspacePage is the data of keyspace.html.
type keyspacePage struct {
	Keyspace domain.Keyspace
	MayWrite bool
	// MayWritePolicy needs more than MayWrite, because a policy also binds the keys that work in all keyspaces.
	MayWritePolicy bool
	// KeysURL is empty and Usage is nil if the caller may not read the keyspace's keys.
	KeysURL string
	Usage   *usageSection
}

func showKeyspace(req *pageRequest) error {
	keyspace, err := req.Service.GetKeyspace(req.ctx, req.caller, req.pathID())
	if err != nil {
		return req.redirectIfDeleted(err, domain.KindKeyspace, keyspacesURL)
	}
	usage, err := req.loadUsageSection(keyspaceURL(keyspace.ID), service.ReportRequest{Keyspace: keyspace.ID})
	if err != nil {
		return err
	}

	page := keyspacePage{
		Keyspace:       keyspace,
		MayWrite:       req.caller.Allows(domain.WriteKeyspaces, keyspace.ID),
		MayWritePolicy: req.caller.Allows(domain.WriteKeyspaces, domain.WholeOrganization),
		Usage:          usage,
	}
	if req.caller.Allows(domain.ReadKeys, keyspace.ID) {
		page.KeysURL = urlWithQuery(keysURL, url.Values{"keyspace_id": {string(keyspace.ID)}})
	}
	return req.render("keyspace", keyspace.Name, page)
}
