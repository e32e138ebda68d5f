package upgrade

import (
	"slices"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

func TestAnOwnersEventsIncludeTheKeysThatAnOldNodeGaveAway(t *testing.T) {
	t.Parallel()
	c := startCluster(t)
	old := c.oldNode()
	keys := old.CreateKeys(2, apitest.J{"owner_id": "ann"})
	old.Patch("/v1/keys/"+keys[0], apitest.J{"owner_id": "bob"}).OK()
	node := c.Node()
	old.Patch("/v1/keys/"+keys[1], apitest.J{"owner_id": "bob"}).OK()
	old.Post("/v1/keys/revoke", apitest.J{"ids": keys}).OK()

	got := node.Pluck("/v1/events?owner_id=ann", "type")
	if want := []string{"owner.created", "key.created", "key.created", "key.updated", "key.updated"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}

	history, err := apitest.Run(t, "keys", "history", keys[0], "--url", old.URL, "--root-key", c.RootKey)
	if err != nil || !strings.Contains(history, "too old") || !strings.Contains(history, "key.revoked") {
		t.Errorf("the history from an old node ended with %v: %s", err, history)
	}
}
