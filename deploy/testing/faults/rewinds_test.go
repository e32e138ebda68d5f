package faults

import (
	"fmt"
	"math"
	"os"
	"sync"

	"github.com/jackc/pgx/v5"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/relay"
)

// survivors says which witnesses of the lost events outlive a rewind.
type survivors struct {
	name            string
	memory, streams bool
}

var (
	bothWitnesses = survivors{name: "memory and streams", memory: true, streams: true}
	onlyMemory    = survivors{name: "only memory", memory: true}
	onlyStreams   = survivors{name: "only streams", streams: true}
)

// outlive reports whether a witness is still certain to survive if a fault of this kind strikes during the restore.
func (s survivors) outlive(k kind) bool {
	switch k.part {
	case natsServer:
		// NATS is either a witness, or down already.
		return false
	case string(toNATS):
		return !s.streams
	case process:
		return s.memory && (s.streams || !k.endsProcess)
	}
	return true
}

// A rewindPlan is a fault that takes the database back to a backup while the clients work.
type rewindPlan struct {
	survivors
	backup backupMethod
	// before strikes between the backup and the restore. meanwhile overlaps the restore and the repair.
	before, meanwhile round
}

func (p rewindPlan) String() string {
	return fmt.Sprintf("rewind by %s, with %s left, after %v and during %v", p.backup.name, p.name, p.before, p.meanwhile)
}

func (p rewindPlan) round() round {
	p.backup = p.backup.orFileCopy()
	name := fmt.Sprintf("rewind by %s, with %s left", p.backup.name, p.name)
	return round{{kind: kind{name: name, inflict: func(r *run, _ fault) { r.rewind(p) }}}}
}

func (r *run) rewind(plan rewindPlan) {
	r.t.Log(plan)
	clients, history := r.clients, r.clients.history
	record := rewind{survivors: plan.survivors}

	// The random clients may happen to take nothing away, so each rewind also loses one of each kind of change.
	revoked, disabled, rotated := clients.createKey(false), clients.createKey(false), clients.createKey(false)
	spent, bystander := clients.createKey(true), clients.createKey(false)
	clients.awaitHits(revoked, disabled, rotated)
	processes := r.processes()
	clients.renewTenants()

	record.backupBegan = history.now()
	record.lastSafe = r.heads()[eventstore.Lifecycle].Position
	restore := plan.backup.take(r.cluster)

	clients.mustWrite(revoked, revoke)
	clients.mustWrite(disabled, disable)
	clients.mustWrite(rotated, rotate)
	clients.verifyEverywhere(spent)
	watched := []*key{revoked, disabled, rotated, spent, bystander}
	clients.watched.Store(&watched)
	r.play(plan.before)

	record.witnessed = history.now()
	clients.verifyEverywhere(bystander)
	if plan.streams {
		r.awaitStreams()
	}
	record.restoreBegan = history.now()
	r.restoreAmidFaults(plan, restore, func() { record.restoreEnded = history.now() })

	clients.verifyEverywhere(bystander)
	record.allAnswered = history.now()
	for i, child := range r.processes() {
		record.forgot[i] = child != processes[i]
	}
	// A hit shows that the cache has a lease again.
	clients.awaitHits(bystander)
	for _, k := range watched {
		clients.verifyEverywhere(k)
		clients.verifyInEveryCache(k, k.secret(math.MaxInt))
	}
	clients.awaitWrites(writerCount)
	r.awaitStreams()

	record.settled = history.now()
	history.addRewind(record)
	clients.retireKeys()
	r.tally.add("rewinds", 1)
}

// restoreAmidFaults destroys the witness that is not to survive, and restores the backup. It returns once everything is mended.
func (r *run) restoreAmidFaults(plan rewindPlan, restore, onRestored func()) {
	if !plan.memory {
		for _, n := range r.nodes {
			n.Kill()
		}
	}
	if !plan.streams {
		r.nats.Kill()
		must(r.t, os.RemoveAll(r.nats.store))
	}

	// A crash of Postgres would end the restore, and no node may start during a restore. These faults strike the repair.
	var duringRestore, duringRepair round
	for _, f := range plan.meanwhile {
		if f.part == postgresServer || f.endsProcess {
			duringRepair = append(duringRepair, f)
		} else {
			duringRestore = append(duringRestore, f)
		}
	}

	var running sync.WaitGroup
	defer running.Wait()
	running.Go(func() { r.strike(duringRestore) })
	func() {
		// If the restore fails, the faults that wait for the cluster to recover must not wait in vain.
		defer r.recoverWitnesses(plan, &running)
		restore()
		onRestored()
	}()
	r.strike(duringRepair)
}

func (r *run) recoverWitnesses(plan rewindPlan, starting *sync.WaitGroup) {
	if !plan.streams {
		r.nats.start(r.t)
	}
	if !plan.memory {
		for _, n := range r.nodes {
			starting.Go(func() { bringBack(r, n) })
		}
	}
}

func (c *cluster) processes() (children []*apitest.Child) {
	for _, n := range c.nodes {
		children = append(children, n.Child)
	}
	return children
}

func (c *cluster) heads() map[eventstore.Log]eventstore.Head {
	conn, err := pgx.Connect(c.t.Context(), c.databaseURL)
	must(c.t, err)
	defer conn.Close(c.t.Context())
	heads := map[eventstore.Log]eventstore.Head{}
	for _, log := range []eventstore.Log{eventstore.Lifecycle, eventstore.Usage} {
		bounds, err := eventstore.ReadBounds(c.t.Context(), conn, log)
		must(c.t, err)
		heads[log] = bounds.Head
	}
	return heads
}

// awaitStreams returns once the streams have every event that the logs have now.
func (c *cluster) awaitStreams() {
	conn, err := nats.Connect(c.nats.url())
	must(c.t, err)
	defer conn.Close()
	js, err := jetstream.New(conn)
	must(c.t, err)
	for log, head := range c.heads() {
		await(c.t, "the stream has the head of the log "+string(log), func() bool {
			stream, err := js.Stream(c.t.Context(), relay.StreamName(log))
			if err != nil {
				return false
			}
			message, err := stream.GetMsg(c.t.Context(), uint64(head.Position))
			if err != nil {
				return false
			}
			event, err := relay.Decode(message.Data)
			return err == nil && event.Head() == head
		})
	}
}
