package domain

import "net/netip"

// RestrictionsFormat is the first log format that can hold allowed_ips, allowed_origins and [RequestInfo].
const RestrictionsFormat = 2

// ForbiddenReason says why a verify has [CodeForbidden].
type ForbiddenReason string

// The reasons, in order of precedence.
const (
	ForbiddenKeyspace ForbiddenReason = "keyspace"
	ForbiddenIP       ForbiddenReason = "ip"
	ForbiddenOrigin   ForbiddenReason = "origin"
)

// IsRestricted reports whether the key works only from some addresses or some origins.
func (p KeyPrivate) IsRestricted() bool { return p.AllowedIPs != "" || p.AllowedOrigins != "" }

// CheckRestrictions takes the result of [ResolvedKey.Check], and returns the verify's code once the customer's
// address and origin are considered. A restricted key is refused if the value that it restricts is absent.
// The reason is empty unless the code is CodeForbidden.
func (k *Key) CheckRestrictions(code Code, address netip.Addr, origin string) (Code, ForbiddenReason) {
	switch {
	case !code.CountsAsUse():
		return code, ""
	case code == CodeForbidden:
		return CodeForbidden, ForbiddenKeyspace
	case !k.AllowedIPs.Allows(address):
		return CodeForbidden, ForbiddenIP
	case !k.AllowedOrigins.Allows(origin):
		return CodeForbidden, ForbiddenOrigin
	default:
		return code, ""
	}
}
