package index

import (
	"slices"

	"github.com/keyledger/keyledger/domain"
)

// ForEachSubjectChangedAfter calls visit with the state of every subject that may have changed after an event,
// given by its position and its time. It is how a node tells what a rewind has lost. It may
// include subjects that have not changed. It stops at visit's first error.
func (x *Index) ForEachSubjectChangedAfter(position int64, at domain.Time, visit func(domain.WitnessedState) error) error {
	x.mu.RLock()
	defer x.mu.RUnlock()

	for i := range x.keys.locations {
		key, _ := x.unpackWholeKey(uint32(i + 1))
		if key.ChangedPosition <= position {
			continue
		}
		if err := visit(witnessedKey(key, position)); err != nil {
			return err
		}
	}
	for i := range x.owners.locations {
		owner := x.unpackWholeOwner(uint32(i + 1))
		if owner.UpdatedAt < at {
			continue
		}
		if err := visit(witnessedOwner(owner, position)); err != nil {
			return err
		}
	}
	for _, plan := range x.plans.bySlot {
		if !plan.Exists() || plan.UpdatedAt < at {
			continue
		}
		if err := visit(witnessedPlan(plan.Plan)); err != nil {
			return err
		}
	}
	for _, org := range x.orgs {
		for _, state := range org.subjectsChangedAfter(position, at) {
			if err := visit(state); err != nil {
				return err
			}
		}
	}
	return nil
}

func witnessedKey(key domain.Key, after int64) domain.WitnessedState {
	state := domain.WitnessedState{Org: key.Org, Kind: key.Kind(), Subject: key.ID}
	if key.Hash == (domain.Hash{}) {
		state.Erased = true
		return state
	}
	state.Revoked = key.RevokedAt != 0
	state.RevokeAt = key.RevokeAt
	state.Disabled = key.Disabled
	state.KeyTerms = &key.KeyTerms
	if key.IsRestricted() {
		state.Restrictions = &domain.WitnessedRestrictions{AllowedIPs: key.AllowedIPs, AllowedOrigins: key.AllowedOrigins}
	}
	// Leaving out an old secret tells the repair that an event has stopped that secret.
	withOverlap := slices.DeleteFunc(slices.Clone(key.RetiredSecrets), func(old domain.RetiredSecret) bool { return old.Until == 0 })
	state.Secrets = &domain.WitnessedSecrets{Hash: key.Hash, Retired: withOverlap}
	if key.Allowance != nil && key.Allowance.Position > after {
		state.Allowance = key.Allowance
	}
	return state
}

func witnessedOwner(owner domain.Owner, after int64) domain.WitnessedState {
	state := domain.WitnessedState{
		Org:        owner.Org,
		Kind:       domain.KindOwner,
		Subject:    owner.ID,
		Disabled:   owner.Disabled,
		Deleted:    owner.Deleted,
		Erased:     owner.ExternalID == "",
		OwnerTerms: &owner.OwnerTerms,
	}
	if owner.Allowance != nil && owner.Allowance.Position > after {
		state.OwnerAllowance = owner.Allowance
	}
	return state
}

func witnessedPlan(plan domain.Plan) domain.WitnessedState {
	state := domain.WitnessedState{Org: plan.Org, Kind: domain.KindPlan, Subject: plan.ID, Deleted: plan.Deleted}
	if !plan.Deleted {
		state.PlanTerms = &plan.PlanTerms
	}
	return state
}

// subjectsChangedAfter is the part of ForEachSubjectChangedAfter for the subjects that an organization holds.
func (o *organization) subjectsChangedAfter(position int64, at domain.Time) []domain.WitnessedState {
	var states []domain.WitnessedState
	add := func(kind domain.Kind, id domain.ID, state domain.WitnessedState) {
		state.Org = o.id
		state.Kind = kind
		state.Subject = id
		states = append(states, state)
	}

	// Every event of an organization after its creation sets its quotas.
	if o.settings.Version > 1 && o.settings.UpdatedAt >= at {
		add(domain.KindOrganization, o.id, domain.WitnessedState{Quotas: append(domain.QuotaLimits{}, o.settings.Quotas...)})
	}
	for id, role := range o.roles {
		if role.Exists() && role.UpdatedAt >= at {
			add(domain.KindRole, id, domain.WitnessedState{Deleted: role.Deleted, RoleGrants: append([]domain.Grant{}, role.Permissions...)})
		}
	}
	for _, cascades := range o.pendingCascades.bySelected {
		for _, cascade := range cascades {
			if cascade.Position > position {
				started := &domain.CascadeStarted{KeySelector: cascade.KeySelector, Erase: cascade.Erase}
				add(domain.KindCascade, cascade.ID, domain.WitnessedState{PendingCascade: started})
			}
		}
	}
	for id, webhook := range o.webhooks {
		if webhook.UpdatedAt >= at {
			state := domain.WitnessedState{Deleted: webhook.Deleted, Disabled: webhook.Disabled, WebhookPublicOnly: !webhook.IncludePrivate}
			add(domain.KindWebhook, id, state)
		}
	}
	// The index does not keep when keyspaces and permissions were deleted. Repeating an old deletion changes nothing.
	for id, isLive := range o.liveKeyspaces {
		state := domain.WitnessedState{Deleted: !isLive}
		if policy := o.policies[id]; policy.updatedAt >= at {
			state.KeyPolicy = policy.KeyPolicy
		}
		add(domain.KindKeyspace, id, state)
	}
	for id := range o.deletedPermissions {
		add(domain.KindPermission, id, domain.WitnessedState{Deleted: true})
	}
	return states
}
