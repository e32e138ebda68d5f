package console

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"strconv"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
)

// streamEvents serves the live feed as server-sent events. Each message is a table
// row in HTML, which is rendered and escaped by the same template as the page's rows.
func streamEvents(req *pageRequest) error {
	after, err := req.queryPosition("after")
	if err != nil {
		return err
	}
	// A browser sends this header when it reconnects. On the first connection the header is absent, which gives 0.
	lastReceived, _ := strconv.ParseInt(req.r.Header.Get("Last-Event-ID"), 10, 64)
	query, err := req.eventQuery()
	if err != nil {
		return err
	}
	query.After = cmp.Or(lastReceived, after)

	errorMessage := func(problem rest.Problem) string { return problem.Message }
	return rest.ServeStream(req.Router, req.w, req.r, errorMessage, func(ctx context.Context, stream *rest.EventStream) error {
		return req.Service.FollowEvents(ctx, req.caller, query, func(events []service.Event) error {
			// The stream outlives the request's timeout, so each batch gets a timeout of its own.
			batchCtx, cancel := context.WithTimeout(ctx, req.Timeout)
			defer cancel()
			req.ctx = batchCtx

			return req.sendEventRows(stream, events)
		})
	})
}

func (req *pageRequest) sendEventRows(stream *rest.EventStream, events []service.Event) error {
	// The stream must end when the session does.
	if err := req.reauthenticate(); err != nil {
		return err
	}
	// The caller may have lost the permission to read what is cached, and the new events may have changed it.
	req.resetCaches()

	for _, event := range events {
		var html bytes.Buffer
		if err := pageTemplates()["events"].ExecuteTemplate(&html, "event row", req.newEventRow(event)); err != nil {
			return fmt.Errorf("render the event at position %d: %w", event.Position, err)
		}
		// The data of a message must be a single line.
		singleLine := bytes.Join(bytes.Fields(html.Bytes()), []byte(" "))
		if err := stream.Send(event.Position, singleLine); err != nil {
			return err
		}
	}

	if err := stream.Heartbeat(); err != nil {
		return err
	}
	return stream.Flush()
}
