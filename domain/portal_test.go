package domain

import "testing"

func TestAReturnURLNeedsAHostAndHasNoControlCharacters(t *testing.T) {
	for _, returnURL := range []string{"https://:443/account", "https://acme.test/#\x00", "https://acme.test/#a\nb"} {
		_, err := NewPortalSession(PortalOptions{ReturnURL: returnURL}, testNow)
		wantClientError(t, err, InvalidRequest, "return_url")
	}

	_, err := NewPortalSession(PortalOptions{ReturnURL: "https://acme.test:8443/account#keys"}, testNow)
	wantNoError(t, err)
}
