package ratelimit

import (
	"cmp"
	"slices"

	"github.com/keyledger/keyledger/domain"
)

const (
	// bucketsPerWindow sets the width of a bucket. A charge counts for up to one width longer than it must.
	bucketsPerWindow = 60
	// maxBuckets is enough for more than a hundred nodes that all charge one counter all the time.
	maxBuckets = 8192
)

// bucket is what one node has admitted for a sliding limit during 1/60 of the window's length.
// The whole bucket counts until its latest charge is one length old. No charge is therefore
// forgotten early, and no span of that length admits more than the limit.
type bucket struct {
	share
	// end is the time of the bucket's latest charge plus the window's length.
	end domain.Time
	// confirmed is the part of used that NATS is known to have received. It is set only in this node's own buckets.
	confirmed int64
}

// One of charged and refunded is 0. Only this node's own buckets can hold more refunds than charges.
func (b bucket) charged() int64  { return max(b.used, 0) }
func (b bucket) refunded() int64 { return max(-b.used, 0) }

// buckets holds the buckets of all nodes for one counter, ordered by their ends.
type buckets []bucket

// liveAt returns the buckets that still count.
func (bs buckets) liveAt(now domain.Time) buckets {
	for len(bs) > 0 && bs[0].end <= now {
		bs = bs[1:]
	}
	return bs
}

// remaining returns how much of limit the buckets leave.
func (bs buckets) remaining(limit int64) int64 {
	remaining := limit
	for _, b := range bs {
		remaining += b.refunded()
	}
	for _, b := range bs {
		remaining = max(remaining-b.charged(), 0)
	}
	return min(remaining, limit)
}

// timeWhenUsageFallsTo returns the time from which the buckets hold no more than total, or 0 if they already do.
// For a negative total, it returns the time at which the last bucket ends.
func (bs buckets) timeWhenUsageFallsTo(total int64) domain.Time {
	for _, b := range slices.Backward(bs) {
		total -= b.used
		if total < 0 {
			return b.end
		}
	}
	return 0
}

// unconfirmed returns how much this node has admitted that NATS may not have received.
func (bs buckets) unconfirmed(self nodeID) int64 {
	var total int64
	for _, b := range bs {
		if b.node == self {
			total += b.charged() - b.confirmed
		}
	}
	return total
}

// add returns the buckets with a charge of this node added.
func (bs buckets) add(self nodeID, cost int64, length, now domain.Time) buckets {
	bs, b := bs.dropExpired(now).extract(self, now+length, length)
	b.used += cost
	return bs.insert(b)
}

// merge returns the buckets with another node's report applied.
func (bs buckets) merge(r report, now domain.Time) buckets {
	bs, b := bs.dropExpired(now).extract(r.node, r.end, r.length)
	b.used = max(b.used, r.used)
	return bs.insert(b)
}

// confirm records that NATS has received a report about one of this node's buckets.
func (bs buckets) confirm(r report) {
	if i := bs.index(r.node, r.end, r.length); i >= 0 {
		// The bucket is smaller than the report if the counter was evicted in the meantime.
		bs[i].confirmed = min(r.used, bs[i].charged())
	}
}

func (bs buckets) dropExpired(now domain.Time) buckets {
	return slices.Delete(bs, 0, len(bs)-len(bs.liveAt(now)))
}

// index returns the index of the node's bucket for a charge that counts until end, or -1.
func (bs buckets) index(node nodeID, end, length domain.Time) int {
	width := max(length/bucketsPerWindow, 1)
	first := end - end%width
	for i, b := range slices.Backward(bs) {
		if b.end < first {
			break
		}
		if b.node == node && b.end < first+width {
			return i
		}
	}
	return -1
}

// extract removes the node's bucket for a charge that counts until end, and returns
// that bucket with its end moved up. It returns an empty bucket if there is none.
func (bs buckets) extract(node nodeID, end, length domain.Time) (buckets, bucket) {
	i := bs.index(node, end, length)
	if i < 0 {
		return bs, bucket{share: share{node: node}, end: end}
	}
	b := bs[i]
	b.end = max(b.end, end)
	return slices.Delete(bs, i, i+1), b
}

// insert adds a bucket in its place. If there are too many, it drops the bucket that ends first.
func (bs buckets) insert(b bucket) buckets {
	if len(bs) == maxBuckets {
		bs = slices.Delete(bs, 0, 1)
	}
	i, _ := slices.BinarySearchFunc(bs, b.end, func(other bucket, end domain.Time) int { return cmp.Compare(other.end, end) })
	return slices.Insert(bs, i, b)
}
