package domain

import (
	"bytes"
	"net/netip"
	"slices"
	"strconv"
)

// RequestInfo identifies the request that caused a lifecycle event. An address is personal data, so it is stored
// in the event's private part, ahead of the event's own members. A log must have [RestrictionsFormat] to hold it.
type RequestInfo struct {
	// Address is the address of the caller. It is the zero Addr if that is not known.
	Address netip.Addr
	// ID is the Request-Id of the response.
	ID string
}

const (
	ipMember        = `"ip":`
	requestIDMember = `"request_id":`
)

// AddTo returns an event's private part with the request's members in front. The private part may be nil.
func (r RequestInfo) AddTo(private []byte) []byte {
	if r == (RequestInfo{}) {
		return private
	}

	// Both values are plain ASCII, which Go and JSON quote alike.
	merged := []byte{'{'}
	if r.Address.IsValid() {
		merged = append(merged, ipMember+strconv.Quote(r.Address.String())+","...)
	}
	if r.ID != "" {
		merged = append(merged, requestIDMember+strconv.Quote(r.ID)+","...)
	}
	if private == nil {
		merged[len(merged)-1] = '}'
		return merged
	}
	return append(merged, private[1:]...)
}

// withoutRequestInfo is the reverse of [RequestInfo.AddTo], except that it returns an empty object in place of nil.
func withoutRequestInfo(private []byte) []byte {
	members, isObject := bytes.CutPrefix(private, []byte("{"))
	if !isObject {
		return private
	}
	rest := skipTextMember(skipTextMember(members, ipMember), requestIDMember)
	if len(rest) == len(members) {
		return private
	}
	return slices.Concat([]byte("{"), rest)
}

// skipTextMember returns what follows the first member, if that member has this name and a text without escapes.
func skipTextMember(members []byte, name string) []byte {
	value, found := bytes.CutPrefix(members, []byte(name+`"`))
	if !found {
		return members
	}
	_, rest, _ := bytes.Cut(value, []byte(`"`))
	return bytes.TrimPrefix(rest, []byte(","))
}
