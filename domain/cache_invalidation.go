package domain

import (
	"slices"
	"strings"
)

// CacheFormat is the oldest log format whose writers wait for the clients' caches.
const CacheFormat = 2

// VerdictChange is an event that can change a verdict which a client has cached.
type VerdictChange struct {
	Position int64
	Time     Time
	Type     string
	Subject  ID
	// CascadeOwner is set for a cascade that revokes only one owner's keys.
	CascadeOwner ID
}

// VerdictChangeTypes lists the types of the events that are a [VerdictChange].
// A new type of event is on the list until someone shows that it changes no verdict.
var VerdictChangeTypes = slices.DeleteFunc(LifecycleTypes(), changesNoVerdict)

func changesNoVerdict(eventType string) bool {
	kind, verb, _ := strings.Cut(eventType, ".")
	switch {
	case Kind(kind) == KindWebhook, Kind(kind) == KindOrganization:
		return true
	case Kind(kind) == KindCascade:
		return verb != "started"
	case Kind(kind) == KindPermission:
		// A permission's slug never changes.
		return verb != "deleted"
	default:
		// Only valid verdicts are cached, so no cached verdict depends on a new subject. That holds for an owner who is
		// created again too, because its earlier keys were revoked. A verdict that involves credits is never cached.
		return slices.Contains([]string{"created", "revealed", "resealed", "expiring", "credits_low", "credits_exhausted", "format_raised"}, verb)
	}
}

// Invalidations names the verdicts that a cache must drop.
type Invalidations struct {
	Everything bool
	// Keys and Owners are empty if Everything is set.
	Keys, Owners []ID
}

// InvalidationsFor returns what some changes mean for a cache that uses a root key.
func InvalidationsFor(rootKey ID, changes []VerdictChange) Invalidations {
	var keys, owners []ID
	for _, change := range changes {
		kind := KindOf(change.Type)
		switch {
		case kind == KindKey:
			keys = append(keys, change.Subject)
		case kind == KindOwner:
			owners = append(owners, change.Subject)
		case kind == KindCascade && change.CascadeOwner != "":
			owners = append(owners, change.CascadeOwner)
		case kind == KindRootKey && change.Subject != rootKey:
			// Another root key has no bearing on this cache.
		default:
			return Invalidations{Everything: true}
		}
	}
	return Invalidations{Keys: Distinct(keys), Owners: Distinct(owners)}
}
