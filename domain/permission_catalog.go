package domain

import (
	"hash/maphash"
	"strings"
	"sync/atomic"

	"github.com/go-json-experiment/json/jsontext"
)

// slugSeed is random so that nobody can choose slugs whose hashes collide.
// A hash only narrows a search, and the slugs themselves decide whether a permission matches.
var slugSeed = maphash.MakeSeed()

func hashSlug(slug string) uint32 { return uint32(maphash.String(slugSeed, slug)) }

// PermissionCatalog holds one copy of each granted permission, which every [PermissionSet] shares.
// Deleting a permission therefore changes one entry, however many keys and roles hold it.
//
// The zero value is an empty catalog. Only one goroutine may use a catalog at a time,
// but other goroutines may read its sets meanwhile.
type PermissionCatalog struct {
	// entries has nil for a permission that has been deleted.
	entries map[ID]*catalogEntry
}

// catalogEntry is a permission, together with what is computed in advance to match it and list it quickly.
type catalogEntry struct {
	Grant
	// quoted is the slug as a JSON string.
	quoted string
	// deletedAt is the position of the event that deleted the permission, or 0. No other field ever changes.
	deletedAt atomic.Int64

	slugHash uint32
	// lookupHash is what a set finds the entry by. It is the hash of the slug's ends if the slug has a wildcard, and otherwise slugHash.
	lookupHash    uint32
	wildcardCount uint16
	shape         patternShape
}

// patternShape is the number of bytes before a permission's first wildcard, and after its last one.
type patternShape struct{ prefixLength, suffixLength uint16 }

func (s patternShape) length() int { return int(s.prefixLength) + int(s.suffixLength) }

// hashEnds hashes the start and the end of a slug, which must be at least as long as the shape.
func (s patternShape) hashEnds(slug string) uint32 {
	prefix := slug[:s.prefixLength]
	suffix := slug[len(slug)-int(s.suffixLength):]
	return hashSlug(prefix)*31 + hashSlug(suffix)
}

func newCatalogEntry(grant Grant) *catalogEntry {
	slug := grant.Slug
	quoted, _ := jsontext.AppendQuote(nil, slug) // AppendQuote fails only on invalid UTF-8, and stored text is valid.
	entry := &catalogEntry{Grant: grant, quoted: string(quoted), slugHash: hashSlug(slug), wildcardCount: uint16(strings.Count(slug, "*"))}
	if unquoted := entry.quoted[1 : len(quoted)-1]; unquoted == slug {
		// Nothing was escaped, so the two strings can share their memory.
		entry.Slug = unquoted
	}

	if entry.wildcardCount == 0 {
		entry.lookupHash = entry.slugHash
		return entry
	}
	entry.shape = patternShape{
		prefixLength: uint16(strings.IndexByte(slug, '*')),
		suffixLength: uint16(len(slug) - 1 - strings.LastIndexByte(slug, '*')),
	}
	entry.lookupHash = entry.shape.hashEnds(slug)
	return entry
}

// existsAt reports whether the permission had not been deleted when the log was at a position.
func (e *catalogEntry) existsAt(position int64) bool {
	deletedAt := e.deletedAt.Load()
	return deletedAt == 0 || deletedAt > position
}

// Delete records that the event at a position has deleted a permission.
func (c *PermissionCatalog) Delete(id ID, position int64) {
	if entry := c.entries[id]; entry != nil {
		entry.deletedAt.Store(position)
	}
	c.put(id, nil)
}

// NewSet returns the set of the own permissions of a customer key, a role or a plan, or nil if there are none.
// It replaces the strings in grants with the catalog's equal strings, so that a caller who
// keeps grants holds no second copy.
func (c *PermissionCatalog) NewSet(grants []Grant) *PermissionSet {
	entries := make([]*catalogEntry, 0, len(grants))
	for i, grant := range grants {
		entry, isKnown := c.entries[grant.ID]
		if !isKnown {
			entry = newCatalogEntry(grant)
			c.put(grant.ID, entry)
		}
		if entry != nil {
			grants[i] = entry.Grant
			entries = append(entries, entry)
		}
	}
	if len(entries) == 0 {
		return nil
	}
	return newPermissionSet(entries)
}

func (c *PermissionCatalog) put(id ID, entry *catalogEntry) {
	if c.entries == nil {
		c.entries = map[ID]*catalogEntry{}
	}
	c.entries[id] = entry
}
