package client

import "hash/maphash"

// subjectHash stands for the id of a key or of an owner, and costs the garbage collector nothing.
// If two ids have the same hash, an invalidation of one also drops the other's entries, which is harmless.
type subjectHash uint64

var subjectSeed = maphash.MakeSeed()

func hashSubject(id string) subjectHash { return subjectHash(maphash.String(subjectSeed, id)) }

// subjectLink is an entry's place in the doubly linked list of one subject's entries.
type subjectLink struct {
	subject subjectHash
	// entry is nil unless the link is in a list.
	entry          *cacheEntry
	previous, next *subjectLink
}

// newSubjectLinks returns the links for the ids by which an invalidation can name an entry.
// The entries that have no owner share one list, which is never invalidated.
func newSubjectLinks(keyID, owner string) [2]subjectLink {
	return [2]subjectLink{{subject: hashSubject(keyID)}, {subject: hashSubject(owner)}}
}

// subjectLists has the first link of each subject's list.
type subjectLists map[subjectHash]*subjectLink

func (lists subjectLists) add(entry *cacheEntry) {
	for i := range entry.subjects {
		link := &entry.subjects[i]
		link.entry = entry
		link.next = lists[link.subject]
		if link.next != nil {
			link.next.previous = link
		}
		lists[link.subject] = link
	}
}

func (lists subjectLists) remove(entry *cacheEntry) {
	for i := range entry.subjects {
		link := &entry.subjects[i]
		if link.next != nil {
			link.next.previous = link.previous
		}
		switch {
		case link.previous != nil:
			link.previous.next = link.next
		case link.next != nil:
			lists[link.subject] = link.next
		default:
			delete(lists, link.subject)
		}
		*link = subjectLink{subject: link.subject}
	}
}
