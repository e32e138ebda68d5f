package eventstore

// A node keeps this much of the lifecycle log in memory, so that it can show an auditor what a rewind lost.
const (
	maxRecentEvents = 10_000
	maxRecentBytes  = 4 << 20
	// landmarkInterval is how often an event that is dropped from the recent events stays as a landmark.
	landmarkInterval = 1000
)

// recentEvents holds the public parts of the last events that a replica applied, oldest first.
type recentEvents struct {
	// events holds pointers, so that the slice is cheap to copy when it grows.
	events    []*Envelope
	dataBytes int
	// landmarks are older than the events.
	landmarks []Landmark
}

func (r *recentEvents) add(events []Envelope) {
	for _, event := range events {
		event.Private = Part{}
		event.Secret = Part{}
		r.events = append(r.events, &event)
		r.dataBytes += len(event.Data)
	}
	for len(r.events) > maxRecentEvents || r.dataBytes > maxRecentBytes {
		oldest := r.events[0]
		if oldest.Position%landmarkInterval == 0 {
			r.landmarks = append(r.landmarks, Landmark{Head: oldest.Head(), Time: oldest.Time})
			r.landmarks = thinLandmarks(r.landmarks, oldest.Position)
		}
		r.dataBytes -= len(oldest.Data)
		r.events[0] = nil
		r.events = r.events[1:]
	}
}

// snapshot returns a copy of the events.
func (r *recentEvents) snapshot() []Envelope {
	events := make([]Envelope, len(r.events))
	for i, event := range r.events {
		events[i] = *event
	}
	return events
}
