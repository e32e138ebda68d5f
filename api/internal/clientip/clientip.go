// Package clientip finds the address of the client that made an HTTP request. The server
// and the Go client's guard share it, so it depends only on the standard library.
package clientip

import (
	"net/http"
	"net/netip"
	"slices"
	"strings"
)

// DefaultHeader is the header in which most proxies name their client.
const DefaultHeader = "X-Forwarded-For"

// Parse parses one address as servers and proxies write it. It drops a port, brackets
// and a zone, and turns an IPv4-mapped address such as ::ffff:10.0.0.1 into IPv4.
func Parse(text string) (netip.Addr, bool) {
	// The form is chosen first, because a failed attempt would allocate an error.
	isBracketed := strings.HasPrefix(text, "[")
	hasPort := strings.Count(text, ":") == 1 || (isBracketed && !strings.HasSuffix(text, "]"))
	if hasPort {
		addressAndPort, err := netip.ParseAddrPort(text)
		return addressAndPort.Addr().WithZone("").Unmap(), err == nil && !hasSeparator(addressAndPort.Addr())
	}

	if isBracketed {
		text = text[1 : len(text)-1]
	}
	address, err := netip.ParseAddr(text)
	return address.WithZone("").Unmap(), err == nil && !hasSeparator(address)
}

// hasSeparator finds a list such as "fe80::1%a, 10.0.0.1", which netip takes for one address with a long zone.
func hasSeparator(address netip.Addr) bool {
	return strings.ContainsAny(address.Zone(), ", ;")
}

// Trust says which proxies may name their client. The zero Trust believes no header.
type Trust struct {
	Proxies []netip.Prefix
	// Header is the one header that the proxies set or append to. It has a list of addresses,
	// with the nearest client last, or it is the standard header Forwarded.
	Header string
}

// Address returns the address of the request's client, or the zero Addr if that is not known.
//
// It starts at the peer of the connection. While the address belongs to a trusted proxy, it steps back to the
// client that this proxy has named. Earlier entries are never read, because the client may have forged them.
func (t Trust) Address(r *http.Request) netip.Addr {
	address, ok := Parse(r.RemoteAddr)
	if !ok {
		return netip.Addr{}
	}
	if !t.isProxy(address) {
		return address
	}

	for _, line := range slices.Backward(r.Header.Values(t.Header)) {
		for hasEarlier := true; hasEarlier; {
			var entry string
			line, entry, hasEarlier = cutLastEntry(line)
			address, ok = t.parseEntry(entry)
			if !ok {
				return netip.Addr{}
			}
			if !t.isProxy(address) {
				return address
			}
		}
	}
	return address
}

// LastForwardedFor returns the last address in X-Forwarded-For, which the nearest proxy has added.
func LastForwardedFor(header http.Header) (netip.Addr, bool) {
	lines := header[DefaultHeader]
	if len(lines) == 0 {
		return netip.Addr{}, false
	}
	_, entry, _ := cutLastEntry(lines[len(lines)-1])
	return Parse(entry)
}

func (t Trust) isProxy(address netip.Addr) bool {
	return slices.ContainsFunc(t.Proxies, func(proxy netip.Prefix) bool { return proxy.Contains(address) })
}

func cutLastEntry(list string) (earlier, last string, hasEarlier bool) {
	comma := strings.LastIndexByte(list, ',')
	if comma < 0 {
		return "", strings.TrimSpace(list), false
	}
	return list[:comma], strings.TrimSpace(list[comma+1:]), true
}

func (t Trust) parseEntry(entry string) (netip.Addr, bool) {
	if !strings.EqualFold(t.Header, "Forwarded") {
		return Parse(entry)
	}
	for pair := range strings.SplitSeq(entry, ";") {
		name, value, _ := strings.Cut(strings.TrimSpace(pair), "=")
		if strings.EqualFold(name, "for") {
			return Parse(strings.Trim(value, `"`))
		}
	}
	return netip.Addr{}, false
}
