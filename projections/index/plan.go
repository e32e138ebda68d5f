package index

import "github.com/keyledger/keyledger/domain"

// planSet holds the one copy of each plan. An owner's record has its plan's slot, so a change to a plan touches no owner.
type planSet struct {
	// bySlot has the plan of slot 1 first. A change replaces the pointer, because a verify reads the plan without the lock.
	bySlot []*domain.ResolvedPlan
	slots  map[domain.ID]uint32
}

// slotOf returns the slot of a plan, or 0 for the empty id. It adds an unknown plan as one that does not exist, and so grants nothing.
func (s *planSet) slotOf(id domain.ID) uint32 {
	if id == "" {
		return 0
	}
	if s.slots[id] == 0 {
		s.bySlot = append(s.bySlot, &domain.ResolvedPlan{Plan: domain.Plan{SubjectInfo: domain.SubjectInfo{ID: id}}})
		s.slots[id] = uint32(len(s.bySlot))
	}
	return s.slots[id]
}

// at returns the plan in a slot, or nil for slot 0.
func (s *planSet) at(slot uint32) *domain.ResolvedPlan {
	if slot == 0 {
		return nil
	}
	return s.bySlot[slot-1]
}

func (s *planSet) put(plan *domain.ResolvedPlan) {
	slot := s.slotOf(plan.ID)
	s.bySlot[slot-1] = plan
}
