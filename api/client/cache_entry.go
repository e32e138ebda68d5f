package client

import (
	"sync"
	"time"
)

// entryOverheadBytes is about what an entry takes apart from its texts. It includes its addresses and its places in the maps.
const entryOverheadBytes = 1100

// cacheTerms is how the service lets the cache use a verdict.
type cacheTerms struct {
	Ticket         string       `json:"ticket"`
	Position       int64        `json:"position"`
	Owner          string       `json:"owner"`
	LifetimeMS     int64        `json:"lifetime_ms"`
	HourLeftMS     int32        `json:"hour_left_ms"`
	VariesByIP     bool         `json:"varies_by_ip"`
	VariesByOrigin bool         `json:"varies_by_origin"`
	Block          *blockAnswer `json:"block"`
}

// cacheEntry is a valid verdict, with the uses that the cache has not reported yet.
//
// Most of a hit's time is spent waiting for memory, so the fields that every hit reads are in the first 128 bytes.
type cacheEntry struct {
	key     cacheKey
	verdict packedVerdict
	// allowed is nil if the key has no restrictions.
	allowed   *allowedValues
	expiresAt time.Time
	// receivedAt is measured from the start of the process.
	receivedAt time.Duration
	// nextHourMS is how long after receivedAt the next hour of usage begins. It is zero once that hour has begun.
	nextHourMS int32
	// isRateLimited means that the verify is charged to a rate limit. Only then is block valid.
	isRateLimited bool

	// mu guards the tally and the block between hits. A holder of the cache's write lock does not need it.
	mu    sync.Mutex
	tally tally
	block block

	ticket string
	// subjects has the entry's places in the lists of its key and of its owner.
	subjects [2]subjectLink
	bytes    int
	// lastUsedAt is measured from the start of the process. It leaves out the uses that are still in the tally.
	lastUsedAt time.Duration
}

var processStart = time.Now()

// sinceProcessStart returns a time by the monotonic clock, in a third of the size of a time.Time.
func sinceProcessStart(t time.Time) time.Duration { return t.Sub(processStart) }

// newCacheEntry returns the entry for an answer. previous is the entry that it replaces, or nil.
func newCacheEntry(query *cacheQuery, answer *verifyAnswer, previous *cacheEntry, requestStart, now time.Time) *cacheEntry {
	terms := answer.Cache
	entry := &cacheEntry{
		key: query.key, verdict: packVerdict(&answer.Verdict), ticket: terms.Ticket,
		subjects:   newSubjectLinks(answer.KeyID, terms.Owner),
		receivedAt: sinceProcessStart(now), lastUsedAt: sinceProcessStart(now),
		expiresAt:  requestStart.Add(milliseconds(terms.LifetimeMS)),
		nextHourMS: terms.HourLeftMS,
	}
	if terms.VariesByIP || terms.VariesByOrigin {
		// The previous values still hold. If the key has changed since, the invalidation is on its way and drops this entry too.
		entry.allowed = previous.allowedValuesOfKey(answer.KeyID).withAccepted(query, terms)
	}
	if terms.Block != nil {
		entry.isRateLimited = true
		entry.block = newBlock(terms.Block, requestStart)
	}
	entry.bytes = entry.size()
	return entry
}

// allowedValuesOfKey returns no values if the entry is nil, is for another key, or has no restrictions.
func (e *cacheEntry) allowedValuesOfKey(keyID string) allowedValues {
	if e == nil || e.allowed == nil || e.verdict.keyID() != keyID {
		return allowedValues{}
	}
	return *e.allowed
}

func (e *cacheEntry) size() int {
	size := entryOverheadBytes + len(e.ticket) + len(e.verdict) + len(e.block.limits)*blockLimitBytes
	if e.allowed != nil {
		size += e.allowed.size()
	}
	return size
}

// holdsFor reports whether the verdict is right for a verify, apart from the rate limits.
func (e *cacheEntry) holdsFor(query *cacheQuery, now time.Time) bool {
	if hasPassed(e.expiresAt, now) {
		return false
	}
	return e.allowed == nil || e.allowed.contains(query)
}

// canServeAnotherVerify reports false if the block has no use left, or if no report could hold a larger tally.
func (e *cacheEntry) canServeAnotherVerify(now time.Time) bool {
	if e.tally.Verifies >= maxVerifiesPerReport {
		return false
	}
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
