package webhooks

import (
	"bytes"
	"fmt"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/relay"
)

// outgoingEvent is an event with what a webhook may receive of it.
type outgoingEvent struct {
	eventstore.Envelope
	// ownerID is the external id of the owner of the event's key. It is read only together with the private part.
	ownerID string
}

// encodeBody returns the event's CloudEvent with a timestamp field added. The
// specification also asks for type and data, which a CloudEvent already has.
func encodeBody(webhook domain.Webhook, event outgoingEvent) []byte {
	// The attributes of a CloudEvent cannot be objects, or have an underscore in their names.
	privateGoesInData := webhook.ContentType == domain.ContentTypeCloudEvents
	if webhook.IncludePrivate && privateGoesInData {
		event.Data = withMembers(event.Data, privateMembers(event))
	}

	body := []byte(`{"timestamp":`)
	body = event.Time.AppendJSON(body)
	body = append(body, ',')
	cloudEvent := relay.Encode(&event.Envelope)
	body = append(body, cloudEvent[len("{"):]...)

	if webhook.IncludePrivate && !privateGoesInData {
		return withMembers(body, privateMembers(event))
	}
	return body
}

// privateMembers returns the JSON members that include_private adds.
func privateMembers(event outgoingEvent) []byte {
	private, ownerID := []byte("null"), []byte("null")
	if event.Private.Data != nil {
		private = event.Private.Data
	}
	if event.ownerID != "" {
		// AppendQuote fails only on invalid UTF-8, which Postgres does not store.
		ownerID, _ = jsontext.AppendQuote(nil, event.ownerID)
	}
	return fmt.Appendf(nil, `"private":%s,"owner_id":%s`, private, ownerID)
}

// withMembers returns a copy of a compact JSON object, with more members at its end.
func withMembers(object, members []byte) []byte {
	unclosed := bytes.TrimSuffix(object, []byte("}"))
	if string(unclosed) == "{" {
		return fmt.Appendf(nil, "{%s}", members)
	}
	return fmt.Appendf(nil, "%s,%s}", unclosed, members)
}
