package console

import (
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

func (p keyPages) create(req *pageRequest) error {
	if err := req.caller.RequireInAnyKeyspace(p.writeAction); err != nil {
		return err
	}
	f, err := p.createForm(req)
	if err != nil {
		return err
	}

	return req.serveForm(f, func(input *formInput) error {
		request, err := input.createKeyRequest()
		if err != nil {
			return err
		}
		issued, err := p.keys.Create(req.ctx, req.caller, request)
		if err != nil {
			return err
		}
		return req.renderKeySecret(issued, capitalize(p.noun)+" created", "")
	})
}

func (p keyPages) createForm(req *pageRequest) (*form, error) {
	// An owner's page links here with the owner already filled in.
	var initial service.KeyView
	initial.Owner.ExternalID = req.query("owner_id")
	sections, err := p.formSections(req, initial)
	if err != nil {
		return nil, err
	}

	f := &form{
		Title:       "Create a " + p.noun,
		Sections:    sections,
		SubmitLabel: "Create " + p.noun,
		CancelURL:   p.listURL(),
	}
	if p.isRoot {
		f.Intro = "A root key manages this organization. Give it only what it needs: it can never hold more than yours."
		return f, nil
	}
	f.Intro = "Every field is optional. You will see the secret once, on the next page."

	// The keyspace and the settings of the secret can be chosen only when a key is created.
	keyspace, err := keyspaceField(req)
	if err != nil {
		return nil, err
	}
	f.addField(keyspace)
	if err := req.hintAtExpiryOfNewKey(f.fieldNamed("expires_at"), keyspace); err != nil {
		return nil, err
	}
	f.Sections = append(f.Sections, secretSection())
	return f, nil
}

func (p keyPages) edit(req *pageRequest, key service.KeyView) error {
	sections, err := p.formSections(req, key)
	if err != nil {
		return err
	}
	f := &form{
		Title:       "Edit " + keyName(key),
		Sections:    sections,
		SubmitLabel: "Save changes",
		CancelURL:   keyURL(key),
		Version:     key.Version,
	}
	if err := req.hintAtChangedExpiry(f.fieldNamed("expires_at"), key); err != nil {
		return err
	}

	return req.serveForm(f, func(input *formInput) error {
		change, err := input.keyChange()
		if err != nil {
			return err
		}
		updated, err := p.keys.Update(req.ctx, req.caller, key.ID, change)
		if err != nil {
			return err
		}
		return req.redirectWithNotice(keyURL(key), input.savedNotice(updated.Version))
	})
}

// formSections returns the sections that the create and edit forms share, filled in from the key.
func (p keyPages) formSections(req *pageRequest, key service.KeyView) ([]*section, error) {
	if p.isRoot {
		return rootKeySections(req, key)
	}
	return customerKeySections(req, key)
}

func (in *formInput) createKeyRequest() (service.CreateKeyRequest, error) {
	change, err := in.keyChange()
	if err != nil {
		return service.CreateKeyRequest{}, err
	}
	return service.CreateKeyRequest{
		KeyChange:      change,
		KeyspaceChoice: keyspaceChoice(in.text("keyspace_id")),
		Prefix:         in.text("prefix"),
		Recoverable:    in.checked("recoverable"),
	}, nil
}

// keyspaceChoice converts the value of one of keyspaceField's options.
func keyspaceChoice(value string) service.KeyspaceChoice {
	if value == allKeyspacesOption.Value {
		return service.KeyspaceChoice{All: true}
	}
	return service.KeyspaceChoice{Keyspace: domain.ID(value)}
}

// keyChange reads the fields of formSections. Fields that this kind of key does not have are left unset.
func (in *formInput) keyChange() (service.KeyChange, error) {
	expiresAt, err := parseIfChanged(in, "expires_at", in.time)
	if err != nil {
		return service.KeyChange{}, err
	}
	credits, err := in.creditsChange()
	if err != nil {
		return service.KeyChange{}, err
	}
	rateLimits, err := parseIfChanged(in, "rate_limits", in.rateLimits)
	if err != nil {
		return service.KeyChange{}, err
	}

	return service.KeyChange{
		Name:        readIfChanged(in, "name", in.text),
		OwnerID:     readIfChanged(in, "owner_id", in.text),
		ExpiresAt:   expiresAt,
		Roles:       readIfChanged(in, "roles", in.list),
		Permissions: readIfChanged(in, "permissions", in.list),
		Credits:     credits,
		RateLimits:  rateLimits,
		Meta:        readIfChanged(in, "meta", in.meta),

		AllowedIPs:     readIfChanged(in, "allowed_ips", in.list),
		AllowedOrigins: readIfChanged(in, "allowed_origins", in.list),
	}, nil
}
