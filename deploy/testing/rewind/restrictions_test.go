package rewind

import (
	"net/http"
	"testing"
)

func TestAKeyDoesNotEscapeARestrictionThatARewindHasLost(t *testing.T) {
	t.Parallel()
	// The addresses were never on NATS, so the stream can only have the key disabled.
	codes := map[string]struct{ inside, outside string }{
		"a node's memory": {"VALID", "FORBIDDEN"},
		"the stream":      {"DISABLED", "DISABLED"},
	}
	for witness, rewindWith := range singleWitnesses {
		t.Run(witness, func(t *testing.T) {
			t.Parallel()
			d := newDeployment(t)
			node := d.node()
			key := d.createKey(node.Client)
			rewind := d.backUp()
			d.write(node.Client, http.MethodPatch, key.Path(), J{"allowed_ips": []string{"203.0.113.7"}})

			node = rewindWith(d, node, rewind)
			d.awaitRepair()
			d.wantCode(node.Client, key.Secret, codes[witness].outside, J{"ip": "198.51.100.1"})
			d.wantCode(node.Client, key.Secret, codes[witness].inside, J{"ip": "203.0.113.7"})
			d.wantCleanAudit()
		})
	}
}
