package fair

import (
	"time"

	"github.com/keyledger/keyledger/domain"
)

const (
	// minDurationForPause is how long a heavy task must take to be followed by a pause.
	minDurationForPause = 50 * time.Millisecond
	// activeFor is how long an organization counts as using a queue after it has added a task.
	activeFor = 10 * time.Second
)

// pauses keeps an organization from running long tasks back to back while other organizations use the queue.
// Taking turns is not enough, because a quiet organization has nothing queued between its requests.
// Without a pause, each of its requests would wait behind a new long task.
//
// It is not safe for concurrent use.
type pauses struct {
	lastAdded map[domain.ID]time.Time
	// pausedUntil is when an organization's next heavy task may start.
	pausedUntil map[domain.ID]time.Time
}

func newPauses() pauses {
	return pauses{lastAdded: map[domain.ID]time.Time{}, pausedUntil: map[domain.ID]time.Time{}}
}

// taskAdded records that an organization uses the queue.
func (p *pauses) taskAdded(org domain.ID) {
	p.lastAdded[org] = time.Now()
}

// heavyTaskDone starts a pause that is as long as the task took, if the task was long and the queue is shared.
func (p *pauses) heavyTaskDone(org domain.ID, took time.Duration) {
	if took < minDurationForPause {
		return
	}
	for other, added := range p.lastAdded {
		if other != org && time.Since(added) < activeFor {
			p.pausedUntil[org] = time.Now().Add(min(took, maxTimeDebt))
			return
		}
	}
}

// timeLeft returns how long an organization's next heavy task must still wait.
func (p *pauses) timeLeft(org domain.ID) time.Duration {
	return max(time.Until(p.pausedUntil[org]), 0)
}
