package client

import (
	"cmp"
	"net/netip"
	"slices"
	"time"
)

// maxRecentAddresses is how many addresses the service keeps for a key.
const maxRecentAddresses = 10

// tally counts the uses of one verdict. Its times are in milliseconds since the verdict arrived.
type tally struct {
	Verifies   int64         `json:"verifies"`
	Cost       int64         `json:"cost"`
	LastUsedMS int64         `json:"last_used_ms"`
	Addresses  []seenAddress `json:"addresses,omitzero"`
}

type seenAddress struct {
	IP          netip.Addr `json:"ip"`
	FirstSeenMS int64      `json:"first_seen_ms"`
	LastSeenMS  int64      `json:"last_seen_ms"`
}

// reportedUses is one item of a report.
type reportedUses struct {
	Ticket string `json:"ticket"`
	tally
}

func (u reportedUses) size() int { return itemOverheadBytes*(1+len(u.Addresses)) + len(u.Ticket) }

// isInNextHour reports whether a use cannot join the entry's tally, because the service puts all of a tally in the hour of its last use.
func (e *cacheEntry) isInNextHour(now time.Time) bool {
	return e.nextHourMS != 0 && e.millisecondsSinceReceived(now) >= int64(e.nextHourMS)
}

func (e *cacheEntry) millisecondsSinceReceived(now time.Time) int64 {
	return (sinceProcessStart(now) - e.receivedAt).Milliseconds()
}

// count adds one use to the entry's tally.
func (e *cacheEntry) count(query *cacheQuery, now time.Time) {
	elapsedMS := e.millisecondsSinceReceived(now)
	t := &e.tally
	t.Verifies++
	t.Cost = min(t.Cost+query.cost, maxCost)
	t.LastUsedMS = max(t.LastUsedMS, elapsedMS)
	if query.address.IsValid() {
		t.noteAddress(query.address, elapsedMS)
	}
}

func (t *tally) noteAddress(address netip.Addr, elapsedMS int64) {
	for i := range t.Addresses {
		if t.Addresses[i].IP == address {
			t.Addresses[i].LastSeenMS = elapsedMS
			return
		}
	}
	if len(t.Addresses) == maxRecentAddresses {
		oldest := slices.MinFunc(t.Addresses, func(a, b seenAddress) int { return cmp.Compare(a.LastSeenMS, b.LastSeenMS) })
		t.Addresses = slices.DeleteFunc(t.Addresses, func(seen seenAddress) bool { return seen == oldest })
	}
	t.Addresses = append(t.Addresses, seenAddress{IP: address, FirstSeenMS: elapsedMS, LastSeenMS: elapsedMS})
}

// queueTally moves an entry's uses to the next report.
func (s *cacheStore) queueTally(entry *cacheEntry) {
	if entry.tally.Verifies == 0 {
		return
	}
	uses := reportedUses{Ticket: entry.ticket, tally: entry.tally}
	entry.lastUsedAt = entry.receivedAt + milliseconds(entry.tally.LastUsedMS)
	s.queuedHits += entry.tally.Verifies
	entry.tally = tally{}
	s.unreported = append(s.unreported, uses)
	s.bytes += uses.size()
}
