package spill_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/projections/replay/internal/spill"
)

type record struct{ key, value string }

// randomRecords has repeated keys, empty keys and values, and values that are larger than a block or a buffer.
func randomRecords(count int) []record {
	random := rand.New(rand.NewPCG(uint64(count), 1))
	records := make([]record, count)
	for i := range records {
		key := fmt.Sprint(random.IntN(1000) + 1000)[random.IntN(5):]
		repeats := []int{0, 1, 1, 1, 5, 20, 40, 3000}[random.IntN(8)]
		records[i] = record{key: key, value: strings.Repeat(fmt.Sprint(i), repeats)}
	}
	return records
}

func sortedByKey(records []record) []record {
	return slices.SortedStableFunc(slices.Values(records), func(a, b record) int { return strings.Compare(a.key, b.key) })
}

func TestASorterSortsAndKeepsTheOrderOfEqualKeys(t *testing.T) {
	t.Parallel()
	for _, count := range []int{0, 1, 1000} {
		for _, bufferBytes := range []int{1, 20_000, 16 << 20} {
			records := randomRecords(count)
			sorter := spill.NewSorter(bufferBytes)
			defer sorter.Close()
			for _, r := range records {
				if err := sorter.Add([]byte(r.key), []byte(r.value)); err != nil {
					t.Fatal(err)
				}
			}

			var got []record
			err := sorter.Each(t.Context(), func(key, value []byte) error {
				got = append(got, record{string(key), string(value)})
				return nil
			})
			if err != nil || !slices.Equal(got, sortedByKey(records)) {
				t.Errorf("%d records in %d bytes are in the wrong order (%v)", count, bufferBytes, err)
			}
		}
	}
}

func TestATableFindsEachKeyAndNoOther(t *testing.T) {
	t.Parallel()
	records := slices.CompactFunc(sortedByKey(randomRecords(1000)), func(a, b record) bool { return a.key == b.key })
	for _, maxMemoryBytes := range []int{0, 20_000, 16 << 20} {
		table := spill.NewTable(maxMemoryBytes)
		defer table.Close()
		for _, r := range records[1:] {
			if err := table.Add(r.key, []byte(r.value)); err != nil {
				t.Fatal(err)
			}
		}

		for i, r := range records {
			value, err := table.Get(r.key)
			if wasAdded := i > 0; err != nil || (value != nil) != wasAdded || (wasAdded && string(value) != r.value) {
				t.Fatalf("key %q has %.40q (%v), want %.40q", r.key, value, err, r.value)
			}
			if value, err := table.Get(r.key + "!"); value != nil || err != nil {
				t.Fatalf("a missing key has %.40q (%v)", value, err)
			}
		}
	}
}
