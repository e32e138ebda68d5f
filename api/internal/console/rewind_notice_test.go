package console_test

import (
	"context"
	"net/netip"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

// rewoundNode returns a node whose first organization lost a revocation in a rewind, and a client of an unaffected organization.
func rewoundNode(t *testing.T) (node *apitest.Node, unaffected *apitest.Client) {
	node = apitest.Start(t).Node(func(config *server.Config) { config.Lease = 2 * time.Second })
	unaffected = node.NewOrganization("unaffected")
	key := node.CreateKey(J{"name": "Leaked"})
	signedIn(t, node.Client).open("/console/keys").wantRows("Leaked").wantElements(".rewind")

	backup := testbed.Dump(t, node.Cluster.DatabaseURL)
	node.Revoke(key)
	backup.Restore(node.Cluster.DatabaseURL, "--clean", "--single-transaction")
	testbed.Eventually(t, "the repair", func() bool { return node.Get("/v1/events?type=log.rewound").Text("data.0.id") != "" })
	return node, unaffected
}

// superuserSession returns a function that runs SQL on one connection to the node's database.
func superuserSession(t *testing.T, node *apitest.Node) func(sql string) {
	conn, err := pgx.Connect(t.Context(), testbed.Superuser(t, node.Cluster.DatabaseURL))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close(context.Background()) })
	return func(sql string) {
		t.Helper()
		if _, err := conn.Exec(t.Context(), sql); err != nil {
			t.Fatal(err)
		}
	}
}

// openWithNotice opens a page until it has the notice, because a page on a busy machine may go without it.
func (p *person) openWithNotice(path string) (pg page) {
	p.t.Helper()
	testbed.Eventually(p.t, "the notice of the rewind", func() bool {
		pg = p.open(path)
		return pg.Find(".rewind").Length() == 1
	})
	return pg
}

func TestEveryPageMentionsARewindForAWeek(t *testing.T) {
	t.Parallel()
	node, unaffected := rewoundNode(t)

	admin := signedIn(t, node.Client)
	admin.openWithNotice("/console/owners").wantText("Some recent changes were lost", "It reapplied the revocations").
		follow("See the events since then").
		wantElements("td.lead", "log.rewound", "key.revoked").
		wantText("The log", "Lost 1 event after position", "Made 1 change again")
	signedIn(t, node.Limited("keys:read")).openWithNotice("/console/keys").wantElements(".rewind a")
	signedIn(t, unaffected).open("/console/keys").wantText().wantElements(".rewind")
	anonymousUser(t, node.URL).open("/console/sign-in").wantText().wantElements(".rewind")

	run := superuserSession(t, node)
	run(`SET session_replication_role = replica`) // This turns off the triggers that protect the log.
	run(`UPDATE keyledger.events SET time = now() - interval '6 days' WHERE type = 'log.rewound'`)
	admin.openWithNotice("/console/keys")
	run(`UPDATE keyledger.events SET time = now() - interval '8 days' WHERE type = 'log.rewound'`)
	admin.open("/console/keys").wantRows("Leaked").wantElements(".rewind")
}

func TestAPageWorksWhileTheLookupOfRewindsHangs(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	admin := signedIn(t, node.Client)
	run := superuserSession(t, node)
	run(`BEGIN; LOCK keyledger.events`)
	admin.open("/console/roles").wantText("Roles").wantElements(".rewind")
	run(`ROLLBACK`)
}

func TestTheNoticeOfAnAcceptedRewindSaysThatRevokedKeysWorkAgain(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	caller, err := node.Service.Authenticate(domain.Secret(node.RootKey), netip.Addr{})
	if err != nil {
		t.Fatal(err)
	}
	_, err = node.Store.Append(t.Context(), eventstore.Lifecycle, func(_ context.Context, log *eventstore.Tx) error {
		for _, event := range []domain.Event{&domain.LogFormatRaised{From: 1, To: 2}, &domain.LogRewound{Position: 1, LostEvents: 5, Accepted: true}} {
			recorded := domain.RecordedEvent{Org: caller.Org, Kind: domain.KindLog, Subject: eventstore.NewID(log.Now), Event: event}
			envelope, err := eventstore.NewEnvelope(recorded, "")
			if err != nil {
				return err
			}
			log.Add(envelope)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	signedIn(t, node.Client).openWithNotice("/console/events").
		wantText("in the lost period work again", "An operator accepted the loss", "the format rose from 1 to 2")
}

func TestTheNoticeOfARewindFitsAPhone(t *testing.T) {
	t.Parallel()
	node, _ := rewoundNode(t)
	b := chromium(t, node.URL)
	b.do(chromedp.EmulateViewport(360, 740))
	b.open("/console")
	b.enter("root_key", node.RootKey)
	b.waitForText("h1", "Keys")
	testbed.Eventually(t, "the notice of the rewind", func() bool {
		b.open("/console/events")
		return b.eval(`document.querySelectorAll(".rewind").length`) == "1"
	})
	b.checkLayoutAndLabels("rewind")
}
