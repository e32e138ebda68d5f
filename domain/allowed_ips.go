package domain

import (
	"net/netip"
	"strings"
)

// AllowedIPs is the addresses and CIDR ranges from which a key may be used. An empty list allows every address.
// It is a spaced list: see spaced_list.go.
type AllowedIPs string

// NewAllowedIPs validates the entries and returns them in their usual spelling, without duplicates.
func NewAllowedIPs(entries []string) (AllowedIPs, error) {
	list, err := newSpacedList("allowed_ips", entries, "an IP address or a CIDR range, such as 203.0.113.7 or 2001:db8::/32", cleanIPRange)
	return AllowedIPs(list), err
}

func cleanIPRange(entry string) (string, bool) {
	ipRange, ok := ParseIPRange(entry)
	if !ok {
		return "", false
	}
	if ipRange.IsSingleIP() {
		return ipRange.Addr().String(), true
	}
	return ipRange.String(), true
}

// ParseIPRange parses a CIDR range or a single address. It clears the host bits, and turns
// an IPv4-mapped range such as ::ffff:10.0.0.0/104 into the IPv4 range that it stands for.
func ParseIPRange(text string) (netip.Prefix, bool) {
	if !strings.Contains(text, "/") {
		address, err := netip.ParseAddr(text)
		if err != nil || address.Zone() != "" {
			return netip.Prefix{}, false
		}
		address = address.Unmap()
		return netip.PrefixFrom(address, address.BitLen()), true
	}

	ipRange, err := netip.ParsePrefix(text)
	if err != nil {
		return netip.Prefix{}, false
	}
	ipRange = ipRange.Masked()
	if ipRange.Addr().Is4In6() {
		const bitsBeforeIPv4 = 96
		return netip.PrefixFrom(ipRange.Addr().Unmap(), ipRange.Bits()-bitsBeforeIPv4), true
	}
	return ipRange, true
}

// Allows reports whether the key may be used from an address. Unless the list is empty, it refuses the zero address.
func (a AllowedIPs) Allows(address netip.Addr) bool {
	if a == "" {
		return true
	}
	return a.containsRange(netip.PrefixFrom(address.Unmap(), address.Unmap().BitLen()))
}

// Covers reports whether each range of other lies within one range of this list.
func (a AllowedIPs) Covers(other AllowedIPs) bool {
	return coversEachEntry(a, other, func(entry string) bool {
		ipRange, _ := ParseIPRange(entry)
		return a.containsRange(ipRange)
	})
}

func (a AllowedIPs) containsRange(wanted netip.Prefix) bool {
	for entry := range strings.SplitSeq(string(a), " ") {
		allowed, _ := ParseIPRange(entry)
		if allowed.Contains(wanted.Addr()) && allowed.Bits() <= wanted.Bits() {
			return true
		}
	}
	return false
}

// List returns the entries.
func (a AllowedIPs) List() []string { return strings.Fields(string(a)) }

// MarshalJSON writes an array.
func (a AllowedIPs) MarshalJSON() ([]byte, error) { return marshalSpacedList(a) }

// UnmarshalJSON reads what MarshalJSON wrote. A caller's input goes through [NewAllowedIPs] instead.
func (a *AllowedIPs) UnmarshalJSON(data []byte) error { return unmarshalSpacedList(data, a) }
