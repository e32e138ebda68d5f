package docs

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"path/filepath"

	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

// unkeyPages has the answers of Unkey's apis.listKeys, by the cursor of the request.
var unkeyPages = map[string]string{
	"": `{"meta":{"requestId":"req_1"},"data":[{"keyId":"key_1","start":"sk_3Zf","enabled":true,"createdAt":1735812000000,"lastUsed":1748736000000,` +
		`"plaintext":"sk_3ZfQ8unkey","permissions":["files.read"],"credits":{"remaining":5},"identity":{"id":"id_1","externalId":"unkey_user",` +
		`"ratelimits":[{"id":"rl_1","name":"shared","limit":10,"duration":60000,"autoApply":true}]}}],"pagination":{"cursor":"key_2","hasMore":true}}`,
	"key_2": `{"meta":{"requestId":"req_2"},"data":[{"keyId":"key_2","start":"sk_dis","enabled":false,"createdAt":1735812000000,` +
		`"updatedAt":1735813000000,"plaintext":"sk_disabled"}],"pagination":{"hasMore":false}}`,
}

// recipeChecks runs after the recipes. Each live key must have its terms, and each key that had ended must be refused.
const recipeChecks = `
verify() { keyledger keys verify "$@" --json || true; }
verify sk_3ZfQ8unkey    # → "code":"VALID"
verify sk_3ZfQ8unkey    # → "credits_remaining":3,"owner_credits_remaining":null,"rate_limits":[{"name":"shared"
verify sk_disabled    # → "code":"DISABLED"
verify sk-Vx81litellm    # → "rate_limits":[{"name":"requests","limit":60
verify sk-blocked    # → "code":"DISABLED"
verify sk-expired    # → "code":"EXPIRED"
verify '7|Qw3rsanctum' --permissions anything    # → "code":"VALID"
verify '8|expired'    # → "code":"EXPIRED"
keyledger keys get '8|expired' --json    # → "owner_id":"App\\Models\\Team:12"
verify AbCd1234.django    # → "code":"VALID"
verify EfGh5678.django    # → "code":"REVOKED"
verify ba_Tq5betterauth --permissions 'files:read AND files:write'    # → "credits_remaining":4,"owner_credits_remaining":null,"rate_limits":[{"name":"requests","limit":10
verify ba_disabled    # → "code":"DISABLED"
verify Hn4kong    # → "owner_id":"acme"
verify kong-expired    # → "code":"EXPIRED"
`

// setUpOtherProducts creates the database and the Unkey API from which import.md imports, and returns the commands ready to run.
func (s *shell) setUpOtherProducts(commands string) string {
	unkey := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var request struct {
			APIID   string `json:"apiId"`
			Decrypt bool   `json:"decrypt"`
			Cursor  string `json:"cursor"`
		}
		err := json.NewDecoder(r.Body).Decode(&request)
		if err != nil || r.URL.Path != "/v2/apis.listKeys" || request.APIID != "api_1" || !request.Decrypt {
			http.Error(w, "not a request for the decrypted keys", http.StatusBadRequest)
			return
		}
		fmt.Fprint(w, unkeyPages[request.Cursor])
	}))
	s.t.Cleanup(unkey.Close)

	s.env = append(s.env,
		"UNKEY_URL="+unkey.URL, "UNKEY_API_ID=api_1", "UNKEY_ROOT_KEY=unkey_root",
		"OLD_DATABASE_URL="+testbed.Database(s.t), "PSQL="+testbed.PostgresTool(s.t, "psql"),
		"OLD_TABLES="+must(filepath.Abs("testdata/other_products.sql")))
	const prelude = `psql() { "$PSQL" --no-psqlrc --set ON_ERROR_STOP=1 "$@"; }
		psql "$OLD_DATABASE_URL" --quiet --file "$OLD_TABLES"
		`
	return prelude + commands + recipeChecks
}
