package service

import (
	"context"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
)

// SubjectLabel is the little that a page needs in order to mention a subject.
type SubjectLabel struct {
	// Name is the name by which people know the subject. It is empty if the subject has none.
	// A deleted subject keeps its name, so that a history still says what it was.
	Name    string
	Exists  bool
	Deleted bool
	Erased  bool
}

// LabelOf returns a subject's label. It returns the zero label if the subject does not exist, or if the caller may not know its name.
func (s *Service) LabelOf(ctx context.Context, caller Caller, kind domain.Kind, id domain.ID) (SubjectLabel, error) {
	if !caller.mayKnowName(kind, id) {
		return SubjectLabel{}, nil
	}

	return read(ctx, s, caller.Org, func(session *listing.Session) (SubjectLabel, error) {
		return readLabel(ctx, session, caller, kind, id)
	})
}

func readLabel(ctx context.Context, session *listing.Session, caller Caller, kind domain.Kind, id domain.ID) (SubjectLabel, error) {
	org := caller.Org
	switch kind {
	case domain.KindKey, domain.KindRootKey:
		key, err := summaryOf(ctx, session.Keys, org, id)
		if err != nil {
			return SubjectLabel{}, err
		}
		if key.Kind() != kind || (!key.Root && !caller.Allows(domain.ReadKeys, key.Keyspace)) {
			return SubjectLabel{}, nil
		}
		return SubjectLabel{Name: key.Name, Exists: key.Exists(), Erased: key.Erased}, nil
	case domain.KindOwner:
		owner, err := summaryOf(ctx, session.Owners, org, id)
		if err != nil {
			return SubjectLabel{}, err
		}
		erased := owner.IsErased()
		return SubjectLabel{Name: owner.ExternalID, Exists: owner.Exists(), Deleted: owner.Deleted, Erased: erased}, nil
	case domain.KindPlan:
		plan, err := summaryOf(ctx, session.Plans, org, id)
		if err != nil {
			return SubjectLabel{}, err
		}
		return SubjectLabel{Name: plan.Name, Exists: plan.Exists(), Deleted: plan.Deleted}, nil
	case domain.KindRole:
		role, err := summaryOf(ctx, session.Roles, org, id)
		if err != nil {
			return SubjectLabel{}, err
		}
		return SubjectLabel{Name: role.Name, Exists: role.Exists(), Deleted: role.Deleted}, nil
	case domain.KindPermission:
		permission, err := session.Permissions.Get(ctx, org, id)
		if err != nil {
			return SubjectLabel{}, err
		}
		return SubjectLabel{Name: permission.Slug, Exists: permission.Exists(), Deleted: permission.Deleted}, nil
	case domain.KindWebhook:
		webhook, err := session.Webhooks.Get(ctx, org, id)
		if err != nil {
			return SubjectLabel{}, err
		}
		return SubjectLabel{Name: webhook.URL, Exists: webhook.Exists(), Deleted: webhook.Deleted}, nil
	case domain.KindKeyspace:
		keyspace, err := session.Keyspaces.Get(ctx, org, id)
		if err != nil {
			return SubjectLabel{}, err
		}
		return SubjectLabel{Name: keyspace.Name, Exists: keyspace.Exists(), Deleted: keyspace.Deleted}, nil
	default:
		return SubjectLabel{}, nil
	}
}

// summaryOf is like rows.Get, but leaves out the fields that can be large.
func summaryOf[T domain.Subject[T]](ctx context.Context, rows *listing.Rows[T], org, id domain.ID) (T, error) {
	var zero T
	if err := rows.LoadSummaries(ctx, id); err != nil {
		return zero, err
	}
	if subject := rows.Cached(id); subject.Info().Org == org {
		return subject, nil
	}
	return zero, nil
}

// mayKnowName reports whether the caller may read a subject, or may read something that would otherwise name the subject only by its id.
func (c Caller) mayKnowName(kind domain.Kind, id domain.ID) bool {
	anywhere := func(action domain.Action) bool { return c.RequireInAnyKeyspace(action) == nil }

	switch kind {
	case domain.KindKey:
		// readLabel checks the key's own keyspace once it is known.
		return anywhere(domain.ReadKeys)
	case domain.KindRootKey:
		// Keys and events say which root key changed them.
		return id == c.Actor.RootKey || anywhere(domain.ReadRootKeys) || anywhere(domain.ReadKeys) || anywhere(domain.ReadEvents)
	case domain.KindKeyspace:
		return c.Allows(domain.ReadKeyspaces, id) || c.Allows(domain.ReadKeys, id) || c.Allows(domain.ReadOwners, domain.WholeOrganization)
	case domain.KindPlan:
		// An owner shows its plan by name.
		return c.Allows(domain.ReadPlans, domain.WholeOrganization) || c.Allows(domain.ReadOwners, domain.WholeOrganization)
	case domain.KindRole, domain.KindPermission:
		// A key lists its roles and permissions by name.
		return c.Allows(domain.ReadRoles, domain.WholeOrganization) || c.Allows(domain.ReadKeys, domain.WholeOrganization)
	default:
		return c.Allows(kind.ReadAction(), domain.WholeOrganization)
	}
}
