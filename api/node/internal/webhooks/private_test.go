package webhooks_test

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

const cloudEvents = "application/cloudevents+json"

func wantFields(t *testing.T, m message, fields map[string]string) {
	t.Helper()
	if !gjson.Valid(m.Raw) {
		t.Fatalf("the body is not JSON: %s", m.Raw)
	}
	for path, want := range fields {
		if got := m.Get(path).Raw; got != want {
			t.Errorf("%s is %s, want %s, in %s", path, got, want, m.Raw)
		}
	}
}

func TestAWebhookCanReceivePrivatePartsInEitherContentType(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node(onLoopback)
	plain, private, cloud := newEndpoint(t), newEndpoint(t), newEndpoint(t)
	keyEvents := J{"types": []string{"key.*"}}
	subscribe(node.Client, plain.URL, keyEvents).Has(J{"include_private": false, "content_type": "application/json"})
	privateHook := subscribe(node.Client, private.URL, keyEvents, J{"include_private": true})
	cloudHook := subscribe(node.Client, cloud.URL, keyEvents, J{"include_private": true, "content_type": cloudEvents})
	node.Get(cloudHook.path).OK().Has(J{"include_private": true, "content_type": cloudEvents})

	key := node.CreateKey(J{"name": "Deploys", "owner_id": `ann "A"`})
	node.Patch(key.Path(), J{"enabled": false}).OK()
	node.Patch(key.Path(), J{"owner_id": nil}).OK()

	for _, m := range plain.await(3) {
		wantFields(t, m, map[string]string{"private": "", "owner_id": "", "data.private": ""})
	}
	for prefix, test := range map[string]struct {
		endpoint    *endpoint
		hook        hook
		contentType string
	}{"": {private, privateHook, "application/json"}, "data.": {cloud, cloudHook, cloudEvents}} {
		got := test.endpoint.await(3)
		wantFields(t, got[0], map[string]string{prefix + "private.name": `"Deploys"`, prefix + "owner_id": `"ann \"A\""`})
		wantFields(t, got[1], map[string]string{"type": `"key.disabled"`, prefix + "owner_id": `"ann \"A\""`})
		wantFields(t, got[2], map[string]string{prefix + "owner_id": "null"})
		if m := got[0]; !m.signedBy(test.hook.Secret) || m.header.Get("Content-Type") != test.contentType || strings.Contains(m.Raw, "salt") {
			t.Errorf("got %v with %s", m.header, m.Raw)
		}
	}
	for name, value := range cloud.await(1)[0].Map() {
		if name != "data" && (!regexp.MustCompile(`^[a-z0-9]+$`).MatchString(name) || value.Type == gjson.JSON) {
			t.Errorf("%s is no attribute of a CloudEvent: %s", name, value.Raw)
		}
	}

	// A replay names the owner that the key had at the time.
	node.Post(privateHook.path+"/replay", J{"after": 0}).OK()
	wantFields(t, private.await(6)[4], map[string]string{"type": `"key.disabled"`, "owner_id": `"ann \"A\""`})

	node.Patch(cloudHook.path, J{"content_type": "text/xml"}).Refused(http.StatusBadRequest, "content_type must be application/json or")
	node.Patch(cloudHook.path, J{"content_type": nil, "include_private": false}).OK().Has(J{"content_type": "application/json"})
	node.Revoke(key)
	wantFields(t, cloud.await(4)[3], map[string]string{"type": `"key.revoked"`, "private": "", "data.private": ""})
}

func TestErasedTextIsNotSentInAQueuedOrARetriedDelivery(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node(onLoopback)
	erased := make(chan struct{})
	afterErasure := func(code int) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			select {
			case <-erased:
				w.WriteHeader(code)
			case <-r.Context().Done():
			}
		}
	}
	queued, retried := newEndpoint(t).answers(afterErasure(http.StatusOK)), newEndpoint(t).answers(afterErasure(http.StatusBadGateway))
	paused := J{"include_private": true, "enabled": false}
	hooks := []hook{subscribe(node.Client, queued.URL, paused), subscribe(node.Client, retried.URL, paused)}
	node.CreateKeys(2, J{"name": "PERSONAL", "owner_id": "PERSONAL"})
	for _, h := range hooks {
		node.Patch(h.path, J{"enabled": true}).OK()
	}
	for _, e := range []*endpoint{queued, retried} {
		wantFields(t, e.await(1)[0], map[string]string{"private.name": `"PERSONAL"`})
	}

	node.Delete("/v1/owners/PERSONAL?erase=true").OK()
	close(erased)
	for _, e := range []*endpoint{queued, retried} {
		wantFields(t, e.await(2)[1], map[string]string{"private": "null", "owner_id": "null"})
	}
}

func TestOnlyWhoMayReadThePrivatePartsControlsAWebhookThatReceivesThem(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node(onLoopback)
	url := newEndpoint(t).URL
	keyspace := node.Create("/v1/keyspaces", J{"name": "one"}).ID
	reader := node.Limited("webhooks:write", "events:read", "keys:read")
	outsider := node.Limited("webhooks:write", "events:read", "keys:read:"+keyspace)

	outsider.Post("/v1/webhooks", J{"url": url, "types": []string{"key.*"}, "include_private": true}).Refused(http.StatusForbidden, "keys:read")
	outsider.Patch(subscribe(outsider, url).path, J{"include_private": true}).Refused(http.StatusForbidden, "keys:read")
	reader.Post("/v1/webhooks", J{"url": url, "include_private": true}).Refused(http.StatusForbidden, "no types needs the permission *")

	h := subscribe(reader, url, J{"include_private": true})
	reader.Patch(h.path, J{"types": []string{"key.*", "owner.created"}}).Refused(http.StatusForbidden, "owners:read")
	node.Limited("webhooks:write", "keys:read").Post(h.path+"/rotate", nil).Refused(http.StatusForbidden, "events:read")
	outsider.Patch(h.path, J{"enabled": false}).OK()
	for _, request := range []func(*apitest.Client) apitest.Response{
		func(c *apitest.Client) apitest.Response { return c.Patch(h.path, J{"url": url + "/new"}) },
		func(c *apitest.Client) apitest.Response {
			return c.Patch(h.path, J{"description": "x", "enabled": false})
		},
		func(c *apitest.Client) apitest.Response { return c.Patch(h.path, J{"content_type": cloudEvents}) },
		func(c *apitest.Client) apitest.Response { return c.Patch(h.path, J{"enabled": true}) },
		func(c *apitest.Client) apitest.Response { return c.Post(h.path+"/rotate", nil) },
		func(c *apitest.Client) apitest.Response { return c.Post(h.path+"/replay", J{"after": 0}) },
	} {
		before := node.Get(h.path).OK().Get("version").Int()
		request(outsider).Refused(http.StatusForbidden, "keys:read")
		request(reader).OK().Has(J{"version": before + 1})
	}
	outsider.Patch(h.path, J{"include_private": false}).OK()
	outsider.Post(h.path+"/rotate", nil).OK()
}
