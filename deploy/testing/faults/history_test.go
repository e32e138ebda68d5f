package faults

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"
)

type verb string

const (
	create  verb = "create"
	disable verb = "disable"
	enable  verb = "enable"
	rotate  verb = "rotate"
	revoke  verb = "revoke"
	topUp   verb = "add credits"
	verify  verb = "verify"
)

// The credits that a metered key is created with, and that a top-up adds.
const firstCredits, moreCredits = 12, 5

// An operation is a write with all its retries, or one verify.
type operation struct {
	id   int
	verb verb
	// key is the id of the operation that created the key.
	key     int
	metered bool
	// secret is the id of the operation that issued the secret which a verify asks about.
	secret int
	// node is the node that was asked. If cached is set, it is the cached client, which may have asked any node or none.
	node   int
	cached bool
	// holder is empty unless the key's only change is a write to its owner or its role.
	holder holder

	// sent is when the last try began.
	call, sent, done time.Duration
	// answer is nil if none came. The operation may then take effect at any later time, or never.
	answer *answer
}

type answer struct {
	// A write is refused only because its key is revoked.
	refused bool
	// missing is a write's 404, which only a key whose creation was lost in a rewind may get.
	missing bool
	// A write has these, and a verify has a code.
	keyID, status string
	version       int
	code          string
	credits       int64
	// hit means that a cached client answered from its memory.
	hit bool
}

// foundActive reports whether a verify found its secret, and the key neither disabled nor revoked.
func (a answer) foundActive() bool { return a.code == "VALID" || a.code == "USAGE_EXCEEDED" }

func (o operation) acknowledged() bool {
	return o.answer != nil && !o.answer.refused && !o.answer.missing
}

// alwaysChanges is true for the writes that append an event whatever the key's status was.
func (o operation) alwaysChanges() bool {
	return o.verb == create || o.verb == rotate || o.verb == topUp
}

func (o operation) String() string {
	asked := "node"
	if o.cached {
		asked = "cached client"
	}
	return fmt.Sprintf("#%d %s (secret #%d, %s %d) from %s to %s: %+v", o.id, o.verb, o.secret, asked, o.node, o.call, o.done, o.answer)
}

// actor goes with a write as its Keyledger-Actor, so that the log names the operation behind each event.
func (o operation) actor() string { return fmt.Sprint("operation-", o.id) }

// history times every operation on one clock.
type history struct {
	began time.Time

	mu         sync.Mutex
	operations []operation
	rewinds    []rewind
	// tenants has those that have finished.
	tenants []*tenant
}

func (h *history) now() time.Duration { return time.Since(h.began) }

func (h *history) begin(o operation) operation {
	h.mu.Lock()
	defer h.mu.Unlock()
	o.id, o.call = len(h.operations), h.now()
	o.sent = o.call
	if o.verb == create {
		o.key = o.id
	}
	h.operations = append(h.operations, o)
	return o
}

// retry records that a write is about to be sent again.
func (h *history) retry(o operation) operation {
	h.mu.Lock()
	defer h.mu.Unlock()
	o.sent = h.now()
	h.operations[o.id] = o
	return o
}

func (h *history) end(o operation, a answer) {
	o.done, o.answer = h.now(), &a
	h.mu.Lock()
	defer h.mu.Unlock()
	h.operations[o.id] = o
}

func (h *history) soFar() []operation {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.Clone(h.operations)
}

func (h *history) addRewind(r rewind) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.rewinds = append(h.rewinds, r)
}

func (h *history) rewindsSoFar() []rewind {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.Clone(h.rewinds)
}

func (h *history) addTenant(t *tenant) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.tenants = append(h.tenants, t)
}

func (h *history) tenantsSoFar() []*tenant {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.Clone(h.tenants)
}

func byKey(operations []operation) map[int][]operation {
	keys := map[int][]operation{}
	for _, o := range operations {
		keys[o.key] = append(keys[o.key], o)
	}
	return keys
}

// tally counts what a run did, to show that it did something.
type tally struct {
	mu     sync.Mutex
	counts map[string]int
}

func newTally() *tally { return &tally{counts: map[string]int{}} }

func (t *tally) add(what string, n int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.counts[what] += n
}

func (t *tally) of(what string) int {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.counts[what]
}

func (t *tally) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	var lines strings.Builder
	for _, what := range slices.Sorted(maps.Keys(t.counts)) {
		fmt.Fprintf(&lines, "\n%8d  %s", t.counts[what], what)
	}
	return lines.String()
}
