package relay

import (
	"context"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go/jetstream"
)

func TestAClusterWithoutALeaderIsNoPermanentError(t *testing.T) {
	asClientError := func(err *server.ApiError) error {
		return &jetstream.APIError{Code: err.Code, ErrorCode: jetstream.ErrorCode(err.ErrCode), Description: err.Description}
	}
	for err, want := range map[error]bool{
		nil:                      false,
		context.DeadlineExceeded: false,
		asClientError(server.NewJSClusterNotAvailError()):       false,
		asClientError(server.NewJSInsufficientResourcesError()): true,
	} {
		if got := isPermanentError(err); got != want {
			t.Errorf("isPermanentError(%v) is %t", err, got)
		}
	}
}
