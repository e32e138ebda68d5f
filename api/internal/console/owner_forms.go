package console

import (
	"slices"
	"strconv"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// withWritableOwner checks that the caller may change owners, and calls the handler with the owner that the path names.
func withWritableOwner(handler func(*pageRequest, service.OwnerView) error) pageHandler {
	return func(req *pageRequest) error {
		if err := req.caller.Require(domain.WriteOwners, domain.WholeOrganization); err != nil {
			return err
		}
		owner, err := req.Service.GetOwnerIncludingDeleted(req.ctx, req.caller, string(req.pathID()))
		if err != nil {
			return req.redirectIfDeleted(err, domain.KindOwner, ownersURL)
		}
		if owner.Deleted {
			return req.redirectWithNotice(ownerURL(owner), noticeAlreadyDeleted)
		}
		return handler(req, owner)
	}
}

func createOwner(req *pageRequest) error {
	if err := req.caller.Require(domain.WriteOwners, domain.WholeOrganization); err != nil {
		return err
	}
	fields, err := ownerFields(req, domain.Owner{})
	if err != nil {
		return err
	}
	plan, err := ownerPlanField(req, service.OwnerView{})
	if err != nil {
		return err
	}
	idField := &field{Name: "owner_id", Label: "Owner id", Hint: "Your own id for the customer.", Required: true}
	fields = slices.Insert(fields, 0, idField, plan)
	f := &form{
		Title:       "Add an owner",
		Intro:       "An owner also appears by itself, as soon as a key names it.",
		Sections:    singleSection(fields...),
		SubmitLabel: "Add owner",
		CancelURL:   ownersURL,
	}

	return req.serveForm(f, func(input *formInput) error {
		change, err := input.ownerChange()
		if err != nil {
			return err
		}
		change.Plan = domain.Some(input.optionalText(plan.Name))
		owner, err := req.Service.CreateOwner(req.ctx, req.caller, input.text(idField.Name), change)
		if err != nil {
			return err
		}
		return req.redirectWithNotice(ownerURL(owner), noticeCreated)
	})
}

func editOwner(req *pageRequest, owner service.OwnerView) error {
	fields, err := ownerFields(req, owner.Owner)
	if err != nil {
		return err
	}
	f := &form{
		Title:       "Edit " + owner.ExternalID,
		Sections:    singleSection(fields...),
		SubmitLabel: "Save changes",
		CancelURL:   ownerURL(owner),
		Version:     owner.Version,
	}

	return req.serveForm(f, func(input *formInput) error {
		change, err := input.ownerChange()
		if err != nil {
			return err
		}
		keyCount, err := req.Service.CountKeysRevokedByOwnerChange(req.ctx, req.caller, owner.ExternalID, change)
		if err != nil {
			return err
		}
		if err := requireConsentToRevoke(f, input, keyCount); err != nil {
			return err
		}
		req.caller.ExpectedRevocations = domain.Some(keyCount)
		updated, err := req.Service.UpdateOwner(req.ctx, req.caller, owner.ExternalID, change)
		if err != nil {
			return err
		}
		return req.redirectWithNotice(ownerURL(owner), input.savedNotice(updated.Version))
	})
}

// requireConsentToRevoke rejects an edit that revokes keys, unless the user has
// agreed to revoke them. When it rejects the edit, it adds a checkbox for agreeing to the form.
func requireConsentToRevoke(f *form, input *formInput, keyCount int64) error {
	const checkboxName = "agreed"
	// The checkbox's value is the number of keys, so the user is asked again if that number changes.
	checkboxValue := strconv.FormatInt(keyCount, 10)
	if keyCount == 0 || input.text(checkboxName) == checkboxValue {
		return nil
	}

	keys := formatCount(keyCount, "key")
	f.addField(&field{
		Name:    checkboxName,
		Control: controlCheckboxes,
		Options: []option{{Value: checkboxValue, Label: "Revoke " + keys}},
	})
	return domain.Errorf(domain.Conflict, checkboxName,
		"taking these keyspaces away revokes %s for good: tick the box and save again", keys)
}

// ownerFields returns the fields that the create and edit forms share, filled in from the owner.
func ownerFields(req *pageRequest, owner domain.Owner) ([]*field, error) {
	keyspaces, err := ownerKeyspacesField(req, owner)
	if err != nil {
		return nil, err
	}
	return []*field{
		metaField(owner.Meta),
		sharedRateLimitsField(owner.RateLimits, "All of the owner's keys share them."),
		keyspaces,
	}, nil
}

// ownerKeyspacesField offers the keyspaces that the caller may read and those that the owner already has.
func ownerKeyspacesField(req *pageRequest, owner domain.Owner) (*field, error) {
	readable, err := req.keyspaceOptions(domain.ReadKeyspaces)
	if err != nil {
		return nil, err
	}
	options := appendMissing([]option{allKeyspacesOption}, readable...)

	// A nil list means all keyspaces, and an empty list means none.
	var selected []string
	if owner.Keyspaces == nil {
		selected = []string{allKeyspacesOption.Value}
	}
	for _, id := range owner.Keyspaces {
		options = appendMissing(options, req.keyspaceOption(id))
		selected = append(selected, string(id))
	}

	return &field{
		Name:    "keyspace_ids",
		Label:   "Keyspaces",
		Hint:    "Where the owner's keys work. To choose single ones, untick All keyspaces.",
		Control: controlCheckboxes,
		Options: options,
		Values:  selected,
	}, nil
}

// ownerChange reads the fields of ownerFields.
func (in *formInput) ownerChange() (domain.OwnerChange, error) {
	rateLimits, err := parseIfChanged(in, "rate_limits", in.rateLimits)
	if err != nil {
		return domain.OwnerChange{}, err
	}
	keyspaces, err := parseIfChanged(in, "keyspace_ids", in.keyspaceIDs)
	if err != nil {
		return domain.OwnerChange{}, err
	}
	return domain.OwnerChange{
		Meta:       readIfChanged(in, "meta", in.meta),
		RateLimits: rateLimits,
		Keyspaces:  keyspaces,
	}, nil
}

// keyspaceIDs returns the ticked keyspaces: nil for "All keyspaces", and an empty list if nothing is ticked.
func (in *formInput) keyspaceIDs(name string) ([]domain.ID, error) {
	ticked := in.list(name)
	if !slices.Contains(ticked, allKeyspacesOption.Value) {
		return rest.Map(ticked, func(id string) domain.ID { return domain.ID(id) }), nil
	}
	if len(ticked) > 1 {
		return nil, domain.Invalid(name, "cannot be both all and single ones: untick All keyspaces, or untick the others")
	}
	return nil, nil
}
