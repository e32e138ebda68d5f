package caches

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"path"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

// route is the last segment of a request's path, except for closeRoute.
type route string

const (
	verifyRoute  route = "verify"
	pollRoute    route = "poll"
	blocksRoute  route = "blocks"
	reportsRoute route = "reports"
	// closeRoute is the request that gives a lease back. Its path ends with the cache's id.
	closeRoute route = "close"
)

func routeOf(r *http.Request) route {
	if r.Method == http.MethodDelete {
		return closeRoute
	}
	return route(path.Base(r.URL.Path))
}

// answer is a node's answer on its way to a cache.
type answer struct {
	ctx          context.Context
	requestStart time.Time
	request      gjson.Result
	status       int
	body         []byte
	isLost       bool
}

// edit changes the answer's JSON.
func (a *answer) edit(change func(fields J)) {
	var fields J
	if err := json.Unmarshal(a.body, &fields); err != nil {
		return
	}
	change(fields)
	a.body, _ = json.Marshal(fields)
}

// editTerms changes the field "cache" of a verdict that has one.
func (a *answer) editTerms(change func(terms J)) {
	a.edit(func(verdict J) {
		if terms, ok := verdict["cache"].(J); ok {
			change(terms)
		}
	})
}

// proxy stands between caches and a node.
type proxy struct {
	t         *testing.T
	url       string
	transport http.Transport

	mu       sync.Mutex
	nodeURL  string
	isCut    bool
	requests map[route][]gjson.Result
	hooks    map[route]func(*answer)
}

func newProxy(t *testing.T, nodeURL string) *proxy {
	p := &proxy{t: t, nodeURL: nodeURL, requests: map[route][]gjson.Result{}, hooks: map[route]func(*answer){}}
	server := httptest.NewServer(p)
	t.Cleanup(p.transport.CloseIdleConnections)
	t.Cleanup(server.Close)
	p.url = server.URL
	return p
}

func (p *proxy) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	name := routeOf(r)
	a := &answer{ctx: r.Context(), requestStart: time.Now()}
	if err := p.forward(r, name, a); err != nil {
		panic(http.ErrAbortHandler)
	}

	p.mu.Lock()
	hook, isCut := p.hooks[name], p.isCut
	p.mu.Unlock()
	if hook != nil {
		hook(a)
	}
	if isCut || a.isLost {
		panic(http.ErrAbortHandler)
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(a.status)
	_, _ = w.Write(a.body)
}

// forward records the request, sends it to the node, and fills in the answer.
func (p *proxy) forward(r *http.Request, name route, a *answer) error {
	body, err := io.ReadAll(r.Body)
	if err != nil {
		return err
	}
	a.request = gjson.ParseBytes(body)
	p.mu.Lock()
	p.requests[name] = append(p.requests[name], a.request)
	nodeURL, isCut := p.nodeURL, p.isCut
	p.mu.Unlock()
	if isCut {
		return http.ErrAbortHandler
	}

	request, err := http.NewRequestWithContext(r.Context(), r.Method, nodeURL+r.URL.Path, bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.Header = r.Header.Clone()
	request.Header.Del("Accept-Encoding")
	response, err := p.transport.RoundTrip(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	a.status = response.StatusCode
	a.body, err = io.ReadAll(response.Body)
	return err
}

// received returns the bodies of a route's requests so far.
func (p *proxy) received(name route) []gjson.Result {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.Clone(p.requests[name])
}

func (p *proxy) count(name route) int { return len(p.received(name)) }

// onAnswer passes each later answer of a route through hook. A nil hook removes the last one.
func (p *proxy) onAnswer(name route, hook func(*answer)) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.hooks[name] = hook
}

func (p *proxy) moveTo(nodeURL string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.nodeURL = nodeURL
}

// setCut drops every request and every answer, or stops doing so.
func (p *proxy) setCut(isCut bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.isCut = isCut
}

// reportOnlyAtClose tells the caches to report once an hour. Call it before they start.
func (p *proxy) reportOnlyAtClose() {
	p.onAnswer(pollRoute, func(a *answer) {
		a.edit(func(update J) { update["report_interval_ms"] = time.Hour.Milliseconds() })
	})
}

// gate holds answers back until it is opened.
type gate struct {
	t               *testing.T
	reached, opened chan struct{}
	noteReached     func()
}

func newGate(t *testing.T) *gate {
	g := &gate{t: t, reached: make(chan struct{}), opened: make(chan struct{})}
	g.noteReached = sync.OnceFunc(func() { close(g.reached) })
	return g
}

func (g *gate) hold(a *answer) {
	g.noteReached()
	select {
	case <-g.opened:
	case <-a.ctx.Done():
	}
}

func (g *gate) open() { close(g.opened) }

func (g *gate) waitForAnswer() {
	g.t.Helper()
	testbed.Eventually(g.t, "an answer is held", func() bool {
		select {
		case <-g.reached:
			return true
		default:
			return false
		}
	})
}

// freezePosition holds back the answers to polls. A cache does not keep a verdict that is older than its last poll, so
// without this, any organization's write could add a request. Create the keys afterwards, and change none of them.
func (p *proxy) freezePosition() { p.onAnswer(pollRoute, newGate(p.t).hold) }
