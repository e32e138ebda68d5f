package caches

import (
	"net/http"
	"testing"
	"time"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

func TestTheNextVerifyAfterAWriteSeesIt(t *testing.T) {
	run(t, longLease, func(s *scenario) {
		rootKey := s.Create("/v1/root-keys", J{"permissions": []string{"keys:verify", "keys:cache"}})
		role := s.Create("/v1/roles", J{"name": "reader", "permissions": []string{"read"}})
		s.Create("/v1/plans", J{"name": "pro", "permissions": []string{"export"}})
		s.Create("/v1/owners", J{"owner_id": "ann", "plan": "pro"})
		key, bystander := s.CreateKey(J{"owner_id": "ann", "roles": []string{"reader"}}), s.CreateKey()
		app := s.start("KEYLEDGER_ROOT_KEY=" + rootKey.Secret)

		for _, c := range []struct {
			path         string
			change, want J
			dropsAll     bool
		}{
			{"/v1/roles/" + role.ID, J{"permissions": []string{}}, J{"permissions": []string{"export"}}, true},
			{"/v1/plans/pro", J{"permissions": []string{}}, J{"permissions": []string{}}, true},
			{"/v1/owners/ann", J{"plan": nil}, J{"code": "VALID"}, false},
			{key.Path(), J{"name": "renamed"}, J{"name": "renamed"}, false},
		} {
			app.warm(bystander.Secret)
			app.warm(key.Secret)
			app.warm(key.Secret, J{"tags": J{"a": "b"}})
			s.Patch(c.path, c.change).OK()
			app.wantFromNode("VALID", key.Secret).Has(c.want)
			app.wantFromNode("VALID", key.Secret, J{"tags": J{"a": "b"}}).Has(c.want)
			if !c.dropsAll {
				app.wantHit(bystander.Secret)
			}
		}

		app.warm(key.Secret)
		s.Post("/v1/keys/revoke", J{"owner_id": "ann"}).OK()
		app.As(key.Secret).Get("/guarded").Want(http.StatusUnauthorized)

		app.wantHit(bystander.Secret)
		s.Patch("/v1/root-keys/"+rootKey.ID, J{"permissions": []string{"keys:cache"}}).OK()
		app.wantError(http.StatusForbidden, bystander.Secret)
	})
}

func TestACacheStopsAnsweringWhenItsRootKeyIsRevoked(t *testing.T) {
	run(t, shortLease, func(s *scenario) {
		rootKey := s.Create("/v1/root-keys", J{"permissions": []string{"keys:verify", "keys:cache"}})
		key := s.CreateKey()
		app := s.start("KEYLEDGER_ROOT_KEY=" + rootKey.Secret)
		app.warm(key.Secret)
		s.Post("/v1/root-keys/"+rootKey.ID+"/revoke", nil).OK()
		app.wantError(http.StatusUnauthorized, key.Secret)
	})
}

func TestAVerdictEndsWithItsKeyAndWithItsOverlap(t *testing.T) {
	run(t, longLease, func(s *scenario) {
		// A report would also sweep the ended verdicts out of the cache.
		s.proxy.reportOnlyAtClose()
		app := s.start()
		rotated := s.CreateKey()
		rotation := s.Post(rotated.Path()+"/rotate", J{"overlap_seconds": 3}).OK()
		app.warm(rotated.Secret).Has(J{"previous_secret": true})
		expiring := s.CreateKey(J{"expires_at": time.Now().Add(3 * time.Second)})
		app.warm(expiring.Secret)

		for _, secret := range []string{rotated.Secret, expiring.Secret} {
			testbed.Eventually(s.t, "the node refuses the secret", func() bool { return !s.Verify(secret).OK().Get("valid").Bool() })
			app.wantFromNode(s.Verify(secret).Text("code"), secret)
		}
		app.warm(rotation.Text("secret"))
	})
}

func TestAVerdictThatArrivesAfterItsInvalidationIsNotKept(t *testing.T) {
	run(t, longLease, func(s *scenario) {
		role := s.Create("/v1/roles", J{"name": "reader", "permissions": []string{"read"}})
		app := s.start()

		// overtake holds a verify's answer back until a write has returned.
		overtake := func(key apitest.Key, edit func(terms J), write func()) {
			held := newGate(s.t)
			s.proxy.onAnswer(verifyRoute, func(a *answer) {
				a.editTerms(edit)
				held.hold(a)
			})
			returned := make(chan apitest.Response, 1)
			go func() { returned <- app.Post("/verify", J{"key": key.Secret}) }()
			held.waitForAnswer()
			write()
			held.open()
			(<-returned).OK().Has(J{"code": "VALID"})
			s.proxy.onAnswer(verifyRoute, nil)
		}

		revoked := s.CreateKey()
		overtake(revoked, func(J) {}, func() { s.Revoke(revoked) })
		app.wantFromNode("REVOKED", revoked.Secret)

		// After a rewind, a verdict from before "everything" can have a position beyond the log's head.
		reader := s.CreateKey(J{"roles": []string{"reader"}})
		overtake(reader, func(terms J) { terms["position"] = 1_000_000 }, func() {
			s.Patch("/v1/roles/"+role.ID, J{"permissions": []string{}}).OK()
		})
		app.wantFromNode("VALID", reader.Secret).Has(J{"permissions": []string{}})
	})
}
