package service

import (
	"context"
	"slices"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/rewinds"
	"github.com/keyledger/keyledger/projections/listing"
)

// What a repair cannot recover. Package domain has the reasons for which it disables a key.
const (
	lostSubject       = "lost: it was created in the lost events"
	lostChange        = "not repaired: a lost event changed it, and that event's content is not known"
	lostPermissions   = "emptied: a lost event changed it, and that event's content is not known"
	lostWebhookChange = "not repaired: a lost event may have changed its URL, filter, description, content type or secret"
	lostQuotaRaise    = "not repaired: a lost event raised a quota"
	lostQuotaFormat   = "not repaired: a lost event lowered a quota, and the log's format cannot hold that yet"
	lostPolicyFormat  = "not repaired: a lost event tightened its policy, and the log's format cannot hold that yet"
)

// repairTx is one append that carries out tasks of a repair. Its events have no actor.
type repairTx struct {
	*writeTx
	rewind   rewinds.Rewind
	phase    rewinds.Phase
	outcomes []rewinds.Outcome

	// Many owners have the same plan, so these results are kept for the rest of the append.
	planTerms   map[domain.ID]*domain.PlanTerms
	planChoices map[planMove]planChoice
}

func newRepairTx(tx *writeTx, rewind rewinds.Rewind, phase rewinds.Phase) *repairTx {
	return &repairTx{
		writeTx:     tx,
		rewind:      rewind,
		phase:       phase,
		planTerms:   map[domain.ID]*domain.PlanTerms{},
		planChoices: map[planMove]planChoice{},
	}
}

func (tx *repairTx) repairAll(ctx context.Context, tasks []domain.WitnessedState) error {
	if err := tx.prefetch(ctx, tasks); err != nil {
		return err
	}
	if tx.phase == rewinds.PhaseSpends {
		return tx.repairBalances(ctx, tasks)
	}
	for _, witnessed := range tasks {
		tx.caller = OperatorCaller(witnessed.Org)
		if err := tx.repairSubject(ctx, tx.fitToFormat(witnessed)); err != nil {
			return err
		}
	}
	return nil
}

// fitToFormat returns a witnessed state without the rate limit settings and root permissions that the log cannot hold.
// That is the case if a backup from before an upgrade was restored, and the format could not be raised again.
func (tx *repairTx) fitToFormat(witnessed domain.WitnessedState) domain.WitnessedState {
	if tx.log.Format > 1 {
		return witnessed
	}
	if witnessed.KeyTerms != nil {
		witnessed.KeyTerms = new(*witnessed.KeyTerms)
		witnessed.KeyTerms.RateLimits = domain.RateLimitsInFormat1(witnessed.KeyTerms.RateLimits)
		witnessed.KeyTerms.Permissions = domain.GrantsInFormat1(witnessed.KeyTerms.Permissions)
	}
	if witnessed.OwnerTerms != nil {
		witnessed.OwnerTerms = new(*witnessed.OwnerTerms)
		witnessed.OwnerTerms.RateLimits = domain.RateLimitsInFormat1(witnessed.OwnerTerms.RateLimits)
	}
	return witnessed
}

func (tx *repairTx) prefetch(ctx context.Context, tasks []domain.WitnessedState) error {
	var keys, owners []domain.ID
	for _, task := range tasks {
		switch task.Kind {
		case domain.KindKey, domain.KindRootKey, domain.KindCredits:
			keys = append(keys, task.Subject)
		case domain.KindOwner:
			owners = append(owners, task.Subject)
		default:
		}
	}
	if err := tx.Keys.Load(ctx, keys...); err != nil {
		return err
	}
	return tx.Owners.Load(ctx, owners...)
}

func (tx *repairTx) repairSubject(ctx context.Context, witnessed domain.WitnessedState) error {
	switch witnessed.Kind {
	case domain.KindKey, domain.KindRootKey:
		return repairIfExists(ctx, tx, tx.Keys, witnessed, tx.repairKey)
	case domain.KindOwner:
		return repairIfExists(ctx, tx, tx.Owners, witnessed, tx.repairOwner)
	case domain.KindPlan:
		return tx.repairPlan(ctx, witnessed)
	case domain.KindRole:
		return repairIfExists(ctx, tx, tx.Roles, witnessed, tx.repairRole)
	case domain.KindKeyspace:
		return repairIfExists(ctx, tx, tx.Keyspaces, witnessed, tx.repairKeyspace)
	case domain.KindPermission:
		return repairIfExists(ctx, tx, tx.Permissions, witnessed, tx.repairPermission)
	case domain.KindWebhook:
		return repairIfExists(ctx, tx, tx.Webhooks, witnessed, tx.repairWebhook)
	case domain.KindOrganization:
		return repairIfExists(ctx, tx, tx.Organizations, witnessed, tx.repairOrganization)
	case domain.KindCascade:
		return tx.repairCascade(ctx, witnessed)
	default:
		return nil
	}
}

// repairIfExists calls repair with the subject's current state. It lists a subject that the rewind has lost altogether.
func repairIfExists[T domain.Subject[T]](
	ctx context.Context, tx *repairTx, rows *listing.Rows[T], witnessed domain.WitnessedState,
	repair func(context.Context, T, domain.WitnessedState) error,
) error {
	subject, err := rows.Get(ctx, witnessed.Org, witnessed.Subject)
	if err != nil {
		return err
	}
	if !subject.Info().Exists() {
		tx.notRecovered(witnessed, lostSubject)
		return nil
	}
	if tx.rewind.Accepted {
		return nil
	}
	return repair(ctx, subject, witnessed)
}

// recordRepair records a subject's events, and lists each as a change that was reapplied.
func recordRepair[T domain.Subject[T]](tx *repairTx, rows *listing.Rows[T], subject T, events ...domain.Event) error {
	for _, event := range events {
		tx.repaired(subject.Info(), subject.Kind(), event)
	}
	_, err := recordEvents(tx.writeTx, rows, subject, events...)
	return err
}

func (tx *repairTx) repaired(subject domain.SubjectInfo, kind domain.Kind, event domain.Event) {
	eventType := domain.RecordedEvent{Kind: kind, Event: event}.Type()
	tx.outcomes = append(tx.outcomes, rewinds.Outcome{Org: subject.Org, Kind: kind, Subject: subject.ID, Repaired: true, Description: eventType})
}

func (tx *repairTx) notRecovered(witnessed domain.WitnessedState, why string) {
	tx.outcomes = append(tx.outcomes, rewinds.Outcome{Org: witnessed.Org, Kind: witnessed.Kind, Subject: witnessed.Subject, Description: why})
}

func (tx *repairTx) repairOwner(ctx context.Context, owner domain.Owner, witnessed domain.WitnessedState) error {
	if witnessed.Deleted || witnessed.Erased {
		// If the deletion revoked or erased the owner's keys, those keys have tasks of their own.
		erase := witnessed.Erased && !owner.IsErased()
		if erase {
			if err := tx.eraseCascadeReasons(ctx, owner.ID); err != nil {
				return err
			}
		}
		return recordRepair(tx, tx.Owners, owner, owner.Delete(erase)...)
	}
	if owner.Deleted {
		return nil
	}
	if witnessed.Unreadable {
		tx.notRecovered(witnessed, lostChange)
	}

	change, err := tx.ownerRepairChange(ctx, owner, witnessed)
	if err != nil {
		return err
	}
	if err := tx.Keyspaces.Load(ctx, change.Keyspaces.Value...); err != nil {
		return err
	}
	change.Keyspaces.Value = slices.DeleteFunc(change.Keyspaces.Value, func(id domain.ID) bool { return !tx.Keyspaces.Cached(id).Exists() })
	events, keysToRevoke, err := owner.Change(change)
	if err != nil {
		return err
	}
	if err := tx.revokeSelected(ctx, &domain.CascadeStarted{KeySelector: keysToRevoke}); err != nil {
		return err
	}
	if err := recordRepair(tx, tx.Owners, owner, events...); err != nil {
		return err
	}
	return tx.repairOwnerCredits(ctx, tx.Owners.Cached(owner.ID), witnessed)
}

func (tx *repairTx) repairRole(ctx context.Context, role domain.Role, witnessed domain.WitnessedState) error {
	switch {
	case role.Deleted:
		return nil
	case witnessed.Deleted:
		return recordRepair(tx, tx.Roles, role, &domain.Deleted{})
	case witnessed.Unreadable:
		tx.notRecovered(witnessed, lostPermissions)
		witnessed.RoleGrants = []domain.Grant{}
	case witnessed.RoleGrants == nil:
		return nil
	}

	grants, err := tx.narrowGrants(ctx, role.Permissions, witnessed.RoleGrants)
	if err != nil {
		return err
	}
	events, err := role.Change(domain.RoleChange{}, grants)
	if err != nil {
		return err
	}
	return recordRepair(tx, tx.Roles, role, events...)
}

func (tx *repairTx) repairKeyspace(ctx context.Context, keyspace domain.Keyspace, witnessed domain.WitnessedState) error {
	if keyspace.Deleted {
		return nil
	}
	if !witnessed.Deleted {
		return tx.repairPolicy(ctx, keyspace, witnessed)
	}
	events, keysToRevoke, err := keyspace.Delete()
	if err != nil {
		return err
	}
	if err := tx.revokeSelected(ctx, &domain.CascadeStarted{KeySelector: keysToRevoke}); err != nil {
		return err
	}
	return recordRepair(tx, tx.Keyspaces, keyspace, events...)
}

// repairPolicy tightens a keyspace's policy again. A value that a caller has set after the rewind is the later one and stays.
func (tx *repairTx) repairPolicy(ctx context.Context, keyspace domain.Keyspace, witnessed domain.WitnessedState) error {
	if witnessed.Unreadable {
		tx.notRecovered(witnessed, lostChange)
	}
	policy := witnessed.KeyPolicy
	if policy == (domain.KeyPolicy{}) {
		return nil
	}

	err := forEachLaterChange(ctx, tx, keyspace, witnessed, func(before, after domain.Keyspace) {
		if before.MaxLifetimeSeconds != after.MaxLifetimeSeconds {
			policy.MaxLifetimeSeconds = 0
		}
		if before.DisableAfterIdleSeconds != after.DisableAfterIdleSeconds {
			policy.DisableAfterIdleSeconds = 0
		}
	})
	if err != nil {
		return err
	}
	events, err := keyspace.Change(domain.KeyspaceChange{KeyPolicyChange: keyspace.RepairChange(policy)})
	if err != nil {
		return err
	}
	if len(events) > 0 && tx.log.Format < domain.PolicyFormat {
		tx.notRecovered(witnessed, lostPolicyFormat)
		return nil
	}
	return recordRepair(tx, tx.Keyspaces, keyspace, events...)
}

func (tx *repairTx) repairPermission(_ context.Context, permission domain.Permission, witnessed domain.WitnessedState) error {
	if !witnessed.Deleted || permission.Deleted {
		return nil
	}
	return recordRepair(tx, tx.Permissions, permission, &domain.Deleted{})
}

func (tx *repairTx) repairWebhook(_ context.Context, webhook domain.Webhook, witnessed domain.WitnessedState) error {
	if webhook.Deleted {
		return nil
	}
	if witnessed.Deleted {
		return recordRepair(tx, tx.Webhooks, webhook, &domain.Deleted{})
	}
	if witnessed.WebhookChanged {
		tx.notRecovered(witnessed, lostWebhookChange)
	}

	var events []domain.Event
	if witnessed.WebhookPublicOnly || witnessed.Unreadable {
		events = webhook.StopIncludingPrivate()
	}
	if witnessed.Disabled && !webhook.Disabled {
		events = append(events, &domain.Disabled{})
	}
	return recordRepair(tx, tx.Webhooks, webhook, events...)
}

func (tx *repairTx) repairOrganization(_ context.Context, org domain.Organization, witnessed domain.WitnessedState) error {
	if witnessed.Unreadable {
		tx.notRecovered(witnessed, lostChange)
	}
	if witnessed.Quotas == nil {
		return nil
	}

	change, lostRaise := org.RepairQuotas(witnessed.Quotas)
	if lostRaise {
		tx.notRecovered(witnessed, lostQuotaRaise)
	}
	events, err := org.SetQuotas(change)
	if err != nil {
		return err
	}
	if len(events) > 0 && domain.RequiredFormat(events[0]) > tx.log.Format {
		tx.notRecovered(witnessed, lostQuotaFormat)
		return nil
	}
	return recordRepair(tx, tx.Organizations, org, events...)
}

// repairCascade starts a lost cascade again if it had not finished. The keys of a finished cascade have tasks of their own.
func (tx *repairTx) repairCascade(ctx context.Context, witnessed domain.WitnessedState) error {
	if witnessed.Unreadable {
		tx.notRecovered(witnessed, lostChange)
	}
	if witnessed.PendingCascade == nil || tx.rewind.Accepted {
		return nil
	}
	return tx.revokeSelected(ctx, witnessed.PendingCascade)
}

// revokeSelected starts a cascade, if it selects any keys.
func (tx *repairTx) revokeSelected(ctx context.Context, started *domain.CascadeStarted) error {
	cascade, err := tx.startCascade(ctx, started)
	if err != nil {
		return err
	}
	if cascade.Exists() {
		tx.repaired(cascade.SubjectInfo, domain.KindCascade, started)
	}
	return nil
}
