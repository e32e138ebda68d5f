package domain

import (
	"net/netip"
	"regexp"
	"strconv"
	"strings"
)

// AllowedOrigins is the web origins from which a key may be used. An empty list allows every origin.
// An entry such as https://*.example.com matches subdomains at any depth, but not example.com itself.
// It is a spaced list: see spaced_list.go.
type AllowedOrigins string

// maxOriginLength leaves room for a scheme and a port beside the longest host name, which has 253 characters.
const maxOriginLength = 300

// originPattern captures an origin's scheme, its host and its port. The host is a name, which
// may start with "*.", or an IPv6 address in brackets. Browsers send other alphabets as punycode.
var originPattern = regexp.MustCompile(
	`^([A-Za-z][A-Za-z0-9+.-]*)://((?:\*\.)?[\w-]+(?:\.[\w-]+)*|\[[0-9A-Fa-f:.]+\])(?::(\d{1,5}))?/?$`)

var defaultPorts = map[string]uint64{"http": 80, "https": 443}

// NewAllowedOrigins validates the entries and returns them as a browser spells them, without duplicates.
func NewAllowedOrigins(entries []string) (AllowedOrigins, error) {
	const expected = "an origin in ASCII with no path, such as https://app.example.com or https://*.example.com"
	list, err := newSpacedList("allowed_origins", entries, expected, cleanOrigin)
	return AllowedOrigins(list), err
}

// cleanOrigin returns an origin in lower case, without a trailing slash or a default port.
func cleanOrigin(text string) (string, bool) {
	if len(text) > maxOriginLength {
		return "", false
	}
	match := originPattern.FindStringSubmatch(text)
	if match == nil {
		return "", false
	}
	scheme, host, portText := strings.ToLower(match[1]), strings.ToLower(match[2]), match[3]

	if strings.HasPrefix(host, "[") {
		address, err := netip.ParseAddr(strings.Trim(host, "[]"))
		if err != nil || !address.Is6() {
			return "", false
		}
		host = "[" + address.String() + "]"
	}

	origin := scheme + "://" + host
	if portText == "" {
		return origin, true
	}
	port, err := strconv.ParseUint(portText, 10, 16)
	if err != nil || port == 0 {
		return "", false
	}
	if port == defaultPorts[scheme] {
		return origin, true
	}
	return origin + ":" + strconv.FormatUint(port, 10), true
}

// Allows reports whether the key may be used from the origin that a browser sent.
// Unless the list is empty, it refuses an absent or a malformed origin, including "null".
func (a AllowedOrigins) Allows(presented string) bool {
	if a == "" {
		return true
	}
	origin, ok := cleanOrigin(presented)
	return ok && !strings.Contains(origin, "*") && a.matches(origin)
}

// Covers reports whether this list allows every origin that other allows.
func (a AllowedOrigins) Covers(other AllowedOrigins) bool {
	return coversEachEntry(a, other, a.matches)
}

// matches reports whether an entry allows the origin, which must be a result of cleanOrigin.
func (a AllowedOrigins) matches(origin string) bool {
	for entry := range strings.SplitSeq(string(a), " ") {
		if entry == origin {
			return true
		}
		// The suffix starts with a dot and ends with the port, so neither evilexample.com nor another port matches.
		scheme, suffix, hasWildcard := strings.Cut(entry, "*")
		if hasWildcard && strings.HasPrefix(origin, scheme) && strings.HasSuffix(origin, suffix) {
			return true
		}
	}
	return false
}

// List returns the entries.
func (a AllowedOrigins) List() []string { return strings.Fields(string(a)) }

// MarshalJSON writes an array.
func (a AllowedOrigins) MarshalJSON() ([]byte, error) { return marshalSpacedList(a) }

// UnmarshalJSON reads what MarshalJSON wrote. A caller's input goes through [NewAllowedOrigins] instead.
func (a *AllowedOrigins) UnmarshalJSON(data []byte) error { return unmarshalSpacedList(data, a) }
