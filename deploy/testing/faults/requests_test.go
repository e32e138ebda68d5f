package faults

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/keyledger/keyledger/eventstore/background"
)

const (
	afterRevoke = "verifies answered after their key's revoke had returned"
	unavailable = "answers of 503"
	retried     = "writes answered on a retry"
)

// patience is how long a client waits for an answer. It grows with each retry.
const patience = 6 * lease

type request struct{ method, path, body string }

func (k *key) request(v verb) request {
	path := "/v1/keys/" + k.id
	switch {
	case k.holder != "":
		return k.requestWithHolder(v)
	case v == create && k.metered:
		return request{http.MethodPost, "/v1/keys", fmt.Sprintf(`{"credits": {"remaining": %d}}`, firstCredits)}
	case v == create:
		return request{http.MethodPost, "/v1/keys", `{}`}
	case v == enable, v == disable:
		return request{http.MethodPatch, path, fmt.Sprintf(`{"enabled": %t}`, v == enable)}
	case v == topUp:
		return request{http.MethodPost, path + "/credits", fmt.Sprintf(`{"add": %d}`, moreCredits)}
	}
	return request{http.MethodPost, path + "/" + string(v), `{}`}
}

// write tries node after node under one Idempotency-Key. A client that is not
// patient gives up at the first failure, and so leaves the outcome open.
func (cs *clients) write(ctx context.Context, k *key, v verb, patient bool, random *rand.Rand) (answered bool) {
	if v == revoke {
		k.revokeBegan.Store(true)
	}
	o := cs.history.begin(operation{verb: v, key: k.createdBy, metered: k.metered, holder: k.holder})
	for try := 0; try == 0 || patient && background.Sleep(ctx, verifierPause); try++ {
		o.node = random.IntN(nodeCount)
		if try > 0 {
			o = cs.history.retry(o)
		}
		body, status := cs.send(o, k.request(v), patience<<min(try, 3))
		if status == noAnswer {
			continue
		}
		a := answer{
			refused: status == http.StatusConflict, missing: status == http.StatusNotFound,
			keyID: body.Get("id").String(), status: body.Get("status").String(),
			version: int(body.Get("version").Int()), credits: body.Get("credits.remaining").Int(),
		}
		if o.writesToHolder() {
			// An owner or a role has no status. Its version stands for the key's, because it too gets only this one change.
			a.status = k.holder.statusOfKey()
		}
		cs.history.end(o, a)
		cs.tally.add(retried, min(try, 1))
		if a.missing {
			cs.tally.add("writes refused, since a rewind had lost the key", 1)
			k.lost.Store(true)
			return true
		}
		if a.refused {
			cs.tally.add("writes refused, since the key was revoked", 1)
			return true
		}
		cs.tally.add("writes acknowledged: "+string(v), 1)
		switch v {
		case create:
			k.createdBy, k.id = o.id, a.keyID
			fallthrough
		case rotate:
			k.issued(secret{o.id, body.Get("secret").String()})
		case revoke:
			k.revoked.Store(true)
		}
		return true
	}
	cs.tally.add("writes left open", 1)
	return false
}

func (cs *clients) verify(node int, k *key, s secret) (answered bool) {
	revoked := k.revoked.Load()
	o := cs.history.begin(operation{verb: verify, key: k.createdBy, metered: k.metered, secret: s.issuedBy, node: node})
	body, status := cs.send(o, request{http.MethodPost, "/v1/keys/verify", k.verifyBody(s)}, patience)
	if status == noAnswer {
		return false
	}
	a := k.answerToVerify(body)
	cs.history.end(o, a)
	cs.tally.add("verifies answered: "+a.code, 1)
	if revoked {
		cs.tally.add(afterRevoke, 1)
	}
	return true
}

func (k *key) verifyBody(s secret) string {
	if k.holder == itsRole {
		return fmt.Sprintf(`{"key": %q, "permissions": %q}`, s.text, rolePermission)
	}
	return fmt.Sprintf(`{"key": %q}`, s.text)
}

func (k *key) answerToVerify(body gjson.Result) answer {
	a := answer{code: body.Get("code").String(), credits: body.Get("credits_remaining").Int()}
	if k.holder == itsRole && a.code == "INSUFFICIENT_PERMISSIONS" {
		a.code = "DISABLED"
	}
	return a
}

const noAnswer = 0

// send fails the test on anything but an answer, a broken connection, or a 503 with Retry-After.
func (cs *clients) send(o operation, r request, timeout time.Duration) (body gjson.Result, status int) {
	header := http.Header{}
	if o.verb != verify {
		header.Set("Idempotency-Key", o.actor())
		header.Set("Keyledger-Actor", o.actor())
	}
	text, status := cs.exchange(o.node, r, header, timeout)
	switch {
	case status == noAnswer:
	case status == http.StatusOK, status == http.StatusCreated, status == http.StatusConflict && has(text, "is revoked"),
		status == http.StatusNotFound && o.verb != verify && o.verb != create:
		return gjson.ParseBytes(text), status
	default:
		cs.t.Errorf("%s: a fault may only be a 503 with Retry-After, got %d: %s", o, status, text)
	}
	return body, noAnswer
}

// exchange sends a request once. It returns noAnswer for a broken connection, and for a 503 with Retry-After.
func (cs *clients) exchange(node int, r request, header http.Header, timeout time.Duration) (text []byte, status int) {
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	out, err := http.NewRequestWithContext(ctx, r.method, cs.nodes[node].links[toClients].URL()+r.path, strings.NewReader(r.body))
	if err != nil {
		panic(err)
	}
	out.Header = header
	out.Header.Set("Authorization", "Bearer "+rootKey)
	// net/http would repeat a request that has an Idempotency-Key, unseen and on the same node.
	out.GetBody = nil
	response, err := cs.http.Do(out)
	if err != nil {
		return nil, noAnswer
	}
	defer response.Body.Close()
	text, err = io.ReadAll(response.Body)
	if err != nil {
		return nil, noAnswer
	}
	if response.StatusCode == http.StatusServiceUnavailable && response.Header.Get("Retry-After") != "" {
		cs.tally.add(unavailable, 1)
		return nil, noAnswer
	}
	return text, response.StatusCode
}
