package console

import "github.com/keyledger/keyledger/domain"

// withWritableKeyspace calls the handler with the keyspace that the path names, if the caller may change that keyspace.
func withWritableKeyspace(handler func(*pageRequest, domain.Keyspace) error) pageHandler {
	return func(req *pageRequest) error {
		if err := req.caller.Require(domain.WriteKeyspaces, req.pathID()); err != nil {
			return err
		}
		keyspace, err := req.Service.GetKeyspace(req.ctx, req.caller, req.pathID())
		if err != nil {
			return req.redirectIfDeleted(err, domain.KindKeyspace, keyspacesURL)
		}
		return handler(req, keyspace)
	}
}

func createKeyspace(req *pageRequest) error {
	if err := req.caller.Require(domain.WriteKeyspaces, domain.WholeOrganization); err != nil {
		return err
	}
	f := &form{
		Title:       "Create a keyspace",
		Intro:       "A keyspace is a group of keys, such as those of one API or of your test environment.",
		Sections:    singleSection(keyspaceFields(domain.Keyspace{})...),
		SubmitLabel: "Create keyspace",
		CancelURL:   keyspacesURL,
	}

	return req.serveForm(f, func(input *formInput) error {
		keyspace, err := req.Service.CreateKeyspace(req.ctx, req.caller, input.keyspaceChange())
		if err != nil {
			return err
		}
		return req.redirectWithNotice(keyspaceURL(keyspace.ID), noticeCreated)
	})
}

func editKeyspace(req *pageRequest, keyspace domain.Keyspace) error {
	f := &form{
		Title:       "Edit " + keyspace.Name,
		Sections:    singleSection(keyspaceFields(keyspace)...),
		SubmitLabel: "Save changes",
		CancelURL:   keyspaceURL(keyspace.ID),
		Version:     keyspace.Version,
	}

	return req.serveForm(f, func(input *formInput) error {
		updated, err := req.Service.UpdateKeyspace(req.ctx, req.caller, keyspace.ID, input.keyspaceChange())
		if err != nil {
			return err
		}
		return req.redirectWithNotice(keyspaceURL(keyspace.ID), input.savedNotice(updated.Version))
	})
}

func deleteKeyspace(req *pageRequest, keyspace domain.Keyspace) error {
	keyCount, err := req.Service.CountKeysRevokedWithKeyspace(req.ctx, req.caller, keyspace.ID)
	if err != nil {
		return err
	}
	f := &form{
		Title:       "Delete " + keyspace.Name + "?",
		Intro:       "The keyspace leaves the list for good.",
		SubmitLabel: "Delete keyspace",
		CancelURL:   keyspaceURL(keyspace.ID),
	}
	f.warnOfRevokedKeys(keyCount)

	return req.serveForm(f, func(*formInput) error {
		if _, err := req.Service.DeleteKeyspace(req.ctx, req.caller, keyspace.ID); err != nil {
			return err
		}
		return req.redirectWithNotice(keyspacesURL, noticeDeleted)
	})
}

// keyspaceFields returns the fields of the create and edit forms, filled in from the keyspace.
func keyspaceFields(keyspace domain.Keyspace) []*field {
	return []*field{
		{Name: "name", Label: "Name", Required: true, Values: []string{keyspace.Name}},
		{Name: "prefix", Label: "Prefix", Hint: "Optional. It starts the secret of each new key.", Values: []string{keyspace.Prefix}},
	}
}

// keyspaceChange reads the fields of keyspaceFields.
func (in *formInput) keyspaceChange() domain.KeyspaceChange {
	return domain.KeyspaceChange{Name: readIfChanged(in, "name", in.text), Prefix: readIfChanged(in, "prefix", in.text)}
}
