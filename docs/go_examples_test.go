package docs

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

func guardFiles(mux *http.ServeMux, url, rootKey string) error {
	keyledger, err := client.New(url, rootKey)
	if err != nil {
		return err
	}
	guard := keyledger.Guard(client.Needs{Permissions: "files:read"})
	mux.Handle("/files/", guard(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		verdict, _ := client.VerdictFrom(r.Context())
		fmt.Fprintln(w, "the files of", verdict.OwnerID)
	})))
	return nil
}

func createChangeAndList(ctx context.Context, keyledger *client.Client, out io.Writer) error {
	key, err := keyledger.Keys.Create(ctx, client.NewKey{Name: "Production", OwnerID: "user_42"}, client.Actor("user_7"))
	if err != nil {
		return err
	}

	// An update leaves the fields that it does not name unchanged.
	_, err = keyledger.Keys.Update(ctx, key.ID, client.KeyChange{
		Name:      client.Set("Staging"),
		ExpiresAt: client.Clear[time.Time](),
	}, client.IfMatch(key.Version))
	if err != nil {
		return err // The error is client.ErrPreconditionFailed if someone else has changed the key.
	}

	// List fetches each page as the loop reaches it.
	for key, err := range keyledger.Keys.List(ctx, client.KeyFilter{OwnerIDs: []string{"user_42"}}) {
		if err != nil {
			return err
		}
		fmt.Fprintln(out, key.Name, key.Status)
	}
	return nil
}

func chargeAndSettle(ctx context.Context, keyledger *client.Client, secret, requestID string) error {
	verdict, err := keyledger.Keys.Verify(ctx, secret, client.Needs{
		Cost:    new(int64(1000)), // This is an estimate.
		SpendID: requestID,
		Tags:    map[string]string{"model": "large"},
	})
	if err != nil || !verdict.Valid {
		return err
	}

	_, err = keyledger.Keys.Settle(ctx, client.FinalCost{KeyID: verdict.KeyID, SpendID: requestID, Cost: 420})
	return err
}

func reportByOwner(ctx context.Context, keyledger *client.Client, out io.Writer) error {
	for row, err := range keyledger.Keys.UsageReport(ctx, client.UsageReportQuery{GroupBy: []string{"owner"}}) {
		if err != nil {
			return err
		}
		fmt.Fprintln(out, row.OwnerID, row.Verifies, row.Cost)
	}
	return nil
}

func follow(ctx context.Context, keyledger *client.Client, lastPosition int64, handle func(client.Event)) error {
	for event, err := range keyledger.Events.Follow(ctx, client.EventFilter{After: lastPosition}) {
		if err != nil {
			return err
		}
		handle(event)
	}
	return nil
}

func serveWithCache(url, rootKey string, serve func(*client.Client)) error {
	c, err := client.New(url, rootKey, client.WithCache())
	if err != nil {
		return err
	}
	defer c.Close()
	serve(c)
	return nil
}

func receiveWebhooks(mux *http.ServeMux, secret string, handle func(body []byte)) error {
	verifier, err := standardwebhooks.NewWebhook(secret)
	if err != nil {
		return err
	}
	mux.HandleFunc("POST /hooks", func(w http.ResponseWriter, r *http.Request) {
		body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, 4<<20))
		if err != nil || verifier.Verify(body, r.Header) != nil {
			http.Error(w, "bad signature", http.StatusUnauthorized)
			return
		}
		handle(body)
	})
	return nil
}

func TestEveryGoExampleIsCodeThatATestRuns(t *testing.T) {
	source := regexp.MustCompile(`(?m)^\t`).ReplaceAllString(string(must(os.ReadFile("go_examples_test.go"))), "")
	source += string(must(os.ReadFile("examples/guarded/main.go")))
	for _, page := range must(filepath.Glob("*.md")) {
		for _, block := range examples(page, "go") {
			if !strings.Contains(source, block) {
				t.Errorf("nothing runs this example of %s:\n%s", page, block)
			}
		}
	}
}

func TestGuardExampleLetsOnlyAPermittedKeyThrough(t *testing.T) {
	t.Parallel()
	node, mux := apitest.Start(t).Node(), http.NewServeMux()
	if err := guardFiles(mux, node.URL, node.Limited("keys:verify").RootKey); err != nil {
		t.Fatal(err)
	}
	reader := node.CreateKey(apitest.J{"owner_id": "user_42", "permissions": []string{"files:read"}})
	for secret, want := range map[string]string{reader.Secret: "the files of user_42", node.CreateKey().Secret: "INSUFFICIENT_PERMISSIONS"} {
		request, answer := httptest.NewRequest(http.MethodGet, "/files/", nil), httptest.NewRecorder()
		request.Header.Set("X-Api-Key", secret)
		if mux.ServeHTTP(answer, request); !strings.Contains(answer.Body.String(), want) {
			t.Errorf("got %s, want %s", answer.Body, want)
		}
	}
}

func TestClientExamplesChangeAKeyAndFollowItsEvents(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	c := must(client.New(node.URL, node.RootKey))
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	before := must(c.Events.Last(ctx, client.EventFilter{}, 1))[0].Position

	var listed strings.Builder
	if err := createChangeAndList(ctx, c, &listed); err != nil || listed.String() != "Staging active\n" {
		t.Fatalf("listed %q: %v", &listed, err)
	}
	var types []string
	err := follow(ctx, c, before, func(e client.Event) {
		if types = append(types, e.Type); e.Type == "key.updated" {
			cancel()
		}
	})
	if !errors.Is(err, context.Canceled) || !slices.Equal(types, []string{"owner.created", "key.created", "key.updated"}) {
		t.Errorf("followed %v: %v", types, err)
	}
}

func TestMeteringExampleReportsTheFinalCost(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	key := node.CreateKey(apitest.J{"owner_id": "user_42"})

	c := must(client.New(node.URL, node.RootKey))
	if err := chargeAndSettle(t.Context(), c, key.Secret, "request_7"); err != nil {
		t.Fatal(err)
	}
	testbed.Eventually(t, "the report has the final cost", func() bool {
		var report strings.Builder
		if err := reportByOwner(t.Context(), c, &report); err != nil {
			t.Fatal(err)
		}
		return report.String() == "user_42 1 420\n"
	})
}

func TestCacheExampleAnswersFromItsCache(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	key := node.CreateKey()
	err := serveWithCache(node.URL, node.Limited("keys:verify", "keys:cache").RootKey, func(c *client.Client) {
		testbed.Eventually(t, "the cache answers", func() bool {
			return must(c.Keys.Verify(t.Context(), key.Secret, client.Needs{})).Valid && c.CacheStats().Hits > 0
		})
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestWebhookExampleTakesOnlyWhatANodeSigned(t *testing.T) {
	t.Parallel()
	mux := http.NewServeMux()
	endpoint := httptest.NewServer(mux)
	t.Cleanup(endpoint.Close)
	node := apitest.Start(t).Node(func(c *server.Config) { c.Webhooks.AllowPrivate = true })
	hook := node.Create("/v1/webhooks", apitest.J{"url": endpoint.URL + "/hooks", "types": []string{"key.revoked"}})
	var received atomic.Pointer[string]
	if err := receiveWebhooks(mux, hook.Secret, func(body []byte) { received.Store(new(string(body))) }); err != nil {
		t.Fatal(err)
	}

	key := node.CreateKey()
	node.Revoke(key)
	testbed.Eventually(t, "the revoke to arrive", func() bool { return received.Load() != nil })
	if body := *received.Load(); !strings.Contains(body, key.ID) {
		t.Errorf("received %s", body)
	}
	unsigned := httptest.NewRecorder()
	if mux.ServeHTTP(unsigned, httptest.NewRequest(http.MethodPost, "/hooks", strings.NewReader(*received.Load()))); unsigned.Code != http.StatusUnauthorized {
		t.Errorf("the same body with no signature got %d", unsigned.Code)
	}
}
