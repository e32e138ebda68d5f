package usage

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/keyledger/keyledger/domain"
)

// These bounds apply to each organization, on each node, for one day in UTC.
const (
	maxValuesPerTag = 1000
	maxTagSets      = 10_000
	maxTagBytes     = 2 << 20
	// The bounds on sets and bytes are higher by a tenth for the sets in which every value is domain.OtherTag.
	reserveDivisor = 10
)

// allOtherTags is counted in place of tags when an organization has no room even for their names.
var allOtherTags = domain.FitTags([]domain.Tag{{Name: domain.OtherTag, Value: domain.OtherTag}})

// TagLimiter bounds how many different tags are recorded, and with that the size of the tallies and
// of the rollups. It forgets the tags that it has seen at midnight UTC. The zero TagLimiter is ready to use.
type TagLimiter struct {
	// organizations maps a domain.ID to its *seenTags.
	organizations sync.Map
	// day is the start of the day that organizations is about, as a domain.Time.
	day atomic.Int64
}

// seenTags is the tags that one organization has had recorded today.
type seenTags struct {
	mu           sync.RWMutex
	sets         map[domain.Tags]bool
	bytes        int
	valuesByName map[string]map[string]bool
}

// Limit returns the tags under which a verify is recorded. A value beyond the bounds is replaced by domain.OtherTag.
func (l *TagLimiter) Limit(org domain.ID, tags domain.Tags, now domain.Time) domain.Tags {
	if tags == "" {
		return ""
	}
	l.forgetEarlierDays(now)
	entry, found := l.organizations.Load(org)
	if !found {
		entry, _ = l.organizations.LoadOrStore(org, &seenTags{sets: map[domain.Tags]bool{}, valuesByName: map[string]map[string]bool{}})
	}
	seen := entry.(*seenTags)
	if seen.has(tags) {
		return tags
	}
	return seen.admit(tags.List())
}

func (l *TagLimiter) forgetEarlierDays(now domain.Time) {
	today, known := int64(now.Floor(24*time.Hour)), l.day.Load()
	if today > known && l.day.CompareAndSwap(known, today) {
		l.organizations.Clear()
	}
}

func (s *seenTags) has(tags domain.Tags) bool {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return s.sets[tags]
}

// admit returns the most detailed form of the tags for which there is room. It changes list.
func (s *seenTags) admit(list []domain.Tag) domain.Tags {
	s.mu.Lock()
	defer s.mu.Unlock()

	// A tag with too many values, such as a request id, loses its value and leaves the other tags alone.
	for i, tag := range list {
		if values := s.valuesByName[tag.Name]; !values[tag.Value] && len(values) >= maxValuesPerTag {
			list[i].Value = domain.OtherTag
		}
	}
	if tags, ok := s.add(list, maxTagSets, maxTagBytes); ok {
		return tags
	}

	for i := range list {
		list[i].Value = domain.OtherTag
	}
	if tags, ok := s.add(list, maxTagSets+maxTagSets/reserveDivisor, maxTagBytes+maxTagBytes/reserveDivisor); ok {
		return tags
	}
	return allOtherTags
}

// add remembers a set of tags, and reports false if the set is new and does not fit within the bounds.
func (s *seenTags) add(list []domain.Tag, maxSets, maxBytes int) (domain.Tags, bool) {
	tags := domain.FitTags(list)
	if s.sets[tags] {
		return tags, true
	}
	if len(s.sets) >= maxSets || s.bytes+len(tags) > maxBytes {
		return "", false
	}

	s.sets[tags] = true
	s.bytes += len(tags)
	for _, tag := range list {
		if s.valuesByName[tag.Name] == nil {
			s.valuesByName[tag.Name] = map[string]bool{}
		}
		s.valuesByName[tag.Name][tag.Value] = true
	}
	return tags, true
}
