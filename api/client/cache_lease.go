package client

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"time"
)

const (
	// firstPollTimeout applies until the service has said how long a lease is.
	firstPollTimeout = 5 * time.Second
	minPollTimeout   = time.Second

	returnLeaseTimeout = 5 * time.Second

	// After a poll that failed, the pause doubles from the first to the longest.
	firstPollPause   = 10 * time.Millisecond
	longestPollPause = 2 * time.Second
	// refusedPollPause is for a refusal that someone has to act on, such as a missing permission.
	refusedPollPause = 10 * time.Second

	maxDescriptionLength = 200
)

// cacheLease is how far a cache has followed the service.
type cacheLease struct {
	trustedUntil time.Time
	closed       bool

	// cursor and position are those of the last update.
	cursor   string
	position int64
	// generation counts the times that the cache has dropped everything.
	generation     int
	reportInterval time.Duration
}

func (l *cacheLease) hasLease(now time.Time) bool {
	return !l.closed && !hasPassed(l.trustedUntil, now)
}

type pollRequest struct {
	Cursor      string `json:"cursor,omitzero"`
	Description string `json:"description"`
}

type cacheUpdate struct {
	Everything       bool     `json:"everything"`
	Keys             []string `json:"keys"`
	Owners           []string `json:"owners"`
	Cursor           string   `json:"cursor"`
	Position         int64    `json:"position"`
	LeaseMS          int64    `json:"lease_ms"`
	ReportIntervalMS int64    `json:"report_interval_ms"`
}

// keepLease polls until ctx ends.
func (c *cache) keepLease(ctx context.Context) {
	request := pollRequest{Description: describeProcess()}
	timeout := firstPollTimeout
	pause := time.Duration(0)
	hasWarned := false

	for pause == 0 || sleep(ctx, pause/2+rand.N(pause/2)) {
		// The lease counts from before the request, because the service may have granted it at any time since.
		start := time.Now()
		var update cacheUpdate
		err := c.post(ctx, "/poll", timeout, request, &update)
		if ctx.Err() != nil {
			return
		}
		pause = nextPollPause(pause, update.LeaseMS > 0, err)
		if err != nil {
			if !hasWarned && !c.stats().HasLease {
				c.client.logger.Warn("keyledger: the cache has no lease, so every verify goes to the service", "error", err)
				hasWarned = true
			}
			continue
		}

		c.apply(update, start)
		request.Cursor = update.Cursor
		if update.LeaseMS > 0 {
			// A poll that hangs must leave time to try another node.
			timeout = max(milliseconds(update.LeaseMS)/2, minPollTimeout)
			hasWarned = false
		}
	}
}

// nextPollPause returns how long to wait after a poll. previous is the pause before that poll.
func nextPollPause(previous time.Duration, gotLease bool, err error) time.Duration {
	switch {
	case isRetryable(err):
		return min(max(2*previous, firstPollPause), longestPollPause)
	case err != nil:
		return refusedPollPause
	case gotLease:
		return 0
	default:
		// After a longer pause, further changes could be overdue, and the next answer would have no lease either.
		return firstPollPause
	}
}

// apply drops the verdicts that an update names, and only then trusts its lease.
func (c *cache) apply(update cacheUpdate, requestStart time.Time) {
	c.mu.Lock()
	defer c.mu.Unlock()

	if update.Everything {
		c.dropEverything()
	}
	for _, id := range update.Keys {
		c.dropSubject(id)
	}
	for _, id := range update.Owners {
		c.dropSubject(id)
	}
	c.cursor = update.Cursor
	c.position = update.Position
	c.reportInterval = milliseconds(update.ReportIntervalMS)
	if update.LeaseMS > 0 {
		c.trustedUntil = requestStart.Add(milliseconds(update.LeaseMS))
	}
}

// dropEverything also prevents the answers that are under way from being cached. The caller must hold c.mu.
func (c *cache) dropEverything() {
	c.generation++
	for _, stored := range c.entries {
		c.drop(stored.entry)
	}
}

func (c *cache) returnLease(ctx context.Context) error {
	request, err := c.client.newHTTPRequest(ctx, apiRequest{method: http.MethodDelete, path: c.path()})
	if err != nil {
		return err
	}
	// The lease ends by itself within seconds, so one short attempt is enough.
	return c.client.sendAndDecodeWithin(ctx, returnLeaseTimeout, request, nil)
}

// post makes one attempt to call one of the cache's routes. result is nil if the answer has no body.
// The client's own timeout does not apply, because it may be shorter than a poll.
func (c *cache) post(ctx context.Context, route string, timeout time.Duration, body, result any) error {
	request, err := c.client.newHTTPRequest(ctx, apiRequest{method: http.MethodPost, path: c.path() + route, body: body})
	if err != nil {
		return err
	}
	return c.client.sendAndDecodeWithin(ctx, timeout, request, result)
}

// describeProcess returns what `keyledger admin nodes --caches` shows for this cache.
func describeProcess() string {
	// Both names are only a help to operators, so an error just leaves one out.
	host, _ := os.Hostname()
	program, _ := os.Executable()
	description := strings.Map(func(r rune) rune {
		if r != ' ' && isNotVisibleASCII(r) {
			return '?'
		}
		return r
	}, fmt.Sprintf("%s on %s, pid %d", filepath.Base(program), host, os.Getpid()))
	return description[:min(len(description), maxDescriptionLength)]
}
