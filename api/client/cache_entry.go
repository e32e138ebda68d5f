package client

import (
	"net/netip"
	"slices"
	"sync"
	"time"
)

const (
	// entryOverheadBytes is about what an entry takes apart from its texts. It includes its addresses and its places in the maps.
	entryOverheadBytes = 1300
	// textOverheadBytes is what a text in a list takes apart from its bytes.
	textOverheadBytes = 24
	// maxAllowedValues is how many addresses, and how many origins, a restricted key's entry remembers as allowed.
	maxAllowedValues = 64
)

// cacheTerms is how the service lets the cache use a verdict.
type cacheTerms struct {
	Ticket         string       `json:"ticket"`
	Position       int64        `json:"position"`
	Owner          string       `json:"owner"`
	LifetimeMS     int64        `json:"lifetime_ms"`
	HourLeftMS     int64        `json:"hour_left_ms"`
	VariesByIP     bool         `json:"varies_by_ip"`
	VariesByOrigin bool         `json:"varies_by_origin"`
	Block          *blockAnswer `json:"block"`
}

// cacheEntry is a valid verdict, with the uses that the cache has not reported yet.
//
// The fields that every hit reads come first. Most of a hit's time is spent waiting for memory.
type cacheEntry struct {
	// mu guards the tally and the block between hits. A holder of the cache's write lock does not need it.
	mu    sync.Mutex
	tally tally
	// block is nil if the verify is charged to no rate limit.
	block *block

	receivedAt, expiresAt time.Time
	// nextHourMS is how long after receivedAt the next hour of usage begins. It is zero once that hour has begun.
	nextHourMS int64
	// allowedIPs and allowedOrigins hold values that the service has accepted. Each is nil if the key has no such restriction.
	allowedIPs     []netip.Addr
	allowedOrigins []string

	// verdict is never modified, so it may be read without a lock.
	verdict Verdict
	key     cacheKey
	ticket  string
	// owner is the id by which an invalidation names the key's owner. It is empty if there is no owner.
	owner string
	// subjectIndexes has the entry's place in its key's list in cacheStore.bySubject, and then in its owner's.
	subjectIndexes [2]int
	bytes          int
	// lastUsedAt leaves out the uses that are still in the tally.
	lastUsedAt time.Time
}

// newCacheEntry returns the entry for an answer. previous is the entry that it replaces, or nil.
func newCacheEntry(query *cacheQuery, answer *verifyAnswer, previous *cacheEntry, requestStart, now time.Time) *cacheEntry {
	terms := answer.Cache
	entry := &cacheEntry{
		key: query.key, verdict: answer.Verdict.clone(), ticket: terms.Ticket, owner: terms.Owner,
		receivedAt: now, lastUsedAt: now,
		expiresAt:  requestStart.Add(milliseconds(terms.LifetimeMS)),
		nextHourMS: terms.HourLeftMS,
	}
	if previous == nil || previous.verdict.KeyID != answer.KeyID {
		previous = &cacheEntry{}
	}
	// The previous values still hold. If the key has changed since, the invalidation is on its way and drops this entry too.
	if terms.VariesByIP {
		entry.allowedIPs = withValue(previous.allowedIPs, query.address)
	}
	if terms.VariesByOrigin {
		entry.allowedOrigins = withValue(previous.allowedOrigins, query.origin)
	}
	if terms.Block != nil {
		entry.block = newBlock(terms.Block, requestStart)
	}
	entry.packTexts()
	entry.bytes = entry.size()
	return entry
}

// packTexts moves the entry's texts into one allocation, so that each garbage collection visits one object instead of ten.
func (e *cacheEntry) packTexts() {
	v := &e.verdict
	texts := []*string{&e.ticket, &e.owner, (*string)(&v.Code), &v.KeyID, &v.KeyspaceID, &v.OwnerID, &v.Plan, &v.Name}
	for i := range v.Roles {
		texts = append(texts, &v.Roles[i])
	}
	for i := range v.Permissions {
		texts = append(texts, &v.Permissions[i])
	}
	for i := range v.RateLimits {
		texts = append(texts, &v.RateLimits[i].Name)
	}

	var joined []byte
	for _, text := range texts {
		joined = append(joined, *text...)
	}
	packed := string(joined)
	for _, text := range texts {
		*text, packed = packed[:len(*text)], packed[len(*text):]
	}
}

// withValue returns a list that ends with the value, and that has the newest of the other values.
func withValue[T comparable](values []T, value T) []T {
	others := slices.DeleteFunc(slices.Clone(values), func(other T) bool { return other == value })
	excess := max(len(others)+1-maxAllowedValues, 0)
	return append(others[excess:], value)
}

func (e *cacheEntry) size() int {
	v := &e.verdict
	size := entryOverheadBytes + len(e.ticket) + len(v.OwnerID) + len(v.Plan) + len(v.Name) + len(v.Meta) + len(e.allowedIPs)*textOverheadBytes
	for _, texts := range [][]string{v.Roles, v.Permissions, e.allowedOrigins} {
		for _, text := range texts {
			size += textOverheadBytes + len(text)
		}
	}
	for _, limit := range v.RateLimits {
		size += limitOverheadBytes + len(limit.Name)
	}
	return size
}

// holdsFor reports whether the verdict is right for a verify, apart from the rate limits.
func (e *cacheEntry) holdsFor(query *cacheQuery, now time.Time) bool {
	if hasPassed(e.expiresAt, now) {
		return false
	}
	if e.allowedIPs != nil && !slices.Contains(e.allowedIPs, query.address) {
		return false
	}
	return e.allowedOrigins == nil || slices.Contains(e.allowedOrigins, query.origin)
}

func (e *cacheEntry) isWithinLimits(now time.Time) bool {
	return e.block == nil || e.block.hasUse(now)
}

// cacheHit is a verdict that is still shared with the cache, together with the rate limits after one use.
type cacheHit struct {
	shared *Verdict
	limits []blockLimit
	// blockUses is how many uses the block has had, including this use.
	blockUses int64
}

// verdict returns a copy that the caller may modify.
func (h cacheHit) verdict() Verdict {
	verdict := h.shared.clone()
	for i := range min(len(h.limits), len(verdict.RateLimits)) {
		verdict.RateLimits[i].Remaining = h.limits[i].Remaining - h.blockUses*h.limits[i].Cost
		verdict.RateLimits[i].ResetAt = h.limits[i].ResetAt
	}
	return verdict
}

func (v *Verdict) clone() Verdict {
	cloned := *v
	cloned.Meta = slices.Clone(v.Meta)
	cloned.Roles, cloned.Permissions = cloneTogether(v.Roles, v.Permissions)
	cloned.RateLimits = slices.Clone(v.RateLimits)
	return cloned
}

// cloneTogether clones two lists with one allocation. Appending to either leaves the other as it is.
func cloneTogether(first, second []string) ([]string, []string) {
	if len(first) == 0 || len(second) == 0 {
		return slices.Clone(first), slices.Clone(second)
	}
	both := make([]string, len(first)+len(second))
	copy(both, first)
	copy(both[len(first):], second)
	return slices.Clip(both[:len(first)]), both[len(first):]
}
