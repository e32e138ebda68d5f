package console

import "github.com/keyledger/keyledger/domain"

// findLeakedKey asks for text with a leaked secret in it, and leads to the key's page. It lists several secrets.
func findLeakedKey(req *pageRequest) error {
	// The permission to read either kind of key is enough.
	if !req.allowedAnywhere(domain.ReadRootKeys) {
		if err := req.caller.RequireInAnyKeyspace(domain.ReadKeys); err != nil {
			return err
		}
	}
	secretField := &field{
		Name:        "key",
		Label:       "Secret",
		Hint:        "A customer key or a root key, alone or inside other text, such as JSON, a URL, a command or a log.",
		Control:     controlTextArea,
		Required:    true,
		HoldsSecret: true,
	}
	f := &form{
		Title: "Paste a leaked secret",
		Intro: "You will see whose key it is and where it was used, and can then revoke it. " +
			"The text is not stored, and a lookup does not count as a use of the key.",
		Sections:    singleSection(secretField),
		SubmitLabel: "Find the key",
	}

	return req.serveForm(f, func(input *formInput) error {
		text := input.text(secretField.Name)
		if text == "" {
			return domain.Invalid(secretField.Name, "is required")
		}
		pasted, err := req.lookUpPastedSecrets(text)
		if err != nil {
			return err
		}

		if len(pasted.Matches) == 0 && len(pasted.Unknown) <= 1 && len(pasted.Unchecked) == 0 {
			return domain.Errorf(domain.NotFound, secretField.Name, "%s", req.explainNoMatch(pasted))
		}
		if !pasted.isOneMatch() {
			return req.renderPastedSecrets(pasted)
		}
		return req.redirect(leakedKeyURL(pasted.Matches[0]))
	})
}

// explainNoMatch says why a search that found no key does not prove the text harmless.
func (req *pageRequest) explainNoMatch(pasted pastedSecrets) string {
	message := "no key that you may read matches this text. That does not prove it harmless. "
	if len(pasted.Unknown) > 0 {
		message += "It has a Keyledger secret, " + pasted.Unknown[0].Redacted() +
			", which may belong to another organization or to an erased key, or may have lost its prefix."
	} else {
		message += "Check that the secret is whole and on one line, and try it without the text around it."
	}

	if !req.caller.Allows(domain.ReadKeys, domain.WholeOrganization) {
		message += " You may not read all customer keys."
	}
	if !req.allowedAnywhere(domain.ReadRootKeys) {
		message += " You may not read root keys."
	}
	if pasted.Incomplete {
		message += " The text is too long to search in full: paste a shorter part."
	}
	return message
}
