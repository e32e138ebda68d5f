package rest

import (
	"net/http"
	"net/netip"
	"strings"

	"github.com/keyledger/keyledger/domain"
)

// SecretsFromHeader returns the bearer token in the Authorization header, or else the value of X-Api-Key.
//
// If the request has both, X-Api-Key is returned as fallback. The bearer token may be meant for something
// else, such as a proxy that signs users in. Use the fallback only if the token is not a known key.
func SecretsFromHeader(header http.Header) (secret, fallback domain.Secret) {
	// Indexing the map skips the canonicalization that Header.Get would do on every verify.
	apiKey := domain.Secret(firstValue(header["X-Api-Key"]))
	scheme, token, _ := strings.Cut(firstValue(header["Authorization"]), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return apiKey, ""
	}
	return domain.Secret(strings.TrimSpace(token)), apiKey
}

// rootSecret returns the secret with which to authenticate a request.
func (rt *Router) rootSecret(header http.Header, address netip.Addr) domain.Secret {
	secret, fallback := SecretsFromHeader(header)
	if fallback == "" {
		return secret
	}
	if _, err := rt.Service.PrecheckForVerify(secret, address); err != nil {
		return fallback
	}
	return secret
}

func firstValue(values []string) string {
	if len(values) == 0 {
		return ""
	}
	return values[0]
}
