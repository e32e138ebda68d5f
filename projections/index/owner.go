package index

import (
	"reflect"

	"github.com/keyledger/keyledger/domain"
)

// putOwner stores an owner in its slot, or in a new slot if slot is 0.
func (x *Index) putOwner(slot uint32, owner *domain.Owner) {
	record := x.buffer[:0]
	record = append(record, owner.ID...)
	record = appendText(record, owner.ExternalID)
	record = appendText(record, owner.Meta)
	record = appendNumber(record, x.plans.slotOf(owner.Plan))
	record = appendBool(record, owner.HasOwnCredits())
	// The remaining fields are only for the repair of a rewind.
	record = appendNumber(record, x.org(owner.Org).number)
	record = appendNumber(record, owner.UpdatedAt)
	record = appendBool(record, owner.Disabled)
	record = appendBool(record, owner.Deleted)
	record = packOwnerAllowance(record, owner.Allowance)
	x.buffer = record
	slot = x.owners.put(slot, record)

	terms := owner.OwnerTerms
	terms.Plan = ""
	// Reflection covers a field that is added to OwnerTerms later.
	if reflect.ValueOf(&terms).Elem().IsZero() {
		delete(x.ownerTerms, slot)
		return
	}
	x.ownerTerms[slot] = terms
}

// unpackOwner writes the owner in a slot to owner. For slot 0, it writes the zero Owner.
// It returns the owner's plan or nil, and the rest of the record, which no verify needs.
func (x *Index) unpackOwner(slot uint32, owner *domain.Owner) (*domain.ResolvedPlan, recordReader) {
	*owner = domain.Owner{}
	if slot == 0 {
		return nil, ""
	}
	record := recordReader(x.owners.get(slot))
	owner.ID = record.readID()
	owner.ExternalID = record.readText()
	owner.Meta = domain.Meta(record.readText())
	owner.OwnerTerms = x.ownerTerms[slot]
	owner.Version = 1 // the index does not keep versions, but Exists must be true

	plan := x.plans.at(uint32(record.readNumber()))
	if plan != nil {
		owner.Plan = plan.ID
	}
	if record.readBool() {
		owner.Allowance = someOwnAllowance
	}
	return plan, record
}

// unpackWholeOwner returns all that the index has of the owner in a slot.
func (x *Index) unpackWholeOwner(slot uint32) domain.Owner {
	var owner domain.Owner
	_, rest := x.unpackOwner(slot, &owner)
	owner.Org = x.orgIDs[rest.readNumber()]
	owner.UpdatedAt = domain.Time(rest.readNumber())
	owner.Disabled = rest.readBool()
	owner.Deleted = rest.readBool()
	owner.Allowance = unpackOwnerAllowance(&rest)
	return owner
}

// someOwnAllowance stands for any credits of an owner's own. A verify needs to know only that
// there are some, because a spend reads the real allowance from the database.
var someOwnAllowance = &domain.OwnerAllowance{Own: true}

func packOwnerAllowance(record []byte, allowance *domain.OwnerAllowance) []byte {
	record = appendBool(record, allowance != nil)
	if allowance == nil {
		return record
	}
	record = appendBool(record, allowance.Own)
	record = appendNumber(record, allowance.Extra)
	return packAllowance(record, &allowance.Allowance)
}

func unpackOwnerAllowance(record *recordReader) *domain.OwnerAllowance {
	if !record.readBool() {
		return nil
	}
	allowance := &domain.OwnerAllowance{}
	allowance.Own = record.readBool()
	allowance.Extra = record.readNumber()
	allowance.Allowance = *unpackAllowance(record)
	return allowance
}
