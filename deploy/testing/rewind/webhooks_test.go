package rewind

import (
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
)

// endpoint receives a webhook's events.
type endpoint struct {
	t   *testing.T
	url string

	mu    sync.Mutex
	types []string
	// withPrivate counts the requests that had the member "private".
	withPrivate int
}

// newEndpoint starts an endpoint. If permits is not nil, each answer waits for a value from it, or until it is closed.
func newEndpoint(t *testing.T, permits <-chan struct{}) *endpoint {
	e := &endpoint{t: t}
	receiver := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		e.mu.Lock()
		e.types = append(e.types, gjson.GetBytes(body, "type").String())
		if gjson.GetBytes(body, "private").Exists() {
			e.withPrivate++
		}
		e.mu.Unlock()
		if permits != nil {
			select {
			case <-permits:
			case <-r.Context().Done():
			}
		}
	}))
	t.Cleanup(receiver.Close)
	e.url = receiver.URL
	return e
}

func (e *endpoint) countWithPrivate() int {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.withPrivate
}

// await returns once the endpoint has got events of these types in this order, perhaps among others.
func (e *endpoint) await(types ...string) {
	e.t.Helper()
	testbed.Eventually(e.t, "the webhook gets "+types[len(types)-1], func() bool {
		e.mu.Lock()
		defer e.mu.Unlock()
		rest := e.types
		for _, eventType := range types {
			i := slices.Index(rest, eventType)
			if i < 0 {
				return false
			}
			rest = rest[i+1:]
		}
		return true
	})
}

func TestEveryWebhookIsToldOfARewindWhateverItsFilter(t *testing.T) {
	t.Parallel()
	d := newDeployment(t)
	node := d.node()
	key := d.createKey(node.Client)
	all, filtered := newEndpoint(t, nil), newEndpoint(t, nil)
	d.create(node.Client, "/v1/webhooks", J{"url": all.url})
	d.create(node.Client, "/v1/webhooks", J{"url": filtered.url, "types": []string{"key.created"}})
	// A claim in the backup would delay the deliveries until it expires.
	node.Stop()
	rewind := d.backUp()
	node = d.node()
	d.revoke(node.Client, key)
	d.createKey(node.Client)
	all.await("key.revoked", "key.created")
	filtered.await("key.created")

	rewind()
	all.await("key.revoked", "key.created", "key.revoked", domain.LogRewoundType)
	filtered.await("key.created", domain.LogRewoundType)
}

func TestADeliveryThatSpansAFailoverDoesNotSkipLogRewound(t *testing.T) {
	t.Parallel()
	const created = "key.created"
	d := newDeploymentWithStandby(t)
	permits := make(chan struct{}, 3)
	slow := newEndpoint(t, permits)
	node := d.node(func(config *server.Config) { config.Webhooks.Timeout = 5 * time.Minute })
	d.create(node.Client, "/v1/webhooks", J{"url": slow.url, "types": []string{created}})
	d.createKey(node.Client)
	slow.await(created)

	// The standby has the node's claim on the webhook, and none of the events that the node goes on to deliver.
	failOver := d.cutStandby()
	for range cap(permits) {
		d.createKey(node.Client)
	}
	for range cap(permits) {
		permits <- struct{}{}
	}
	slow.await(created, created, created, created)
	failOver()
	d.awaitRepair()
	close(permits)
	slow.await(domain.LogRewoundType)
}

func TestAWebhookGetsNoPrivatePartsAfterALostSwitchOff(t *testing.T) {
	t.Parallel()
	for witness, rewindWith := range singleWitnesses {
		t.Run(witness, func(t *testing.T) {
			t.Parallel()
			d := newDeployment(t)
			node := d.node()
			private := J{"types": []string{"key.created"}, "include_private": true}
			switchedOff, untouched := newEndpoint(t, nil), newEndpoint(t, nil)
			create := func(e *endpoint) string {
				private["url"] = e.url
				return "/v1/webhooks/" + d.create(node.Client, "/v1/webhooks", private).ID
			}
			switchedOffPath, untouchedPath := create(switchedOff), create(untouched)
			d.create(node.Client, "/v1/keys", J{"name": "PRIVATE"})
			switchedOff.await("key.created")
			node.Stop()
			// In the backup, the webhook has yet to get the key's event.
			_, err := d.store.Pool.Exec(t.Context(), `DELETE FROM keyledger.webhook_deliveries`)
			must(t, err)
			rewind := d.backUp()
			node = d.node()
			switchedOff.await("key.created", "key.created")
			d.write(node.Client, http.MethodPatch, switchedOffPath, J{"include_private": false})

			node = rewindWith(d, node, rewind)
			switchedOff.await("key.created", "key.created", "key.created", domain.LogRewoundType)
			if count := switchedOff.countWithPrivate(); count != 2 {
				t.Errorf("%d requests had a private part, want only the 2 from before the switch", count)
			}
			for path, want := range map[string]bool{switchedOffPath: false, untouchedPath: true} {
				d.retry(func() apitest.Response { return node.Get(path) }).OK().Has(J{"include_private": want})
			}
			d.wantCleanAudit()
		})
	}
}
