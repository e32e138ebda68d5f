package ratelimit

import (
	"cmp"
	"slices"

	"github.com/keyledger/keyledger/domain"
)

// maxShares is how many other nodes a window keeps a share for. Each restart
// creates a new nodeID, so only a long window with many restarts reaches this limit.
const maxShares = 256

// nodeID identifies a node. Each process chooses a new id at random.
type nodeID uint64

// share is the total cost that one node has admitted in a window.
type share struct {
	node nodeID
	used int64
}

// window is the state of a fixed limit for one period.
type window struct {
	end domain.Time
	// usedLocally is the total cost that this node has admitted, less its refunds. It can be negative.
	usedLocally int64
	// peerShares are the totals that have been reported for other nodes.
	peerShares []share
}

// currentAt returns the window if it is open, or else a new window that starts now.
func (w window) currentAt(now, length domain.Time) window {
	if now < w.end {
		return w
	}
	return window{end: now + length}
}

// remaining returns how much of limit is unused, as far as this node knows.
func (w window) remaining(limit int64) int64 {
	remaining := max(limit-w.usedLocally, 0)
	for _, peer := range w.peerShares {
		remaining = max(remaining-peer.used, 0)
	}
	return min(remaining, limit)
}

// merge returns the window with a report applied.
//
// Nodes that have not yet received each other's reports open windows that
// overlap. Overlapping windows count as one window, which has the earliest end.
func (w window) merge(r report, now domain.Time) window {
	if w.end <= now {
		w = window{end: r.end}
	}
	if r.end <= w.end-r.length {
		// The report is about an earlier window.
		return w
	}
	if r.end >= w.end+r.length {
		// The report is about a later window, which replaces this window.
		w = window{end: r.end}
	}
	w.end = min(w.end, r.end)

	i := slices.IndexFunc(w.peerShares, func(s share) bool { return s.node == r.node })
	if i < 0 {
		if len(w.peerShares) < maxShares {
			w.peerShares = append(w.peerShares, r.share)
			return w
		}
		// There is no space for another node, so the report competes with the smallest share.
		i = indexOfSmallest(w.peerShares)
	}
	if r.used > w.peerShares[i].used {
		w.peerShares[i] = r.share
	}
	return w
}

func indexOfSmallest(shares []share) int {
	smallest := slices.MinFunc(shares, func(a, b share) int { return cmp.Compare(a.used, b.used) })
	return slices.Index(shares, smallest)
}
