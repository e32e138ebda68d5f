package embedded

import (
	"encoding/json"
	"strings"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

// gatePrefix stands for $JS.API.CONSUMER. in a subscriber's request to create a consumer.
const gatePrefix = "_GATE."

// openGate passes on subscribers' requests to create a consumer, except one
// that would push to anything but an inbox. That subject is in the request's
// body, where no permission sees it, and it could be a stream's or the node's.
func (n *NATS) openGate() (*nats.Conn, error) {
	conn, err := nats.Connect("", n.Options()...)
	if err != nil {
		return nil, err
	}
	_, err = conn.Subscribe(gatePrefix+">", func(request *nats.Msg) {
		// A subscriber that gets no answer times out, and may ask again.
		if !pushesOnlyToAnInbox(request.Data) {
			_ = request.Respond([]byte(pushRefused))
			return
		}
		subject := "$JS.API.CONSUMER." + strings.TrimPrefix(request.Subject, gatePrefix)
		if answer, err := conn.Request(subject, request.Data, 10*time.Second); err == nil {
			_ = request.Respond(answer.Data)
		}
	})
	if err != nil {
		return conn, err
	}
	return conn, conn.Flush()
}

const pushRefused = `{"type":"io.nats.jetstream.api.v1.consumer_create_response","error":{"code":400,"err_code":10003,` +
	`"description":"the request must be a consumer's configuration whose deliver_subject, if any, starts with _INBOX."}}`

func pushesOnlyToAnInbox(body []byte) bool {
	var request server.CreateConsumerRequest
	if err := json.Unmarshal(body, &request); err != nil {
		return false
	}
	return request.Config.DeliverSubject == "" || strings.HasPrefix(request.Config.DeliverSubject, nats.InboxPrefix)
}
