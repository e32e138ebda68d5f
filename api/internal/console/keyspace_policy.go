package console

import (
	"fmt"
	"strings"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// editPolicy edits a keyspace's policy. A stricter policy is saved only after the user has seen how many keys it affects.
// The form for a new keyspace has no policy, because there is no dry run for a keyspace that does not exist.
func editPolicy(req *pageRequest, keyspace domain.Keyspace) error {
	if err := req.caller.Require(domain.WriteKeyspaces, domain.WholeOrganization); err != nil {
		return err
	}
	f := &form{
		Title:       "Edit the policy of " + keyspace.Name,
		Intro:       "The policy binds the keys in this keyspace, and the keys that work in all keyspaces.",
		Sections:    singleSection(policyFields(keyspace.KeyPolicy)...),
		SubmitLabel: "Save policy",
		CancelURL:   keyspaceURL(keyspace.ID),
		Version:     keyspace.Version,
	}

	return req.serveForm(f, func(input *formInput) error {
		change, err := input.policyChange()
		if err != nil {
			return err
		}
		changed, err := keyspace.WithChange(change)
		if err != nil {
			return err
		}
		if changed.IsStricterThan(keyspace.KeyPolicy) && input.text("confirms") != policyIdentifier(changed.KeyPolicy) {
			return req.askToConfirmPolicy(input, keyspace.ID, change)
		}

		updated, err := req.Service.UpdateKeyspace(req.ctx, req.caller, keyspace.ID, change)
		if err != nil {
			return err
		}
		return req.redirectWithNotice(keyspaceURL(keyspace.ID), input.savedNotice(updated.Version))
	})
}

// askToConfirmPolicy makes a dry run, and shows the form again with the counts.
func (req *pageRequest) askToConfirmPolicy(input *formInput, id domain.ID, change domain.KeyspaceChange) error {
	preview, err := req.Service.PreviewKeyspaceChange(req.ctx, req.caller, id, change)
	if err != nil {
		return err
	}
	f := input.form
	f.restoreUserChanges(input, false)
	f.Warning = describePolicyEffect(preview)
	f.Confirms = policyIdentifier(preview.Keyspace.KeyPolicy)
	f.SubmitLabel = "Confirm and save"
	f.Destructive = preview.IdleKeys > 0
	return req.render("form", f.Title, f)
}

// policyIdentifier ties a confirmation to the values that were counted, so that other values are counted again.
func policyIdentifier(policy domain.KeyPolicy) string {
	return fmt.Sprintf("%d/%d", policy.MaxLifetimeSeconds, policy.DisableAfterIdleSeconds)
}

func describePolicyEffect(preview service.KeyspacePreview) string {
	sentences := []string{"Nothing is saved yet."}
	if preview.IdleKeys > 0 {
		sentences = append(sentences,
			"Saving disables "+formatCount(preview.IdleKeys, "idle key")+" now.", "Removing the policy later enables no key again.")
	} else if preview.Keyspace.DisableAfterIdleSeconds != 0 {
		sentences = append(sentences, "No key is idle for that long now.")
	}

	if preview.LongLivedKeys > 0 {
		sentences = append(sentences,
			"The maximum lifetime does not yet bind "+formatCount(preview.LongLivedKeys, "key")+" with a later expiry or none.",
			"Such a key keeps its expiry until it is rotated.")
	} else if preview.Keyspace.MaxLifetimeSeconds != 0 {
		sentences = append(sentences, "Every key already expires within the maximum lifetime.")
	}
	return strings.Join(sentences, " ")
}

func policyFields(policy domain.KeyPolicy) []*field {
	return []*field{
		secondsField("max_lifetime_seconds", "Maximum lifetime", policy.MaxLifetimeSeconds,
			"A new key expires within this time, and by default at its end."),
		secondsField("disable_after_idle_seconds", "Idle limit", policy.DisableAfterIdleSeconds,
			"A key is disabled if it was not used, created or enabled for this long."),
	}
}

// secondsField edits a length of time, which is 0 for no limit.
func secondsField(name, label string, seconds int64, hint string) *field {
	f := &field{Name: name, Label: label, Hint: hint + " Write it as 90d or 12h, or leave it empty for no limit.", Values: []string{""}}
	if seconds != 0 {
		f.Values = []string{formatWindow(seconds * millisecondsPerUnit["s"])}
	}
	return f
}

// policyChange reads the fields of policyFields.
func (in *formInput) policyChange() (domain.KeyspaceChange, error) {
	lifetime, err := parseIfChanged(in, "max_lifetime_seconds", in.optionalSeconds)
	if err != nil {
		return domain.KeyspaceChange{}, err
	}
	idle, err := parseIfChanged(in, "disable_after_idle_seconds", in.optionalSeconds)
	if err != nil {
		return domain.KeyspaceChange{}, err
	}
	return domain.KeyspaceChange{KeyPolicyChange: domain.KeyPolicyChange{MaxLifetimeSeconds: lifetime, DisableAfterIdleSeconds: idle}}, nil
}

// optionalSeconds parses a secondsField. An empty field gives nil.
func (in *formInput) optionalSeconds(name string) (*int64, error) {
	text := in.text(name)
	if text == "" {
		return nil, nil
	}
	milliseconds, ok := parseWindow(text)
	if !ok || milliseconds%millisecondsPerUnit["s"] != 0 {
		return nil, domain.Invalid(name, "must be a positive number with the unit d, h, m or s, such as 90d, got %q", text)
	}
	seconds := milliseconds / millisecondsPerUnit["s"]
	return &seconds, nil
}
