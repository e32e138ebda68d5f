package rewind

import (
	"net/http"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

func TestARepeatedErasureDeletesTheAddressesThatTheBackupBroughtBack(t *testing.T) {
	t.Parallel()
	for name, rewindWith := range singleWitnesses {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			d := newDeployment(t)
			node := d.node()
			countRows := func(address string) (rows int) {
				must(t, d.store.Pool.QueryRow(t.Context(),
					`SELECT count(*) FROM keyledger.key_addresses WHERE strpos(addresses::text, $1) > 0`, address).Scan(&rows))
				return rows
			}
			keys := map[string]apitest.Key{}
			for _, owner := range []string{"key", "owner", "identity"} {
				keys[owner] = d.create(node.Client, "/v1/keys", J{"owner_id": owner})
				d.wantCode(node.Client, keys[owner].Secret, "VALID", J{"ip": "203.0.113.1"})
			}
			d.wantCode(node.Client, d.createKey(node.Client).Secret, "VALID", J{"ip": "198.51.100.1"})
			testbed.Eventually(t, "the addresses are saved", func() bool { return countRows("203.0.113.1")+countRows("198.51.100.1") == 4 })

			rewind := d.backUp()
			for _, key := range keys {
				d.wantCode(node.Client, key.Secret, "VALID", J{"ip": "203.0.113.2"})
			}
			d.write(node.Client, http.MethodPost, keys["key"].Path()+"/erase", nil)
			d.write(node.Client, http.MethodDelete, "/v1/owners/owner?erase=true", nil)
			d.write(node.Client, http.MethodPost, "/v2/identities.deleteIdentity", J{"identity": "identity"})

			node = rewindWith(d, node, rewind)
			d.awaitRepair()
			d.createKey(node.Client)
			node.Stop()
			if erased, kept := countRows("203.0.113."), countRows("198.51.100.1"); erased != 0 || kept != 1 {
				t.Errorf("%d keys have an erased address and %d have the other one, want 0 and 1", erased, kept)
			}
		})
	}
}
