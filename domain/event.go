package domain

// Event is something that happened to a subject. Marshalling an event as JSON
// gives only its public part. [Encode] gives all its parts.
type Event interface {
	// Verb is the second half of the event's type, such as "revoked" in key.revoked.
	Verb() string
}

// RecordedEvent is an event together with its place in a log, its subject, and
// when and by whom it was caused.
type RecordedEvent struct {
	Position int64
	Org      ID
	Kind     Kind
	Subject  ID
	Time     Time
	Actor    Actor
	Event    Event
}

// Type returns the event's type, such as key.revoked.
func (r RecordedEvent) Type() string { return eventTypeName(r.Kind, r.Event) }

// The events below are shared by several kinds of subject.

// Disabled suspends its subject. It has data only if a [KeyPolicy] has disabled a key.
type Disabled struct {
	Reason string `json:"reason,omitzero" enum:"idle"`
	// IdleSeconds is the policy that applied.
	IdleSeconds int64 `json:"disable_after_idle_seconds,omitzero"`
}

func (e *Disabled) requiredFormat() int {
	if e.Reason != "" {
		return PolicyFormat
	}
	return 1
}

// Enabled undoes [Disabled].
type Enabled struct{}

// Deleted removes its subject from every list.
type Deleted struct{}

// Erased records that the private and secret parts of all its subject's earlier
// events have been removed.
type Erased struct{}

func (*Disabled) Verb() string { return "disabled" }
func (*Enabled) Verb() string  { return "enabled" }
func (*Deleted) Verb() string  { return "deleted" }
func (*Erased) Verb() string   { return "erased" }

// enableOrDisable returns the event that puts a subject in the wanted state. It
// returns nil if no state is wanted, or if the subject is in that state already.
func enableOrDisable(isDisabled bool, wantEnabled Optional[bool]) []Event {
	switch {
	case !wantEnabled.Set:
		return nil
	case wantEnabled.Value && isDisabled:
		return []Event{&Enabled{}}
	case !wantEnabled.Value && !isDisabled:
		return []Event{&Disabled{}}
	default:
		return nil
	}
}
