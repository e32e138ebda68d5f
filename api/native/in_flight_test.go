package native_test

import (
	"bufio"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/domain"
)

// rawConn is one connection to a node, for requests that net/http cannot be made to send.
type rawConn struct {
	t       *testing.T
	conn    net.Conn
	answers *bufio.Reader
}

func dial(t *testing.T, n *apitest.Node) rawConn {
	conn, err := net.Dial("tcp", strings.TrimPrefix(n.URL, "http://"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	return rawConn{t, conn, bufio.NewReader(conn)}
}

func (c rawConn) want(status int, format string, args ...any) {
	c.t.Helper()
	if _, err := fmt.Fprintf(c.conn, format, args...); err != nil {
		c.t.Fatal(err)
	}
	answer, err := http.ReadResponse(c.answers, nil)
	if err != nil {
		c.t.Fatal(err)
	}
	if _ = answer.Body.Close(); answer.StatusCode != status {
		c.t.Errorf("got %d, want %d", answer.StatusCode, status)
	}
}

func TestRequestWhoseBodyArrivesAfterItsRootKeyIsRevokedIsRefused(t *testing.T) {
	n := start(t)
	for _, route := range []string{"POST /v1/root-keys", "GET /v1/keys", "POST /v1/keys/verify", "POST /v2/keys.verifyKey"} {
		root, slow := n.Create("/v1/root-keys", J{"permissions": []string{"*"}}), dial(t, n)
		slow.want(http.StatusContinue, "%s HTTP/1.1\r\nHost: node\r\nX-Api-Key: %s\r\nExpect: 100-continue\r\nContent-Length: 2\r\n\r\n", route, root.Secret)
		n.Post("/v1/root-keys/"+root.ID+"/revoke", nil).OK()
		slow.want(http.StatusUnauthorized, "{}")
	}
}

func TestQueuedWriteIsJudgedByWhatItsRootKeyHoldsAtItsTurn(t *testing.T) {
	n := start(t)
	for _, overtaking := range []struct {
		method, action string
		body           any
		want           domain.ErrorCode
	}{
		{"POST", "/revoke", nil, domain.AuthenticationFailed},
		{"POST", "/rotate", nil, domain.AuthenticationFailed},
		{"PATCH", "", J{"enabled": false}, domain.AuthenticationFailed},
		{"PATCH", "", J{"permissions": []string{"keys:read"}}, domain.Unavailable},
		{"POST", "/rotate", J{"overlap_seconds": 3600}, ""},
		{"PATCH", "", J{"name": "renamed"}, ""},
	} {
		root := n.Create("/v1/root-keys", J{"permissions": []string{"*"}})
		by, err := n.Service.Authenticate(domain.Secret(root.Secret), netip.Addr{})
		if err != nil {
			t.Fatal(err)
		}
		n.Do(overtaking.method, "/v1/root-keys/"+root.ID+overtaking.action, overtaking.body).OK()
		_, err = n.Service.RootKeys.Create(t.Context(), by, service.CreateKeyRequest{KeyChange: service.KeyChange{Permissions: domain.Some([]string{"*"})}})
		if refusal := domain.AsError(err); (err == nil) != (overtaking.want == "") || err != nil && (refusal == nil || refusal.Code != overtaking.want) {
			t.Errorf("after %v: got %v", overtaking, err)
		}
	}
}

func TestHostThatIsNotUTF8StillGetsItsPage(t *testing.T) {
	n := start(t)
	n.Numbered(2)
	dial(t, n).want(http.StatusOK, "GET http://%%ff/v1/keys?limit=1 HTTP/1.1\r\nHost: node\r\nX-Api-Key: %s\r\n\r\n", n.RootKey)
}
