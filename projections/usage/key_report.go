package usage

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// Report counts a key's verifies.
type Report struct {
	// Total and ByCode cover the key's whole life.
	Total  int64
	ByCode map[domain.Code]int64
	// Buckets holds the requested hours or days that have verifies, oldest first.
	Buckets []Bucket
	// NextFrom is the start of the first bucket that did not fit on the page. It is zero if Buckets is complete.
	NextFrom domain.Time
}

// reportBuilder adds up the rows of a Report.
type reportBuilder struct {
	Report
	// size is the most bytes that Buckets takes in a response.
	size int
}

const (
	// maxBucketsSize leaves room on the page for the last bucket, the totals and the URL of the next page.
	maxBucketsSize = domain.MaxPageBytes - 512<<10
	// bucketOverhead and countOverhead are the most JSON that a bucket and a count take, without the count's code.
	bucketOverhead = 80
	countOverhead  = 24
)

// errPageFull stops the reading of a report's rows.
var errPageFull = errors.New("the page is full")

// Bucket counts the verifies of one hour or one day.
type Bucket struct {
	Start  domain.Time
	Total  int64
	ByCode map[domain.Code]int64
}

// ReadReport returns a key's totals, and one page of the buckets that overlap the range from
// from (inclusive) to to (exclusive). A zero time leaves that end of the range open.
// bucketSize is an hour or a day. Days are UTC, and a bucket is always counted whole.
func ReadReport(
	ctx context.Context, db postgres.Querier, key domain.ID, from, to domain.Time, bucketSize time.Duration,
) (Report, error) {
	from = from.Floor(bucketSize)
	if to != 0 {
		lastBucket := (to - 1).Floor(bucketSize)
		to = lastBucket.Add(bucketSize)
	}

	// One statement reads the totals and the hours, so that they are consistent with
	// each other. The rows of the totals have a NULL hour.
	rows, _ := db.Query(ctx, `
		SELECT NULL AS hour, outcome, verifies FROM keyledger.last_used, unnest(totals) WITH ORDINALITY c (verifies, outcome)
		WHERE key_id = $1 AND verifies <> 0
		UNION ALL
		SELECT hour, outcome, verifies FROM `+liveSchema.hourlyCountsSQL()+` h
		WHERE key_id = $1 AND hour >= coalesce($2::timestamptz, '-infinity') AND hour < coalesce($3::timestamptz, 'infinity')
		ORDER BY hour NULLS FIRST`, key, postgres.Time(&from), postgres.Time(&to))

	report := reportBuilder{Report: Report{ByCode: map[domain.Code]int64{}, Buckets: []Bucket{}}}
	var (
		hour     domain.Time
		outcome  int
		verifies int64
	)
	_, err := pgx.ForEachRow(rows, []any{postgres.Time(&hour), &outcome, &verifies}, func() error {
		code, err := codeOfOutcome(outcome)
		if err != nil {
			return err
		}

		bucketStart := hour.Floor(bucketSize)
		if bucketStart == 0 {
			report.addToTotals(code, verifies)
			return nil
		}
		return report.addToBucket(bucketStart, code, verifies)
	})
	if err != nil && !errors.Is(err, errPageFull) {
		return Report{}, fmt.Errorf("read the usage report: %w", err)
	}
	return report.Report, nil
}

func (r *reportBuilder) addToTotals(code domain.Code, verifies int64) {
	r.Total += verifies
	r.ByCode[code] += verifies
}

// addToBucket must be called in the order of the buckets' starts. It returns errPageFull if a new bucket does not fit.
func (r *reportBuilder) addToBucket(start domain.Time, code domain.Code, verifies int64) error {
	if n := len(r.Buckets); n == 0 || r.Buckets[n-1].Start != start {
		if r.size > maxBucketsSize {
			r.NextFrom = start
			return errPageFull
		}
		r.Buckets = append(r.Buckets, Bucket{Start: start, ByCode: map[domain.Code]int64{}})
		r.size += bucketOverhead
	}

	bucket := &r.Buckets[len(r.Buckets)-1]
	if _, counted := bucket.ByCode[code]; !counted {
		r.size += len(code) + countOverhead
	}
	bucket.Total += verifies
	bucket.ByCode[code] += verifies
	return nil
}

// LastUse says when a key was last used with any secret, and with each of its old secrets.
type LastUse struct {
	At              domain.Time
	PreviousSecrets domain.PreviousSecretUses
}

// ReadLastUsed returns each key's last use. A key that has never been used is left out.
func ReadLastUsed(ctx context.Context, db postgres.Querier, keys []domain.ID) (map[domain.ID]LastUse, error) {
	const query = `SELECT key_id, last_used_at, previous_secrets FROM keyledger.last_used WHERE key_id = ANY($1) AND last_used_at IS NOT NULL`
	uses := make(map[domain.ID]LastUse, len(keys))

	var key domain.ID
	var use LastUse
	rows, _ := db.Query(ctx, query, keys)
	_, err := pgx.ForEachRow(rows, []any{postgres.Text(&key), postgres.Time(&use.At), postgres.JSON(&use.PreviousSecrets)}, func() error {
		uses[key] = use
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("read the keys' last uses: %w", err)
	}
	return uses, nil
}
