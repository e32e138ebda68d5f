package usage

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/keyledger/keyledger/domain"
)

func TestTagsBeyondTheBoundsAreCountedAsOther(t *testing.T) {
	number := func(i int) string { return fmt.Sprint(i) }
	for name, test := range map[string]struct {
		tags    func(i int) []domain.Tag
		last    domain.Tags
		maxSets int
	}{
		"many values of one tag": {
			func(i int) []domain.Tag {
				return []domain.Tag{{Name: "model", Value: "large"}, {Name: "request", Value: number(i)}}
			},
			`{"model":"large","request":"(other)"}`, maxValuesPerTag + 1,
		},
		"many combinations": {
			func(i int) []domain.Tag {
				return []domain.Tag{{Name: "a", Value: number(i % 500)}, {Name: "b", Value: number(i / 500)}}
			},
			`{"a":"(other)","b":"(other)"}`, maxTagSets + 1,
		},
		"many names": {
			func(i int) []domain.Tag { return []domain.Tag{{Name: number(i), Value: "x"}} },
			`{"(other)":"(other)"}`, maxTagSets*11/10 + 1,
		},
		"long values": {
			func(i int) []domain.Tag {
				long := strings.Repeat("x", 120)
				return []domain.Tag{{Name: "a", Value: long + number(i%500)}, {Name: "b", Value: long + number(i/500)}}
			},
			`{"a":"(other)","b":"(other)"}`, maxTagBytes / 250,
		},
	} {
		var limiter TagLimiter
		const today = domain.Time(1000)
		sets := map[domain.Tags]bool{}
		var last, given domain.Tags
		for i := range 20_000 {
			given = domain.FitTags(test.tags(i))
			last = limiter.Limit("org", given, today)
			sets[last] = true
		}
		if last != test.last || len(sets) > test.maxSets {
			t.Errorf("%s: %d different sets, and the last is %s", name, len(sets), last)
		}

		first := domain.FitTags(test.tags(0))
		if limiter.Limit("org", first, today) != first {
			t.Errorf("%s: tags that were admitted are no longer kept", name)
		}
		if limiter.Limit("neighbor", given, today) != given {
			t.Errorf("%s: another organization is affected", name)
		}
		if limiter.Limit("org", given, today.Add(24*time.Hour)) != given {
			t.Errorf("%s: the next day has no room", name)
		}
	}
}
