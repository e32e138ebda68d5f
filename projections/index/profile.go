package index

import (
	"crypto/sha256"
	"fmt"
	"reflect"

	"github.com/keyledger/keyledger/domain"
)

// profile is one copy of the terms that many keys have in common. A verify only reads it.
type profile struct {
	root bool
	// terms has no owner and no expiry. Those differ from key to key, so they are in each key's record.
	terms domain.KeyTerms
	// A customer key's own permissions are in permissions, and a root key's are in rootPermissions.
	permissions     *domain.PermissionSet
	rootPermissions domain.RootPermissions

	// org, roles and slot are set under the lock, when the profile's first key is stored.
	org   *organization
	roles []*domain.ResolvedRole
	slot  uint32

	identity profileIdentity
	keyCount int
}

// profileIdentity is the SHA-256 of a key's organization, kind and terms. Keys with the same identity share a profile.
type profileIdentity [sha256.Size]byte

// namespace is where the profile's keys are looked up. A customer key is looked up within its
// organization. A root key is looked up before the organization is known, in the empty namespace.
func (p *profile) namespace() domain.ID {
	if p.root {
		return ""
	}
	return p.org.id
}

// resolveGrants writes the roles and permissions that the profile's keys have now to resolved.
// It copies no permission: resolved only points to the sets of the profile, of its roles and of resolved.Plan.
func (p *profile) resolveGrants(resolved *domain.ResolvedKey) {
	resolved.RootPermissions = p.rootPermissions
	resolved.ResolveGrants(p.permissions, p.roles, p.org.lastPermissionDeletion)
}

// profileSet holds the profiles that are in use, and counts the keys that use each. Readers use only bySlot.
type profileSet struct {
	bySlot     []*profile
	freeSlots  []uint32
	byIdentity map[profileIdentity]*profile

	// terms and encoded are reused by acquireProfile, which then allocates nothing for a known profile.
	terms   domain.KeyTerms
	encoded []byte
}

// acquireProfile returns the profile for a key, and creates it if no other key has the same terms.
// current is the profile that the key had before its change, or nil. acquireProfile needs no lock.
func (x *Index) acquireProfile(key *domain.Key, current *profile) *profile {
	s := &x.profiles
	s.terms = key.KeyTerms
	s.terms.Owner = ""
	s.terms.ExpiresAt = 0
	if key.Erased {
		// No verify can find an erased key, and its terms no longer count towards its organization's quota of bytes.
		s.terms = domain.KeyTerms{}
	}

	// An event such as a revoke leaves the key with the profile's own slices, and DeepEqual does not read those.
	if current != nil && reflect.DeepEqual(&s.terms, &current.terms) {
		current.keyCount++
		return current
	}

	s.encoded = appendText(s.encoded[:0], key.Org)
	s.encoded = appendBool(s.encoded, key.Root)
	s.encoded = appendValue(s.encoded, reflect.ValueOf(&s.terms).Elem())
	identity := sha256.Sum256(s.encoded)

	p := s.byIdentity[identity]
	if p == nil {
		p = &profile{root: key.Root, terms: s.terms, identity: identity}
		if key.Root {
			p.rootPermissions = domain.ParseRootPermissions(domain.Slugs(key.Permissions))
		} else {
			p.permissions = x.catalog.NewSet(p.terms.Permissions)
		}
		s.byIdentity[identity] = p
	}
	p.keyCount++
	return p
}

// publish gives a new profile its slot, so that records can refer to it.
func (s *profileSet) publish(p *profile, org *organization) {
	p.org = org
	p.roles = make([]*domain.ResolvedRole, len(p.terms.Roles))
	for i, id := range p.terms.Roles {
		p.roles[i] = org.role(id)
		if p.roles[i].Exists() {
			// The ids are equal. Keeping the role's own string frees this copy.
			p.terms.Roles[i] = p.roles[i].ID
		}
	}
	p.slot = s.takeFreeSlot()
	s.bySlot[p.slot] = p
}

// release undoes one acquireProfile, and frees the profile when no key uses it.
func (s *profileSet) release(p *profile) {
	p.keyCount--
	if p.keyCount > 0 {
		return
	}
	delete(s.byIdentity, p.identity)
	s.bySlot[p.slot] = nil
	s.freeSlots = append(s.freeSlots, p.slot)
}

func (s *profileSet) takeFreeSlot() uint32 {
	last := len(s.freeSlots) - 1
	if last < 0 {
		s.bySlot = append(s.bySlot, nil)
		return uint32(len(s.bySlot) - 1)
	}
	slot := s.freeSlots[last]
	s.freeSlots = s.freeSlots[:last]
	return slot
}

// appendValue appends an encoding of v in which different values of one type never look the same.
// It uses reflection so that no field of KeyTerms can be forgotten. A forgotten field would make
// keys that differ only in that field share a profile, and one of them would lose its restriction.
func appendValue(b []byte, v reflect.Value) []byte {
	switch v.Kind() {
	case reflect.String:
		return appendText(b, v.String())
	case reflect.Bool:
		return appendBool(b, v.Bool())
	case reflect.Int, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64:
		return appendNumber(b, v.Int())
	case reflect.Uint, reflect.Uint8, reflect.Uint16, reflect.Uint32, reflect.Uint64:
		return appendNumber(b, int64(v.Uint()))
	case reflect.Struct:
		for i := range v.NumField() {
			b = appendValue(b, v.Field(i))
		}
		return b
	case reflect.Slice:
		// A nil list and an empty list can mean different things, such as "all" and "none".
		b = appendBool(b, v.IsNil())
		b = appendNumber(b, v.Len())
		for i := range v.Len() {
			b = appendValue(b, v.Index(i))
		}
		return b
	case reflect.Pointer:
		b = appendBool(b, v.IsNil())
		if v.IsNil() {
			return b
		}
		return appendValue(b, v.Elem())
	default:
		panic(fmt.Sprintf("KeyTerms has a field of type %s, which appendValue cannot encode", v.Type()))
	}
}
