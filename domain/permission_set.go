package domain

import (
	"cmp"
	"math/bits"
	"slices"
)

// MaxMatchSteps is the most work that one verify may spend on matching wildcards. A permission
// without a wildcard takes no steps. docs/access.md explains what counts as a step.
const MaxMatchSteps = 250_000

// bytesPerStep is how much more text a step may hash or search before it counts as another step.
const bytesPerStep = 32

// PermissionSet is the own permissions of one key, role or plan, indexed for matching. It never
// changes, so all the keys that have a role share the role's set, and read it without a lock.
//
// A permission with a wildcard is indexed by its ends: the text before its first wildcard and the
// text after its last. For example, "files:*:read" can only match a slug that starts with "files:"
// and ends with ":read". So a search hashes the slug's first 6 and last 5 bytes, and looks up that hash.
type PermissionSet struct {
	// entries are in the order in which they were granted.
	entries []*catalogEntry
	// cells is a hash table with linear probing. It has the first entry with each lookupHash, and
	// nextWithHash leads from an entry to the next. Together they take a fraction of a Go
	// map's memory, which matters because each key may have a set of its own.
	cells        []entryNumber
	nextWithHash []entryNumber
	// shapes has each shape of the entries with a wildcard once, shortest first.
	shapes []patternShape
}

// entryNumber is 1 plus an index into a list of entries, or 0 for no entry.
type entryNumber uint16

// hashTableSize returns a power of two that is more than twice count, so that probes stay short.
func hashTableSize(count int) int { return 2 << bits.Len(uint(count)) }

func newPermissionSet(entries []*catalogEntry) *PermissionSet {
	set := &PermissionSet{
		entries:      entries,
		cells:        make([]entryNumber, hashTableSize(len(entries))),
		nextWithHash: make([]entryNumber, len(entries)),
	}

	hasShape := map[patternShape]bool{}
	for i, entry := range slices.Backward(entries) {
		cell := set.cellFor(entry.lookupHash)
		set.nextWithHash[i] = *cell
		*cell = entryNumber(i + 1)

		if entry.wildcardCount > 0 && !hasShape[entry.shape] {
			hasShape[entry.shape] = true
			set.shapes = append(set.shapes, entry.shape)
		}
	}
	slices.SortFunc(set.shapes, func(a, b patternShape) int { return cmp.Compare(a.length(), b.length()) })
	return set
}

// cellFor returns the cell of the first entry with this lookupHash, or else the empty cell where that entry belongs.
func (s *PermissionSet) cellFor(hash uint32) *entryNumber {
	mask := uint32(len(s.cells) - 1)
	i := hash & mask
	for s.cells[i] != 0 && s.entries[s.cells[i]-1].lookupHash != hash {
		i = (i + 1) & mask
	}
	return &s.cells[i]
}

// hasSlug reports whether the set has exactly this slug, as of a position in the log.
func (s *PermissionSet) hasSlug(slug string, slugHash uint32, position int64) bool {
	for number := *s.cellFor(slugHash); number != 0; number = s.nextWithHash[number-1] {
		entry := s.entries[number-1]
		if entry.Slug == slug && entry.existsAt(position) {
			return true
		}
	}
	return false
}

// hasWildcardFor reports whether a permission with a wildcard covers the slug, as of a
// position in the log. It gives up and returns false when the budget has run out.
func (s *PermissionSet) hasWildcardFor(slug string, position int64, budget *stepBudget) bool {
	for _, shape := range s.shapes {
		if shape.length() > len(slug) {
			return false
		}
		if !budget.spend(1 + shape.length()/bytesPerStep) {
			return false
		}

		for number := *s.cellFor(shape.hashEnds(slug)); number != 0; number = s.nextWithHash[number-1] {
			entry := s.entries[number-1]
			if !budget.spend(int(entry.wildcardCount) + len(slug)/bytesPerStep) {
				return false
			}
			if entry.existsAt(position) && PermissionMatches(entry.Slug, slug) {
				return true
			}
		}
	}
	return false
}

// stepBudget is the number of steps that a verify has left. It is negative once the verify has needed more.
type stepBudget int

// spend takes steps from the budget, and reports whether the budget had them.
func (b *stepBudget) spend(steps int) bool {
	*b -= stepBudget(steps)
	return *b >= 0
}
