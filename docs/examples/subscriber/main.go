// Subscriber prints Keyledger's lifecycle events in order, and after a restart
// goes on where it stopped. It needs only nats.go.
//
//	eval "$(keyledger env)"
//	go run ./docs/examples/subscriber
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

type event struct {
	// Position is a number, or past 2,147,483,647 a string of digits. A json.Number takes both.
	Position json.Number     `json:"position"`
	Type     string          `json:"type"`
	Subject  string          `json:"subject"`
	Data     json.RawMessage `json:"data"`
}

func main() {
	url := os.Getenv("KEYLEDGER_SUBSCRIBER_URL")
	if url == "" {
		log.Fatal(`KEYLEDGER_SUBSCRIBER_URL is not set: run eval "$(keyledger env)", or set it to your NATS URL`)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := subscribe(ctx, url, os.Stdout)
	stop()
	if err != nil {
		log.Fatal(err)
	}
}

func subscribe(ctx context.Context, url string, out io.Writer) error {
	nc, err := nats.Connect(url, nats.MaxReconnects(-1))
	if err != nil {
		return err
	}
	defer nc.Close()
	js, err := jetstream.New(nc)
	if err != nil {
		return err
	}
	for ctx.Err() == nil {
		if err := consume(ctx, js, out); err != nil && ctx.Err() == nil {
			log.Print("trying again: ", err)
			time.Sleep(time.Second)
		}
	}
	return nil
}

// consume returns when the stream falls quiet. Calling it again creates the
// consumer anew if NATS has lost it, and changes nothing if not.
func consume(ctx context.Context, js jetstream.JetStream, out io.Writer) error {
	consumer, err := js.CreateOrUpdateConsumer(ctx, "KEYLEDGER_EVENTS", jetstream.ConsumerConfig{
		Durable:       "example",
		AckPolicy:     jetstream.AckExplicitPolicy,
		AckWait:       5 * time.Second,
		MaxAckPending: 1, // so that a redelivery keeps its place in the order
	})
	if err != nil {
		return err
	}
	for ctx.Err() == nil {
		message, err := consumer.Next(jetstream.FetchMaxWait(time.Second))
		if errors.Is(err, nats.ErrTimeout) {
			return nil
		} else if err != nil {
			return err
		}
		var e event
		if err := json.Unmarshal(message.Data(), &e); err != nil {
			return err
		}
		// Do the work first. A crash before the acknowledgement then repeats the event, and never loses it.
		if _, err := fmt.Fprintf(out, "%s %s %s %s\n", e.Position, e.Type, e.Subject, e.Data); err != nil {
			return err
		}
		if err := message.Ack(); err != nil {
			return err
		}
	}
	return nil
}
