package server_test

import (
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/projections/listing"
	"github.com/keyledger/keyledger/projections/replay"
)

func execute(t *testing.T, n *apitest.Node, sql string) {
	t.Helper()
	if _, err := n.Store.Pool.Exec(t.Context(), sql); err != nil {
		t.Fatal(err)
	}
}

func TestAWriteSeesWhatAnotherNodeDidToTheRowsThatItKeeps(t *testing.T) {
	t.Parallel()
	a := apitest.Start(t).Node()
	b := a.Cluster.Node()
	a.Post("/v1/keys", J{"roles": []string{"reader"}}).Refused(400, "not an existing role")
	b.Create("/v1/roles", J{"name": "reader"})
	a.CreateKey(J{"roles": []string{"reader"}})
	b.Delete("/v1/roles/reader").OK()
	a.Post("/v1/keys", J{"roles": []string{"reader"}}).Refused(400, "not an existing role")
}

func TestAWriteKeepsNothingOfAnAppendThatFailedAtItsCommit(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node()
	execute(t, n, `CREATE CONSTRAINT TRIGGER doomed AFTER INSERT ON keyledger.keys INITIALLY DEFERRED
		FOR EACH ROW WHEN (NEW.name = 'doomed') EXECUTE FUNCTION keyledger.refuse_change()`)
	n.Post("/v1/keys", J{"name": "doomed", "permissions": []string{"files:read"}}).Want(503)
	n.CreateKey(J{"permissions": []string{"files:read"}})
	n.Get("/v1/permissions/files:read").OK()
}

func TestAWriteForgetsARowThatWasRepaired(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node()
	n.Cluster.Node().Create("/v1/roles", J{"name": "reader", "description": "as logged"})
	execute(t, n, `UPDATE keyledger.roles SET description = 'edited'`)
	n.CreateKey(J{"roles": []string{"reader"}})
	if err := replay.Rebuild(t.Context(), n.Store, func(listing.Difference) error { return nil }); err != nil {
		t.Fatal(err)
	}
	n.Patch("/v1/roles/reader", J{"type": "admin"}).OK().Has(J{"description": "as logged"})
}
