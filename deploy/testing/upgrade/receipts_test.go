package upgrade

import (
	"fmt"
	"regexp"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

// A new node's receipt holds only what the route shows, and an old node's holds more.
func TestARetryOnANodeOfTheOtherReleaseGetsTheSameAnswer(t *testing.T) {
	t.Parallel()
	type J = apitest.J
	c := startCluster(t)
	oldNode := c.oldNode().Client
	newNode := c.Node().Client
	requestID := regexp.MustCompile(`"requestId":"[^"]*"`)

	newNode.Create("/v1/permissions", J{"slug": "files:read", "name": "Read files", "description": "Any file"})
	newNode.Create("/v1/roles", J{"name": "reader", "description": "Reads", "permissions": []string{"files:read"}})
	newNode.Create("/v1/owners", J{"owner_id": "user_1", "meta": J{"plan": "pro"}})
	fields := J{"owner_id": "user_1", "meta": J{"team": "a"}, "roles": []string{"reader"}, "permissions": []string{"files:read"}}
	key := newNode.CreateKey(fields)

	for i, nodes := range [][2]*apitest.Client{{oldNode, newNode}, {newNode, oldNode}} {
		writes := map[string]J{
			"/v1/keys":   fields,
			"/v1/owners": {"owner_id": fmt.Sprint("owner ", i), "meta": J{"a": 1}},
			"/v1/roles":  {"name": fmt.Sprint("role ", i), "permissions": []string{"files:read"}},
			"/v1/auth/api-keys?include[]=role.permissions": {"name": "Augno", "role_id": "reader"},
			"/v1/organizations/api_keys/" + key.ID:         {"name": "Anthropic"},
			"/v2/api-keys":                                 {"name": "orq", "access": J{"files": 2}, "labels": J{"team": "a"}},
			"/v2/keys.setRoles":                            {"keyId": key.ID, "roles": []string{"reader"}},
			"/v2/keys.setPermissions":                      {"keyId": key.ID, "permissions": []string{"files:read"}},
			"/v2/permissions.setRolePermissions":           {"roleId": "reader", "permissions": []string{"files:read"}},
		}
		for path, body := range writes {
			idempotencyKey := fmt.Sprint(i, path)
			first := nodes[0].With("Idempotency-Key", idempotencyKey).Post(path, body)
			if first.Status >= 300 {
				t.Fatalf("%s: %s", path, first.Body)
			}
			retry := nodes[1].With("Idempotency-Key", idempotencyKey).Post(path, body).Want(first.Status)

			// A release may add fields, so compare those that the old node has.
			oldAnswer, newAnswer := first, retry
			if nodes[0] == newNode {
				oldAnswer, newAnswer = retry, first
			}
			for name, want := range oldAnswer.Map() {
				if got := newAnswer.Get(name).Raw; got != want.Raw && !requestID.MatchString(got) {
					t.Errorf("%s, round %d: %s is %s on the new node and %s on the old node", path, i, name, got, want.Raw)
				}
			}
		}
	}
}
