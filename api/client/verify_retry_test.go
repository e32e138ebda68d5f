package client_test

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

func createKeyWithCredits(t *testing.T, c *client.Client, credits int64) client.IssuedKey {
	return must(c.Keys.Create(t.Context(), client.NewKey{Credits: &client.Credits{Remaining: credits}}))
}

func TestAVerifyWhoseResponsesAreLostIsChargedOnce(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	c, lose := connectThroughLossyProxy(t, node.Client)

	for _, spendID := range []string{"", "order 7"} {
		key := createKeyWithCredits(t, c, 2)
		lose.Store(2)
		verdict := must(c.Keys.Verify(t.Context(), key.Secret, client.Needs{SpendID: spendID}))
		want(t, "the verdict", verdict.Code, client.CodeValid)
		want(t, "credits after one verify", *verdict.CreditsRemaining, 1)

		lose.Store(1)
		verdict = must(c.Keys.Verify(t.Context(), key.Secret, client.Needs{}))
		want(t, "the verdict for the last credit", verdict.Code, client.CodeValid)
		want(t, "credits after another verify", *verdict.CreditsRemaining, 0)
	}
}

func TestANodeThatIgnoresSpendIDsNeverChargesARetry(t *testing.T) {
	t.Parallel()
	cluster := apitest.Start(t)
	released := cluster.ProcessOf(apitest.ReleasedBinary(t, apitest.Format1Commit)).Client
	heldAtFormat1 := cluster.Node().Client

	for name, node := range map[string]*apitest.Client{"released": released, "held at format 1": heldAtFormat1} {
		t.Run(name, func(t *testing.T) {
			c, lose := connectThroughLossyProxy(t, node)
			key := createKeyWithCredits(t, c, 10)
			must(c.Keys.AddCredits(t.Context(), key.ID, 10))
			must(c.Owners.Create(t.Context(), client.NewOwner{OwnerID: name}))

			lose.Store(1)
			_, err := c.Keys.Verify(t.Context(), key.Secret, client.Needs{})
			wantError(t, err, client.ErrNoAnswer)
			_, isRefusal := errors.AsType[*client.Error](err)
			want(t, "the error has the retry's refusal", isRefusal, false)

			verdict := must(c.Keys.Verify(t.Context(), key.Secret, client.Needs{Tags: map[string]string{}}))
			want(t, "credits after two verifies", *verdict.CreditsRemaining, 18)
		})
	}
}

func TestARetryAfterTheRootKeysRateLimitWorksOnAReleasedNode(t *testing.T) {
	t.Parallel()
	released := apitest.Start(t).ProcessOf(apitest.ReleasedBinary(t, apitest.Format1Commit)).Client
	admin := connect(t, released.URL, released.RootKey)
	key := createKeyWithCredits(t, admin, 10)
	oncePerSecond := []client.RateLimit{{Name: "calls", Limit: 1, WindowMS: 1000, AutoApply: true}}
	root := must(admin.RootKeys.Create(t.Context(), client.NewKey{Permissions: []string{"keys:verify"}, RateLimits: oncePerSecond}))

	c := connect(t, released.URL, root.Secret)
	must(c.Keys.Verify(t.Context(), key.Secret, client.Needs{}))
	want(t, "credits after two verifies", *must(c.Keys.Verify(t.Context(), key.Secret, client.Needs{})).CreditsRemaining, 8)
}

func TestARefusedRetryDoesNotHideThatCreditsMayHaveBeenSpent(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	var attempts atomic.Int32
	c := connectThroughProxy(t, node, func(w http.ResponseWriter, r *http.Request, node http.Handler) {
		if attempts.Add(1) == 1 {
			node.ServeHTTP(httptest.NewRecorder(), r)
			panic(http.ErrAbortHandler)
		}
		r.Header.Set("Authorization", "Bearer wrong")
		node.ServeHTTP(w, r)
	})

	_, err := c.Keys.Verify(t.Context(), node.CreateKey().Secret, client.Needs{})
	wantError(t, err, client.ErrNoAnswer)
	wantError(t, err, client.ErrAuthenticationFailed)
}
