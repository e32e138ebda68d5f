package console

import (
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// warnOfRevokedKeys marks a form as destructive, and tells the user how many keys it revokes.
// The form then takes effect only while that number is still right.
func (f *form) warnOfRevokedKeys(keyCount int64) {
	f.Destructive = true
	f.ExpectedRevocations = domain.Some(keyCount)
	if keyCount == 0 {
		f.Intro += " It has no key left to revoke."
		return
	}
	f.Warning = "This revokes " + formatCount(keyCount, "key") + ", at once and for good."
}

var disableOwnerChange = domain.OwnerChange{Enabled: domain.Some(false)}

func disableOwner(req *pageRequest, owner service.OwnerView) error {
	keyCount, err := req.Service.CountKeysRevokedByOwnerChange(req.ctx, req.caller, owner.ExternalID, disableOwnerChange)
	if err != nil {
		return err
	}
	f := &form{
		Title:       "Disable " + owner.ExternalID + "?",
		Intro:       "A disabled owner can get no new keys. Enabling it again brings no key back.",
		SubmitLabel: "Disable owner",
		CancelURL:   ownerURL(owner),
	}
	f.warnOfRevokedKeys(keyCount)

	return req.serveForm(f, func(*formInput) error {
		if _, err := req.Service.UpdateOwner(req.ctx, req.caller, owner.ExternalID, disableOwnerChange); err != nil {
			return err
		}
		return req.redirectWithNotice(ownerURL(owner), noticeDisabled)
	})
}

func enableOwner(req *pageRequest, owner service.OwnerView) error {
	f := &form{
		Title:       "Enable " + owner.ExternalID + "?",
		Intro:       "The owner can get new keys again. Those that were revoked stay so.",
		SubmitLabel: "Enable owner",
		CancelURL:   ownerURL(owner),
	}

	return req.serveForm(f, func(*formInput) error {
		change := domain.OwnerChange{Enabled: domain.Some(true)}
		if _, err := req.Service.UpdateOwner(req.ctx, req.caller, owner.ExternalID, change); err != nil {
			return err
		}
		return req.redirectWithNotice(ownerURL(owner), noticeEnabled)
	})
}

const whatErasureRemoves = "Its id and meta, and its keys' names and meta, leave the history for good."

func deleteOwner(req *pageRequest, owner service.OwnerView) error {
	// Deleting an owner revokes the same keys as disabling the owner.
	keyCount, err := req.Service.CountKeysRevokedByOwnerChange(req.ctx, req.caller, owner.ExternalID, disableOwnerChange)
	if err != nil {
		return err
	}
	erase := checkboxField("erase", "Also erase its private data", whatErasureRemoves)
	f := &form{
		Title:       "Delete " + owner.ExternalID + "?",
		Intro:       "The owner leaves the list, with its meta, plan, credits and rate limits.",
		Sections:    singleSection(erase),
		SubmitLabel: "Delete owner",
		CancelURL:   ownerURL(owner),
	}
	f.warnOfRevokedKeys(keyCount)

	return req.serveForm(f, func(input *formInput) error {
		mode, done := service.RevokeOwnerKeys, noticeOwnerDeleted
		if input.checked(erase.Name) {
			mode, done = service.EraseOwnerAndKeys, noticeErased
		}
		if _, err := req.Service.DeleteOwner(req.ctx, req.caller, owner.ExternalID, mode); err != nil {
			return err
		}
		return req.redirectWithNotice(ownersURL, done)
	})
}

func eraseDeletedOwner(req *pageRequest) error {
	if err := req.caller.Require(domain.WriteOwners, domain.WholeOrganization); err != nil {
		return err
	}
	owner, err := req.Service.GetOwnerIncludingDeleted(req.ctx, req.caller, string(req.pathID()))
	if err != nil {
		return req.redirectIfDeleted(err, domain.KindOwner, ownersURL)
	}
	// A new key that names a deleted owner creates the owner again.
	if !owner.Deleted {
		return req.redirectWithNotice(ownerURL(owner)+"/delete", noticeOwnerIsBack)
	}
	f := &form{
		Title:       "Erase " + owner.ExternalID + "?",
		Intro:       "The owner is deleted already. " + whatErasureRemoves,
		SubmitLabel: "Erase owner",
		CancelURL:   ownerURL(owner),
	}
	f.warnOfRevokedKeys(0)

	return req.serveForm(f, func(*formInput) error {
		if _, err := req.Service.DeleteOwner(req.ctx, req.caller, owner.ExternalID, service.EraseOwnerAndKeys); err != nil {
			return err
		}
		return req.redirectWithNotice(ownersURL, noticeErased)
	})
}

// revokeOwnerKeys changes keys and not the owner, so it does not need the permission
// to write owners. The dry run checks that the caller may revoke the keys.
func revokeOwnerKeys(req *pageRequest) error {
	owner, err := req.Service.GetOwner(req.ctx, req.caller, string(req.pathID()))
	if err != nil {
		return req.redirectIfDeleted(err, domain.KindOwner, ownersURL)
	}
	dryRun := service.RevokeKeysRequest{OwnerID: domain.Some(owner.ExternalID), DryRun: true}
	keyCount, err := req.Service.RevokeKeys(req.ctx, req.caller, dryRun)
	if err != nil {
		return err
	}
	reason := revokeReasonField()
	f := &form{
		Title:       "Revoke all keys of " + owner.ExternalID + "?",
		Intro:       "The owner stays, and can get new keys.",
		Sections:    singleSection(reason),
		SubmitLabel: "Revoke " + formatCount(keyCount, "key"),
		CancelURL:   ownerURL(owner),
	}
	f.warnOfRevokedKeys(keyCount)

	return req.serveForm(f, func(input *formInput) error {
		request := service.RevokeKeysRequest{OwnerID: domain.Some(owner.ExternalID), Reason: input.text(reason.Name)}
		revoked, err := req.Service.RevokeKeys(req.ctx, req.caller, request)
		if err != nil {
			return err
		}
		if revoked == 0 {
			return req.redirectWithNotice(ownerURL(owner), noticeNothingToRevoke)
		}
		return req.redirectWithNotice(ownerURL(owner), noticeRevoked)
	})
}
