package client_test

import (
	"testing"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

func TestAPolicyIsPreviewedSetAndCleared(t *testing.T) {
	t.Parallel()
	node, ctx := apitest.Start(t).Node(), t.Context()
	c := connect(t, node.URL, node.RootKey)
	id := must(c.Keyspaces.Create(ctx, client.NewKeyspace{Name: "api", DisableAfterIdleSeconds: 7200})).ID
	must(c.Keys.Create(ctx, client.NewKey{KeyspaceID: id}))

	change := client.KeyspaceChange{MaxLifetimeSeconds: client.Set[int64](3600), DisableAfterIdleSeconds: client.Clear[int64]()}
	want(t, "the preview", must(c.Keyspaces.PreviewUpdate(ctx, id, change)), client.AffectedKeys{LongLived: 1})
	want(t, "the idle time after the preview", must(c.Keyspaces.Get(ctx, id)).DisableAfterIdleSeconds, 7200)

	changed := must(c.Keyspaces.Update(ctx, id, change))
	want(t, "the lifetime", changed.MaxLifetimeSeconds, 3600)
	want(t, "the idle time", changed.DisableAfterIdleSeconds, 0)
}
