package console

import (
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// keyConfirmationForm asks the user to confirm an action on a key. The verb names the action, such as "Revoke".
func keyConfirmationForm(req *pageRequest, key service.KeyView, verb, intro string, fields ...*field) *form {
	f := &form{
		Title:       verb + " " + keyName(key) + "?",
		Intro:       intro,
		Key:         &key,
		Sections:    singleSection(fields...),
		SubmitLabel: verb + " key",
		CancelURL:   keyURL(key),
	}
	if key.ID == req.caller.Actor.RootKey {
		f.Warning = "You are signed in with this root key. Your session ends when its present secret stops working."
	}
	return f
}

func (p keyPages) rotate(req *pageRequest, key service.KeyView) error {
	const intro = "The key gets a new secret, and keeps its id, its permissions and its limits."
	f := keyConfirmationForm(req, key, "Rotate", intro, overlapField("The old secret stops working"))
	if len(key.Overlaps) > 0 {
		f.Intro += " The overlap of an earlier secret has not ended. It will end no later than the one that you choose here."
	}
	expiryNote, err := req.rotationExpiryNote(key)
	if err != nil {
		return err
	}
	if expiryNote != "" {
		f.Warning = expiryNote
	}

	return req.serveForm(f, func(input *formInput) error {
		overlapSeconds, err := input.integer(overlapFieldName)
		if err != nil {
			return err
		}
		issued, err := p.keys.Rotate(req.ctx, req.caller, key.ID, overlapSeconds)
		if err != nil {
			return err
		}
		return req.renderKeySecret(issued, capitalize(p.noun)+" rotated", rotationNote(issued.KeyView))
	})
}

func (p keyPages) disable(req *pageRequest, key service.KeyView) error {
	f := keyConfirmationForm(req, key, "Disable", "The key stops working at once, until you enable it again.")
	f.Destructive = true

	return req.serveForm(f, func(*formInput) error {
		change := service.KeyChange{Enabled: domain.Some(false)}
		if _, err := p.keys.Update(req.ctx, req.caller, key.ID, change); err != nil {
			return err
		}
		return req.redirectWithNotice(keyURL(key), noticeDisabled)
	})
}

func (p keyPages) enable(req *pageRequest, key service.KeyView) error {
	f := keyConfirmationForm(req, key, "Enable", "The key works again at once, unless it has expired.")

	return req.serveForm(f, func(*formInput) error {
		change := service.KeyChange{Enabled: domain.Some(true)}
		if _, err := p.keys.Update(req.ctx, req.caller, key.ID, change); err != nil {
			return err
		}
		return req.redirectWithNotice(keyURL(key), noticeEnabled)
	})
}

func (p keyPages) revoke(req *pageRequest, key service.KeyView) error {
	intro := "The key stops working at once, on every node. This cannot be undone."
	reason := revokeReasonField()
	// The links for a leaked secret set this parameter.
	if req.query("leaked") != "" {
		intro = "The secret belongs to this " + p.noun + ". Revoking stops it at once, on every node, and cannot be undone."
		reason.Values = []string{"Leaked secret"}
	}
	f := keyConfirmationForm(req, key, "Revoke", intro, reason)
	f.Destructive = true
	if key.Status == domain.StatusRevoked {
		f.Intro = "This key is revoked already. Revoking it again changes nothing, and records no reason."
	} else if len(key.Overlaps) > 0 {
		f.Intro += " This ends the current secret and the old ones alike."
	}

	return req.serveForm(f, func(input *formInput) error {
		revoked, err := p.keys.Revoke(req.ctx, req.caller, key.ID, input.text(reason.Name))
		if err != nil {
			return err
		}
		// Someone else may also have revoked the key since this request read it.
		if key.Status == domain.StatusRevoked || revoked.UpdatedBy != req.caller.Actor {
			return req.redirectWithNotice(keyURL(key), noticeAlreadyRevoked)
		}
		return req.redirectWithNotice(keyURL(key), noticeRevoked)
	})
}

func revealKey(req *pageRequest) error {
	key, err := req.Service.Keys.Get(req.ctx, req.caller, req.pathID())
	if err != nil {
		return err
	}
	if err := req.caller.Require(domain.RevealKeys, key.Keyspace); err != nil {
		return err
	}
	f := keyConfirmationForm(req, key, "Reveal", "You will see the secret, and the key's history will say that you did.")

	return req.serveForm(f, func(*formInput) error {
		issued, err := req.Service.RevealKey(req.ctx, req.caller, key.ID)
		if err != nil {
			return err
		}
		return req.renderKeySecret(issued, "Secret revealed", "")
	})
}
