package rewind

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"slices"
	"testing"

	"github.com/nats-io/nats.go"

	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/relay"
	"github.com/keyledger/keyledger/eventstore/rewinds"
)

const signatureHeader = "Keyledger-Signature"

func (d *deployment) unverified() []rewinds.UnverifiedMessage {
	d.t.Helper()
	var messages []rewinds.UnverifiedMessage
	must(d.t, rewinds.ForEachUnverified(d.t.Context(), d.store.Pool, func(message rewinds.UnverifiedMessage) error {
		messages = append(messages, message)
		return nil
	}))
	return messages
}

func TestAnotherDeploymentsStreamIsSavedButIsNoRewind(t *testing.T) {
	t.Parallel()
	ours, theirs := newDeployment(t), newDeployment(t)
	node := ours.node()
	key := ours.createKey(node.Client)
	node.Stop()
	stranger := theirs.node()
	theirs.revoke(stranger.Client, theirs.createKey(stranger.Client))
	stranger.Stop()
	theirs.awaitStreams()

	head := ours.head()
	ours.NATS = theirs.NATS
	ours.wantCode(ours.node().Client, key.Secret, "VALID")
	ours.awaitStreams()
	if ours.head() != head || len(ours.rewinds()) > 0 {
		t.Errorf("the other deployment's events were taken for a rewind: %+v", ours.rewinds())
	}
	want := len(theirs.events(eventstore.Range{Log: eventstore.Lifecycle})) + len(theirs.events(eventstore.Range{Log: eventstore.Usage}))
	if saved := len(ours.unverified()); saved != want {
		t.Errorf("%d messages are saved as unverified, want %d", saved, want)
	}
}

func TestForgedMessagesAreSavedAndRevokeNothing(t *testing.T) {
	t.Parallel()
	d := newDeployment(t)
	node := d.node()
	key, other := d.createKey(node.Client), d.createKey(node.Client)
	rewind := d.backUp()
	d.revoke(node.Client, key)
	d.awaitStreams()

	// Keep a genuine revoke, and then take it out of both the log and the stream. Its sequence is the next one.
	stream, err := d.jetStream().Stream(t.Context(), relay.StreamName(eventstore.Lifecycle))
	must(t, err)
	genuine, err := stream.GetMsg(t.Context(), uint64(d.head().Position))
	must(t, err)
	signature := genuine.Header.Get(signatureHeader)
	node.Stop()
	d.withNATSEmptied(rewind)
	node = d.node()
	d.awaitStreams()

	message := func(body []byte, signature string) *nats.Msg {
		header := nats.Header{}
		if signature != "" {
			header.Set(signatureHeader, signature)
		}
		return &nats.Msg{Subject: genuine.Subject, Header: header, Data: body}
	}
	publish := func(messages ...*nats.Msg) {
		js := d.jetStream()
		for _, m := range messages {
			_, err := js.PublishMsg(t.Context(), m)
			must(t, err)
		}
	}
	emptyKey := hmac.New(sha256.New, nil)
	emptyKey.Write(slices.Concat([]byte("lifecycle\n"), genuine.Data))
	forgeries := map[string]*nats.Msg{
		"an unsigned message":             message(genuine.Data, ""),
		"a message signed with no key":    message(genuine.Data, base64.RawURLEncoding.EncodeToString(emptyKey.Sum(nil))),
		"a message with another subject":  message(bytes.ReplaceAll(genuine.Data, []byte(key.ID), []byte(other.ID)), signature),
		"a message that is not even text": message([]byte("\x00\xff"), signature),
	}
	wantSavedAndIgnored := func(name string, forged *nats.Msg) {
		t.Helper()
		want := rewinds.NewUnverifiedMessage(eventstore.Lifecycle, 0, forged.Subject, forged.Data).Body
		testbed.Eventually(t, name+" is examined", func() bool {
			isForged := func(saved rewinds.UnverifiedMessage) bool { return saved.Body == want }
			return slices.ContainsFunc(d.unverified(), isForged) || len(d.rewinds()) > 0
		})
		d.awaitStreams()
		if len(d.rewinds()) > 0 {
			t.Fatalf("%s was taken for a lost event", name)
		}
		d.wantCode(node.Client, key.Secret, "VALID")
		d.wantCode(node.Client, other.Secret, "VALID")
		_, err := d.store.Pool.Exec(t.Context(), `DELETE FROM keyledger.unverified_messages`)
		must(t, err)
	}
	for name, forged := range forgeries {
		publish(forged)
		wantSavedAndIgnored(name, forged)
	}

	// The node is stopped, so that it cannot replace the stream between the two messages.
	node.Stop()
	publish(message([]byte("filler"), ""), message(genuine.Data, signature))
	node = d.node()
	wantSavedAndIgnored("a genuine message at another sequence", message(genuine.Data, signature))

	// The forgeries failed for no other reason: the genuine message, at its own sequence, does revoke.
	publish(message(genuine.Data, signature))
	d.awaitRepair()
	d.wantCode(node.Client, key.Secret, "REVOKED")
}

func TestAStreamWhoseLastMessageWasDeletedCanStillBeChecked(t *testing.T) {
	t.Parallel()
	d := newDeployment(t)
	node := d.node()
	d.awaitStreams()
	node.Stop()
	stream, err := d.jetStream().Stream(t.Context(), relay.StreamName(eventstore.Lifecycle))
	must(t, err)
	must(t, stream.DeleteMsg(t.Context(), uint64(d.head().Position)))

	conn, err := relay.Connect(d.NATS.URL())
	must(t, err)
	defer conn.Close()
	must(t, relay.ForEachUnmatched(t.Context(), d.store, conn, eventstore.Lifecycle, 0, func(unmatched relay.UnmatchedMessage) error {
		t.Errorf("message %d is taken for unmatched", unmatched.Sequence)
		return nil
	}))
}
