package console_test

import (
	"net/http"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

func TestRestrictionsInKeyForms(t *testing.T) {
	runOnOneNode(t, map[string]func(*testing.T, *apitest.Client, *person){
		"are set, shown, changed and lifted": func(_ *testing.T, api *apitest.Client, p *person) {
			created := p.open("/console/keys/new").send(inputs{"allowed_ips": "10.1.2.3/8\r\n\r\n2001:DB8::1", "allowed_origins": "https://*.example.com"})
			secret := created.secret()
			api.WantCode(secret, "VALID", J{"ip": "10.9.9.9", "origin": "https://app.example.com"})
			api.WantCode(secret, "FORBIDDEN", J{"ip": "10.9.9.9"})

			created.follow("Done").wantText("Allowed addresses10.0.0.0/8 2001:db8::1", "Allowed originshttps://*.example.com").
				follow("Edit").send(inputs{"allowed_origins": ""}).wantText("Allowed originsAny").
				wantElements("td.wide > bdi", "Changed allowed origins. Origins: any", "Addresses: 10.0.0.0/8, 2001:db8::1. Origins: https://*.example.com")
			api.WantCode(secret, "VALID", J{"ip": "10.9.9.9"})
			api.WantCode(secret, "FORBIDDEN", J{"ip": "203.0.113.7"})
		},
		"are left alone by an edit of something else": func(_ *testing.T, api *apitest.Client, p *person) {
			key := api.CreateKey(J{"allowed_ips": []string{"10.0.0.0/8", "192.0.2.1"}})
			edit := p.open(keyPage(key) + "/edit")
			theirs := J{"allowed_ips": []string{"192.0.2.1"}, "allowed_origins": []string{"https://example.com"}}
			api.Patch(key.Path(), theirs).OK()
			edit.send(inputs{"name": "mine"}).want(http.StatusPreconditionFailed).send().wantText("Saved")
			api.Get(key.Path()).Has(theirs).Has(J{"name": "mine"})
		},
		"come back as typed if they are refused": func(t *testing.T, api *apitest.Client, p *person) {
			for name, words := range map[string]string{"allowed_ips": "Allowed addresses must be an IP address", "allowed_origins": "Allowed origins must be"} {
				back := p.open("/console/keys/new").send(inputs{name: "office\r\nhome"}).wantFieldError(name, words).wantFieldError(name, `"office"`)
				if got := back.values().Get(name); got != "office\r\nhome" {
					t.Errorf("%s came back as %q", name, got)
				}
			}
			api.WantNames("/v1/keys")
		},
		"are not called lifted for a caller who may not see them": func(t *testing.T, api *apitest.Client, _ *person) {
			api.Patch(api.CreateKey().Path(), J{"allowed_ips": []string{"192.0.2.1"}}).OK()
			signedIn(t, api.Limited("events:read")).open("/console/events?type=key.updated").wantElements("td.wide small", "Changed allowed addresses")
		},
		"cannot lock a root key out of its own session": func(_ *testing.T, _ *apitest.Client, p *person) {
			edit := p.open("/console/root-keys").follow("First root key").follow("Edit").
				wantText("Your own requests come from 127.0.0.1").wantElements("[name=allowed_origins]")
			edit.send(inputs{"allowed_ips": "192.0.2.1"}).wantFieldError("allowed_ips", "must include 127.0.0.1").
				send(inputs{"allowed_ips": "127.0.0.0/8"}).wantText("Saved", "Allowed addresses127.0.0.0/8")
			p.open("/console/root-keys/new").send().wantFieldError("allowed_ips", "works from other addresses")
		},
	})
}

func TestAWebhooksPayload(t *testing.T) {
	runOnOneNode(t, map[string]func(*testing.T, *apitest.Client, *person){
		"is set, shown, kept and changed": func(t *testing.T, api *apitest.Client, p *person) {
			const cloudEvents = "application/cloudevents+json"
			shown := p.open("/console/webhooks/new").send(inputs{"url": webhookReceiver(t), "include_private": "yes", "content_type": cloudEvents}).
				follow("Done").follow("Edit").send(inputs{"description": "Audit"}).wantText("Private partsIncluded", cloudEvents)
			api.Get("/v1/webhooks").Has(J{"data.0.include_private": true, "data.0.content_type": cloudEvents})

			shown.follow("Edit").send(inputs{"include_private": []string{}, "content_type": "application/json"}).wantText("Private partsLeft out")
			api.Get("/v1/webhooks").Has(J{"data.0.include_private": false, "data.0.content_type": "application/json"})
			p.open("/console/events?type=webhook.updated").
				wantElements("td.wide small", "Sends application/json without private parts", "Sends "+cloudEvents+" with private parts")
		},
		"has private parts only for a caller who may read them": func(t *testing.T, api *apitest.Client, _ *person) {
			form := signedIn(t, api.Limited("webhooks:read", "webhooks:write", "events:read")).open("/console/webhooks/new")
			back := form.send(inputs{"url": webhookReceiver(t), "types": "key.*", "include_private": "yes"}).wantFieldError("include_private", "keys:read")
			if got := back.values(); !got.Has("include_private") || got.Get("types") != "key.*" {
				t.Errorf("the form came back as %v", got)
			}
			api.Get("/v1/webhooks").Has(J{"data.#": 0})
		},
	})
}
