package upgrade

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/keyledger/keyledger/api/client"
)

func TestTheGuardWorksWithAnOldNodeThatKnowsNoAddressOrOrigin(t *testing.T) {
	t.Parallel()
	old := startCluster(t).oldNode()
	keyledger, err := client.New(old.URL, old.RootKey, client.WithCustomerAddress(client.PeerAddress))
	must(t, err)

	w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/", nil)
	r.Header = http.Header{"X-Api-Key": {old.CreateKey().Secret}, "Origin": {"https://app.example.com"}}
	keyledger.Guard(client.Needs{})(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})).ServeHTTP(w, r)
	if w.Code != http.StatusOK {
		t.Errorf("got %d %s", w.Code, w.Body)
	}
}
