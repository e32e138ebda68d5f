package testbed

import (
	"context"
	"io"
	"net"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// Proxy is a TCP proxy with which a test can break the network path to a server.
type Proxy struct {
	url     string
	address string

	mu            sync.Mutex
	serverAddress string
	// linkCtx is the parent of every connection's context. Cut cancels it, and Restore replaces it.
	linkCtx    context.Context
	cancelLink context.CancelFunc
	// bytesPerSecond is zero while the bandwidth has no limit.
	bytesPerSecond int
	// linkFreeAt is when the limited link will have carried all the bytes that it has been given.
	linkFreeAt time.Time

	tap atomic.Pointer[Tap]
}

// Tap inspects each chunk of bytes before the proxy forwards it.
//
// For bytes from the client, request is the chunk and answer is nil. For bytes
// from the server, answer is the chunk and request is the client's latest chunk
// on that connection. A tap may delay the chunk by blocking until ctx ends. If it
// returns false, the proxy drops the chunk and closes the connection.
//
// In a request to Postgres, the tap sees each prepared statement's SQL in place of its name.
type Tap func(ctx context.Context, request, answer []byte) (pass bool)

// NewProxy starts a proxy in front of a Postgres or NATS URL.
func NewProxy(t testing.TB, serverURL string) *Proxy {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	u := mustParseURL(t, serverURL)
	p := &Proxy{address: listener.Addr().String(), serverAddress: u.Host}
	u.Host = p.address
	p.url = u.String()
	p.Restore()

	var goroutines sync.WaitGroup
	goroutines.Go(func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			goroutines.Go(func() { p.forward(client) })
		}
	})
	t.Cleanup(func() {
		_ = listener.Close()
		p.Cut()
		goroutines.Wait()
	})
	return p
}

// URL returns the server's URL with the proxy's address.
func (p *Proxy) URL() string { return p.url }

// Cut closes every open connection, and closes new connections until Restore is
// called. No bytes that are sent after Cut returns get through.
func (p *Proxy) Cut() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.cancelLink()
}

// Restore lets new connections through again.
func (p *Proxy) Restore() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.linkCtx == nil || p.linkCtx.Err() != nil {
		p.linkCtx, p.cancelLink = context.WithCancel(context.Background())
	}
}

// Redirect sends new connections to another proxy. Open connections stay where they are.
func (p *Proxy) Redirect(next *Proxy) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.serverAddress = next.address
}

// SetTap replaces the tap on all connections. A nil tap removes it.
func (p *Proxy) SetTap(tap Tap) { p.tap.Store(&tap) }

// LimitBandwidth limits the bytes from the server, on all connections together. Zero removes the limit.
func (p *Proxy) LimitBandwidth(bytesPerSecond int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.bytesPerSecond = bytesPerSecond
}

// waitForBandwidth waits until the link has carried a chunk of this size, or until ctx ends.
func (p *Proxy) waitForBandwidth(ctx context.Context, size int) {
	delay := p.reserveBandwidth(size)
	if delay == 0 {
		return
	}
	select {
	case <-time.After(delay):
	case <-ctx.Done():
	}
}

// reserveBandwidth queues a chunk behind those of all connections, and returns the time until it has been carried.
func (p *Proxy) reserveBandwidth(size int) time.Duration {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bytesPerSecond == 0 {
		return 0
	}
	now := time.Now()
	delay := max(p.linkFreeAt.Sub(now), 0) + time.Duration(size)*time.Second/time.Duration(p.bytesPerSecond)
	p.linkFreeAt = now.Add(delay)
	return delay
}

// forward copies bytes between a client and the server, until either side hangs up or the proxy is cut.
func (p *Proxy) forward(client net.Conn) {
	defer client.Close()
	p.mu.Lock()
	ctx, hangUp := context.WithCancel(p.linkCtx)
	serverAddress := p.serverAddress
	p.mu.Unlock()
	defer hangUp()

	var dialer net.Dialer
	server, err := dialer.DialContext(ctx, "tcp", serverAddress)
	if err != nil {
		return
	}

	var lastRequest atomic.Pointer[[]byte]
	lastRequest.Store(new([]byte))
	statements := preparedStatements{}
	toServer := filteredWriter{writer: server, allow: func(chunk []byte) bool {
		request := statements.withSQL(chunk)
		lastRequest.Store(&request)
		return p.allows(ctx, request, nil)
	}}
	toClient := filteredWriter{writer: client, allow: func(answer []byte) bool {
		p.waitForBandwidth(ctx, len(answer))
		return p.allows(ctx, *lastRequest.Load(), answer)
	}}

	var copiers sync.WaitGroup
	copiers.Go(func() {
		_, _ = io.Copy(toServer, client)
		hangUp()
	})
	copiers.Go(func() {
		_, _ = io.Copy(toClient, server)
		hangUp()
	})

	<-ctx.Done()
	_ = client.Close()
	_ = server.Close()
	copiers.Wait()
}

// allows reports whether a chunk may be forwarded.
func (p *Proxy) allows(ctx context.Context, request, answer []byte) bool {
	if tap := p.currentTap(); tap != nil && !tap(ctx, request, answer) {
		return false
	}
	// This check stops the bytes that arrive after a cut but before the sockets are closed.
	return ctx.Err() == nil
}

func (p *Proxy) currentTap() Tap {
	tap := p.tap.Load()
	if tap == nil {
		return nil
	}
	return *tap
}

// filteredWriter fails any write that its allow function rejects.
type filteredWriter struct {
	writer io.Writer
	allow  func([]byte) bool
}

func (w filteredWriter) Write(data []byte) (int, error) {
	if !w.allow(data) {
		return 0, net.ErrClosed
	}
	return w.writer.Write(data)
}

// CountAnswerBytes replaces the tap with one that counts the bytes from the server.
func (p *Proxy) CountAnswerBytes() *atomic.Int64 {
	var count atomic.Int64
	p.SetTap(func(_ context.Context, _, answer []byte) bool {
		count.Add(int64(len(answer)))
		return true
	})
	return &count
}
