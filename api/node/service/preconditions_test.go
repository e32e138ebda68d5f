package service

import (
	"errors"
	"net/netip"
	"testing"

	"github.com/keyledger/keyledger/domain"
)

func newOrganizationCaller(t *testing.T, s *Service, name string) Caller {
	root := must(s.CreateOrganization(t.Context(), name))
	return must(s.Authenticate(root.Secret, netip.Addr{}))
}

func withIdempotencyKey(t *testing.T, caller Caller) Caller {
	if err := caller.SetIdempotencyKey("once", []byte("request")); err != nil {
		t.Fatal(err)
	}
	return caller
}

// A Caller that was authenticated before a change stands for a request that waited in the queue during that change.
func TestARetryGetsItsStoredResultOnlyWhileItsCallerIsLive(t *testing.T) {
	t.Parallel()
	s, ctx := startService(t), t.Context()
	admin := newOrganizationCaller(t, s, "acme")

	t.Run("root key", func(t *testing.T) {
		mayWriteKeys := KeyChange{Permissions: domain.Some([]string{string(domain.WriteKeys)})}
		leaked := must(s.RootKeys.Create(ctx, admin, CreateKeyRequest{KeyChange: mayWriteKeys}))
		caller := withIdempotencyKey(t, must(s.Authenticate(leaked.Secret, netip.Addr{})))

		first := must(s.Keys.Create(ctx, caller, CreateKeyRequest{}))
		if retry := must(s.Keys.Create(ctx, caller, CreateKeyRequest{})); retry.Secret != first.Secret {
			t.Error("the retry got another secret")
		}

		must(s.RootKeys.Revoke(ctx, admin, leaked.ID, ""))
		if _, err := s.Keys.Create(ctx, caller, CreateKeyRequest{}); !errors.Is(err, errInvalidRootKey) {
			t.Errorf("the retry after the revoke: got %v, want %v", err, errInvalidRootKey)
		}
	})

	t.Run("portal session", func(t *testing.T) {
		// The first create uses up max_keys, which must not refuse the retry.
		session := must(s.Portal.CreateSession(ctx, admin, "ada", PortalSessionRequest{PortalOptions: domain.PortalOptions{MaxKeys: new(1)}}))
		caller := withIdempotencyKey(t, must(s.Portal.Authenticate(ctx, session.Token)))

		first := must(s.Portal.CreateKey(ctx, caller, PortalKeyRequest{}))
		if retry := must(s.Portal.CreateKey(ctx, caller, PortalKeyRequest{})); retry.Secret != first.Secret {
			t.Error("the retry got another secret")
		}

		must(s.Portal.EndSessions(ctx, admin, "ada", session.ID))
		if _, err := s.Portal.CreateKey(ctx, caller, PortalKeyRequest{}); !errors.Is(err, errPortalSessionEnded) {
			t.Errorf("the retry after the session's end: got %v, want %v", err, errPortalSessionEnded)
		}
	})
}

func TestARefusedPortalSessionIsNotStored(t *testing.T) {
	t.Parallel()
	s, ctx := startService(t), t.Context()
	admin := newOrganizationCaller(t, s, "acme")
	must(s.CreateOwner(ctx, admin, "ada", domain.OwnerChange{}))

	conditional := admin
	conditional.IfMatch = []int64{1}
	if _, err := s.Portal.CreateSession(ctx, conditional, "ada", PortalSessionRequest{}); !errors.Is(err, errIfMatchNotSupported) {
		t.Fatalf("with If-Match: got %v, want %v", err, errIfMatchNotSupported)
	}
	if ended := must(s.Portal.EndSessions(ctx, admin, "ada", "")); ended != 0 {
		t.Errorf("the refusal of If-Match left %d sessions", ended)
	}

	if err := s.SetQuotas(ctx, admin.Org, domain.QuotaChange{domain.QuotaPermissions: domain.Some[int64](1)}); err != nil {
		t.Fatal(err)
	}
	newPermissions := PortalSessionRequest{Template: KeyTemplateRequest{Permissions: []string{"read", "write"}}}
	_, err := s.Portal.CreateSession(ctx, admin, "ada", newPermissions)
	if refusal := domain.AsError(err); refusal == nil || refusal.Quota == "" {
		t.Fatalf("past the quota: got %v, want the quota's refusal", err)
	}
	if ended := must(s.Portal.EndSessions(ctx, admin, "ada", "")); ended != 0 {
		t.Errorf("the quota's refusal left %d sessions", ended)
	}
}
