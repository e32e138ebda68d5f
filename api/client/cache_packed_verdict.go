package client

import (
	"encoding/binary"
	"time"
)

// packedVerdict holds all the fields of a Verdict in one string. A Verdict itself has a dozen
// pointers, which each garbage collection would follow for every verdict in the cache.
type packedVerdict string

// packVerdict writes the fields in the order in which unpackTo reads them.
func packVerdict(v *Verdict) packedVerdict {
	var p packer
	for _, text := range []string{v.KeyID, string(v.Code), string(v.Reason), v.KeyspaceID, v.OwnerID, v.Plan, v.Name} {
		p.text(text)
	}
	for _, flag := range []bool{v.Valid, v.PermissionsTruncated, v.PreviousSecret, v.Stale} {
		p.flag(flag)
	}
	p.length(len(v.Meta), v.Meta == nil)
	p = append(p, v.Meta...)
	p.time(v.ExpiresAt)
	p.optionalNumber(v.CreditsRemaining)
	p.optionalNumber(v.OwnerCreditsRemaining)

	p.length(len(v.Roles), v.Roles == nil)
	p.length(len(v.Permissions), v.Permissions == nil)
	for _, role := range v.Roles {
		p.text(role)
	}
	for _, permission := range v.Permissions {
		p.text(permission)
	}

	p.length(len(v.RateLimits), v.RateLimits == nil)
	for _, limit := range v.RateLimits {
		p.text(limit.Name)
		p.number(limit.Limit)
		p.number(limit.WindowMS)
		p.number(limit.Remaining)
		p.time(limit.ResetAt)
		p.flag(limit.Exceeded)
	}
	return packedVerdict(p)
}

func (packed packedVerdict) keyID() string {
	u := unpacker(packed)
	return u.text()
}

// unpackTo fills in an empty Verdict. Its texts share the packed string's memory, and its slices are new.
func (packed packedVerdict) unpackTo(v *Verdict) {
	u := unpacker(packed)
	v.KeyID = u.text()
	v.Code = Code(u.text())
	v.Reason = ForbiddenReason(u.text())
	v.KeyspaceID = u.text()
	v.OwnerID = u.text()
	v.Plan = u.text()
	v.Name = u.text()
	v.Valid = u.flag()
	v.PermissionsTruncated = u.flag()
	v.PreviousSecret = u.flag()
	v.Stale = u.flag()
	if length := u.length(); length != nilLength {
		v.Meta = []byte(u.take(length))
	}
	v.ExpiresAt = u.time()
	v.CreditsRemaining = u.optionalNumber()
	v.OwnerCreditsRemaining = u.optionalNumber()
	v.Roles, v.Permissions = u.rolesAndPermissions()

	if length := u.length(); length != nilLength {
		v.RateLimits = make([]LimitState, length)
	}
	for i := range v.RateLimits {
		limit := &v.RateLimits[i]
		limit.Name = u.text()
		limit.Limit = u.number()
		limit.WindowMS = u.number()
		limit.Remaining = u.number()
		limit.ResetAt = u.time()
		limit.Exceeded = u.flag()
	}
}

// nilLength is stored as the length of a nil slice.
const nilLength = -1

// packer appends values. Each of its methods has an inverse in unpacker.
type packer []byte

func (p *packer) flag(isSet bool) {
	if isSet {
		*p = append(*p, 1)
		return
	}
	*p = append(*p, 0)
}

func (p *packer) length(length int, isNil bool) {
	if isNil {
		length = nilLength
	}
	*p = binary.LittleEndian.AppendUint32(*p, uint32(length))
}

func (p *packer) text(text string) {
	p.length(len(text), false)
	*p = append(*p, text...)
}

func (p *packer) number(number int64) { *p = binary.LittleEndian.AppendUint64(*p, uint64(number)) }

func (p *packer) optionalNumber(number *int64) {
	p.flag(number != nil)
	if number != nil {
		p.number(*number)
	}
}

// time stores milliseconds, which is the precision of the service's times.
func (p *packer) time(t time.Time) { p.number(t.UnixMilli()) }

// unpacker is the part of a packed verdict that has not been read yet.
type unpacker string

func (u *unpacker) take(bytes int) string {
	taken := (*u)[:bytes]
	*u = (*u)[bytes:]
	return string(taken)
}

func (u *unpacker) flag() bool { return u.take(1)[0] != 0 }

func (u *unpacker) length() int { return int(int32(binary.LittleEndian.Uint32([]byte(u.take(4))))) }

func (u *unpacker) text() string { return u.take(u.length()) }

func (u *unpacker) number() int64 { return int64(binary.LittleEndian.Uint64([]byte(u.take(8)))) }

func (u *unpacker) optionalNumber() *int64 {
	if isPresent := u.flag(); !isPresent {
		return nil
	}
	return new(u.number())
}

func (u *unpacker) time() time.Time { return time.UnixMilli(u.number()).UTC() }

// rolesAndPermissions reads two lengths, and then the texts of both lists into one allocation. Appending to either list leaves the other as it is.
func (u *unpacker) rolesAndPermissions() (first, second []string) {
	firstLength := u.length()
	secondLength := u.length()
	split := max(firstLength, 0)
	both := make([]string, split+max(secondLength, 0))
	for i := range both {
		both[i] = u.text()
	}
	if firstLength != nilLength {
		first = both[:split:split]
	}
	if secondLength != nilLength {
		second = both[split:]
	}
	return first, second
}
