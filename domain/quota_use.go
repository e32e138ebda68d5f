package domain

// QuotaUse holds an amount for each [Quota]. An organization's use is the sum of its subjects' uses.
//
// The sums are stored. A release that changes what a subject counts for must have
// them counted again, with a migration that sets quota_use_state.counted to false.
type QuotaUse [quotaCount]int64

// Plus returns the sum of two uses.
func (u QuotaUse) Plus(other QuotaUse) QuotaUse {
	for quota := range u {
		u[quota] += other[quota]
	}
	return u
}

// Minus returns the difference of two uses, which may be negative.
func (u QuotaUse) Minus(other QuotaUse) QuotaUse {
	for quota := range u {
		u[quota] -= other[quota]
	}
	return u
}

// AddsAnything reports whether any amount is above zero.
func (u QuotaUse) AddsAnything() bool {
	for _, amount := range u {
		if amount > 0 {
			return true
		}
	}
	return false
}

// A subject counts for these bytes, plus the length of its texts. They are round
// figures for what a node keeps in memory, and do not depend on how the node packs it.
const (
	// subjectBytes covers all the fields of a fixed or a small size.
	subjectBytes = 256
	// tombstoneBytes is for an erased key or a deleted subject. Nodes remember
	// those for good, so creating and deleting in a loop must also reach a quota.
	tombstoneBytes = 128
	// itemBytes is for each item of a list, such as a permission or a retired secret.
	itemBytes = 64
)

// liveUse returns the use of a subject that counts once towards a quota, and has contentBytes in its texts and lists.
func liveUse(quota Quota, contentBytes int) QuotaUse {
	var use QuotaUse
	use[quota] = 1
	use[QuotaBytes] = int64(subjectBytes + contentBytes)
	return use
}

// useUnlessDeleted is like liveUse, for a subject that may be deleted or may not exist.
func useUnlessDeleted(info SubjectInfo, deleted bool, quota Quota, contentBytes int) QuotaUse {
	switch {
	case !info.Exists():
		return QuotaUse{}
	case deleted:
		return QuotaUse{QuotaBytes: tombstoneBytes}
	default:
		return liveUse(quota, contentBytes)
	}
}

// QuotaUse implements [Subject]. A revoked key no longer counts as a key, but keeps
// its bytes until it is erased, because a verify still answers with its name and meta.
func (k Key) QuotaUse() QuotaUse {
	quota := QuotaKeys
	if k.Root {
		quota = QuotaRootKeys
	}
	content := len(k.Name) + len(k.Meta) + grantBytes(k.Permissions) + rateLimitBytes(k.RateLimits) +
		len(k.AllowedIPs) + len(k.AllowedOrigins) + itemBytes*(len(k.Roles)+len(k.RetiredSecrets))

	use := useUnlessDeleted(k.SubjectInfo, k.Erased, quota, content)
	if k.RevokedAt != 0 {
		use[quota] = 0
	}
	return use
}

// QuotaUse implements [Subject].
func (o Owner) QuotaUse() QuotaUse {
	content := len(o.Meta) + rateLimitBytes(o.RateLimits) + itemBytes*len(o.Keyspaces)
	use := useUnlessDeleted(o.SubjectInfo, o.Deleted, QuotaOwners, content)
	if o.Exists() {
		// A deleted owner keeps its external id until it is erased.
		use[QuotaBytes] += int64(len(o.ExternalID))
	}
	return use
}

// QuotaUse implements [Subject].
func (p Plan) QuotaUse() QuotaUse {
	content := len(p.Name) + len(p.Meta) + grantBytes(p.Permissions) + rateLimitBytes(p.RateLimits)
	return useUnlessDeleted(p.SubjectInfo, p.Deleted, QuotaPlans, content)
}

// QuotaUse implements [Subject].
func (r Role) QuotaUse() QuotaUse {
	return useUnlessDeleted(r.SubjectInfo, r.Deleted, QuotaRoles, len(r.Name)+len(r.Description)+grantBytes(r.Permissions))
}

// QuotaUse implements [Subject].
func (p Permission) QuotaUse() QuotaUse {
	return useUnlessDeleted(p.SubjectInfo, p.Deleted, QuotaPermissions, len(p.Slug)+len(p.Name)+len(p.Description))
}

// QuotaUse implements [Subject].
func (k Keyspace) QuotaUse() QuotaUse {
	return useUnlessDeleted(k.SubjectInfo, k.Deleted, QuotaKeyspaces, len(k.Name))
}

// QuotaUse implements [Subject].
func (w Webhook) QuotaUse() QuotaUse {
	return useUnlessDeleted(w.SubjectInfo, w.Deleted, QuotaWebhooks, len(w.URL)+len(w.Description)+itemBytes*len(w.Types))
}

// QuotaUse implements [Subject]. A cascade counts for nothing, because revoking must work past every quota.
func (Cascade) QuotaUse() QuotaUse { return QuotaUse{} }

// QuotaUse implements [Subject].
func (Organization) QuotaUse() QuotaUse { return QuotaUse{} }

func grantBytes(grants []Grant) int {
	size := 0
	for _, grant := range grants {
		size += itemBytes + len(grant.Slug)
	}
	return size
}

func rateLimitBytes(limits []RateLimit) int {
	size := 0
	for _, limit := range limits {
		size += itemBytes + len(limit.Name)
	}
	return size
}
