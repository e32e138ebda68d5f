package listing

import (
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// Organizations is the table of organizations, which are the tenants.
var Organizations = &Table[domain.Organization]{
	name: "organizations",
	columns: func(o *domain.Organization) []column {
		return subjectColumns(&o.SubjectInfo,
			column{"name", postgres.Text(&o.Name)},
			column{"default_keyspace_id", postgres.Text(&o.DefaultKeyspace)},
			column{"quotas", postgres.JSONList((*[]domain.QuotaLimit)(&o.Quotas))})
	},
}

// Keyspaces is the table of keyspaces.
var Keyspaces = &Table[domain.Keyspace]{
	name:       "keyspaces",
	servedSize: keyspaceSize,
	columns: func(k *domain.Keyspace) []column {
		return subjectColumns(&k.SubjectInfo,
			column{"name", postgres.Text(&k.Name)},
			column{"prefix", postgres.Text(&k.Prefix)},
			column{"max_lifetime_seconds", &k.MaxLifetimeSeconds},
			column{"disable_after_idle_seconds", &k.DisableAfterIdleSeconds},
			column{"is_default", &k.Default},
			column{"deleted", &k.Deleted})
	},
}

// Permissions is the table that holds every organization's catalog of permissions.
var Permissions = &Table[domain.Permission]{
	name:         "permissions",
	largeColumns: []string{"name", "description"},
	servedSize:   permissionSize,
	columns: func(p *domain.Permission) []column {
		return subjectColumns(&p.SubjectInfo,
			column{"slug", &p.Slug},
			column{"name", postgres.Text(&p.Name)},
			column{"description", postgres.Text(&p.Description)},
			column{"deleted", &p.Deleted})
	},
	nameOf:        func(p domain.Permission) string { return nameUnlessDeleted(p.Slug, p.Deleted) },
	nameCondition: "slug = ANY($2) AND NOT deleted",
	searchColumns: []string{"slug", "name", "description"},
}

// Roles is the table of roles.
var Roles = &Table[domain.Role]{
	name:         "roles",
	largeColumns: []string{"description", "permissions"},
	columns: func(r *domain.Role) []column {
		return subjectColumns(&r.SubjectInfo,
			column{"name", postgres.Text(&r.Name)},
			column{"description", postgres.Text(&r.Description)},
			column{"type", postgres.Text(&r.Type)},
			column{"permissions", postgres.JSONList(&r.Permissions)},
			column{"deleted", &r.Deleted})
	},
	detailColumns: []string{"permissions"},
	copyDetails:   func(to, from *domain.Role) { to.Permissions = from.Permissions },
	nameOf:        func(r domain.Role) string { return nameUnlessDeleted(r.Name, r.Deleted) },
	nameCondition: "name = ANY($2) AND NOT deleted",
	searchColumns: []string{"name", "description"},
}

// Plans is the table of plans.
var Plans = &Table[domain.Plan]{
	name:         "plans",
	largeColumns: []string{"meta", "permissions", "rate_limits"},
	columns: func(p *domain.Plan) []column {
		return subjectColumns(&p.SubjectInfo,
			column{"name", postgres.Text(&p.Name)},
			column{"meta", postgres.RawJSON(&p.Meta)},
			column{"permissions", postgres.JSONList(&p.Permissions)},
			column{"rate_limits", postgres.JSONList(&p.RateLimits)},
			column{"credits", postgres.JSON(&p.Credits)},
			column{"deleted", &p.Deleted})
	},
	detailColumns: []string{"meta", "permissions", "rate_limits"},
	copyDetails: func(to, from *domain.Plan) {
		to.Meta = from.Meta
		to.Permissions = from.Permissions
		to.RateLimits = from.RateLimits
	},
	nameOf:        func(p domain.Plan) string { return nameUnlessDeleted(p.Name, p.Deleted) },
	nameCondition: "name = ANY($2) AND NOT deleted",
	searchColumns: []string{"name"},
}

// Owners is the table of owners. An owner's name is the customer's own id for
// the owner. A deleted owner keeps its name until the owner is erased.
var Owners = &Table[domain.Owner]{
	name:             "owners",
	largeColumns:     []string{"meta", "rate_limits", "keyspace_ids"},
	forgetsAddresses: domain.Owner.ForgetsAddresses,
	columns: func(o *domain.Owner) []column {
		return subjectColumns(&o.SubjectInfo,
			column{"owner_id", postgres.Text(&o.ExternalID)},
			column{"meta", postgres.RawJSON(&o.Meta)},
			column{"rate_limits", postgres.JSONList(&o.RateLimits)},
			column{"keyspace_ids", postgres.JSON(&o.Keyspaces)},
			column{"plan_id", postgres.Text(&o.Plan)},
			column{"allowance", postgres.JSON(&o.Allowance)},
			column{"disabled", &o.Disabled},
			column{"deleted", &o.Deleted})
	},
	detailColumns: []string{"meta", "rate_limits", "keyspace_ids"},
	copyDetails: func(to, from *domain.Owner) {
		to.Meta = from.Meta
		to.RateLimits = from.RateLimits
		to.Keyspaces = from.Keyspaces
	},
	loadsDetailsByName: true,
	nameOf:             func(o domain.Owner) string { return o.ExternalID },
	nameCondition:      "owner_id = ANY($2)",
	searchColumns:      []string{"owner_id"},
}

// Cascades is the table of cascades, both pending and finished.
var Cascades = &Table[domain.Cascade]{
	name: "cascades",
	columns: func(c *domain.Cascade) []column {
		return subjectColumns(&c.SubjectInfo,
			column{"owner", postgres.Text(&c.Owner)},
			column{"keyspace_id", postgres.Text(&c.Keyspace)},
			column{"except_keyspace_ids", postgres.JSON(&c.ExceptKeyspaces)},
			column{"erase", &c.Erase},
			column{"root_key_id", postgres.Text(&c.Actor.RootKey)},
			column{"user_id", postgres.Text(&c.Actor.User)},
			column{"reason", postgres.Text(&c.Reason)},
			column{"finished", &c.Finished})
	},
}

// Webhooks is the table of webhooks.
var Webhooks = &Table[domain.Webhook]{
	name:       "webhooks",
	servedSize: webhookSize,
	columns: func(w *domain.Webhook) []column {
		return subjectColumns(&w.SubjectInfo,
			column{"url", postgres.Text(&w.URL)},
			column{"description", postgres.Text(&w.Description)},
			column{"types", postgres.JSONList(&w.Types)},
			column{"include_private", &w.IncludePrivate},
			column{"content_type", postgres.Text(&w.ContentType)},
			column{"sealed_secret", &w.Current},
			column{"previous_secret", &w.Previous},
			column{"overlap_until", postgres.Time(&w.OverlapUntil)},
			column{"start_after", &w.StartAfter},
			column{"started_by", &w.StartEventPosition},
			column{"disabled", &w.Disabled},
			column{"deleted", &w.Deleted})
	},
}

// nameUnlessDeleted returns "" for a deleted subject, whose name is free for another subject to take.
func nameUnlessDeleted(name string, deleted bool) string {
	if deleted {
		return ""
	}
	return name
}
