package usage

// slabRef refers to a value in a slab. References start at 1, so that the zero value is noRef.
type slabRef uint32

const noRef slabRef = 0

const slabPageSize = 256

// slab stores many small values in a few large allocations. A value never moves,
// so a pointer to it stays valid until the value is freed. The zero slab is empty.
type slab[T any] struct {
	pages []*[slabPageSize]T
	// highestRef is the largest reference that alloc has returned.
	highestRef slabRef
	freeRefs   []slabRef
}

func (s *slab[T]) get(ref slabRef) *T {
	index := ref - 1
	return &s.pages[index/slabPageSize][index%slabPageSize]
}

// alloc stores a value and returns its reference. It reuses a freed slot if there is one.
func (s *slab[T]) alloc(value T) slabRef {
	var ref slabRef
	if n := len(s.freeRefs); n > 0 {
		ref = s.freeRefs[n-1]
		s.freeRefs = s.freeRefs[:n-1]
	} else {
		if s.highestRef%slabPageSize == 0 {
			s.pages = append(s.pages, new([slabPageSize]T))
		}
		s.highestRef++
		ref = s.highestRef
	}

	*s.get(ref) = value
	return ref
}

func (s *slab[T]) free(ref slabRef) {
	// Clearing the value releases what it points to.
	var zero T
	*s.get(ref) = zero
	s.freeRefs = append(s.freeRefs, ref)
}
