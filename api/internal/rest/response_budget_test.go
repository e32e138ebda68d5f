package rest

import (
	"bytes"
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/keyledger/keyledger/eventstore/fair"
)

// slowClient reads a response only after mayRead is closed.
type slowClient struct {
	*httptest.ResponseRecorder
	mayRead chan struct{}
}

func (c slowClient) Write(p []byte) (int, error) {
	<-c.mayRead
	return c.ResponseRecorder.Write(p)
}

func TestALargeResponseHoldsAProcessorOnlyWhileItIsEncoded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		cpuSlots := fair.NewCPUSlots(1)
		budget := NewResponseBudget(1<<20, time.Minute, cpuSlots)
		releaseCPU, err := cpuSlots.Acquire(t.Context(), "other")
		if err != nil {
			t.Fatal(err)
		}

		// With every processor taken, this would block if a small response needed one.
		if err := sendJSON(budget.NewBuffer(t.Context(), "org"), httptest.NewRecorder(), http.StatusOK, "small"); err != nil {
			t.Fatal(err)
		}

		text := bytes.Repeat([]byte("0123456789"), responseChunkBytes/4)
		client := slowClient{httptest.NewRecorder(), make(chan struct{})}
		sent := make(chan error)
		go func() { sent <- sendJSON(budget.NewBuffer(t.Context(), "org"), client, http.StatusOK, string(text)) }()
		synctest.Wait()
		if budget.BytesInUse() >= chunksWithoutTurn*responseChunkBytes {
			t.Error("a large response was encoded without a processor")
		}

		releaseCPU()
		synctest.Wait()
		// This would block if the response kept its processor while it waits for the client.
		releaseCPU, err = cpuSlots.Acquire(t.Context(), "other")
		if err != nil {
			t.Fatal(err)
		}
		releaseCPU()

		close(client.mayRead)
		if err := <-sent; err != nil {
			t.Fatal(err)
		}
		if client.Body.String() != `"`+string(text)+"\"\n" {
			t.Errorf("the client got a wrong body of %d bytes", client.Body.Len())
		}
	})
}

func TestALargeResponseIsGivenUpWhenItsClientLeavesBeforeItsTurn(t *testing.T) {
	cpuSlots := fair.NewCPUSlots(1)
	budget := NewResponseBudget(1<<20, time.Minute, cpuSlots)
	releaseCPU, err := cpuSlots.Acquire(t.Context(), "other")
	if err != nil {
		t.Fatal(err)
	}
	defer releaseCPU()

	ctx, leave := context.WithCancel(t.Context())
	leave()
	err = sendJSON(budget.NewBuffer(ctx, "org"), httptest.NewRecorder(), http.StatusOK, strings.Repeat("x", 4*responseChunkBytes))
	if !errors.Is(err, context.Canceled) || budget.BytesInUse() != 0 {
		t.Errorf("sending returned %v, and left %d bytes reserved", err, budget.BytesInUse())
	}
}
