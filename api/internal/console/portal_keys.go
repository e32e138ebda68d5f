package console

import (
	"slices"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// portalKeysPage is the data of portal/keys.html.
type portalKeysPage struct {
	// CreateURL is empty if the session may not create keys.
	CreateURL string
	// MayRead is false if the session may not read. The fields below are then not set.
	MayRead bool

	Tabs         []link
	ShowsRevoked bool
	Keys         []portalKeyRow
	// HasActions is true if any of the keys can be rotated or revoked.
	HasActions bool
	Pager      pager

	Account service.PortalAccount
	Usage   portalUsage
}

// portalKeyRow is a key in the portal's table.
type portalKeyRow struct {
	Key service.KeyView
	// OldSecrets describes each secret whose overlap has not ended.
	OldSecrets []string
	// RotateURL and RevokeURL are empty if the session cannot do that to the key.
	RotateURL string
	RevokeURL string
}

// showPortal serves the portal's main page, which has the keys, the balance and the usage.
func showPortal(req *pageRequest) error {
	session := req.caller.PortalSession()
	page := portalKeysPage{MayRead: session.Allows(domain.PortalRead)}
	if session.Allows(domain.PortalCreate) {
		page.CreateURL = req.portalFormURL(portalKeysURL + "/new")
	}
	if !page.MayRead {
		return req.render("keys", "Your keys", page)
	}

	if err := page.loadKeys(req); err != nil {
		return err
	}
	var err error
	page.Account, err = req.Service.Portal.Account(req.ctx, req.caller)
	if err != nil {
		return err
	}
	page.Usage, err = loadPortalUsage(req, page.Account)
	if err != nil {
		return err
	}
	return req.render("keys", "Your keys", page)
}

// loadKeys fills in the table. Revoked keys have a tab of their own, so that they do not bury the others.
func (page *portalKeysPage) loadKeys(req *pageRequest) error {
	page.ShowsRevoked = domain.Status(req.query("status")) == domain.StatusRevoked
	page.Tabs = []link{
		{Label: "Current", URL: portalURL, Current: !page.ShowsRevoked},
		{Label: "Revoked", URL: portalURL + "?status=revoked", Current: page.ShowsRevoked},
	}
	statuses := []domain.Status{domain.StatusActive, domain.StatusDisabled, domain.StatusExpired}
	if page.ShowsRevoked {
		statuses = []domain.Status{domain.StatusRevoked}
	}

	keys, err := req.Service.Portal.ListKeys(req.ctx, req.caller, statuses, req.requestedPage())
	if err != nil {
		return err
	}
	page.Pager = newPager(req, keys)
	for _, key := range keys.Items {
		row := newPortalKeyRow(req, key)
		page.Keys = append(page.Keys, row)
		page.HasActions = page.HasActions || row.RotateURL != "" || row.RevokeURL != ""
	}
	return nil
}

func newPortalKeyRow(req *pageRequest, key service.PortalKey) portalKeyRow {
	row := portalKeyRow{Key: key.KeyView}
	if key.Status == domain.StatusRevoked {
		return row
	}

	for _, overlap := range slices.Backward(key.Overlaps) {
		row.OldSecrets = append(row.OldSecrets, describeOldSecret(key.KeyView, overlap.Until))
	}
	path := portalKeysURL + "/" + string(key.ID)
	if key.Rotatable {
		row.RotateURL = req.portalFormURL(path + "/rotate")
	}
	if req.caller.PortalSession().Allows(domain.PortalRevoke) {
		row.RevokeURL = req.portalFormURL(path + "/revoke")
	}
	return row
}
