package service

import (
	"context"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/usage"
)

// defaultUsageBuckets is how many hours or days a usage report covers by default.
const defaultUsageBuckets = 30

// UsageQuery asks for the number of a key's verifies in each hour or each day.
type UsageQuery struct {
	// Interval is "hour" or "day". The default is "day".
	Interval string
	// By default, To is now, and From is set so that the report covers 30 intervals.
	From, To domain.Time
}

// Usage counts a key's verifies, or a root key's requests, by outcome.
func (ks KeyService) Usage(ctx context.Context, caller Caller, id domain.ID, query UsageQuery) (Usage, error) {
	// Get checks that the key exists and that the caller may read it.
	caller.Detail = BareKeys
	if _, err := ks.Get(ctx, caller, id); err != nil {
		return Usage{}, err
	}

	bucketSize, err := query.bucketSize()
	if err != nil {
		return Usage{}, err
	}

	to := query.To
	if to == 0 {
		// The end is exclusive, so add a millisecond to include the present.
		to = domain.TimeOf(time.Now()) + 1
	}
	from := query.From
	if from == 0 {
		firstBucket := to.Std().Add(-(defaultUsageBuckets - 1) * bucketSize).Truncate(bucketSize)
		from = domain.TimeOf(firstBucket)
	}
	if from > to {
		return Usage{}, errBackwardRange
	}

	release, err := ks.service.waitForReadSlot(ctx, caller.Org)
	if err != nil {
		return Usage{}, err
	}
	defer release()

	return usage.ReadReport(ctx, ks.service.config.Store.Pool, id, from, to, bucketSize)
}

func (q UsageQuery) bucketSize() (time.Duration, error) {
	switch q.Interval {
	case "hour":
		return time.Hour, nil
	case "day", "":
		return 24 * time.Hour, nil
	default:
		return 0, domain.Invalid("interval", "must be hour or day, got %q", q.Interval)
	}
}
