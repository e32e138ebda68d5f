package server_test

import (
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

func TestARetryGetsTheSameAnswerFromAReleasedNodeAndFromThisOne(t *testing.T) {
	t.Parallel()
	cluster := apitest.Start(t)
	released := cluster.ProcessOf(apitest.ReleasedBinary(t, apitest.Format1Commit)).Client
	current := cluster.Node().Client

	t.Run("the released node wrote the receipt", func(t *testing.T) { retryEveryWrite(t, "a", released.In(t), current.In(t)) })
	t.Run("this node wrote the receipt", func(t *testing.T) { retryEveryWrite(t, "b", current.In(t), released.In(t)) })
}

// newFields matches the fields that a released node does not show.
var newFields = regexp.MustCompile(strings.Join([]string{
	`"plan":null,`,
	`"credits":null,"own_credits":false,`,
	`,"max_lifetime_seconds":null,"disable_after_idle_seconds":null`,
	`,"allowed_ips":\[\],"allowed_origins":\[\]`,
	`,"previous_secret_expires_at":[^,]+,"previous_secret_last_used_at":null`,
	`,"include_private":false,"content_type":"application/json"`,
}, "|"))

// retryEveryWrite sends a write with each type of result to first, and repeats it on second.
func retryEveryWrite(t *testing.T, name string, first, second *apitest.Client) {
	sent := 0
	write := func(method, path string, body any) apitest.Response {
		t.Helper()
		sent++
		idempotencyKey := fmt.Sprint(name, sent)
		answer := first.With("Keyledger-Actor", "user_1").With("Idempotency-Key", idempotencyKey).Do(method, path, body)
		if answer.Status >= 300 {
			t.Fatalf("%s %s: %d %s", method, path, answer.Status, answer.Body)
		}
		retried := second.With("Keyledger-Actor", "user_1").With("Idempotency-Key", idempotencyKey).Do(method, path, body)
		if retried.Status != answer.Status || newFields.ReplaceAllString(retried.Body, "") != newFields.ReplaceAllString(answer.Body, "") {
			t.Errorf("%s %s answered\n%d %s\nand its retry\n%d %s", method, path, answer.Status, answer.Body, retried.Status, retried.Body)
		}
		return answer
	}
	limits := []J{{"name": "requests", "limit": 10, "window_ms": 1000, "auto_apply": true}}

	keyspace := write(http.MethodPost, "/v1/keyspaces", J{"name": name, "prefix": name}).Text("id")
	write(http.MethodPost, "/v1/permissions", J{"slug": name + ":read", "name": "Read", "description": "Reads"})
	write(http.MethodPost, "/v1/roles", J{"name": name, "description": "Reader", "type": "admin", "permissions": []string{name + ":read"}})
	write(http.MethodPost, "/v1/owners", J{"owner_id": name, "meta": J{"plan": "pro"}, "rate_limits": limits, "keyspace_ids": []string{keyspace}})
	key := "/v1/keys/" + write(http.MethodPost, "/v1/keys", J{
		"name": "Production", "meta": J{"team": 7}, "keyspace_id": keyspace, "owner_id": name, "roles": []string{name},
		"permissions": []string{"own"}, "rate_limits": limits, "expires_at": "2099-01-01T00:00:00Z", "recoverable": true,
		"credits": J{"remaining": 5, "refill": J{"interval": "monthly", "amount": 9, "day": 3}},
	}).Text("id")
	write(http.MethodPatch, key, J{"enabled": false})
	write(http.MethodPost, key+"/rotate", J{"overlap_seconds": 60})
	write(http.MethodPost, key+"/revoke", J{"reason": "leaked"})
	write(http.MethodPost, "/v1/root-keys", J{"permissions": []string{"keys:read"}})
	write(http.MethodPost, "/v1/keys/import", J{"keys": []J{
		{"hash": apitest.Hash(name), "owner_id": name, "keyspace_id": keyspace}, {"hash": apitest.Hash(name)}, {"hash": "not a hash"},
	}})
	write(http.MethodPost, "/v1/keys/revoke", J{"owner_id": name})
	webhook := "/v1/webhooks/" + write(http.MethodPost, "/v1/webhooks", J{"url": "http://127.0.0.1:1/", "types": []string{"key.*"}, "enabled": false}).Text("id")
	write(http.MethodPost, webhook+"/rotate", J{"overlap_seconds": 60})
	write(http.MethodPatch, webhook, J{"description": "Audit"})
	write(http.MethodDelete, webhook, nil)
	write(http.MethodDelete, "/v1/owners/"+name, nil)
	write(http.MethodDelete, "/v1/keyspaces/"+keyspace, nil)
}
