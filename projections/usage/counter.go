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

// counterGroup is what the verifies in one counter have in common. There can be millions of counters, so its fields are small.
type counterGroup struct {
	// tags is the zero Handle if there are none.
	tags unique.Handle[domain.Tags]
	// hour counts the hours since 1970.
	hour uint32
	// keyspace is an index into shardData.ids.
	keyspace uint32
	// rotation is Verify.SecretRotation.
	rotation uint32
	owner    fixedID
	// outcome is an index into domain.CountedCodes.
	outcome uint8
	charged bool
}

func (g *counterGroup) hourStart() domain.Time { return domain.Time(g.hour) * hourMillis }

func (g *counterGroup) tagsOrNone() domain.Tags {
	if g.tags == (unique.Handle[domain.Tags]{}) {
		return ""
	}
	return g.tags.Value()
}

// counter counts one key's verifies of one group.
type counter struct {
	group       counterGroup
	count, cost int64
	// latest is the time of the latest verify, in milliseconds since the start of the hour.
	latest uint32
	next   slabRef
}

// add counts some verifies that have a total cost, and of which the latest was at a time.
func (c *counter) add(count, cost int64, at domain.Time) {
	c.count += count
	// An event cannot hold a larger number.
	c.cost = min(c.cost+cost, domain.MaxSafeInteger)
	c.latest = max(c.latest, uint32(at%hourMillis))
}

func (c *counter) latestTime() domain.Time { return c.group.hourStart() + domain.Time(c.latest) }
