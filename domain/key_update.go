package domain

import "slices"

// KeyUpdated names the fields that changed. It carries all the key's terms and
// private text, including the fields that did not change.
type KeyUpdated struct {
	Changed []string `json:"changed"`
	KeyTerms
	// Credits applies only if Changed lists "credits". Nil then means unlimited uses.
	Credits *Credits `json:"credits,omitzero"`
	// BalanceChange is absent in log format 1, and if the repair of a rewind changed the credits.
	BalanceChange *BalanceChange `json:"balance_change,omitzero"`
	Private       KeyPrivate     `json:"-"`
}

func (*KeyUpdated) Verb() string { return "updated" }

func (e *KeyUpdated) requiredFormat() int {
	if e.BalanceChange != nil {
		return MeteringFormat
	}
	return max(e.format(), e.Private.format(), e.Credits.requiredFormat())
}

func (e *KeyUpdated) privatePart() any { return &e.Private }

// Draft returns the key's current settings, as the starting point for an update.
// The key does not know its own balance, so the caller passes in remainingCredits.
func (k Key) Draft(remainingCredits int64) KeyDraft {
	draft := KeyDraft{KeyTerms: k.KeyTerms, KeyPrivate: k.KeyPrivate, Enabled: !k.Disabled}
	if k.Allowance != nil {
		draft.Credits = &Credits{Remaining: remainingCredits, Refill: k.Allowance.Refill, LowAt: k.Allowance.LowAt}
	}
	return draft
}

// WithBalanceChange returns the wanted draft together with the record of how the caller
// changed its credits. balance is the key's last recorded balance.
func (k Key) WithBalanceChange(to KeyDraft, change *BalanceChange, balance Balance) KeyDraft {
	to.balanceChange = change
	to.mustRecordCredits = change.mustRecordEvenIfUnchanged(k.Allowance.spentSinceSet(balance))
	return to
}

// Update returns the events that take the key from its current draft to the
// wanted draft. It returns no events if nothing would change.
func (k Key) Update(from, to KeyDraft, now Time) ([]Event, error) {
	if err := k.CheckNotRevoked(now); err != nil {
		return nil, err
	}
	to, err := to.clean()
	if err != nil {
		return nil, err
	}
	// Only a new expiry must be in the future, so that an expired key can be updated.
	if to.ExpiresAt != from.ExpiresAt {
		if err := to.checkNewExpiry(now); err != nil {
			return nil, err
		}
	}

	var updateEvents []Event
	if changed := changedFields(from, to); len(changed) > 0 {
		updateEvents = []Event{newKeyUpdated(changed, to)}
	}
	statusEvents := enableOrDisable(k.Disabled, Some(to.Enabled))

	// A reader may see the key between the two events. So the key is enabled after
	// its terms change, and is disabled before they change.
	if to.Enabled {
		return append(updateEvents, statusEvents...), nil
	}
	return append(statusEvents, updateEvents...), nil
}

// newKeyUpdated builds the event from a draft that has been cleaned.
func newKeyUpdated(changed []string, draft KeyDraft) *KeyUpdated {
	event := &KeyUpdated{Changed: changed, KeyTerms: draft.KeyTerms, Private: draft.KeyPrivate}
	if slices.Contains(changed, creditsField) {
		event.Credits = draft.Credits
		event.BalanceChange = draft.balanceChange
	}
	return event
}

func (k *Key) applyUpdated(recorded RecordedEvent, event *KeyUpdated) {
	// A new expiry gets its own key.expiring and key.expired events.
	if event.ExpiresAt != k.ExpiresAt {
		k.ExpiryNotice = NoticeNone
	}

	k.KeyTerms = event.KeyTerms
	k.KeyPrivate = event.Private
	if slices.Contains(event.Changed, creditsField) {
		k.Allowance = k.Allowance.next(event.Credits, event.BalanceChange, recorded)
	}
}
