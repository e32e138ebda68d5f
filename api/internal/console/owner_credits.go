package console

import (
	"github.com/dustin/go-humanize"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// withOwnerBalance is like withWritableOwner, for a form that needs the owner to have a balance.
func withOwnerBalance(handler func(*pageRequest, service.OwnerView) error) pageHandler {
	return withWritableOwner(func(req *pageRequest, owner service.OwnerView) error {
		if owner.Credits == nil {
			return req.redirectWithNotice(ownerURL(owner), noticeUnlimitedCredits)
		}
		return handler(req, owner)
	})
}

// balanceIntro starts a form that changes only the balance.
func balanceIntro(owner service.OwnerView) string {
	intro := "The balance is " + humanize.Comma(owner.Credits.Remaining) + "."
	if !owner.HasOwnCredits() {
		intro += " The owner keeps following its plan."
	}
	if owner.Credits.Refill != nil {
		intro += " The next refill raises the balance to " + humanize.Comma(owner.Credits.Refill.Amount) + ", and leaves a higher one alone."
	}
	return intro
}

func addOwnerCredits(req *pageRequest, owner service.OwnerView) error {
	amount := &field{Name: "add", Label: "Amount", Hint: "A negative amount takes credits away.", Control: controlNumber, Required: true}
	f := &form{
		Title:       "Add credits to " + owner.ExternalID,
		Intro:       balanceIntro(owner),
		Sections:    singleSection(amount),
		SubmitLabel: "Add credits",
		CancelURL:   ownerURL(owner),
	}

	return req.serveForm(f, func(input *formInput) error {
		credits, err := input.requiredInteger(amount.Name)
		if err != nil {
			return err
		}
		return req.changeOwnerBalance(owner, &domain.CreditsChange{Add: &credits})
	})
}

func setOwnerBalance(req *pageRequest, owner service.OwnerView) error {
	balance := &field{Name: balanceFieldName, Label: "New balance", Control: controlNumber, Required: true}
	f := &form{
		Title:       "Set the balance of " + owner.ExternalID,
		Intro:       balanceIntro(owner),
		Sections:    singleSection(balance),
		SubmitLabel: "Set balance",
		CancelURL:   ownerURL(owner),
	}
	f.requireUnchangedBalance(owner)

	return req.serveForm(f, func(input *formInput) error {
		remaining, err := input.requiredInteger(balance.Name)
		if err != nil {
			return err
		}
		shown := input.shownBalance()
		if shown == nil {
			return errIncompleteForm
		}
		return req.changeOwnerBalance(owner, &domain.CreditsChange{Remaining: &remaining, IfRemaining: shown})
	})
}

func (req *pageRequest) changeOwnerBalance(owner service.OwnerView, change *domain.CreditsChange) error {
	if _, err := req.Service.ChangeOwnerBalance(req.ctx, req.caller, owner.ExternalID, change); err != nil {
		return err
	}
	return req.redirectWithNotice(ownerURL(owner), noticeSaved)
}

// requireUnchangedBalance makes the form carry the owner's balance, for formInput.shownBalance.
func (f *form) requireUnchangedBalance(owner service.OwnerView) {
	if owner.Credits == nil {
		return
	}
	f.ShownBalance = &owner.Credits.Remaining
	f.balanceChangedError = "The balance has changed to " + humanize.Comma(owner.Credits.Remaining) +
		" since you opened this form, so nothing was saved. Check your number and save again. " +
		"If the owner is spending all the time, add credits instead."
}

// editOwnCredits gives an owner credits of its own, or changes those that it has.
func editOwnCredits(req *pageRequest, owner service.OwnerView) error {
	f := &form{
		Title:       "Own credits of " + owner.ExternalID,
		Intro:       "All of the owner's keys share these credits, which replace those of any plan.",
		Sections:    singleSection(ownCreditFields(owner)...),
		SubmitLabel: "Save credits",
		CancelURL:   ownerURL(owner),
		Version:     owner.Version,
	}
	if owner.Credits != nil && !owner.HasOwnCredits() {
		f.Intro += " With only Low at filled in, the owner keeps its plan's credits."
	}
	f.requireUnchangedBalance(owner)

	return req.serveForm(f, func(input *formInput) error {
		credits, err := input.creditsChange()
		if err != nil {
			return err
		}
		if change := credits.Value; change != nil && change.Remaining != nil {
			change.IfRemaining = input.shownBalance()
		}
		updated, err := req.Service.UpdateOwner(req.ctx, req.caller, owner.ExternalID, domain.OwnerChange{Credits: credits})
		if err != nil {
			return err
		}
		return req.redirectWithNotice(ownerURL(owner), input.savedNotice(updated.Version))
	})
}

// ownCreditFields shows only what the owner has of its own, so that saving the form copies nothing from the plan.
func ownCreditFields(owner service.OwnerView) []*field {
	if owner.HasOwnCredits() {
		return creditFields(owner.Credits, "Credits that are left.")
	}
	var lowAt *int64
	if owner.Allowance != nil {
		lowAt = owner.Allowance.LowAt
	}
	balance := balanceField(nil, "Leave it empty to start with one full refill.")
	return append([]*field{balance, lowAtField(lowAt)}, refillFields(nil)...)
}

func removeOwnCredits(req *pageRequest, owner service.OwnerView) error {
	// For an owner that follows its plan, the same change would remove what was added to the plan's credits.
	if !owner.HasOwnCredits() {
		return req.redirectWithNotice(ownerURL(owner), noticeNoOwnCredits)
	}
	f := &form{
		Title:       "Remove the own credits of " + owner.ExternalID + "?",
		Intro:       "The owner has no plan, so only its keys' credits will limit it.",
		Warning:     "The balance of " + humanize.Comma(owner.Credits.Remaining) + " is dropped.",
		SubmitLabel: "Remove own credits",
		CancelURL:   ownerURL(owner),
		Destructive: true,
	}
	if owner.Plan != "" {
		f.Intro = "The owner gets its plan's credits, less what it has spent in this period. " +
			"If the plan has none, only its keys' credits will limit it."
	}

	return req.serveForm(f, func(*formInput) error {
		change := domain.OwnerChange{Credits: domain.Some[*domain.CreditsChange](nil)}
		if _, err := req.Service.UpdateOwner(req.ctx, req.caller, owner.ExternalID, change); err != nil {
			return err
		}
		return req.redirectWithNotice(ownerURL(owner), noticeSaved)
	})
}
