package rewind

import (
	"net/http"
	"slices"
	"strings"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

const (
	erasedName = "Erin's laptop"
	credits    = 3
)

// story is a deployment's keys. Each is named for what happens to it in the events that a rewind will lose.
type story struct {
	*deployment
	untouched, revoked, revokedRoot, disabled, narrowed, cascaded, rotated, erased, exhausted apitest.Key
	// revokedElsewhere belongs to a second organization. A third organization has no lost event.
	revokedElsewhere apitest.Key
	secondRootKey    string

	// takeAccessAway sets the remaining fields.
	created, createdAndExhausted apitest.Key
	rotatedSecret                string
}

// newStory makes the events that survive. Its node has stopped when it returns.
func newStory(d *deployment) *story {
	d.t.Helper()
	node := d.node(withLease(10 * lease))
	defer node.Stop()
	node.Create("/v1/roles", J{"name": "editor", "permissions": []string{"read", "write"}})
	second := node.NewOrganization("second")
	node.NewOrganization("third").CreateKey()
	return &story{
		deployment:       d,
		untouched:        node.CreateKey(),
		revoked:          node.CreateKey(),
		revokedRoot:      node.Create("/v1/root-keys", J{"permissions": []string{"keys:verify"}}),
		disabled:         node.CreateKey(),
		narrowed:         node.CreateKey(J{"roles": []string{"editor"}}),
		cascaded:         node.CreateKey(J{"owner_id": "carl"}),
		rotated:          node.CreateKey(),
		erased:           node.CreateKey(J{"owner_id": "erin", "name": erasedName}),
		exhausted:        node.CreateKey(J{"credits": J{"remaining": credits}}),
		revokedElsewhere: second.CreateKey(),
		secondRootKey:    second.RootKey,
	}
}

// takeAccessAway makes the events that will be lost, all on one node.
func (s *story) takeAccessAway(node *apitest.Client) {
	s.t.Helper()
	s.revoke(node, s.revoked)
	s.revoke(node.As(s.secondRootKey), s.revokedElsewhere)
	s.write(node, http.MethodPost, "/v1/root-keys/"+s.revokedRoot.ID+"/revoke", nil)
	s.write(node, http.MethodPatch, s.disabled.Path(), J{"enabled": false})
	s.write(node, http.MethodPatch, "/v1/roles/editor", J{"permissions": []string{"read"}})
	s.write(node, http.MethodDelete, "/v1/owners/carl", nil)
	s.write(node, http.MethodDelete, "/v1/owners/erin?erase=true", nil)
	s.rotatedSecret = s.write(node, http.MethodPost, s.rotated.Path()+"/rotate", J{}).Text("secret")
	s.created = s.createKey(node)
	s.createdAndExhausted = s.create(node, "/v1/keys", J{"credits": J{"remaining": 1}})
	s.wantCode(node, s.createdAndExhausted.Secret, "VALID")
	for range credits {
		s.wantCode(node, s.exhausted.Secret, "VALID")
	}
}

// probes returns the answers that are right at every moment after takeAccessAway.
func (s *story) probes() []probe {
	verify := func(name string, key apitest.Key, allowed ...string) probe {
		return probe{name: name, rootKey: s.RootKey, request: J{"key": key.Secret}, allowed: allowed}
	}
	narrowed := func(permission, allowed string) probe {
		p := verify("the narrowed role's "+permission, s.narrowed, allowed)
		p.request["permissions"] = permission
		return p
	}
	as := func(rootKey string, p probe) probe {
		p.rootKey = rootKey
		return p
	}
	return []probe{
		verify("the untouched key", s.untouched, "VALID"),
		verify("the revoked key", s.revoked, "REVOKED"),
		as(s.secondRootKey, verify("the second organization's revoked key", s.revokedElsewhere, "REVOKED")),
		as(s.revokedRoot.Secret, verify("the revoked root key", s.untouched, "401")),
		verify("the disabled key", s.disabled, "DISABLED"),
		narrowed("read", "VALID"),
		narrowed("write", "INSUFFICIENT_PERMISSIONS"),
		verify("the deleted owner's key", s.cascaded, "REVOKED"),
		verify("the secret from before the rotation", s.rotated, "NOT_FOUND", "DISABLED"),
		verify("the erased key", s.erased, "NOT_FOUND", "REVOKED"),
		verify("the key without credits", s.exhausted, "USAGE_EXCEEDED"),
		verify("the new key without credits", s.createdAndExhausted, "USAGE_EXCEEDED", "NOT_FOUND"),
	}
}

// wantRepaired checks the state that the repair has left, whichever witness it had.
func (s *story) wantRepaired(node *apitest.Client) {
	s.t.Helper()
	s.wantCode(node, s.created.Secret, "NOT_FOUND")
	s.wantCode(node, s.erased.Secret, "NOT_FOUND")
	for _, event := range s.events(eventstore.Range{Log: eventstore.Lifecycle, Parts: eventstore.PrivateParts}) {
		if strings.Contains(string(event.Private.Data), erasedName) {
			s.t.Errorf("the erased name is back, at position %d", event.Position)
		}
	}

	s.wantEveryDialectAgrees(node)

	var affected, told []domain.ID
	for _, event := range s.eventsOfType("organization.created")[:2] {
		affected = append(affected, event.Org)
	}
	for _, event := range s.eventsOfType(domain.LogRewoundType) {
		told = append(told, event.Org)
	}
	slices.Sort(affected)
	slices.Sort(told)
	if !slices.Equal(told, affected) {
		s.t.Errorf("log.rewound went to %v, want once to each of %v", told, affected)
	}
	if list := s.rewinds(); len(list) != 1 || !list[0].Finished || list[0].Accepted {
		s.t.Errorf("the rewinds on record are %+v, want one that is repaired", list)
	}
	s.awaitStreams()
	s.wantCleanAudit()
}

// wantEveryDialectAgrees checks the repaired keys through the vendors' APIs.
func (s *story) wantEveryDialectAgrees(node *apitest.Client) {
	s.t.Helper()
	unkeyCodes := map[string]string{
		s.untouched.Secret: "VALID", s.revoked.Secret: "NOT_FOUND", s.erased.Secret: "NOT_FOUND", s.disabled.Secret: "DISABLED",
	}
	for secret, code := range unkeyCodes {
		node.Post("/v2/keys.verifyKey", J{"key": secret}).OK().Has(J{"data.code": code})
	}
	node.Get("/v1/organizations/api_keys/" + s.revoked.ID).OK().Has(J{"status": "archived"})
	node.Get("/v1/auth/api-keys/" + s.revoked.ID).OK().Has(J{"revoked_at": node.Get(s.revoked.Path()).OK().Text("revoked_at")})
	node.Get("/v2/api-keys/" + s.disabled.ID).OK().Has(J{"api_key.status": "API_KEY_STATUS_DISABLED"})
}

// wantRestartChangesNothing starts a node after all the others have stopped.
func (s *story) wantRestartChangesNothing() {
	s.t.Helper()
	head, record := s.head(), s.rewinds()
	watch(s.t, s.probes(), s.node().URL).awaitAnswers()
	s.awaitStreams()
	if s.head() != head || !slices.Equal(s.rewinds(), record) {
		s.t.Errorf("a restart moved the log from %d to %d, and the rewinds from %+v to %+v", head.Position, s.head().Position, record, s.rewinds())
	}
}
