package client_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

func TestListAndLastReadPastShortPages(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	// Fewer than 60 of these events fit on a page.
	ids := node.CreateKeys(70, apitest.J{"meta": apitest.J{"pad": strings.Repeat("x", 65_000)}})
	events, filter := connect(t, node.URL, node.RootKey).Events, client.EventFilter{Types: []string{"key.created"}}

	wantSubjects := func(what string, got []client.Event, wantIDs []string) {
		t.Helper()
		var subjects []string
		for _, event := range got {
			subjects = append(subjects, event.Subject)
		}
		want(t, what, strings.Join(subjects, " "), strings.Join(wantIDs, " "))
	}
	wantSubjects("all events", collect(events.List(t.Context(), filter)), ids)
	wantSubjects("the last 65", must(events.Last(t.Context(), filter, 65)), ids[5:])
	wantSubjects("the last 1,000", must(events.Last(t.Context(), filter, 1000)), ids)
}

func TestListAndLastReadPastEmptyPages(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node(func(c *server.Config) {
		c.EventSearch = service.EventSearchLimits{StepSize: 1, Duration: time.Nanosecond}
	})
	node.Numbered(50)
	key := node.With("Keyledger-Actor", "eve").CreateKey(apitest.J{"owner_id": "ann"})
	for i := range 50 {
		node.Create("/v1/roles", apitest.J{"name": fmt.Sprint("role ", i)})
	}
	events := connect(t, node.URL, node.RootKey).Events
	filter := client.EventFilter{Actor: "eve", Types: []string{"key.created"}, From: time.Now().Add(-time.Hour), To: time.Now().Add(time.Hour)}

	for what, got := range map[string][]client.Event{
		"List": collect(events.List(t.Context(), filter)),
		"Last": must(events.Last(t.Context(), filter, 5)),
	} {
		if len(got) != 1 || got[0].Subject != key.ID {
			t.Errorf("%s gave %v, want the creation of %s", what, got, key.ID)
		}
	}
}
