package native_test

import (
	"bytes"
	"context"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
)

func TestAPageOfLargeEventsIsShortAndLeadsToTheRest(t *testing.T) {
	node := start(t)
	// These characters take more room in JSON than in a header.
	actor := node.With("Keyledger-Actor", strings.Repeat(`"`, 255))
	ids := actor.CreateKeys(9, J{"permissions": apitest.LongPermissions(450), "meta": J{"pad": strings.Repeat("<", 60_000)}})

	for link, cursor := range map[string]string{"next_page_url": "after=0", "previous_page_url": "before=1000000"} {
		var pages [][]string
		for url := "/v1/events?limit=1000&type=key.created&" + cursor; url != ""; {
			page := node.Get(url).OK()
			url = page.Text(link)
			if len(page.Body) > domain.MaxPageBytes || page.Get("has_more").Bool() != (url != "") {
				t.Fatalf("a page has %d bytes, has_more is %s, and %s is %q", len(page.Body), page.Get("has_more"), link, url)
			}
			pages = append(pages, page.Texts("data.#.subject"))
		}
		if link == "previous_page_url" {
			slices.Reverse(pages)
		}
		wantStrings(t, link, slices.Concat(pages...), ids...)
	}
}

func TestAKeysHistoryIsNotFoundInAnotherOrganization(t *testing.T) {
	node := start(t)
	path := "/v1/events?key_id=" + node.CreateKey().ID
	node.Get(path).OK().Has(J{"data.#": 1})
	node.NewOrganization("other").Get(path).Want(http.StatusNotFound)
}

func TestPrivatePartsThatTheCallerMayNotSeeAreNotReadFromPostgres(t *testing.T) {
	t.Parallel()
	const keyCount, metaBytes = 20, 60_000
	cluster := apitest.Start(t)
	link := testbed.NewProxy(t, cluster.DatabaseURL)
	node := cluster.Node(func(c *server.Config) { c.DatabaseURL = link.URL() })
	node.CreateKeys(keyCount, J{"owner_id": "ann", "meta": J{"pad": strings.Repeat("x", metaBytes)}})
	auditor := node.Limited("events:read", "owners:read")

	received := link.CountAnswerBytes()
	page := auditor.Get("/v1/events?limit=1000&type=key.created&type=owner.created").OK()
	page.Has(J{"data.#": keyCount + 1, "data.0.private.owner_id": "ann", "data.1.private": nil})
	if received.Load() > keyCount*metaBytes/2 {
		t.Errorf("Postgres sent %d bytes for a page of %d", received.Load(), len(page.Body))
	}
}

func TestStalledStreamsHoldBoundedMemoryAndDelayNoOtherOrganization(t *testing.T) {
	const maxBytesPerOrganization, eventBytes = 16 << 20, 300_000
	node := start(t)
	other := node.NewOrganization("other")
	large := J{"permissions": apitest.LongPermissions(eventBytes / 1000)}
	node.CreateKey(large)
	caller, err := node.Service.Authenticate(domain.Secret(node.RootKey), netip.Addr{})
	if err != nil {
		t.Fatal(err)
	}

	// Each stream stalls with its event until the test resumes them all.
	var held, heartbeats, finished atomic.Int64
	resume := make(chan struct{})
	ctx, cancel := context.WithCancel(t.Context())
	var streams sync.WaitGroup
	defer streams.Wait()
	defer cancel()
	const streamCount = 100
	for range streamCount {
		streams.Go(func() {
			err := node.Service.FollowEvents(ctx, caller, service.EventQuery{Types: []string{"key.created"}}, func(events []service.Event) error {
				if len(events) == 0 {
					heartbeats.Add(1)
					return nil
				}
				held.Add(1)
				select {
				case <-resume:
					finished.Add(1)
				case <-ctx.Done():
				}
				return nil
			})
			if err != nil {
				t.Error(err)
			}
		})
	}

	// Every stream starts with a heartbeat, and one that waits for memory sends more of them.
	testbed.Eventually(t, "every stream is stalled or waiting", func() bool { return held.Load()+heartbeats.Load() >= 2*streamCount })
	follow(t, other, "type=key.created").want("key.created", other.CreateKey(large).ID)
	follow(t, node.Client, "type=key.revoked").want("key.revoked", node.Revoke(node.CreateKey()).Text("id"))
	if count := held.Load(); count == 0 || count*eventBytes > maxBytesPerOrganization {
		t.Errorf("the stalled streams hold %d events of %d bytes", count, eventBytes)
	}

	close(resume)
	testbed.Eventually(t, "every stream gets the event", func() bool { return finished.Load() >= streamCount })
}

func TestAStreamMakesNoQueryForAnotherOrganizationsEvents(t *testing.T) {
	t.Parallel()
	cluster := apitest.Start(t)
	link := testbed.NewProxy(t, cluster.DatabaseURL)
	node := cluster.Node(func(c *server.Config) { c.DatabaseURL = link.URL() })
	quiet := node.NewOrganization("quiet")
	quietStream, busyStream := follow(t, quiet, "type=key.created"), follow(t, node.Client, "type=key.created")
	created := quiet.CreateKey()
	organizationID := quietStream.want("key.created", created.ID).Get("organization_id").String()

	var queries atomic.Int64
	link.SetTap(func(_ context.Context, request, answer []byte) bool {
		if answer == nil && bytes.Contains(request, []byte("FROM keyledger.events")) && bytes.Contains(request, []byte(organizationID)) {
			queries.Add(1)
		}
		return true
	})
	for range 5 {
		busyStream.want("key.created", node.CreateKey().ID)
	}
	quietStream.want("key.created", quiet.CreateKey().ID)
	if queries.Load() != 1 {
		t.Errorf("the stream made %d queries for one event of its own", queries.Load())
	}
}
