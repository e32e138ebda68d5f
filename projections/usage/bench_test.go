package usage_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/usage"
)

func BenchmarkAdd(b *testing.B) {
	for _, n := range []int{1, 10_000, 1_000_000} {
		b.Run(fmt.Sprint(n, "keys"), func(b *testing.B) {
			tallies, keys := usage.NewTallies(nil, time.Minute, quiet), newIDs(n)
			for _, key := range keys {
				add(tallies, org, key, domain.CodeValid, noon)
			}
			b.ReportAllocs()
			b.ResetTimer()
			b.RunParallel(func(pb *testing.PB) {
				for pb.Next() {
					add(tallies, org, keys[rand.N(n)], domain.CodeValid, noon)
				}
			})
		})
	}
}

// BenchmarkFlush times one window of 100,000 keys, from the tallies to their rows.
func BenchmarkFlush(b *testing.B) {
	db, keys := newDatabase(b), newIDs(100_000)
	db.use(keys...)
	db.catchUp()
	var recording, folding time.Duration
	for b.Loop() {
		began := time.Now()
		db.use(keys...)
		recorded := time.Now()
		db.catchUp()
		recording, folding = recording+recorded.Sub(began), folding+time.Since(recorded)
	}
	b.ReportMetric(float64(recording)/float64(b.N*len(keys)), "record-ns/key")
	b.ReportMetric(float64(folding)/float64(b.N*len(keys)), "fold-ns/key")
}
