package client_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

func TestARootKeyShowsItsUsesItsAddressesAndItsPreviousSecret(t *testing.T) {
	t.Parallel()
	node, ctx := apitest.Start(t).Node(), t.Context()
	c := connect(t, node.URL, node.RootKey)
	root := must(c.RootKeys.Create(ctx, client.NewKey{Permissions: []string{"keys:read"}}))
	rotated := must(c.RootKeys.Rotate(ctx, root.ID, time.Hour))
	want(t, "the overlap", rotated.PreviousSecretExpiresAt.Sub(rotated.UpdatedAt), time.Hour)
	node.As(root.Secret).Get("/v1/keys").OK()

	var key client.Key
	var addresses []client.Address
	testbed.Eventually(t, "the request is recorded", func() bool {
		key = must(c.RootKeys.Get(ctx, root.ID))
		addresses = must(c.RootKeys.Addresses(ctx, root.ID))
		return !key.LastUsedAt.IsZero() && len(addresses) > 0
	})
	want(t, "the previous secret's last use", key.PreviousSecretLastUsedAt, key.LastUsedAt)
	want(t, "the address", fmt.Sprint(addresses[0].IP, " ", addresses[0].LastCode), "127.0.0.1 VALID")
	want(t, "when it was seen", addresses[0].LastSeenAt, key.LastUsedAt)
	want(t, "the requests", must(c.RootKeys.Usage(ctx, root.ID, client.UsageQuery{})).Total, 1)
}
