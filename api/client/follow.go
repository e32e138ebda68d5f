package client

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"net/http"
	"strings"
	"time"
)

// Follow yields the matching events after the position filter.After, and then
// yields new events as they happen. Each event is yielded once, in order. After
// its first successful connection, Follow reconnects through any outage and
// continues where it stopped.
//
// Unless you leave the loop, the sequence ends with an error. That error is
// usually one of these:
//
//   - The context's error.
//   - An [*Error] that a retry cannot fix, for example because the root key was revoked.
//   - The last failure, if the first connection fails after all retries.
//
// To continue after your program restarts, store each [Event.Position] and pass
// the last position as filter.After.
func (e Events) Follow(ctx context.Context, filter EventFilter) iter.Seq2[Event, error] {
	return func(yield func(Event, error) bool) {
		f := &follower{client: e.collection.client, path: e.collection.path, filter: filter, yield: yield}
		err := f.run(ctx)
		if !errors.Is(err, errIterationStopped) {
			yield(Event{}, err)
		}
	}
}

// errIterationStopped means that yield returned false, so yield must not be called again.
var errIterationStopped = errors.New("the caller left the loop")

// follower holds the state of one Follow loop, which outlives the loop's connections.
type follower struct {
	client *Client
	path   string
	// filter.After advances with each event, so a new connection starts where the previous connection stopped.
	filter EventFilter
	yield  func(Event, error) bool

	// hasConnected is true once any connection has succeeded.
	hasConnected bool
	// retries counts the reconnections since the last message was received.
	retries int
}

// run reads the stream, and reconnects after temporary failures. It returns the error that ends the loop.
func (f *follower) run(ctx context.Context) error {
	for {
		err := f.readConnection(ctx)
		if errors.Is(err, errIterationStopped) {
			return err
		}
		// If the context has ended, err is only a symptom. The loop then returns the context's error below.
		if !isRetryable(err) && ctx.Err() == nil {
			return err
		}
		if !f.hasConnected && f.retries >= f.client.maxRetries {
			return err
		}

		// Log once for each outage, and only after the first reconnection has failed too.
		if f.hasConnected && f.retries == 1 && ctx.Err() == nil {
			f.client.logger.WarnContext(ctx, "keyledger: the event stream is down, and will resume", "error", err)
		}
		if !sleep(ctx, retryDelay(f.retries, err)) {
			return ctx.Err()
		}
		f.retries++
	}
}

// readConnection opens one connection and yields its events. It always ends with an error.
func (f *follower) readConnection(ctx context.Context) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)

	// The service sends heartbeats, so a long silence means that the connection is dead.
	silenceTimer := time.AfterFunc(f.client.attemptTimeout, func() { cancel(context.DeadlineExceeded) })
	defer silenceTimer.Stop()

	response, err := f.connect(ctx)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	f.hasConnected = true

	reader := bufio.NewReader(response.Body)
	var message streamMessage
	for {
		line, err := reader.ReadBytes('\n')
		if errors.Is(err, io.EOF) {
			return f.client.noAnswerError(io.ErrUnexpectedEOF)
		}
		if err != nil {
			return f.client.noAnswerError(err)
		}

		// The time that the caller spends on an event does not count as silence.
		silenceTimer.Stop()
		if complete := message.addLine(line); complete {
			if err := f.handleMessage(message); err != nil {
				return err
			}
			message.reset()
			f.retries = 0
		}
		silenceTimer.Reset(f.client.attemptTimeout)
	}
}

const eventStreamContentType = "text/event-stream"

// connect requests the events after the current position, as server-sent events.
func (f *follower) connect(ctx context.Context) (*http.Response, error) {
	request, err := f.client.newHTTPRequest(ctx, getRequest(f.path, f.filter.query()))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Accept", eventStreamContentType)

	response, err := f.client.send(ctx, request)
	if err != nil {
		return nil, err
	}
	if !strings.HasPrefix(response.Header.Get("Content-Type"), eventStreamContentType) {
		response.Body.Close()
		return nil, fmt.Errorf("%s did not answer with an event stream", f.client.baseURL)
	}
	return response, nil
}

// handleMessage yields the event in a message, or returns the error in a message.
// It ignores heartbeats, which have no data, and messages of unknown types.
func (f *follower) handleMessage(message streamMessage) error {
	if message.eventType == "error" {
		if apiErr := parseErrorBody(message.data); apiErr != nil {
			return apiErr
		}
	}
	hasDefaultType := message.eventType == "" || message.eventType == "message"
	if !hasDefaultType || len(message.data) == 0 {
		return nil
	}

	var event Event
	if err := json.Unmarshal(message.data, &event); err != nil {
		return fmt.Errorf("the event after position %d cannot be read: %w", f.filter.After, err)
	}
	f.filter.After = event.Position
	if !f.yield(event, nil) {
		return errIterationStopped
	}
	return nil
}

// streamMessage collects the lines of one server-sent event.
type streamMessage struct {
	eventType string
	data      []byte
}

// addLine adds a line of the stream to the message. It returns true for the blank line that completes the message.
func (m *streamMessage) addLine(line []byte) bool {
	line = bytes.TrimRight(line, "\r\n")
	if len(line) == 0 {
		return true
	}

	name, value, _ := bytes.Cut(line, []byte(":"))
	switch string(name) {
	case "event":
		m.eventType = string(bytes.TrimSpace(value))
	case "data":
		m.data = append(m.data, value...)
		m.data = append(m.data, '\n')
	}
	return false
}

// reset empties the message, and keeps its buffer for the next message.
func (m *streamMessage) reset() {
	m.eventType = ""
	m.data = m.data[:0]
}
