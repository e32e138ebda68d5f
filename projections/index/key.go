package index

import (
	"slices"

	"github.com/keyledger/keyledger/domain"
)

// The bits of a key record's flags.
const (
	flagDisabled = 1 << iota
	flagHasCredits
	flagHasRetiredSecrets
	flagExpired
	flagIsRestricted
)

// someAllowance stands in for the allowance of any key that has credits. A verify does
// not unpack the amounts, because only the database knows how much is left.
var someAllowance = &domain.Allowance{}

// putKey stores a key in its slot, or in a new slot if slot is 0. keyProfile comes from acquireProfile.
func (x *Index) putKey(slot uint32, key *domain.Key, keyProfile *profile) {
	isNew := slot == 0
	var before domain.ResolvedKey
	if !isNew {
		oldProfile, _ := x.unpackKey(slot, &before)
		x.profiles.release(oldProfile)
		delete(x.retiredSecrets, slot)
	}
	if keyProfile.org == nil {
		x.profiles.publish(keyProfile, x.org(key.Org))
	}

	x.noteHashScheme(key)

	retired := slices.Clone(key.RetiredSecrets)
	x.buffer = packKey(x.buffer[:0], key, keyProfile.slot)
	slot = x.keys.put(slot, x.buffer)
	x.keys.locations[slot-1].ownerSlot = x.owners.slotOf(key.Owner)
	if len(retired) > 0 {
		x.retiredSecrets[slot] = retired
	}

	isErased := key.Hash == domain.Hash{}
	if key.Hash != before.Key.Hash && !isErased {
		x.keysBySecret.add(secretTag(keyProfile.namespace(), &key.Hash), slot)
	}
	// If the key was in the index already, each retired secret was added while it was the current one.
	if isNew {
		for i := range retired {
			x.keysBySecret.add(secretTag(keyProfile.namespace(), &retired[i].Hash), slot)
		}
	}
}

// packKey appends the key's record. unpackKey must read the fields in the same order.
func packKey(record []byte, key *domain.Key, profileSlot uint32) []byte {
	flags := 0
	if key.Disabled {
		flags |= flagDisabled
	}
	if key.ExpiryNotice == domain.NoticeExpired {
		flags |= flagExpired
	}
	if key.Allowance != nil {
		flags |= flagHasCredits
	}
	if len(key.RetiredSecrets) > 0 {
		flags |= flagHasRetiredSecrets
	}
	if key.IsRestricted() {
		flags |= flagIsRestricted
	}

	record = append(record, key.ID...)
	record = appendNumber(record, flags)
	record = appendNumber(record, profileSlot)
	record = appendNumber(record, key.ChangedPosition)
	record = appendNumber(record, key.ExpiresAt)
	record = appendNumber(record, key.RevokeAt)
	record = appendNumber(record, key.RevokedAt)
	record = appendText(record, key.Name)
	record = appendText(record, key.Meta)
	if flags&flagIsRestricted != 0 {
		record = appendText(record, key.AllowedIPs)
		record = appendText(record, key.AllowedOrigins)
	}
	if key.Allowance != nil {
		record = packAllowance(record, key.Allowance)
	}
	// The hash is last, and unpackKey reads it first. The processor then fetches both ends of the record at the same time.
	return append(record, key.Hash[:]...)
}

// unpackKey writes the key in a slot, its owner and its plan to resolved. It returns the key's
// profile, and the rest of the record, which no verify needs.
func (x *Index) unpackKey(slot uint32, resolved *domain.ResolvedKey) (*profile, recordReader) {
	record := recordReader(x.keys.get(slot))
	key := &resolved.Key
	*key = domain.Key{}
	copy(key.Hash[:], record[len(record)-len(key.Hash):])
	resolved.Plan, _ = x.unpackOwner(x.keys.locations[slot-1].ownerSlot, &resolved.Owner)

	key.ID = record.readID()
	flags := record.readNumber()
	keyProfile := x.profiles.bySlot[record.readNumber()]
	key.Org = keyProfile.org.id
	key.Root = keyProfile.root
	key.KeyTerms = keyProfile.terms
	key.Owner = resolved.Owner.ID
	key.ChangedPosition = record.readNumber()
	key.ExpiresAt = domain.Time(record.readNumber())
	key.RevokeAt = domain.Time(record.readNumber())
	key.RevokedAt = domain.Time(record.readNumber())
	key.Name = record.readText()
	key.Meta = domain.Meta(record.readText())
	if flags&flagIsRestricted != 0 {
		key.AllowedIPs = domain.AllowedIPs(record.readText())
		key.AllowedOrigins = domain.AllowedOrigins(record.readText())
	}

	key.Version = 1 // the index does not keep versions, but Exists must be true
	key.Disabled = flags&flagDisabled != 0
	if flags&flagExpired != 0 {
		key.ExpiryNotice = domain.NoticeExpired
	}
	if flags&flagHasCredits != 0 {
		key.Allowance = someAllowance
	}
	if flags&flagHasRetiredSecrets != 0 {
		key.RetiredSecrets = x.retiredSecrets[slot]
	}
	return keyProfile, record
}

// unpackWholeKey returns all that the index has of the key in a slot, including its allowance, and the key's profile.
func (x *Index) unpackWholeKey(slot uint32) (domain.Key, *profile) {
	var resolved domain.ResolvedKey
	keyProfile, rest := x.unpackKey(slot, &resolved)
	if resolved.Key.Allowance != nil {
		resolved.Key.Allowance = unpackAllowance(&rest)
	}
	return resolved.Key, keyProfile
}

// packAllowance keeps the credits that a key was granted, so that a lower grant can be reapplied after a rewind.
func packAllowance(record []byte, allowance *domain.Allowance) []byte {
	record = appendNumber(record, allowance.Position)
	record = appendNumber(record, allowance.At)
	record = appendNumber(record, allowance.Credits.Remaining)
	record = appendBool(record, allowance.Refill != nil)
	if allowance.Refill == nil {
		return record
	}
	record = appendText(record, allowance.Refill.Interval)
	record = appendNumber(record, allowance.Refill.Amount)
	return appendNumber(record, allowance.Refill.Day)
}

func unpackAllowance(record *recordReader) *domain.Allowance {
	allowance := &domain.Allowance{}
	allowance.Position = record.readNumber()
	allowance.At = domain.Time(record.readNumber())
	allowance.Credits.Remaining = record.readNumber()
	if record.readBool() {
		allowance.Refill = &domain.Refill{}
		allowance.Refill.Interval = domain.Interval(record.readText())
		allowance.Refill.Amount = record.readNumber()
		allowance.Refill.Day = int(record.readNumber())
	}
	return allowance
}
