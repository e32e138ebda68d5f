package client

import (
	"net/netip"
	"slices"
)

const (
	// maxAllowedValues is how many addresses, and how many origins, a restricted key's entry remembers as allowed.
	maxAllowedValues = 64
	// valueOverheadBytes is what a value in a list takes, apart from the bytes of a text.
	valueOverheadBytes = 24
	// allowedValuesBytes is the size of an allowedValues without its lists.
	allowedValuesBytes = 48
)

// allowedValues holds values that the service has accepted for a restricted key. Each list is nil if the key has no such restriction.
type allowedValues struct {
	ips     []netip.Addr
	origins []string
}

// withAccepted returns a copy that also has the values of a verify which the service has accepted.
func (a allowedValues) withAccepted(query *cacheQuery, terms *cacheTerms) *allowedValues {
	var extended allowedValues
	if terms.VariesByIP {
		extended.ips = withValue(a.ips, query.address)
	}
	if terms.VariesByOrigin {
		extended.origins = withValue(a.origins, query.origin)
	}
	return &extended
}

// withValue returns a list that ends with the value, and that has the newest of the other values.
func withValue[T comparable](values []T, value T) []T {
	others := slices.DeleteFunc(slices.Clone(values), func(other T) bool { return other == value })
	excess := max(len(others)+1-maxAllowedValues, 0)
	return slices.Concat(others[excess:], []T{value})
}

func (a *allowedValues) contains(query *cacheQuery) bool {
	if a.ips != nil && !slices.Contains(a.ips, query.address) {
		return false
	}
	return a.origins == nil || slices.Contains(a.origins, query.origin)
}

func (a *allowedValues) size() int {
	size := allowedValuesBytes + (cap(a.ips)+cap(a.origins))*valueOverheadBytes
	for _, origin := range a.origins {
		size += len(origin)
	}
	return size
}
