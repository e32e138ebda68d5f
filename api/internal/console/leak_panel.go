package console

import (
	"net/url"
	"strconv"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// "Leaked secret" leads to the key's page. The parameter "leaked" says which of the key's secrets was pasted, by
// its number: the first secret is 1, and each rotation adds one. So the page stays true after a further rotation.

// leakPanel is the part of a key's page that says whether a leaked secret still works, and offers to stop it.
type leakPanel struct {
	Message string
	// CanWork is false once the secret has stopped for good.
	CanWork bool
	// Stop and Alternative have URLs only if the secret can work and the caller may change the key.
	Stop, Alternative link
}

// leakedKeyURL returns the URL of the page of the key that a leaked secret belongs to.
func leakedKeyURL(match service.SecretMatch) string {
	return urlWithQuery(keyURL(match.KeyView), url.Values{"leaked": {strconv.Itoa(match.Number)}})
}

// revokeLeakedKeyURL returns the URL of the form that revokes a key, with a leak as the reason.
func revokeLeakedKeyURL(key service.KeyView) string {
	return keyURL(key) + "/revoke?leaked=yes"
}

func parseSecretNumber(text string) (int, error) {
	// The limit of 16 bits keeps a numeric secret from passing for such a number in a URL.
	number, err := strconv.ParseUint(text, 10, 16)
	if err != nil {
		return 0, domain.Errorf(domain.InvalidRequest, "", "this link names no secret of the key: start from Leaked secret")
	}
	return int(number), nil
}

// loadLeakPanel returns nil unless the query string names a leaked secret.
func (p keyPages) loadLeakPanel(req *pageRequest, key service.KeyView) (*leakPanel, error) {
	if req.query("leaked") == "" {
		return nil, nil
	}
	number, err := parseSecretNumber(req.query("leaked"))
	if err != nil {
		return nil, err
	}
	state, err := p.keys.StateOfSecretNumber(req.ctx, req.caller, key.ID, number)
	if err != nil {
		return nil, err
	}

	// The rotation that replaced a secret has the same number as that secret.
	match := service.SecretMatch{KeyView: key, State: state, Rotation: number}
	panel := &leakPanel{Message: noticeMessages[matchNotice(match)], CanWork: secretCanWork(match), Stop: req.stopSecretLink(match)}
	switch {
	case panel.Stop.URL == "":
	case match.State == service.SecretPrevious:
		panel.Alternative = link{Label: "Revoke the whole key", URL: revokeLeakedKeyURL(key)}
	default:
		panel.Alternative = link{Label: "Rotate instead", URL: keyURL(key) + "/rotate"}
	}
	return panel, nil
}
