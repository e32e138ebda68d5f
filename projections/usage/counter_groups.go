package usage

import (
	"strings"

	"github.com/keyledger/keyledger/domain"
)

// counterGroups stores each group once, for as long as a counter refers to it. The zero value is empty.
type counterGroups struct {
	refs   map[counterGroup]slabRef
	groups slab[referencedGroup]
}

type referencedGroup struct {
	counterGroup
	references int
}

func (g *counterGroups) get(ref slabRef) *counterGroup { return &g.groups.get(ref).counterGroup }

// find returns noRef if no counter has the group.
func (g *counterGroups) find(group *counterGroup) slabRef { return g.refs[*group] }

// retain returns the reference for a new counter of a group. Call release when that counter is freed.
func (g *counterGroups) retain(group counterGroup) slabRef {
	ref := g.refs[group]
	if ref == noRef {
		// The ids are cloned so that the group does not keep a larger string alive.
		group.org = domain.ID(strings.Clone(string(group.org)))
		group.keyspace = domain.ID(strings.Clone(string(group.keyspace)))
		ref = g.groups.alloc(referencedGroup{counterGroup: group})
		if g.refs == nil {
			g.refs = map[counterGroup]slabRef{}
		}
		g.refs[group] = ref
	}
	g.groups.get(ref).references++
	return ref
}

func (g *counterGroups) release(ref slabRef) {
	stored := g.groups.get(ref)
	stored.references--
	if stored.references == 0 {
		delete(g.refs, stored.counterGroup)
		g.groups.free(ref)
	}
}
