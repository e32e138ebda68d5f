package replay

import (
	"cmp"
	"math"
	"sort"

	"github.com/keyledger/keyledger/domain"
)

// moment is a place in history. Several events can have the same time, so the position orders them.
type moment struct {
	time     domain.Time
	position int64
}

// endOfHistory is after every event.
var endOfHistory = moment{time: domain.MaxTime + 1}

func momentOf(event domain.RecordedEvent) moment {
	return moment{time: event.Time, position: event.Position}
}

// beforeEventsAt returns the moment at which the clock reaches a time.
func beforeEventsAt(time domain.Time) moment { return moment{time: time} }

// afterEventsAt returns the moment after the last event that has a time.
func afterEventsAt(time domain.Time) moment { return moment{time: time, position: math.MaxInt64} }

func (m moment) compare(other moment) int {
	return cmp.Or(cmp.Compare(m.time, other.time), cmp.Compare(m.position, other.position))
}

func (m moment) isBefore(other moment) bool { return m.compare(other) < 0 }

// change is an event that changed the access of some keys.
type change struct {
	at    moment
	actor domain.Actor
	// through is the kind of the event's subject.
	through domain.Kind
}

func changeOf(event domain.RecordedEvent) change {
	return change{at: momentOf(event), actor: event.Actor, through: event.Kind}
}

// version is a value, together with the change that set it.
type version[T any] struct {
	change
	value T
}

// timeline has the versions of a value, oldest first. Before the first version, the value is zero.
type timeline[T any] []version[T]

// with appends a version. Of the versions from before keepSince, a timeline keeps only the last.
func (t timeline[T]) with(next version[T], keepSince domain.Time) timeline[T] {
	if next.at.time < keepSince {
		t = t[:0]
	}
	return append(t, next)
}

// countUpTo returns the number of versions that began at or before a moment.
func (t timeline[T]) countUpTo(at moment) int {
	return sort.Search(len(t), func(i int) bool { return at.isBefore(t[i].at) })
}

// countBefore returns the number of versions that began before a moment.
func (t timeline[T]) countBefore(at moment) int {
	return sort.Search(len(t), func(i int) bool { return !t[i].at.isBefore(at) })
}

func (t timeline[T]) valueAt(at moment) T {
	count := t.countUpTo(at)
	if count == 0 {
		var zero T
		return zero
	}
	return t[count-1].value
}
