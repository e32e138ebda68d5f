package rewind

import (
	"bytes"
	"context"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
)

// kindsOfRewind are the two ways in which a database loses acknowledged events.
var kindsOfRewind = []struct {
	name          string
	newDeployment func(*testing.T) *deployment
	// mark chooses the point to which its result rewinds the database.
	mark func(*deployment) (rewind func())
}{
	{"a restored backup", newDeployment, (*deployment).backUp},
	{"a promoted standby", newDeploymentWithStandby, (*deployment).cutStandby},
}

// singleWitnesses are the ways to rewind a database so that only one witness is left. Each returns a node that is running afterwards.
var singleWitnesses = map[string]func(d *deployment, node *apitest.Node, rewind func()) *apitest.Node{
	"a node's memory": func(d *deployment, node *apitest.Node, rewind func()) *apitest.Node {
		d.withNATSEmptied(rewind)
		return node
	},
	"the stream": func(d *deployment, node *apitest.Node, rewind func()) *apitest.Node {
		d.awaitStreams()
		node.Stop()
		rewind()
		return d.node()
	},
}

func TestWithTheNodesStoppedTheStreamsKeepAccessTakenAway(t *testing.T) {
	t.Parallel()
	for _, kind := range kindsOfRewind {
		t.Run(kind.name, func(t *testing.T) {
			t.Parallel()
			s := newStory(kind.newDeployment(t))
			a, b := s.process(), s.process()
			rewind := kind.mark(s.deployment)
			s.takeAccessAway(a.Client)
			clients := watch(t, s.probes(), a.URL, b.URL)
			clients.awaitAnswers()
			s.awaitStreams()

			a.Kill()
			b.Kill()
			rewind()
			b.Start()
			a.Start()
			clients.awaitAnswers()
			clients.stop()

			// The new secret's hash was never on NATS.
			s.wantCode(a.Client, s.rotatedSecret, "NOT_FOUND")
			s.wantCode(a.Client, s.rotated.Secret, "DISABLED")
			s.wantRepaired(a.Client)
			must(t, a.Terminate())
			must(t, b.Terminate())
			s.wantRestartChangesNothing()
		})
	}
}

func TestWithNATSEmptiedTheRunningNodesKeepAccessTakenAway(t *testing.T) {
	t.Parallel()
	for _, kind := range kindsOfRewind {
		t.Run(kind.name, func(t *testing.T) {
			t.Parallel()
			s := newStory(kind.newDeployment(t))
			a, b, c := s.node(), s.node(), s.node()
			rewind := kind.mark(s.deployment)
			s.takeAccessAway(a.Client)
			newSecret := probe{name: "the secret from the rotation", rootKey: s.RootKey, request: J{"key": s.rotatedSecret}, allowed: []string{"VALID"}}
			clients := watch(t, append(s.probes(), newSecret), a.URL, b.URL, c.URL)
			clients.awaitAnswers()

			s.withNATSEmptied(rewind)
			s.awaitRepair()
			// A write returns only when no node answers from the lost history any more.
			s.createKey(c.Client)
			clients.awaitAnswers()
			clients.stop()

			s.wantRepaired(b.Client)
			for _, node := range []*apitest.Node{a, b, c} {
				node.Stop()
			}
			s.wantRestartChangesNothing()
		})
	}
}

func TestANodeThatStartsWithoutNATSRepairsWhenNATSIsBack(t *testing.T) {
	t.Parallel()
	d := newDeployment(t)
	node := d.node()
	key := d.createKey(node.Client)
	rewind := d.backUp()
	d.revoke(node.Client, key)
	d.awaitStreams()
	node.Stop()

	rewind()
	d.NATS.Stop()
	node = d.node()
	d.wantCode(node.Client, key.Secret, "VALID")
	// The log grows past the end of the stream, so only the hashes show the rewind.
	newer := []apitest.Key{d.createKey(node.Client), d.createKey(node.Client)}

	d.NATS.Start()
	d.awaitRepair()
	d.wantCode(node.Client, key.Secret, "REVOKED")
	for _, key := range newer {
		d.wantCode(node.Client, key.Secret, "VALID")
	}
	d.awaitStreams()
}

func TestAnotherNodeFinishesARepairWhoseOnlyWitnessHasGone(t *testing.T) {
	t.Parallel()
	d := newDeployment(t)
	link := testbed.NewProxy(t, d.DatabaseURL)
	witness := d.node(through(link))
	key := d.createKey(witness.Client)
	rewind := d.backUp()
	d.revoke(witness.Client, key)

	// The witness loses the database when it has saved its report, and asks for the first tasks.
	link.SetTap(func(_ context.Context, request, _ []byte) bool {
		if bytes.Contains(request, []byte("DELETE FROM keyledger.rewind_tasks")) {
			link.Cut()
		}
		return true
	})
	d.withNATSEmptied(rewind)
	testbed.Eventually(t, "the witness has saved its report", func() bool { return len(d.rewinds()) == 1 })
	witness.Stop()
	if d.rewinds()[0].Finished || len(d.eventsOfType("key.revoked")) > 0 {
		t.Fatal("the repair was not interrupted")
	}

	d.wantCode(d.node().Client, key.Secret, "REVOKED")
	if told := d.eventsOfType(domain.LogRewoundType); len(told) != 1 {
		t.Errorf("the log has %d log.rewound events, want 1", len(told))
	}
}
