package upgrade

import (
	"net/http"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

// newFeature is a request that an old node could not follow, because of the events that the request appends.
type newFeature struct {
	name string
	// use sends the request. It is called several times before the format rises, and once afterwards.
	use func(node *apitest.Client) apitest.Response
	// command is set instead of use for an operator's command. It holds the arguments of keyledger.
	command []string
	// eventTypes are the types of the lifecycle events that the request appends.
	eventTypes []string
}

// newFeatures lists every request and command that needs log format 2.
var newFeatures = []newFeature{
	{
		name: "give a key a sliding rate limit",
		use: func(node *apitest.Client) apitest.Response {
			return node.Post("/v1/keys", apitest.J{"rate_limits": slidingLimits})
		},
		eventTypes: []string{"key.created"},
	},
	{
		name: "give an owner a sliding rate limit",
		use: func(node *apitest.Client) apitest.Response {
			return node.Post("/v1/owners", apitest.J{"owner_id": "sliding", "rate_limits": slidingLimits})
		},
		eventTypes: []string{"owner.created"},
	},
	{
		name: "restrict a key to an origin",
		use: func(node *apitest.Client) apitest.Response {
			return node.Post("/v1/keys", apitest.J{"allowed_origins": []string{"https://app.example.com"}})
		},
		eventTypes: []string{"key.created"},
	},
	{
		name: "restrict a root key to an address",
		use: func(node *apitest.Client) apitest.Response {
			return node.Patch("/v1/root-keys/"+node.Create("/v1/root-keys").ID, apitest.J{"allowed_ips": []string{"203.0.113.7"}})
		},
		eventTypes: []string{"root_key.updated"},
	},
	{
		name: "start a portal session",
		use: func(node *apitest.Client) apitest.Response {
			return node.Post("/v1/owners/portal/portal-sessions", nil)
		},
		eventTypes: []string{"owner.created"},
	},
	{
		name: "give a root key the permission for the portal",
		use: func(node *apitest.Client) apitest.Response {
			return node.Post("/v1/root-keys", apitest.J{"permissions": []string{"portal:write"}})
		},
		eventTypes: []string{"root_key.created"},
	},
	{
		name: "give a root key the permission for a cache",
		use: func(node *apitest.Client) apitest.Response {
			return node.Post("/v1/root-keys", apitest.J{"permissions": []string{"keys:verify", "keys:cache"}})
		},
		eventTypes: []string{"root_key.created"},
	},
	{
		name: "add the permission for a cache to a root key",
		use: func(node *apitest.Client) apitest.Response {
			return node.Patch("/v1/root-keys/"+node.Create("/v1/root-keys").ID, apitest.J{"permissions": []string{"keys:cache"}})
		},
		eventTypes: []string{"root_key.updated"},
	},
	{
		name: "create a plan",
		use: func(node *apitest.Client) apitest.Response {
			return node.Post("/v1/plans", apitest.J{"name": "pro", "permissions": []string{"export"}})
		},
		eventTypes: []string{"plan.created"},
	},
	{
		name: "give a root key a permission for plans",
		use: func(node *apitest.Client) apitest.Response {
			return node.Post("/v1/root-keys", apitest.J{"permissions": []string{"plans:write"}})
		},
		eventTypes: []string{"root_key.created"},
	},
	{
		name: "add a permission for plans to a root key",
		use: func(node *apitest.Client) apitest.Response {
			return node.Patch("/v1/root-keys/"+node.Create("/v1/root-keys").ID, apitest.J{"permissions": []string{"plans:read"}})
		},
		eventTypes: []string{"root_key.updated"},
	},
	{
		name: "give an owner a limit for each keyspace",
		use: func(node *apitest.Client) apitest.Response {
			limits := []apitest.J{{"name": "requests", "limit": 10, "window_ms": 60_000, "per_keyspace": true}}
			return node.Post("/v1/owners", apitest.J{"owner_id": "per keyspace", "rate_limits": limits})
		},
		eventTypes: []string{"owner.created"},
	},
	{
		name: "filter a webhook by a new event type",
		use: func(node *apitest.Client) apitest.Response {
			return node.Post("/v1/webhooks", apitest.J{"url": "https://hooks.invalid/", "types": []string{"plan.*"}, "enabled": false})
		},
		eventTypes: []string{"webhook.created"},
	},
	{
		name: "send private parts to a webhook",
		use: func(node *apitest.Client) apitest.Response {
			return node.Post("/v1/webhooks", apitest.J{"url": "https://hooks.invalid/", "include_private": true, "enabled": false})
		},
		eventTypes: []string{"webhook.created"},
	},
	{
		name: "give a webhook another content type",
		use: func(node *apitest.Client) apitest.Response {
			defaults := apitest.J{"url": "https://hooks.invalid/", "content_type": "application/json", "include_private": false, "enabled": false}
			return node.Patch("/v1/webhooks/"+node.Create("/v1/webhooks", defaults).ID, apitest.J{"content_type": "application/cloudevents+json"})
		},
		eventTypes: []string{"webhook.updated"},
	},
	{
		name: "end an overlap",
		use: func(node *apitest.Client) apitest.Response {
			key := node.CreateKey()
			node.Post(key.Path()+"/rotate", apitest.J{"overlap_seconds": 3600}).OK()
			return node.Post(key.Path()+"/end-overlap", nil)
		},
		eventTypes: []string{"key.overlap_ended"},
	},
	{
		name: "import a key with a hash scheme",
		use: func(node *apitest.Client) apitest.Response {
			return node.Post("/v1/keys/import", apitest.J{"keys": []apitest.J{{"hash": apitest.Hash("token"), "hash_scheme": "sanctum"}}})
		},
		eventTypes: []string{"key.created"},
	},
	{
		name: "check an import that has a hash scheme",
		use: func(node *apitest.Client) apitest.Response {
			return node.Post("/v1/keys/import", apitest.J{"keys": []apitest.J{apitest.SHA512Row("checked")}, "dry_run": true})
		},
	},
	{
		name: "import a key's last use",
		use: func(node *apitest.Client) apitest.Response {
			return node.Post("/v1/keys/import", apitest.J{"keys": []apitest.J{{"hash": apitest.Hash("busy"), "last_used_at": "2025-01-01T00:00:00Z"}}})
		},
		eventTypes: []string{"key.created"},
	},
	{
		name: "give an owner credits",
		use: func(node *apitest.Client) apitest.Response {
			return node.Post("/v1/owners", apitest.J{"owner_id": "prepaid", "credits": apitest.J{"remaining": 10}})
		},
		eventTypes: []string{"owner.credits_changed"},
	},
	{
		name: "give a key's credits a low_at",
		use: func(node *apitest.Client) apitest.Response {
			return node.Post("/v1/keys", apitest.J{"credits": apitest.J{"remaining": 10, "low_at": 2}})
		},
		eventTypes: []string{"key.created"},
	},
	{
		name: "verify with tags",
		use: func(node *apitest.Client) apitest.Response {
			return node.Verify(node.CreateKey().Secret, apitest.J{"tags": apitest.J{"model": "large"}})
		},
	},
	{
		name: "verify with a spend id",
		use: func(node *apitest.Client) apitest.Response {
			return node.Verify(node.CreateKey().Secret, apitest.J{"spend_id": "a"})
		},
	},
	{
		name: "settle a charge",
		use: func(node *apitest.Client) apitest.Response {
			key := node.CreateKey(apitest.J{"credits": apitest.J{"remaining": 10}})
			node.With("Keyledger-Spend-Id", "a").WantCode(key.Secret, "VALID")
			return node.Post("/v1/keys/settle", apitest.J{"key_id": key.ID, "spend_id": "a", "cost": 2})
		},
	},
	{
		name: "create a keyspace with a policy",
		use: func(node *apitest.Client) apitest.Response {
			return node.Post("/v1/keyspaces", apitest.J{"name": "short-lived", "max_lifetime_seconds": 86_400})
		},
		eventTypes: []string{"keyspace.created"},
	},
	{
		name: "give a keyspace a policy",
		use: func(node *apitest.Client) apitest.Response {
			keyspace := node.Create("/v1/keyspaces", apitest.J{"name": "watched"})
			return node.Patch("/v1/keyspaces/"+keyspace.ID, apitest.J{"disable_after_idle_seconds": 86_400})
		},
		eventTypes: []string{"keyspace.updated"},
	},
	{
		name: "check a policy",
		use: func(node *apitest.Client) apitest.Response {
			keyspace := node.Create("/v1/keyspaces", apitest.J{"name": "checked"})
			return node.Patch("/v1/keyspaces/"+keyspace.ID, apitest.J{"max_lifetime_seconds": 86_400, "dry_run": true})
		},
	},
	{
		name:       "set a quota",
		command:    []string{"admin", "set-quota", "--keys", "1000000"},
		eventTypes: []string{"organization.quotas_set"},
	},
}

var slidingLimits = []apitest.J{{"name": "requests", "limit": 10, "window_ms": 60_000, "algorithm": "sliding"}}

// wantNewFeaturesRefused checks that a new node refuses each feature, and names the old node to upgrade.
func (c *cluster) wantNewFeaturesRefused(newNode *apitest.Client, oldNodeID string) {
	for _, feature := range newFeatures {
		c.t.Run("before the rise, "+feature.name, func(t *testing.T) {
			if feature.command == nil {
				feature.use(newNode.In(t)).Refused(http.StatusConflict, oldNodeID)
				return
			}
			output, err := c.runIn(t, feature.command...)
			if err == nil || !strings.Contains(output, oldNodeID) {
				t.Errorf("got %v, want a failure that names %s: %s", err, oldNodeID, output)
			}
		})
	}
}

func (c *cluster) wantNewFeaturesAccepted(newNode *apitest.Client) {
	for _, feature := range newFeatures {
		c.t.Run("after the rise, "+feature.name, func(t *testing.T) {
			node := newNode.In(t)
			before := queryValue[string](c, `SELECT position::text FROM keyledger.heads WHERE log = 'lifecycle'`)
			c.useFeature(t, node, feature)
			for _, eventType := range feature.eventTypes {
				if len(node.All("/v1/events?after="+before+"&type="+eventType)) == 0 {
					t.Errorf("the log has no new %s", eventType)
				}
			}
		})
	}
}

// useFeature ends the test if the feature is refused.
func (c *cluster) useFeature(t *testing.T, node *apitest.Client, feature newFeature) {
	t.Helper()
	if feature.command != nil {
		if output, err := c.runIn(t, feature.command...); err != nil {
			t.Fatalf("%v: %s", err, output)
		}
		return
	}
	if response := feature.use(node); response.Status >= http.StatusMultipleChoices {
		t.Fatalf("got %d: %s", response.Status, response.Body)
	}
}
