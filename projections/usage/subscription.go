package usage

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/ThreeDotsLabs/watermill"
	watermillnats "github.com/ThreeDotsLabs/watermill-nats/v2/pkg/nats"
	"github.com/ThreeDotsLabs/watermill/message"
	"github.com/nats-io/nats.go"

	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/background"
	"github.com/keyledger/keyledger/eventstore/relay"
)

const (
	natsTimeout = 2 * time.Second
	// maxUnacknowledged limits the number of messages that wait in this process. A message can take 600 kB.
	maxUnacknowledged = 32

	// subscriptionJob names a subscription's goroutine in the log.
	subscriptionJob = "receive usage events"
)

// subscription is one Watermill subscription to the usage stream. Its NATS
// consumer is ephemeral, because the cursor in Postgres is the only position that
// matters. It runs on its own goroutine, so that an unresponsive NATS delays no write.
type subscription struct {
	events chan *eventstore.Envelope
	logger *slog.Logger
	// cancel ends the subscription, and done is closed when its goroutine has returned.
	cancel context.CancelFunc
	done   chan struct{}
}

// subscribe starts a subscription to the events after a position.
func subscribe(ctx context.Context, nc *nats.Conn, after int64, logger *slog.Logger) *subscription {
	ctx, cancel := context.WithCancel(ctx)
	s := &subscription{
		events: make(chan *eventstore.Envelope),
		logger: logger,
		cancel: cancel,
		done:   make(chan struct{}),
	}

	go func() {
		defer close(s.done)
		_ = background.CatchPanic(logger, subscriptionJob, func() error {
			if err := s.run(ctx, nc, after); err != nil {
				// This is not a warning, because no usage is lost and the relay reports problems with NATS.
				logger.Debug("usage is read from Postgres, because subscribing failed", "error", err)
			}
			return nil
		})
	}()
	return s
}

func (s *subscription) hasEnded() bool {
	select {
	case <-s.done:
		return true
	default:
		return false
	}
}

// run forwards events from NATS to s.events until ctx ends.
func (s *subscription) run(ctx context.Context, nc *nats.Conn, after int64) error {
	if nc == nil || !nc.IsConnected() {
		return nats.ErrDisconnected
	}

	// The subscriber is never closed, because closing it would drain the node's NATS connection.
	gate := newDeliveryGate()
	subscriber, err := watermillnats.NewSubscriberWithNatsConn(nc, subscriberConfig(gate, after), watermill.NopLogger{})
	if err != nil {
		return fmt.Errorf("create the subscriber: %w", err)
	}

	// Watermill unsubscribes when subscribeCtx ends. That must not happen until the gate is closed.
	subscribeCtx, unsubscribe := context.WithCancel(context.WithoutCancel(ctx))
	defer unsubscribe()
	messages, err := subscriber.Subscribe(subscribeCtx, relay.SubjectWildcard(eventstore.Usage))
	if err != nil {
		return fmt.Errorf("subscribe to the usage stream: %w", err)
	}
	defer gate.close(messages)

	for {
		select {
		case <-ctx.Done():
			return nil
		case msg := <-messages:
			gate.markDelivered()
			// Watermill delivers the next message only after the acknowledgement, so
			// the acknowledgement cannot wait until the event has been written.
			msg.Ack()
			s.forward(ctx, msg.Payload)
		}
	}
}

// forward decodes a message and sends the event to s.events. A message that cannot
// be decoded is dropped. The Consumer then sees a gap, and reads the event from the log.
func (s *subscription) forward(ctx context.Context, payload []byte) {
	_ = background.CatchPanic(s.logger, subscriptionJob, func() error {
		event, err := relay.Decode(payload)
		if err != nil {
			return err
		}
		select {
		case s.events <- &event:
		case <-ctx.Done():
		}
		return nil
	})
}

func subscriberConfig(gate deliveryGate, after int64) watermillnats.SubscriberSubscriptionConfig {
	return watermillnats.SubscriberSubscriptionConfig{
		Unmarshaler: gate,
		JetStream: watermillnats.JetStreamConfig{
			AckAsync:       true,
			ConnectOptions: []nats.JSOpt{nats.MaxWait(natsTimeout)},
			SubscribeOptions: []nats.SubOpt{
				nats.StartSequence(uint64(after) + 1),
				nats.ManualAck(),
				nats.AckExplicit(),
				nats.MaxAckPending(maxUnacknowledged),
				nats.ConsumerMemoryStorage(),
				nats.ConsumerReplicas(1),
				nats.InactiveThreshold(time.Minute),
			},
		},
	}
}

// deliveryGate works around a race in Watermill. Unsubscribing closes Watermill's
// message channel, and Watermill panics if it is about to send a message on that channel.
//
// Watermill calls the gate's Unmarshal before each send. The gate holds one token from
// then until the message has been received. Unmarshal rejects a message if the gate
// already holds a token, so leaving a token in the gate closes the gate.
type deliveryGate chan struct{}

var errGateClosed = errors.New("the subscription is ending")

func newDeliveryGate() deliveryGate { return make(deliveryGate, 1) }

// Unmarshal implements Watermill's Unmarshaler.
func (g deliveryGate) Unmarshal(msg *nats.Msg) (*message.Message, error) {
	select {
	case g <- struct{}{}:
		return message.NewMessage("", msg.Data), nil
	default:
		return nil, errGateClosed
	}
}

// markDelivered removes the token of a message that has been received.
func (g deliveryGate) markDelivered() { <-g }

// close makes the gate reject all further messages. If a message has already passed
// the gate, close receives and discards that message, and leaves its token in place.
func (g deliveryGate) close(messages <-chan *message.Message) {
	select {
	case g <- struct{}{}:
	case <-messages:
	}
}
