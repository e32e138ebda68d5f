package client

import (
	"testing"
	"time"
)

func TestOnlyAFailedPollLengthensThePause(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		previous time.Duration
		gotLease bool
		err      error
		want     time.Duration
	}{
		"a lease after an outage":  {previous: longestPollPause, gotLease: true, want: 0},
		"no lease after an outage": {previous: longestPollPause, want: firstPollPause},
		"an outage begins":         {err: ErrNoAnswer, want: firstPollPause},
		"an outage goes on":        {previous: firstPollPause, err: ErrNoAnswer, want: 2 * firstPollPause},
		"a long outage":            {previous: longestPollPause, err: ErrNoAnswer, want: longestPollPause},
		"a missing permission":     {err: &Error{Code: ErrPermissionDenied}, want: refusedPollPause},
	} {
		if got := nextPollPause(c.previous, c.gotLease, c.err); got != c.want {
			t.Errorf("%s: the pause is %s, want %s", name, got, c.want)
		}
	}
}
