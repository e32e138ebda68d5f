package domain

import (
	"slices"

	"github.com/go-json-experiment/json/jsontext"
)

// KeyTemplate is the terms of the keys that a customer creates in a portal session.
// Roles and permissions are kept by id, so that a later one with the same name does not take their place.
type KeyTemplate struct {
	Roles          []ID           `json:"role_ids"`
	Permissions    []Grant        `json:"permissions"`
	RateLimits     []RateLimit    `json:"rate_limits"`
	Meta           Meta           `json:"meta,omitzero"`
	Prefix         string         `json:"prefix"`
	AllowedIPs     AllowedIPs     `json:"allowed_ips"`
	AllowedOrigins AllowedOrigins `json:"allowed_origins"`
}

// NewKeyTemplate validates a draft and a prefix as those of a new key, and returns their template.
func NewKeyTemplate(draft KeyDraft, prefix string) (KeyTemplate, error) {
	if err := CheckPrefix(prefix); err != nil {
		return KeyTemplate{}, err
	}
	draft, err := draft.clean()
	if err != nil {
		return KeyTemplate{}, err
	}
	return KeyTemplate{
		Roles:          draft.Roles,
		Permissions:    draft.Permissions,
		RateLimits:     draft.RateLimits,
		Meta:           draft.Meta,
		Prefix:         prefix,
		AllowedIPs:     draft.AllowedIPs,
		AllowedOrigins: draft.AllowedOrigins,
	}, nil
}

// ChooseAllowedIPs returns the allowed_ips of a new key. The customer may narrow the template's, and gets them by default.
func (t KeyTemplate) ChooseAllowedIPs(chosen []string) (AllowedIPs, error) {
	if len(chosen) == 0 {
		return t.AllowedIPs, nil
	}
	allowed, err := NewAllowedIPs(chosen)
	if err != nil {
		return "", err
	}
	if !t.AllowedIPs.Covers(allowed) {
		return "", Invalid(allowedIPsField, "must lie within %s", string(t.AllowedIPs))
	}
	return allowed, nil
}

// CheckKeepsSharedLimits refuses a template that has a rate limit with the name of one of the owner's or the plan's.
// A key's own limit takes the place of the shared one, so each new key would bring the customer a fresh count.
func (t KeyTemplate) CheckKeepsSharedLimits(sharedLimits []RateLimit) error {
	if name := replacedSharedLimit(t.RateLimits, sharedLimits); name != "" {
		return Errorf(Conflict, "key_template.rate_limits",
			"the key template's rate limit %q would replace the limit of that name on the owner or its plan: give it another name", name)
	}
	return nil
}

// replacedSharedLimit returns the name of a shared limit that one of a key's own limits replaces, or "" if there is none.
func replacedSharedLimit(ownLimits, sharedLimits []RateLimit) string {
	for _, limit := range ownLimits {
		if hasRateLimit(sharedLimits, limit.Name) {
			return limit.Name
		}
	}
	return ""
}

// Covers reports whether a key allows no more than a key that is made from the template. Its meta must
// be the template's, because Keyledger cannot tell what the guarded API grants for another meta.
func (t KeyTemplate) Covers(key Key) bool {
	hasOtherRole := slices.ContainsFunc(key.Roles, func(role ID) bool { return !slices.Contains(t.Roles, role) })
	hasOtherPermission := !coversAllGrants(t.Permissions, key.Permissions)
	lacksLimit := !enforcesAll(key.RateLimits, t.RateLimits)
	if hasOtherRole || hasOtherPermission || lacksLimit {
		return false
	}
	return t.AllowedIPs.Covers(key.AllowedIPs) && t.AllowedOrigins.Covers(key.AllowedOrigins) && sortedMeta(t.Meta) == sortedMeta(key.Meta)
}

// sortedMeta returns meta with the members of its objects in order. An absent meta equals an empty one.
func sortedMeta(meta Meta) string {
	if meta == "" {
		return "{}"
	}
	value := jsontext.Value(meta)
	if err := value.Format(jsontext.ReorderRawObjects(true)); err != nil {
		return string(meta)
	}
	return string(value)
}
