package server_test

import (
	"cmp"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/api/internal/dialects/unkey"
	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/native"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

// hotPaths are the verifies that have to be cheap, and what each may allocate.
var hotPaths = []struct {
	name, path, code, more string
	allocations            float64
}{
	{"native", "/v1/keys/verify", "VALID", "", 1},
	{"unknown key", "/v1/keys/verify", "NOT_FOUND", "", 1},
	{"one permission", "/v1/keys/verify", "VALID", `,"permissions":"files:read"`, 1},
	{"three roles", "/v1/keys/verify", "VALID", `,"permissions":"files:read"`, 1},
	{"two tags", "/v1/keys/verify", "VALID", `,"tags":{"model":"large","region":"eu-west-1"}`, 7},
	{"an address", "/v1/keys/verify", "VALID", `,"ip":"203.0.113.7"`, 1},
	{"unkey", "/v2/keys.verifyKey", "VALID", "", 1},
}

// recorder keeps the last answer, and allocates nothing after the first.
type recorder struct {
	header http.Header
	body   []byte
}

func (r *recorder) Header() http.Header { return r.header }
func (r *recorder) WriteHeader(int)     {}
func (r *recorder) Write(body []byte) (int, error) {
	r.body = append(r.body[:0], body...)
	return len(body), nil
}

// eachHotPath gives run a verify that goes through the router and a real node, without a socket.
func eachHotPath(t testing.TB, run func(name string, allocations float64, verify func())) {
	n := apitest.Start(t).Node()
	n.Create("/v1/roles", J{"name": "reader", "permissions": []string{"files:read"}})
	// The secrets are fixed. The JSON decoder caches strings in 256 slots, and a random
	// secret that took the slot of the permission query would add two allocations.
	const plainSecret, secretWithRoles = "kl_0000000000000000000000000002mVmgI", "kl_AwGeptL1TMEBFSqZfp4BXWGY80v4DdCiG"
	n.Create("/v1/plans", J{"name": "pro", "permissions": []string{"export"}})
	n.Create("/v1/owners", J{"owner_id": "user_42", "plan": "pro"})
	n.Import(J{
		"hash": apitest.Hash(plainSecret), "name": "Production", "owner_id": "user_42",
		"roles": []string{"reader"}, "meta": J{"plan": strings.Repeat("x", 89)},
	})
	for i, role := range []string{"a", "b", "c"} {
		var slugs []string
		for number := range 10 {
			slugs = append(slugs, fmt.Sprintf("resource%d:read", 8*i+number))
		}
		n.Create("/v1/roles", J{"name": role, "permissions": slugs})
	}
	n.Import(J{"hash": apitest.Hash(secretWithRoles), "roles": []string{"a", "b", "c"}, "permissions": []string{"files:*"}})
	handler := &rest.Router{Service: n.Service}
	native.Register(handler)
	unkey.Register(handler)
	for _, p := range hotPaths {
		secret := cmp.Or(map[string]string{"unknown key": "unknown", "three roles": secretWithRoles}[p.name], plainSecret)
		text := `{"key":"` + secret + `"` + p.more + `}`
		body, w := strings.NewReader(text), &recorder{header: http.Header{}}
		r := httptest.NewRequest(http.MethodPost, p.path, body)
		r.Header.Set("Authorization", "Bearer "+n.RootKey)
		run(p.name, p.allocations, func() {
			_, _ = body.Seek(0, io.SeekStart)
			handler.ServeHTTP(w, r)
		})
		if w.body != nil && !strings.Contains(string(w.body), `"code":"`+p.code+`"`) {
			t.Errorf("%s: %s", p.name, w.body)
		}
	}
}

// It is not parallel, since allocations are counted for the whole process.
func TestVerifyAllocatesNextToNothing(t *testing.T) {
	if info, _ := debug.ReadBuildInfo(); slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("under the race detector, sync.Pool drops items on purpose")
	}
	eachHotPath(t, func(name string, most float64, verify func()) {
		if got := testing.AllocsPerRun(20_000, verify); got > most {
			t.Errorf("%s: %v allocations, want at most %v", name, got, most)
		}
	})
}

func BenchmarkVerify(b *testing.B) {
	eachHotPath(b, func(name string, _ float64, verify func()) {
		b.Run(name, func(b *testing.B) {
			for b.ReportAllocs(); b.Loop(); {
				verify()
			}
		})
	})
}
