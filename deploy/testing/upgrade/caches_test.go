package upgrade

import (
	"crypto/rand"
	"net/http"
	"testing"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

// An old node's writes do not wait for caches.
func TestNoCacheGetsALeaseUntilTheOldNodesAreGone(t *testing.T) {
	t.Parallel()
	c := startCluster(t)
	old := c.oldNode()
	node := c.Node()
	before, after := node.CreateKey(), node.CreateKey()

	// The first root key has every permission, so only the format stands in the way.
	pollPath := "/v1/caches/" + rand.Text() + "/poll"
	node.Post(pollPath, apitest.J{}).Refused(http.StatusConflict, queryValue[string](c, `SELECT node_id FROM keyledger.leases WHERE format = 1`))
	old.Post(pollPath, apitest.J{}).Want(http.StatusNotFound)

	early := c.cachedClient(node.URL)
	c.wantCode(early, before, client.CodeValid)
	c.wantCode(early, before, client.CodeValid)
	old.Revoke(before)
	c.wantCode(early, before, client.CodeRevoked)
	if stats := early.CacheStats(); stats != (client.CacheStats{}) || queryValue[bool](c, `SELECT EXISTS (SELECT FROM keyledger.caches)`) {
		t.Errorf("a cache has had a lease at format 1: %+v", stats)
	}

	must(t, old.Terminate())
	c.waitForRise()
	// The early client asks again only after several seconds.
	late := c.cachedClient(node.URL)
	testbed.Eventually(t, "the cache answers", func() bool {
		c.wantCode(late, after, client.CodeValid)
		return late.CacheStats().Hits > 0
	})
	node.Revoke(after)
	c.wantCode(late, after, client.CodeRevoked)
}

func (c *cluster) cachedClient(url string) *client.Client {
	cached, err := client.New(url, c.RootKey, client.WithCache())
	must(c.t, err)
	c.t.Cleanup(func() { must(c.t, cached.Close()) })
	return cached
}

func (c *cluster) wantCode(cached *client.Client, key apitest.Key, code client.Code) {
	c.t.Helper()
	verdict, err := cached.Keys.Verify(c.t.Context(), key.Secret, client.Needs{})
	must(c.t, err)
	if verdict.Code != code {
		c.t.Errorf("the cached client says %s, want %s", verdict.Code, code)
	}
}
