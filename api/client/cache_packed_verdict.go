package client

// packedVerdict holds all the fields of a Verdict in one string. A Verdict itself has a dozen
// pointers, which each garbage collection would follow for every verdict in the cache.
type packedVerdict string

// packVerdict writes the fields in the order in which unpackTo reads them. The code and the meta
// are the first texts, because most hits read the bytes of no other text.
func packVerdict(v *Verdict) packedVerdict {
	var p packer
	p.text(string(v.Code))
	p.length(len(v.Meta), v.Meta == nil)
	p.texts = append(p.texts, v.Meta...)
	for _, text := range []string{v.KeyID, string(v.Reason), v.KeyspaceID, v.OwnerID, v.Plan, v.Name} {
		p.text(text)
	}
	for _, flag := range []bool{v.Valid, v.PermissionsTruncated, v.PreviousSecret, v.Stale} {
		p.flag(flag)
	}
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
	return packedVerdict(p.join())
}

// prefetch reads one byte from each of the CPU cache lines that unpackTo usually needs. Those loads
// overlap with the loads of the entry. The result means nothing: it only keeps the compiler from removing the reads.
//
//go:noinline
func (packed packedVerdict) prefetch() (sum byte) {
	const lineBytes, lines = 64, 3
	for i := 0; i < min(len(packed), lines*lineBytes); i += lineBytes {
		sum += packed[i]
	}
	return sum
}

func (packed packedVerdict) keyID() string {
	var verdict Verdict
	packed.unpackTo(&verdict)
	return verdict.KeyID
}

// unpackTo fills in an empty Verdict. Its texts share the packed string's memory, and its slices are new.
func (packed packedVerdict) unpackTo(v *Verdict) {
	u := newUnpacker(string(packed))
	v.Code = Code(u.text())
	if length := u.length(); length != nilLength {
		v.Meta = append(make([]byte, 0, length), u.textOfLength(length)...)
	}
	v.KeyID = u.text()
	v.Reason = ForbiddenReason(u.text())
	v.KeyspaceID = u.text()
	v.OwnerID = u.text()
	v.Plan = u.text()
	v.Name = u.text()
	v.Valid = u.flag()
	v.PermissionsTruncated = u.flag()
	v.PreviousSecret = u.flag()
	v.Stale = u.flag()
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

// rolesAndPermissions reads two lengths, and then the texts of both lists into one allocation. Appending to either list leaves the other as it is.
func (u *unpacker) rolesAndPermissions() (roles, permissions []string) {
	roleCount := u.length()
	permissionCount := u.length()
	split := max(roleCount, 0)
	both := make([]string, split+max(permissionCount, 0))
	for i := range both {
		both[i] = u.text()
	}
	if roleCount != nilLength {
		roles = both[:split:split]
	}
	if permissionCount != nilLength {
		permissions = both[split:]
	}
	return roles, permissions
}
