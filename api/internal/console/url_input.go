package console

import (
	"encoding/base64"
	"net/url"
	"slices"
	"strings"

	"github.com/keyledger/keyledger/domain"
)

// Any text that a user types may be a secret, because an imported secret has no recognizable form.
// URLs end up in the browser's history and in the logs of proxies. So search and filter forms are sent
// by POST, and the URL that they lead to carries such text only sealed: encrypted with the session's key.

// sealedPrefix starts a sealed value in a query string.
const sealedPrefix = "sealed."

// urlWithInput builds a URL from a path and parameters that came from the user. It seals each value that could be a secret.
func (req *pageRequest) urlWithInput(path string, params url.Values) string {
	query := url.Values{}
	for name := range params {
		value := params.Get(name)
		if value != "" && !isKnownValue(name, value) {
			sealed := req.sessionToken().Cipher().Seal(nil, nil, []byte(value), []byte(name))
			value = sealedPrefix + base64.RawURLEncoding.EncodeToString(sealed)
		}
		query.Set(name, value)
	}
	return urlWithQuery(path, query)
}

// isKnownValue reports whether a value is of a kind that the console itself offers for this parameter.
func isKnownValue(name, value string) bool {
	switch name {
	case "view":
		return value == tabIdle || value == tabExpiring
	case "status":
		return slices.Contains(domain.Statuses, domain.Status(value))
	case "keyspace_id", "role", "key_id", "plan":
		return domain.ID(value).Valid()
	case "type":
		return domain.CheckEventType(name, value) == nil
	case "interval":
		return value == hourlyInterval.name
	case "period":
		_, err := parsePeriod(value)
		return err == nil
	case "leaked":
		_, err := parseSecretNumber(value)
		return err == nil
	case "at", "from", "to":
		_, err := parseTimeInput(name, value)
		return err == nil
	case "after", "before":
		// No form has these fields. They are the cursors of a list.
		return true
	default:
		return false
	}
}

// unsealParams decrypts the sealed values in req.params. It reports false if another session has sealed one of them.
func (req *pageRequest) unsealParams() bool {
	for name := range req.params {
		encoded, isSealed := strings.CutPrefix(req.params.Get(name), sealedPrefix)
		if !isSealed {
			continue
		}
		sealed, err := base64.RawURLEncoding.DecodeString(encoded)
		if err != nil {
			return false
		}
		value, err := req.sessionToken().Cipher().Open(nil, nil, sealed, []byte(name))
		if err != nil {
			return false
		}
		req.params.Set(name, string(value))
	}
	return true
}

// redirectToSearch leads to a list with the parameters of a search form. It drops a value
// that is too long for a URL, and says so. No name could contain such a value.
func (req *pageRequest) redirectToSearch(listURL string, params url.Values) error {
	for name := range params {
		if !isSearchable(params.Get(name)) {
			params.Del(name)
			req.setNotice(noticeSearchDropped)
		}
	}
	return req.redirect(req.urlWithInput(listURL, params))
}

// isSearchable reports whether text is short and plain enough to be part of a name.
func isSearchable(text string) bool {
	_, err := domain.CleanText("", text, domain.MaxNameLength)
	return err == nil
}
