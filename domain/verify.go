package domain

// Code is the outcome of a verify.
type Code string

// The outcomes, in order of precedence: a verify has the first outcome that applies.
const (
	CodeNotFound                Code = "NOT_FOUND"
	CodeRevoked                 Code = "REVOKED"
	CodeDisabled                Code = "DISABLED"
	CodeExpired                 Code = "EXPIRED"
	CodeForbidden               Code = "FORBIDDEN"
	CodeInsufficientPermissions Code = "INSUFFICIENT_PERMISSIONS"
	CodeRateLimited             Code = "RATE_LIMITED"
	CodeUsageExceeded           Code = "USAGE_EXCEEDED"
	CodeValid                   Code = "VALID"
)

// Codes lists every Code, in order of precedence.
var Codes = [...]Code{
	CodeNotFound, CodeRevoked, CodeDisabled, CodeExpired, CodeForbidden,
	CodeInsufficientPermissions, CodeRateLimited, CodeUsageExceeded, CodeValid,
}

// CountsAsUse reports whether the verify found an active key, even if the key's
// permissions or limits then refused the request. Only a use updates last_used_at.
func (c Code) CountsAsUse() bool {
	return c != CodeNotFound && c != CodeRevoked && c != CodeDisabled && c != CodeExpired
}

// Code returns the outcome of presenting a key that has this status, if no other check refuses the key.
func (s Status) Code() Code {
	switch s {
	case StatusRevoked:
		return CodeRevoked
	case StatusDisabled:
		return CodeDisabled
	case StatusExpired:
		return CodeExpired
	default:
		return CodeValid
	}
}

// Check checks the key's status, its keyspace and its permissions for a verify. The caller
// must still call [Key.CheckRestrictions], charge the rate limits and spend the credits.
// The keyspace argument is empty if the request names no keyspace.
// Check returns an error only if the query is too costly to match: see [MaxMatchSteps].
func (r *ResolvedKey) Check(keyspace ID, required PermissionQuery, now Time) (Code, error) {
	if code := r.Key.Status(now).Code(); code != CodeValid {
		return code, nil
	}
	if r.Key.ExpiryNotice == NoticeExpired {
		// The log has recorded the expiry, so this node's clock is behind.
		return CodeExpired, nil
	}

	if keyspace != "" && !r.WorksInKeyspace(keyspace) {
		return CodeForbidden, nil
	}
	if r.Owner.AllowsNoKeyspace() {
		return CodeForbidden, nil
	}

	satisfied, err := r.Permissions.Satisfies(required)
	if err != nil {
		return "", err
	}
	if !satisfied {
		return CodeInsufficientPermissions, nil
	}
	return CodeValid, nil
}

// WorksInKeyspace reports whether the key may be used in a keyspace. A key that has
// no keyspace of its own works in every keyspace that its owner may use.
func (r *ResolvedKey) WorksInKeyspace(keyspace ID) bool {
	if r.Key.Keyspace == "" {
		return r.Owner.AllowsKeyspace(keyspace)
	}
	return r.Key.Keyspace == keyspace
}
