package domain

import "slices"

// WitnessedState is the last state of one subject that a witness saw, before a rewind lost the subject's
// latest events. It holds only what can take access away, and no names or meta. A field that is
// absent means that the witness saw no change there. It is stored until the subject has been repaired.
type WitnessedState struct {
	Org     ID   `json:"organization_id"`
	Kind    Kind `json:"kind"`
	Subject ID   `json:"subject"`
	// SeenAt is the time of a lost event that the state includes. A newer event in the log was written after the rewind.
	SeenAt Time `json:"seen_at"`

	Disabled bool `json:"disabled,omitzero"`
	Deleted  bool `json:"deleted,omitzero"`
	Erased   bool `json:"erased,omitzero"`
	// Unreadable means that the witness saw an event, but cannot tell what that event changed.
	Unreadable bool `json:"unreadable,omitzero"`

	// These are for keys and root keys.
	Revoked   bool       `json:"revoked,omitzero"`
	RevokeAt  Time       `json:"revoke_at,omitzero"`
	Successor ID         `json:"successor,omitzero"`
	KeyTerms  *KeyTerms  `json:"key_terms,omitzero"`
	Allowance *Allowance `json:"allowance,omitzero"`
	// Secrets is known only to a node's memory. A stream shows no more than that the key was Rotated.
	Secrets *WitnessedSecrets `json:"secrets,omitzero"`
	Rotated bool              `json:"rotated,omitzero"`
	// Restrictions is known only to a node's memory. A stream shows no more than the names in ChangedRestrictions.
	Restrictions        *WitnessedRestrictions `json:"restrictions,omitzero"`
	ChangedRestrictions []string               `json:"changed_restrictions,omitempty"`
	// EndedOverlaps has the numbers of the rotations whose overlaps were ended early.
	EndedOverlaps []int `json:"ended_overlaps,omitempty"`

	OwnerTerms     *OwnerTerms     `json:"owner_terms,omitzero"`
	OwnerAllowance *OwnerAllowance `json:"owner_allowance,omitzero"`
	PlanTerms      *PlanTerms      `json:"plan_terms,omitzero"`
	// KeyPolicy is a keyspace's policy.
	KeyPolicy KeyPolicy `json:"key_policy,omitzero"`
	// RoleGrants is nil if the role was not changed, and empty if the role has no permissions.
	RoleGrants []Grant `json:"role_grants,omitzero"`
	// PendingCascade is a cascade that had not finished, so its keys may have no events of their own.
	PendingCascade *CascadeStarted `json:"pending_cascade,omitzero"`
	// WebhookChanged means that a webhook's URL, filter or secret may have changed.
	WebhookChanged bool `json:"webhook_changed,omitzero"`
	// WebhookPublicOnly means that a webhook's IncludePrivate was off.
	WebhookPublicOnly bool `json:"webhook_public_only,omitzero"`
	// Quotas is nil if the organization's quotas were not set, and empty if all were put back to their defaults.
	Quotas QuotaLimits `json:"quotas,omitzero"`
	// LastSpend is for KindCredits, whose subject is a key or an owner.
	LastSpend *BalanceSnapshot `json:"last_spend,omitzero"`
	// OwnerBalance accompanies the LastSpend of an owner. It gives the balance under any plan.
	OwnerBalance *OwnerBalance `json:"owner_balance,omitzero"`
}

// WitnessedSecrets is the secrets that a key accepted.
type WitnessedSecrets struct {
	Hash    Hash            `json:"hash"`
	Retired []RetiredSecret `json:"retired,omitempty"`
}

// WitnessedRestrictions is where a key could be used from.
type WitnessedRestrictions struct {
	AllowedIPs     AllowedIPs     `json:"allowed_ips,omitzero"`
	AllowedOrigins AllowedOrigins `json:"allowed_origins,omitzero"`
}

// Apply returns the state after one more lost event, of which only the public part is known.
func (w WitnessedState) Apply(recorded RecordedEvent) WitnessedState {
	switch event := recorded.Event.(type) {
	case *Disabled:
		w.Disabled = true
	case *Enabled:
		w.Disabled = false
	case *Deleted:
		w.Deleted = true
	case *Erased:
		w.Erased = true
	case *KeyRevoked:
		w.Revoked = true
	case *KeyReplaced:
		w.RevokeAt = event.RevokeAt
		w.Successor = event.Successor
	case *KeyRotated:
		w.Rotated = true
	case *KeyOverlapEnded:
		w.EndedOverlaps = append(slices.Clone(w.EndedOverlaps), event.Rotation)
	case *KeyUpdated:
		w.KeyTerms = &event.KeyTerms
		if slices.Contains(event.Changed, creditsField) {
			w.Allowance = newAllowance(event.Credits, recorded)
		}
		for _, field := range []string{allowedIPsField, allowedOriginsField} {
			if slices.Contains(event.Changed, field) {
				w.ChangedRestrictions = Distinct(append(slices.Clone(w.ChangedRestrictions), field))
			}
		}
	case *OwnerCreated:
		w.OwnerTerms = &event.OwnerTerms
		w.OwnerAllowance = nil
		w.Deleted = false
		w.Disabled = false
	case *OwnerUpdated:
		w.OwnerTerms = &event.OwnerTerms
	case *OwnerCreditsChanged:
		w.OwnerAllowance = event.allowanceAfter(nil, recorded)
	case *PlanCreated:
		w.PlanTerms = &event.PlanTerms
	case *PlanUpdated:
		w.PlanTerms = &event.PlanTerms
	case *KeyspaceUpdated:
		w.KeyPolicy = event.KeyPolicy
	case *RoleUpdated:
		w.RoleGrants = append([]Grant{}, event.Permissions...)
	case *CascadeStarted:
		w.PendingCascade = &CascadeStarted{KeySelector: event.KeySelector, Erase: event.Erase}
	case *CascadeFinished:
		w.PendingCascade = nil
	case *WebhookUpdated:
		w.WebhookChanged = true
		w.WebhookPublicOnly = !event.IncludePrivate
	case *WebhookRotated:
		w.WebhookChanged = true
	case *QuotasSet:
		w.Quotas = append(QuotaLimits{}, event.Quotas...)
	case *CreditsSpent:
		w.LastSpend = new(BalanceSnapshot(event.Balance(recorded.Time)))
	case *OwnerCreditsSpent:
		w.OwnerBalance = new(event.OwnerBalance(recorded.Time))
		w.LastSpend = new(BalanceSnapshot(event.Balance(recorded.Time)))
	}
	return w
}
