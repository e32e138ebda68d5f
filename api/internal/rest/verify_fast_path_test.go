package rest

import (
	"testing"

	"github.com/keyledger/keyledger/domain"
)

func FuzzFastPathAgreesWithTheDecoder(f *testing.F) {
	for _, seed := range []string{`{"key":"kl_a"}`, `{"key": "a b"}`, `{"key":"}`, `{"key":"a\n"}`, `{"key":"a","permissions":"b"}`, "{\"key\":\"\xff\"}"} {
		f.Add([]byte(seed))
	}
	for _, ip := range []string{`,"ip":"::1"}`, `, "ip": "10.0.0.1"}`, `,"ip":""}`, `,"ip":"\u0031"}`, `,"ip":"::1","cost":2}`, `,"ip":"::1"}}`, `"ip":"::1"}`} {
		f.Add([]byte(`{"key":"a"` + ip))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		var in struct {
			Key domain.Secret `json:"key"`
			IP  string        `json:"ip"`
		}
		if secret, ip, ok := parseSimpleBody(body); ok && (decodeBody(body, &in, &BodyMemory{}) != nil || in.Key != secret || in.IP != ip) {
			t.Errorf("%s was read as %q and %q, and by the decoder as %q", body, secret, ip, in)
		}
	})
}
