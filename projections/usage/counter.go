package usage

import (
	"time"
	"unique"

	"github.com/keyledger/keyledger/domain"
)

const hourMillis = domain.Time(time.Hour / time.Millisecond)

// fixedID is an id as an array. Unlike a string, it has no pointer for the garbage collector to follow.
// The zero fixedID stands for an absent id.
type fixedID [domain.IDLength]byte

func fixedIDOf(id domain.ID) fixedID {
	var fixed fixedID
	copy(fixed[:], id)
	return fixed
}

func (f *fixedID) id() domain.ID {
	if *f == (fixedID{}) {
		return ""
	}
	return domain.ID(f[:])
}

// counterGroup is what the verifies in one counter have in common, apart from their key and its owner. Many counters share one group.
type counterGroup struct {
	// tags is the zero Handle if there are none.
	tags unique.Handle[domain.Tags]
	// hour counts the hours since 1970.
	hour          uint32
	org, keyspace domain.ID
	// rotation is Verify.SecretRotation.
	rotation uint32
	// outcome is an index into domain.CountedCodes.
	outcome uint8
	charged bool
	// root means that the counter counts the requests of a root key.
	root bool
}

func (g *counterGroup) hourStart() domain.Time { return domain.Time(g.hour) * hourMillis }

func (g *counterGroup) tagsOrNone() domain.Tags {
	if g.tags == (unique.Handle[domain.Tags]{}) {
		return ""
	}
	return g.tags.Value()
}

// counter counts one key's verifies of one group and one owner. There can be millions of counters, so a counter is small and has no pointers.
type counter struct {
	owner fixedID
	// group refers to a value in shardData.groups.
	group       slabRef
	count, cost int64
	// latest is the time of the latest verify, in milliseconds since the start of the hour.
	latest uint32
	next   slabRef
}

// increment is what some verifies add to one counter.
type increment struct {
	owner fixedID
	// cost is the total cost.
	count, cost int64
	latest      domain.Time
}

func (c *counter) add(uses *increment) {
	c.count += uses.count
	// An event cannot hold a larger number.
	c.cost = min(c.cost+uses.cost, domain.MaxSafeInteger)
	c.latest = max(c.latest, uint32(uses.latest%hourMillis))
}

// drainedCounter is a counter that has left its shard, with a copy of its group.
type drainedCounter struct {
	counter counter
	group   counterGroup
}

func (c *drainedCounter) latestTime() domain.Time {
	return c.group.hourStart() + domain.Time(c.counter.latest)
}
