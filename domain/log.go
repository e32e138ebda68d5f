package domain

// LogFormat is the newest log format that this release reads and writes. A node stops at an
// event or a field that it does not know, so anything new in an event belongs to a new format.
// The log's format rises only when every running node can read the new one.
const LogFormat = 2

// KindLog is the kind of the events that are about the log itself. They change no subject's state.
const KindLog Kind = "log"

// eventWithFormat is an event that format 1 cannot hold, always or depending on its fields.
type eventWithFormat interface {
	requiredFormat() int
}

// RequiredFormat returns the oldest log format that can hold an event.
func RequiredFormat(event Event) int {
	if withFormat, ok := event.(eventWithFormat); ok {
		return withFormat.requiredFormat()
	}
	return 1
}

// formatOfType returns the oldest log format that has an event type.
func formatOfType(eventType string) int {
	if KindOf(eventType) == KindPlan {
		// plan.deleted shares its struct with types of format 1.
		return PlanFormat
	}
	return RequiredFormat(NewEvent(eventType))
}

// LogFormatRaised records that no node of an older format can run from this event on.
type LogFormatRaised struct {
	From int `json:"from"`
	To   int `json:"to"`
}

func (*LogFormatRaised) Verb() string        { return "format_raised" }
func (*LogFormatRaised) requiredFormat() int { return 2 }

// LogRewoundType is the type of [LogRewound].
const LogRewoundType = "log.rewound"

// LogRewound tells an organization that the logs lost their last events, as when a backup is
// restored. It follows the events that repaired the loss. Its subject is the id of the rewind.
type LogRewound struct {
	// Position and UsagePosition are the last events of the two logs that survived.
	// The positions after them have been given to other events.
	Position      int64 `json:"position"`
	UsagePosition int64 `json:"usage_position"`
	// LostEvents counts the lost lifecycle events of all organizations, as far as the witnesses saw.
	LostEvents int64 `json:"lost_events"`
	// RepairedChanges counts the changes that were reapplied in this organization.
	RepairedChanges int64 `json:"repaired_changes"`
	// Accepted means that an operator chose to keep the rewound state, so nothing was repaired.
	Accepted bool `json:"accepted"`
}

func (*LogRewound) Verb() string        { return "rewound" }
func (*LogRewound) requiredFormat() int { return 2 }
