package service

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/background"
	"github.com/keyledger/keyledger/projections/usage"
)

const (
	idleJobName = "disable idle keys"
	// idleRoundTime is how long the job works before it asks again how far usage is known.
	idleRoundTime = 2 * time.Second
	// idleWaitTimeout bounds the wait for the usage consumer, so that a stalled consumer is logged.
	idleWaitTimeout = 30 * time.Second

	// After a scan, an organization waits this long for each key that stayed active.
	// The job therefore reads about a thousand of its keys a second, on average.
	pausePerActiveKey = time.Millisecond
	// defaultMinPause is the pause of an organization with few keys, unless its policy is short.
	defaultMinPause = 10 * time.Second
)

// idleJob scans the active keys of each organization that has an idle policy. Its state is only in
// memory: a node that takes over starts the scans again.
type idleJob struct {
	service *Service
	nodeID  string
	scans   map[domain.ID]*idleScan
	// queue has the scans that are under way. Each does one batch in its turn.
	queue []*idleScan
	// lastOutage is when this node last had no lease, apart from its start.
	lastOutage time.Time
}

// idleScan is the progress of one organization.
type idleScan struct {
	org         domain.ID
	idleSeconds int64
	retryLog    background.RetryLogger

	isQueued bool
	// cursor is the last key that was checked, or zero at the start of a scan.
	cursor domain.SubjectInfo
	// activeKeys counts the keys that the current or the last scan has left active.
	activeKeys int
	endedAt    time.Time
}

func (s *idleScan) isDue() bool {
	shortestPause := min(time.Duration(s.idleSeconds)*time.Second/10, defaultMinPause)
	pause := max(shortestPause, time.Duration(s.activeKeys)*pausePerActiveKey)
	return !s.isQueued && time.Since(s.endedAt) >= pause
}

// RunIdlePolicies disables the keys that have been idle for longer than their policy allows, until ctx ends.
// Every node runs this job, and the node with the oldest lease does the work. If two nodes do it
// at once, each key is still disabled once. Without such a policy, the job makes no query.
func (s *Service) RunIdlePolicies(ctx context.Context, nodeID string) error {
	job := &idleJob{service: s, nodeID: nodeID, scans: map[domain.ID]*idleScan{}}
	retryLog := background.RetryLogger{Logger: s.config.Logger, Job: idleJobName}
	for background.Sleep(ctx, time.Second) {
		retryLog.Record(ctx, job.runRound(ctx))
	}
	return nil
}

func (j *idleJob) runRound(ctx context.Context) error {
	keyIndex, leaseLeft := j.service.config.Follower.State(time.Now())
	if leaseLeft <= 0 {
		j.lastOutage = time.Now()
		return nil
	}
	j.queueDueScans(keyIndex.ShortestIdleSeconds())
	if len(j.queue) == 0 {
		return nil
	}

	leases, err := j.service.config.Store.Leases(ctx)
	if err != nil {
		return err
	}
	if len(leases) == 0 || leases[0].Node != j.nodeID {
		return nil
	}
	knownUntil, err := j.waitForUsage(ctx)
	if err != nil {
		return err
	}

	deadline := time.Now().Add(idleRoundTime)
	for len(j.queue) > 0 && time.Now().Before(deadline) && ctx.Err() == nil {
		j.takeTurn(ctx, knownUntil)
	}
	return nil
}

// queueDueScans starts the scans that are due, and drops those of organizations that no longer have an idle policy.
// idleSeconds holds each organization's shortest idle policy.
func (j *idleJob) queueDueScans(idleSeconds map[domain.ID]int64) {
	maps.DeleteFunc(j.scans, func(org domain.ID, _ *idleScan) bool { return idleSeconds[org] == 0 })
	j.queue = slices.DeleteFunc(j.queue, func(scan *idleScan) bool { return idleSeconds[scan.org] == 0 })

	for org, seconds := range idleSeconds {
		scan := j.scans[org]
		if scan == nil {
			logger := j.service.config.Logger.With("organization", org)
			scan = &idleScan{org: org, retryLog: background.RetryLogger{Logger: logger, Job: idleJobName}}
			j.scans[org] = scan
		}
		scan.idleSeconds = seconds
		if scan.isDue() {
			scan.isQueued = true
			scan.cursor = domain.SubjectInfo{}
			scan.activeKeys = 0
			j.queue = append(j.queue, scan)
		}
	}
}

// waitForUsage returns a time before which every use has reached the database.
func (j *idleJob) waitForUsage(ctx context.Context) (domain.Time, error) {
	ctx, cancel := context.WithTimeout(ctx, idleWaitTimeout)
	defer cancel()

	return usage.WaitUntilApplied(ctx, j.service.config.Store.Pool, j.service.lapsedLeaseGrace(j.lastOutage))
}

// takeTurn does one batch of the first scan in the queue. A scan that fails ends, and does not stop the others.
func (j *idleJob) takeTurn(ctx context.Context, knownUntil domain.Time) {
	scan := j.queue[0]
	j.queue = j.queue[1:]

	start := time.Now()
	batch, err := j.service.disableNextIdleKeys(ctx, scan.org, scan.idleSeconds, scan.cursor, knownUntil)
	scan.retryLog.Record(ctx, err)
	scan.cursor = batch.next
	scan.activeKeys += batch.activeKeys
	if batch.next.Exists() {
		j.queue = append(j.queue, scan)
	} else {
		scan.isQueued = false
		scan.endedAt = time.Now()
	}

	// However many organizations have a policy, the job leaves the database alone for most of the time.
	background.Sleep(ctx, min(2*time.Since(start), time.Second))
}
