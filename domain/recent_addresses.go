package domain

import (
	"net/netip"
	"slices"
)

// MaxRecentAddresses is how many addresses are kept for each key.
const MaxRecentAddresses = 10

// SeenAddress is an address that has presented a key. It is personal data, so it is never part of an event.
type SeenAddress struct {
	IP netip.Addr `json:"ip"`
	// FirstSeenAt is when the address joined the key's recent addresses.
	FirstSeenAt Time `json:"first_seen_at"`
	LastSeenAt  Time `json:"last_seen_at"`
	LastCode    Code `json:"last_code"`
}

// RecentAddresses holds the last MaxRecentAddresses addresses that presented a key, most recent first.
type RecentAddresses []SeenAddress

// Add returns the list with one more sighting. Like append, it may modify the list in place.
// Adding the same sighting again changes no address's times or code.
func (r RecentAddresses) Add(seen SeenAddress) RecentAddresses {
	if i := slices.IndexFunc(r, func(known SeenAddress) bool { return known.IP == seen.IP }); i >= 0 {
		seen = r[i].mergedWith(seen)
		r = slices.Delete(r, i, i+1)
	}

	place := 0
	for place < len(r) && r[place].LastSeenAt > seen.LastSeenAt {
		place++
	}
	if place == MaxRecentAddresses {
		return r
	}
	if len(r) == MaxRecentAddresses {
		r = r[:MaxRecentAddresses-1]
	}
	return slices.Insert(r, place, seen)
}

// Merge returns the list with all the sightings of another list. It may modify r in place.
func (r RecentAddresses) Merge(other RecentAddresses) RecentAddresses {
	// An address that both lists have keeps its first sighting, even if the other new addresses push it out for a moment.
	known := slices.Clone(r)
	for _, seen := range slices.Backward(other) {
		if i := slices.IndexFunc(known, func(k SeenAddress) bool { return k.IP == seen.IP }); i >= 0 {
			seen = known[i].mergedWith(seen)
		}
		r = r.Add(seen)
	}
	return r
}

// mergedWith combines two sightings of one address. Nodes save their sightings in any order.
func (s SeenAddress) mergedWith(other SeenAddress) SeenAddress {
	s.FirstSeenAt = min(s.FirstSeenAt, other.FirstSeenAt)
	if other.LastSeenAt >= s.LastSeenAt {
		s.LastSeenAt = other.LastSeenAt
		s.LastCode = other.LastCode
	}
	return s
}

// SeenSince returns the list without the addresses that were last seen before a time. It may modify r in place.
func (r RecentAddresses) SeenSince(since Time) RecentAddresses {
	return slices.DeleteFunc(r, func(seen SeenAddress) bool { return seen.LastSeenAt < since })
}

// AddressOwner returns the owner whose personal data the key's addresses are, or "" if there is none.
// The keys that an erased owner has left behind belong to the organization.
func (r *ResolvedKey) AddressOwner() ID {
	if r.Owner.ExternalID == "" {
		return ""
	}
	return r.Owner.ID
}

// ForgetsAddresses reports whether a change from before to k deletes the key's recent addresses.
// An erasure does, and so does a change of owner.
func (k Key) ForgetsAddresses(before Key) bool {
	return before.Exists() && (k.Erased != before.Erased || k.Owner != before.Owner)
}

// ForgetsAddresses reports whether a change from before to o deletes the recent addresses of the owner's keys. An erasure does.
func (o Owner) ForgetsAddresses(before Owner) bool {
	return before.Exists() && !before.IsErased() && o.IsErased()
}
