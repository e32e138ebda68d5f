package replay_test

import (
	"bytes"
	"context"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/api/native"
	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/audit"
	"github.com/keyledger/keyledger/projections/listing"
	"github.com/keyledger/keyledger/projections/replay"
	"github.com/keyledger/keyledger/projections/usage"
)

func TestMain(m *testing.M) {
	replay.UseTinyBuffers()
	testbed.Main(m)
}

type J = apitest.J

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func withLedger(t *testing.T, store *eventstore.Store, work func(*audit.Ledger) error) {
	t.Helper()
	must(t, store.Snapshot(t.Context(), func(tx pgx.Tx) error {
		l, err := audit.Snapshot(t.Context(), tx, eventstore.PrivateParts)
		must(t, err)
		return work(l)
	}))
}

func replayLedger(t *testing.T, l *audit.Ledger, until replay.Point) (state *replay.State, keys []listing.KeyView) {
	t.Helper()
	state, err := replay.Replay(t.Context(), l, until)
	must(t, err)
	defer state.Close()
	must(t, state.Keys(t.Context(), func(page []listing.KeyView) error {
		keys = append(keys, slices.DeleteFunc(page, func(k listing.KeyView) bool { return k.Root })...)
		return nil
	}))
	return state, keys
}

func replayStore(t *testing.T, store *eventstore.Store, until replay.Point) (state *replay.State, keys []listing.KeyView) {
	t.Helper()
	withLedger(t, store, func(l *audit.Ledger) error {
		state, keys = replayLedger(t, l, until)
		return nil
	})
	return state, keys
}

func apiJSON(keys []listing.KeyView) string {
	var lines []string
	for _, k := range keys {
		line, _ := json.Marshal(native.KeyOf(k))
		lines = append(lines, string(line))
	}
	return strings.Join(lines, "\n")
}

func apiJSONWithoutUsage(keys []listing.KeyView) string {
	for i, k := range keys {
		if keys[i].LastUsedAt = 0; k.Credits != nil {
			keys[i].Credits = &k.Allowance.Credits
		}
	}
	return apiJSON(keys)
}

func wantSame(t *testing.T, what, got, want string) {
	t.Helper()
	if got != want {
		t.Fatalf("%s is\n%.6000s\nwant\n%.6000s", what, got, want)
	}
}

// currentPoint returns the current point, and waits until its millisecond has passed.
func currentPoint(t *testing.T, store *eventstore.Store) replay.Point {
	bounds, err := eventstore.ReadBounds(t.Context(), store.Pool, eventstore.Lifecycle)
	must(t, err)
	at := domain.TimeOf(time.Now())
	testbed.Eventually(t, "the clock moves", func() bool { return domain.TimeOf(time.Now()) > at })
	return replay.Point{Position: bounds.Head.Position, Time: at}
}

func keysAt(t *testing.T, s *service.Service, caller service.Caller, at domain.Time, limit int) (keys []listing.KeyView) {
	t.Helper()
	for next := (&service.Cursor{}); next != nil; {
		page, err := s.SearchKeysAt(t.Context(), caller, at, service.PastKeyFilter{}, service.PageRequest{Cursor: *next, Limit: limit})
		must(t, err)
		keys, next = append(keys, page.Items...), page.Next
	}
	return keys
}

// randomWrite makes one write, which may well be refused.
func randomWrite(node *apitest.Node, random *rand.Rand, secrets map[string]string) {
	some := func(prefix string) string { return fmt.Sprint(prefix, random.IntN(3)) }
	one := func(path string) string {
		ids := append(node.Pluck(path, "id"), "none")
		return ids[random.IntN(max(len(ids)-1, 1))]
	}
	fields := []J{
		{"name": some("Zoë ")}, {"meta": J{"n": random.Int64()}}, {"enabled": random.IntN(2) == 0}, {"owner_id": some("user")},
		{"roles": node.Pluck("/v1/roles", "name")}, {"permissions": []string{some("files:"), some("mail:")}},
		{"credits": J{"remaining": random.IntN(9)}}, {"expires_at": some("299") + "-01-01T00:00:00Z"},
		{"rate_limits": []J{{"name": "calls", "limit": 100, "window_ms": 1000}}},
	}
	field := func() J { return fields[random.IntN(len(fields))] }
	key := "/v1/keys/" + one("/v1/keys?status=active&status=disabled")
	var r apitest.Response
	switch random.IntN(22) {
	case 0, 1, 2, 3:
		r = node.Post("/v1/keys", J{"keyspace_id": one("/v1/keyspaces"), "owner_id": some("user"), "credits": J{"remaining": 5}})
	case 4:
		r = node.With("Keyledger-Actor", some("admin")).Post("/v1/keys", field())
	case 5:
		node.Post("/v1/keys/import", J{"keys": []J{{"hash": apitest.Hash(some("old")), "created_at": some("202") + "-01-01T00:00:00Z", "expires_at": "2024-01-01T00:00:00Z"}}})
	case 6:
		r = node.Post(key+"/rotate", nil)
	case 7:
		node.Post(key+"/revoke", nil)
	case 8:
		node.Post("/v1/roles", J{"name": some("role"), "permissions": []string{some("files:")}})
	case 9:
		node.Patch("/v1/roles/"+one("/v1/roles"), J{"name": some("renamed")})
	case 10:
		node.Delete([]string{"/v1/roles/" + one("/v1/roles"), "/v1/permissions/" + one("/v1/permissions")}[random.IntN(2)])
	case 11:
		node.Post("/v1/keyspaces", J{"name": some("space")})
	case 12:
		node.Delete([]string{"/v1/keyspaces/" + one("/v1/keyspaces"), "/v1/owners/" + some("user")}[random.IntN(2)])
	case 13:
		node.Patch("/v1/owners/"+some("user"), J{"enabled": random.IntN(3) > 0})
	default:
		node.Patch(key, field())
	}
	if secret := r.Text("secret"); secret != "" {
		secrets[r.Text("id")] = secret
	}
}

func verifyEachKey(t *testing.T, node *apitest.Node, secrets map[string]string) {
	totals := map[string]int64{}
	total := func(id string) int64 { return node.Get("/v1/keys/" + id + "/usage").OK().Get("total").Int() }
	for id, secret := range secrets {
		totals[id] = total(id)
		node.Verify(secret).OK()
	}
	for id, before := range totals {
		testbed.Eventually(t, "the verify is counted", func() bool { return total(id) > before })
	}
	testbed.Eventually(t, "the notices of exhausted credits are appended", func() bool {
		waiting, err := usage.HasNotices(t.Context(), node.Store.Pool)
		must(t, err)
		return !waiting
	})
}

func TestReplayEqualsWhatTheAPIAnsweredAtEveryPositionOfARandomHistory(t *testing.T) {
	t.Parallel()
	for seed := range uint64(2) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			node, random, secrets := startNode(t), rand.New(rand.NewPCG(seed, 1)), map[string]string{}
			answers, firstAt := map[domain.Time]string{}, map[int64]domain.Time{}
			var last replay.Point
			var lastNotice int64
			for step := range 100 {
				if step%33 == 32 {
					verifyEachKey(t, node, secrets)
					// The last event may be a key.credits_exhausted from amid the verifies, for which the API has given no answer.
					lastNotice = currentPoint(t, node.Store).Position
				} else {
					randomWrite(node, random, secrets)
				}
				last = currentPoint(t, node.Store)
				answers[last.Time] = strings.Join(node.Pluck("/v1/keys?limit=100", "@this"), "\n")
				if _, seen := firstAt[last.Position]; !seen && last.Position != lastNotice {
					firstAt[last.Position] = last.Time
				}
			}
			if len(firstAt) < 50 || len(secrets) < 5 {
				t.Fatalf("too dull a history: %d positions, %d keys", len(firstAt), len(secrets))
			}
			var export bytes.Buffer
			withLedger(t, node.Store, func(l *audit.Ledger) error { return l.Export(t.Context(), &export) })
			// Between the events of one write the API has given no answer.
			for position, at := range firstAt {
				_, keys := replayStore(t, node.Store, replay.Point{Position: position})
				wantSame(t, fmt.Sprint("position ", position), apiJSON(keys), answers[at])
			}
			caller, err := node.Service.Authenticate(domain.Secret(node.RootKey), netip.Addr{})
			must(t, err)
			for at, answer := range answers {
				l, err := audit.ReadExport(bytes.NewReader(export.Bytes()))
				must(t, err)
				_, keys := replayLedger(t, l, replay.Point{Time: at})
				wantSame(t, fmt.Sprint("the export at ", at), apiJSON(keys), answer)
				wantSame(t, fmt.Sprint("KeysAt ", at), apiJSON(keysAt(t, node.Service, caller, at, 10)), apiJSONWithoutUsage(keys))
			}
			must(t, replay.Compare(t.Context(), node.Store, func(d listing.Difference) error { return fmt.Errorf("%+v", d) }))
		})
	}
}

func TestReplayInTheMiddleOfACascadeShowsEveryKeyRevoked(t *testing.T) {
	t.Parallel()
	node := startNode(t)
	var rows []J
	for i := range 300 {
		rows = append(rows, J{"hash": apitest.Hash(fmt.Sprint(i)), "owner_id": "user"})
	}
	node.Import(rows...)
	caller, err := node.Service.Authenticate(domain.Secret(node.RootKey), netip.Addr{})
	must(t, err)
	node.Stop()

	// With no node, nobody finishes the cascade.
	store, err := eventstore.Open(t.Context(), node.Cluster.DatabaseURL)
	must(t, err)
	defer store.Close()
	s := service.New(service.Config{Store: store, Barrier: eventstore.NewBarrier(store, "", nil), Logger: slog.Default()})
	ctx, stop := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() { ended <- s.Run(ctx) }()
	defer func() { stop(); <-ended }()
	before := currentPoint(t, store)
	_, err = s.RevokeKeys(ctx, caller, service.RevokeKeysRequest{OwnerID: domain.Some("user")})
	must(t, err)
	during := currentPoint(t, store)
	page, err := s.Keys.List(ctx, caller, service.KeyFilter{Statuses: []domain.Status{domain.StatusRevoked}}, service.PageRequest{Limit: 1000})
	if must(t, err); len(page.Items) != 300 || during.Position-before.Position >= 300 {
		t.Fatalf("%d keys were revoked by %d events", len(page.Items), during.Position-before.Position)
	}
	node = node.Cluster.Node()
	testbed.Eventually(t, "the cascade finishes", func() bool { return node.Get("/v1/events?type=cascade.finished").Get("data.#").Int() == 1 })

	for _, position := range []int64{before.Position + 1, before.Position + 100, during.Position, during.Position + 51} {
		_, keys := replayStore(t, store, replay.Point{Position: position})
		wantSame(t, fmt.Sprint("position ", position), apiJSON(keys), apiJSON(page.Items))
	}
	wantSame(t, "KeysAt", apiJSON(keysAt(t, s, caller, during.Time, 100)), apiJSON(page.Items))
}

func TestReplayKeepsWhatAPruneCarriedAndSaysWhatItLost(t *testing.T) {
	t.Parallel()
	node := startNode(t)
	quiet, busy := node.CreateKey(J{"credits": J{"remaining": 5}}), node.CreateKey()
	verifyEachKey(t, node, map[string]string{quiet.ID: quiet.Secret})
	// The list is a use of the root key. It comes before the point, because a prune would lose a later use.
	answer := strings.Join(node.Pluck("/v1/keys", "@this"), "\n")
	early := currentPoint(t, node.Store)
	prune := func() {
		pruned, err := usage.Prune(t.Context(), node.Store, currentPoint(t, node.Store).Time+1)
		if must(t, err); pruned == 0 {
			t.Fatal("nothing was pruned")
		}
	}
	prune()
	state, keys := replayStore(t, node.Store, replay.Point{Time: early.Time})
	if wantSame(t, "the past", apiJSON(keys), answer); state.UsagePruned {
		t.Error("nothing of that time was lost")
	}
	verifyEachKey(t, node, map[string]string{busy.ID: busy.Secret})
	prune()
	if state, _ = replayStore(t, node.Store, replay.Point{Time: early.Time}); !state.UsagePruned {
		t.Error("the log no longer tells whether the busy key had been used by then")
	}
	_, keys = replayStore(t, node.Store, replay.Point{})
	wantSame(t, "the present", apiJSON(keys), strings.Join(node.Pluck("/v1/keys", "@this"), "\n"))
}

func TestKeysAtShowsARootKeyOnlyWhereItMayReadBothKeysAndEvents(t *testing.T) {
	t.Parallel()
	node := startNode(t)
	a, b := node.Create("/v1/keyspaces", J{"name": "a"}).ID, node.Create("/v1/keyspaces", J{"name": "b"}).ID
	inA := node.CreateKey(J{"keyspace_id": a})
	node.CreateKey(J{"keyspace_id": b})
	node.NewOrganization("other").CreateKey()
	at := currentPoint(t, node.Store).Time
	callerWith := func(permissions string) service.Caller {
		caller, err := node.Service.Authenticate(domain.Secret(node.Limited(strings.Fields(permissions)...).RootKey), netip.Addr{})
		must(t, err)
		return caller
	}
	for permissions, want := range map[string]int{
		"keys:read events:read": 2, "keys:read events:read:" + a: 1, "events:read keys:read:" + a: 1, "keys:read:" + a + " events:read:" + b: 0,
	} {
		if keys := keysAt(t, node.Service, callerWith(permissions), at, 1); len(keys) != want || want == 1 && string(keys[0].ID) != inA.ID {
			t.Errorf("%s sees %s", permissions, apiJSON(keys))
		}
	}
	for _, half := range []string{"keys:read", "events:read"} {
		if _, err := node.Service.SearchKeysAt(t.Context(), callerWith(half), at, service.PastKeyFilter{}, service.PageRequest{Limit: 1}); domain.AsError(err) == nil {
			t.Errorf("%s alone got %v", half, err)
		}
	}
}

func startNode(t *testing.T) *apitest.Node {
	return apitest.Start(t).Node(func(c *server.Config) { c.UsageWindow = 100 * time.Millisecond })
}
