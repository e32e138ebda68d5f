package console

import (
	"strings"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

func createPortalKey(req *pageRequest) error {
	latestExpiry, err := req.Service.Portal.LatestExpiry(req.ctx, req.caller)
	if err != nil {
		return err
	}
	name := keyNameField(service.KeyView{})
	expiry := portalExpiryField(latestExpiry)
	allowedIPs := portalAllowedIPsField(req.caller.PortalSession().Template)
	f := &form{
		Title:       "Create a key",
		Intro:       "Every field is optional. You will see the secret once, on the next page.",
		Sections:    singleSection(name, expiry, allowedIPs),
		SubmitLabel: "Create key",
		CancelURL:   portalURL,
	}

	return req.serveForm(f, func(input *formInput) error {
		expiresAt, err := input.time(expiry.Name)
		if err != nil {
			return err
		}
		request := service.PortalKeyRequest{Name: input.text(name.Name), ExpiresAt: expiresAt, AllowedIPs: input.list(allowedIPs.Name)}
		issued, err := req.Service.Portal.CreateKey(req.ctx, req.caller, request)
		if err != nil {
			return rewordLateExpiry(err, expiresAt, latestExpiry)
		}
		return req.renderPortalSecret(issued, "Key created", "")
	})
}

// portalExpiryField asks for a new key's expiry. latest is zero if no policy limits the expiry.
func portalExpiryField(latest domain.Time) *field {
	expiry := &field{Name: "expires_at", Label: "Expiry", Hint: "In UTC. Leave it empty for never.", Control: controlDateTime}
	if latest != 0 {
		expiry.Hint = "In UTC, and no later than " + formatExactTime(latest) + ". Leave it empty for the latest time."
	}
	return expiry
}

// rewordLateExpiry replaces the policy's refusal, which names the operator's settings. It returns any other error unchanged.
func rewordLateExpiry(err error, requested, latest domain.Time) error {
	clientErr := domain.AsError(err)
	if clientErr == nil || clientErr.Param != "expires_at" || latest == 0 || requested <= latest {
		return err
	}
	return domain.Invalid(clientErr.Param, "must be no later than %s", formatExactTime(latest))
}

func portalAllowedIPsField(template domain.KeyTemplate) *field {
	hint := "One IP address or range on each line. Leave it empty to allow every address."
	if ranges := template.AllowedIPs.List(); len(ranges) > 0 {
		hint = "One IP address or range on each line, within " + strings.Join(ranges, ", ") + ". Leave it empty to allow all of those."
	}
	return &field{Name: "allowed_ips", Label: "Allowed addresses", Hint: hint, Control: controlTextArea}
}

func rotatePortalKey(req *pageRequest) error {
	key, err := req.Service.Portal.GetKey(req.ctx, req.caller, req.pathID())
	if err != nil {
		return err
	}
	// A POST goes on to the service. It may repeat a rotation that was made, whose secret the customer has not seen.
	if !key.Rotatable && !req.isPost() {
		return domain.Errorf(domain.Conflict, "", "this key cannot be rotated here")
	}

	const intro = "The key gets a new secret. You can keep the old one working while you switch over."
	f := portalConfirmationForm(key, "Rotate", intro, overlapField("The old secret stops working"))
	if len(key.Overlaps) > 0 {
		f.Intro += " An earlier secret still works, and will stop no later than the time that you choose here."
	}

	return req.serveForm(f, func(input *formInput) error {
		overlapSeconds, err := input.integer(overlapFieldName)
		if err != nil {
			return err
		}
		issued, err := req.Service.Portal.RotateKey(req.ctx, req.caller, key.ID, overlapSeconds)
		if err != nil {
			return err
		}
		return req.renderPortalSecret(issued, "Key rotated", rotationNote(issued.KeyView))
	})
}

func revokePortalKey(req *pageRequest) error {
	key, err := req.Service.Portal.GetKey(req.ctx, req.caller, req.pathID())
	if err != nil {
		return err
	}
	f := portalConfirmationForm(key, "Revoke", "The key stops working at once. This cannot be undone.")
	f.Destructive = true
	if key.Status == domain.StatusRevoked {
		f.Intro = "This key is revoked already. Revoking it again changes nothing."
	} else if len(key.Overlaps) > 0 {
		f.Intro += " This ends the current secret and the old ones alike."
	}

	return req.serveForm(f, func(*formInput) error {
		if _, err := req.Service.Portal.RevokeKey(req.ctx, req.caller, key.ID); err != nil {
			return err
		}
		return req.redirectWithNotice(portalURL, noticePortalRevoked)
	})
}

// portalConfirmationForm asks the customer to confirm an action on a key. The verb names the action, such as "Revoke".
func portalConfirmationForm(key service.PortalKey, verb, intro string, fields ...*field) *form {
	return &form{
		Title:       verb + " " + keyName(key.KeyView) + "?",
		Intro:       intro,
		Key:         &key.KeyView,
		Sections:    singleSection(fields...),
		SubmitLabel: verb + " key",
		CancelURL:   portalURL,
	}
}

func (req *pageRequest) renderPortalSecret(issued service.IssuedKey, title, note string) error {
	// A policy can give a key an expiry that the customer did not choose, also in a rotation.
	if issued.ExpiresAt != 0 {
		note += " The key expires on " + formatExactTime(issued.ExpiresAt) + "."
	}
	return req.render("secret", title, secretPage{
		Title:       title,
		SubjectName: keyName(issued.KeyView),
		SubjectURL:  portalURL,
		Note:        note,
		Secret:      issued.Secret,
	})
}
