package domain

import "testing"

func TestOnlyWhatAnOlderNodeWouldMisreadNeedsFormat2(t *testing.T) {
	granting := func(grant Grant) Event { return &KeyUpdated{KeyTerms: KeyTerms{Permissions: []Grant{grant}}} }
	filtering := func(patterns ...string) Event {
		return &WebhookCreated{WebhookUpdated: WebhookUpdated{Types: patterns}}
	}

	for name, test := range map[string]struct {
		event Event
		want  int
	}{
		"a keyspace":                       {&KeyspaceCreated{}, 1},
		"a keyspace with a policy":         {&KeyspaceCreated{KeyspaceUpdated: KeyspaceUpdated{KeyPolicy: KeyPolicy{MaxLifetimeSeconds: 1}}}, 2},
		"a disable":                        {&Disabled{}, 1},
		"a disable with a reason":          {&Disabled{Reason: DisabledAsIdle}, 2},
		"a plan":                           {&PlanCreated{}, 2},
		"an owner":                         {&OwnerUpdated{}, 1},
		"an owner with a plan":             {&OwnerUpdated{OwnerTerms: OwnerTerms{Plan: "plan_1"}}, 2},
		"a limit for each keyspace":        {&OwnerUpdated{OwnerTerms: OwnerTerms{RateLimits: []RateLimit{{PerKeyspace: true}}}}, 2},
		"a root permission for plans":      {granting(Grant{Slug: "plans:read"}), 2},
		"a customer's permission so named": {granting(Grant{ID: "perm_1", Slug: "plans:read"}), 1},
		"a filter of older types":          {filtering("key.*", "organization.*", "role.deleted"), 1},
		"a filter for plans":               {filtering("key.*", "plan.*"), 2},
		"a filter for deleted plans":       {filtering("plan.deleted"), 2},
		"a filter for another newer type":  {filtering("key.overlap_ended"), 2},
	} {
		wantEqual(t, name, RequiredFormat(test.event), test.want)
	}
}
