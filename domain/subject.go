package domain

import (
	"cmp"
	"strings"
)

// Subject is something that events are about, such as a [Key] or a [Role]. Its
// state is the result of applying its own events, in order, to the zero value of T.
type Subject[T any] interface {
	Kind() Kind
	Info() SubjectInfo
	// Apply returns the state after one event. It does not modify the receiver.
	Apply(RecordedEvent) T
	// QuotaUse returns what the subject counts for in its organization's quotas.
	QuotaUse() QuotaUse
}

// Kind names what an event is about. It is the first half of the event's type.
type Kind string

// The kinds of subject.
const (
	KindOrganization Kind = "organization"
	KindKeyspace     Kind = "keyspace"
	KindKey          Kind = "key"
	KindRootKey      Kind = "root_key"
	KindOwner        Kind = "owner"
	KindPlan         Kind = "plan"
	KindRole         Kind = "role"
	KindPermission   Kind = "permission"
	KindWebhook      Kind = "webhook"
	KindCascade      Kind = "cascade"
)

// displayName returns the kind as it is written in a message, such as "root key".
func (k Kind) displayName() string { return strings.ReplaceAll(string(k), "_", " ") }

// Actor is who caused an event: a root key, perhaps on behalf of a user. Both
// fields are absent if the service itself or an operator's command caused the event.
type Actor struct {
	RootKey ID     `json:"root_key_id,omitzero"`
	User    string `json:"user_id,omitzero"`
}

// Author returns the id that a change is attributed to: the user's id if there is
// a user, and the root key's id otherwise.
func (a Actor) Author() string { return cmp.Or(a.User, string(a.RootKey)) }

// SubjectInfo holds the fields that every subject has.
//
// The json tags that look like Go names, here and on the subjects that embed this
// struct, are the names stored in idempotency receipts. Keep a tag as it is, even
// when you rename its field.
type SubjectInfo struct {
	ID  ID `json:"ID"`
	Org ID `json:"Org"`
	// Position is the position of the subject's first event. Lists are ordered by
	// CreatedAt and then by Position.
	Position int64 `json:"Position"`
	// Version is 1 after the subject's first event, and increases with each change.
	Version   int64 `json:"Version"`
	CreatedAt Time  `json:"CreatedAt"`
	UpdatedAt Time  `json:"UpdatedAt"`
}

// Info returns the SubjectInfo itself. Generic code needs this method, because it
// cannot select an embedded field.
func (s SubjectInfo) Info() SubjectInfo { return s }

// Exists reports whether the subject has been created. A deleted subject still exists.
func (s SubjectInfo) Exists() bool { return s.Version > 0 }

// advanceVersion counts an event as a change to the subject. The subject's first
// event also gives the subject its id, organization and position.
func (s *SubjectInfo) advanceVersion(recorded RecordedEvent) {
	if !s.Exists() {
		*s = SubjectInfo{
			ID:        recorded.Subject,
			Org:       recorded.Org,
			Position:  recorded.Position,
			CreatedAt: recorded.Time,
		}
	}
	s.Version++
	s.UpdatedAt = recorded.Time
}

// KeyspaceOf returns the keyspace that a subject belongs to. The result is absent
// if the subject does not belong to exactly one keyspace.
func KeyspaceOf[T Subject[T]](subject T) ID {
	switch subject := any(subject).(type) {
	case Key:
		return subject.Keyspace
	case Keyspace:
		return subject.ID
	case Cascade:
		return subject.Keyspace
	default:
		return ""
	}
}
