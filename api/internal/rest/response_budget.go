package rest

import (
	"context"
	"net/http"
	"strconv"
	"sync"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/fair"
)

// responseChunkBytes is the unit in which a response takes memory. The first chunk does not count against
// the budget, so an ordinary response is sent no matter how many large ones are waiting to be read.
const responseChunkBytes = 64 << 10

// chunksWithoutTurn lets a full page of ordinary keys be encoded without a turn on the CPUs.
const chunksWithoutTurn = 2

type responseChunk [responseChunkBytes]byte

// chunkPool recycles chunks. Garbage from large responses would make every request help the garbage collector.
var chunkPool = sync.Pool{New: func() any { return new(responseChunk) }}

var errResponseBudgetExceeded = &domain.Error{
	Code: domain.Unavailable,
	Message: "too many large responses are waiting to be read, so this one was not sent: try again. " +
		"If the request asked for a change, the change was made",
	RetryAfter: time.Second,
}

// ResponseBudget limits the total size of the large responses that a node holds for its clients.
// Organizations share it, and one organization can use half of it.
type ResponseBudget struct {
	bytes        *fair.Budget
	writeTimeout time.Duration
	cpuSlots     *fair.CPUSlots
}

// NewResponseBudget returns a budget of maxBytes. A client has writeTimeout to read a large response.
// Large responses take turns on the CPUs while they are encoded.
func NewResponseBudget(maxBytes int64, writeTimeout time.Duration, cpuSlots *fair.CPUSlots) *ResponseBudget {
	return &ResponseBudget{bytes: fair.NewBudget(maxBytes), writeTimeout: writeTimeout, cpuSlots: cpuSlots}
}

// BytesInUse returns how many bytes of the budget the responses in memory have reserved.
func (b *ResponseBudget) BytesInUse() int64 { return b.bytes.InUse() }

// NewBuffer returns an empty buffer for a response to an organization. Call Release when done with it.
// The buffer stops waiting for a turn on the CPUs when ctx ends.
func (b *ResponseBudget) NewBuffer(ctx context.Context, org domain.ID) *ResponseBuffer {
	return &ResponseBuffer{ctx: ctx, budget: b, org: org}
}

// ResponseBuffer holds the body of one response, and reserves its memory from a ResponseBudget as it grows.
// It grows by chunks, so that a large body is never copied. Once the body exceeds two chunks, and until Send, it holds a turn on the CPUs.
type ResponseBuffer struct {
	// ctx is stored because Write, as an io.Writer, cannot take it.
	ctx    context.Context
	budget *ResponseBudget
	org    domain.ID
	// full holds the chunks before last. Each chunk after the first has been reserved.
	full [][]byte
	last []byte
	// endTurn is nil unless the buffer holds a turn.
	endTurn func()
}

// acquireTurn waits for the organization's turn to compute, unless the buffer holds a turn already.
func (b *ResponseBuffer) acquireTurn() error {
	if b.endTurn != nil {
		return nil
	}

	endTurn, err := b.budget.cpuSlots.Acquire(b.ctx, b.org)
	if err != nil {
		return err
	}
	b.endTurn = endTurn
	return nil
}

func (b *ResponseBuffer) releaseTurn() {
	if b.endTurn != nil {
		b.endTurn()
		b.endTurn = nil
	}
}

// Write appends to the body. It returns a client error if the budget has no room for the organization.
func (b *ResponseBuffer) Write(p []byte) (int, error) {
	if b.last == nil {
		b.last = chunkPool.Get().(*responseChunk)[:0]
	}
	written := 0
	for written < len(p) {
		if len(b.last) == responseChunkBytes {
			if len(b.full)+1 >= chunksWithoutTurn {
				if err := b.acquireTurn(); err != nil {
					return written, err
				}
			}
			if !b.budget.bytes.TryReserve(b.org, responseChunkBytes) {
				return written, errResponseBudgetExceeded
			}
			b.full = append(b.full, b.last)
			b.last = chunkPool.Get().(*responseChunk)[:0]
		}

		n := min(len(p)-written, responseChunkBytes-len(b.last))
		b.last = append(b.last, p[written:written+n]...)
		written += n
	}
	return written, nil
}

// Send writes the status and the body. The caller sets the Content-Type first.
func (b *ResponseBuffer) Send(w http.ResponseWriter, status int) {
	b.releaseTurn()
	if len(b.full) > 0 {
		b.budget.startWriteDeadline(w)
	}
	w.Header().Set("Content-Length", strconv.Itoa(len(b.full)*responseChunkBytes+len(b.last)))

	w.WriteHeader(status)
	// A write fails only if the client is gone or too slow, and then nobody is left to tell.
	for _, chunk := range b.full {
		if _, err := w.Write(chunk); err != nil {
			return
		}
	}
	_, _ = w.Write(b.last)
}

// Release empties the buffer, and returns its memory to the budget.
func (b *ResponseBuffer) Release() {
	b.releaseTurn()
	if len(b.full) > 0 {
		b.budget.bytes.Release(b.org, int64(len(b.full))*responseChunkBytes)
	}
	if b.last != nil {
		for _, chunk := range append(b.full, b.last) {
			chunkPool.Put((*responseChunk)(chunk[:responseChunkBytes]))
		}
	}
	b.full = nil
	b.last = nil
}

// startWriteDeadline limits how long the client can keep a large response in memory by not reading it.
func (b *ResponseBudget) startWriteDeadline(w http.ResponseWriter) {
	// If this fails, the server's own, later deadline still applies.
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(b.writeTimeout))
}
