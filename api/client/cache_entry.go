package client

import (
	"net/netip"
	"slices"
	"sync"
	"time"
)

const (
	// entryOverheadBytes is about what an entry takes apart from its texts. It includes its addresses and its places in the maps.
	entryOverheadBytes = 1100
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
	// isRateLimited means that the verify is charged to a rate limit. Only then is block valid.
	isRateLimited bool

	receivedAt, expiresAt time.Time
	// nextHourMS is how long after receivedAt the next hour of usage begins. It is zero once that hour has begun.
	nextHourMS int64
	// allowedIPs and allowedOrigins hold values that the service has accepted. Each is nil if the key has no such restriction.
	allowedIPs     []netip.Addr
	allowedOrigins []string
	verdict        packedVerdict
	block          block

	key    cacheKey
	ticket string
	// subjects has the entry's places in the lists of its key and of its owner.
	subjects [2]subjectLink
	bytes    int
	// lastUsedAt leaves out the uses that are still in the tally.
	lastUsedAt time.Time
}

// newCacheEntry returns the entry for an answer. previous is the entry that it replaces, or nil.
func newCacheEntry(query *cacheQuery, answer *verifyAnswer, previous *cacheEntry, requestStart, now time.Time) *cacheEntry {
	terms := answer.Cache
	entry := &cacheEntry{
		key: query.key, verdict: packVerdict(&answer.Verdict), ticket: terms.Ticket,
		subjects:   newSubjectLinks(answer.KeyID, terms.Owner),
		receivedAt: now, lastUsedAt: now,
		expiresAt:  requestStart.Add(milliseconds(terms.LifetimeMS)),
		nextHourMS: terms.HourLeftMS,
	}
	if previous == nil || previous.verdict.keyID() != answer.KeyID {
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
		entry.isRateLimited = true
		entry.block = newBlock(terms.Block, requestStart)
	}
	entry.bytes = entry.size()
	return entry
}

// withValue returns a list that ends with the value, and that has the newest of the other values.
func withValue[T comparable](values []T, value T) []T {
	others := slices.DeleteFunc(slices.Clone(values), func(other T) bool { return other == value })
	excess := max(len(others)+1-maxAllowedValues, 0)
	return append(others[excess:], value)
}

func (e *cacheEntry) size() int {
	size := entryOverheadBytes + len(e.ticket) + len(e.verdict) + len(e.allowedIPs)*textOverheadBytes + len(e.block.limits)*blockLimitBytes
	for _, origin := range e.allowedOrigins {
		size += textOverheadBytes + len(origin)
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
	return !e.isRateLimited || e.block.hasUse(now)
}

// cacheHit is a verdict that has not been unpacked yet, together with the rate limits after one use.
type cacheHit struct {
	packed packedVerdict
	limits []blockLimit
	// blockUses is how many uses the block has had, including this use.
	blockUses int64
}

// copyTo fills in an empty Verdict, which the caller may then modify. It takes a pointer to avoid copying a large struct.
func (h cacheHit) copyTo(verdict *Verdict) {
	h.packed.unpackTo(verdict)
	for i := range min(len(h.limits), len(verdict.RateLimits)) {
		verdict.RateLimits[i].Remaining = h.limits[i].Remaining - h.blockUses*h.limits[i].Cost
		verdict.RateLimits[i].ResetAt = h.limits[i].ResetAt
	}
}
