package main

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"strconv"
	"time"

	"golang.org/x/sync/errgroup"
)

// clientCount is the number of connections that send requests at the same time.
const clientCount = 64

// workload describes the requests of a load, and how to check their responses.
// All clients call its functions concurrently.
type workload struct {
	path    string
	rootKey string
	// nextKey returns the number of the key that the next request is about.
	nextKey func() int
	// appendGetTarget, if set, makes each request a GET, and appends its path and query. path and appendBody are then not used.
	appendGetTarget func(buf []byte, keyNumber int) []byte
	// clients is the number of connections, or zero for clientCount.
	clients int
	// appendBearer, if set, appends the credential of a workload that has no rootKey.
	appendBearer func(buf []byte, keyNumber int) []byte
	// appendBody appends the body of a request to buf.
	appendBody func(buf []byte, keyNumber int) []byte
	// isCorrect reports whether the body of a response is the expected one.
	isCorrect func(response []byte, keyNumber int) bool
	// rate is the total requests per second. If it is zero, each client sends a
	// request as soon as it has the previous response.
	rate float64
}

// turn is the result of one period of load.
type turn struct {
	requests  int
	perSecond float64
	p50, p99  time.Duration
	// serverCPU and clientCPU are the CPU time for one request.
	serverCPU, clientCPU time.Duration
}

// runLoad runs a workload against a server. The clients share the machine with
// the server, so they write HTTP straight to TCP, which takes much less CPU than net/http.
func runLoad(ctx context.Context, server *process, load workload, duration time.Duration) turn {
	load.clients = cmp.Or(load.clients, clientCount)
	conns := make([]net.Conn, load.clients)
	for i := range conns {
		conns[i] = must(net.Dial("tcp", server.address))
		defer conns[i].Close()
		check(conns[i].SetDeadline(time.Now().Add(duration + time.Minute)))
	}

	clients, ctx := errgroup.WithContext(ctx)
	latenciesByClient := make([][]time.Duration, load.clients)
	serverCPUBefore := server.cpuTime()
	clientCPUBefore := ownCPUTime()
	start := time.Now()
	for i, conn := range conns {
		clients.Go(func() error {
			latencies, err := load.runClient(ctx, conn, i, start, start.Add(duration))
			if err != nil {
				return err
			}
			latenciesByClient[i] = latencies
			return nil
		})
	}
	check(clients.Wait())
	elapsed := time.Since(start)
	serverCPU := server.cpuTime() - serverCPUBefore
	clientCPU := ownCPUTime() - clientCPUBefore

	latencies := slices.Concat(latenciesByClient...)
	requests := len(latencies)
	if requests == 0 {
		fail(errors.New("the turn was too short for any request"))
	}
	slices.Sort(latencies)
	return turn{
		requests:  requests,
		perSecond: float64(requests) / elapsed.Seconds(),
		p50:       latencies[requests/2],
		p99:       latencies[requests*99/100],
		serverCPU: serverCPU / time.Duration(requests),
		clientCPU: clientCPU / time.Duration(requests),
	}
}

// runClient sends requests on one connection until end, and returns their latencies.
func (w workload) runClient(ctx context.Context, conn net.Conn, clientNumber int, start, end time.Time) ([]time.Duration, error) {
	// The buffer holds the largest response, which is a page of 100 keys.
	reader := bufio.NewReaderSize(conn, 128<<10)
	var request, body []byte
	var latencies []time.Duration

	sentAt := time.Now()
	for sentAt.Before(end) && ctx.Err() == nil {
		if w.rate > 0 {
			// The requests of all clients are interleaved in one evenly spaced schedule.
			requestNumber := len(latencies)*w.clients + clientNumber
			offset := time.Duration(float64(requestNumber) / w.rate * float64(time.Second))
			sentAt = waitUntilDue(start.Add(offset))
		}

		keyNumber := w.nextKey()
		if w.appendGetTarget == nil {
			body = w.appendBody(body[:0], keyNumber)
		}
		request = w.appendRequest(request[:0], keyNumber, body)
		if _, err := conn.Write(request); err != nil {
			return nil, fmt.Errorf("send a request: %w", err)
		}

		response, err := readResponse(reader)
		if err != nil {
			return nil, err
		}
		if !w.isCorrect(response, keyNumber) {
			return nil, fmt.Errorf("a wrong answer to %q: %.2000s", request, response)
		}
		answeredAt := time.Now()
		latencies = append(latencies, answeredAt.Sub(sentAt))
		sentAt = answeredAt
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return latencies, nil
}

func (w workload) appendRequest(request []byte, keyNumber int, body []byte) []byte {
	if w.appendGetTarget == nil {
		request = append(append(request, "POST "...), w.path...)
	} else {
		request = w.appendGetTarget(append(request, "GET "...), keyNumber)
	}
	request = append(request, " HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nAuthorization: Bearer "...)
	request = append(request, w.rootKey...)
	if w.appendBearer != nil {
		request = w.appendBearer(request, keyNumber)
	}
	request = append(request, "\r\nContent-Length: "...)
	request = strconv.AppendInt(request, int64(len(body)), 10)
	request = append(request, "\r\n\r\n"...)
	return append(request, body...)
}

// waitUntilDue waits until a request is due, and returns the time from which its
// latency counts. If a slow response has made the request late, its latency counts
// from when it was due, because a real caller would have been waiting since then.
func waitUntilDue(due time.Time) time.Time {
	if !time.Now().Before(due) {
		return due
	}
	time.Sleep(time.Until(due))
	return time.Now()
}

// readResponse returns the body of a successful response. The body is valid only until the next read from r.
func readResponse(r *bufio.Reader) ([]byte, error) {
	statusLine, err := r.ReadSlice('\n')
	if err != nil {
		return nil, fmt.Errorf("read a response's status: %w", err)
	}
	succeeded := bytes.HasPrefix(statusLine, []byte("HTTP/1.1 20"))

	length, err := readContentLength(r)
	if err != nil {
		return nil, err
	}
	body, err := r.Peek(length)
	if err != nil {
		return nil, fmt.Errorf("read a response's body: %w", err)
	}
	if !succeeded {
		return nil, fmt.Errorf("a request failed: %s", body)
	}
	_, _ = r.Discard(length) // Discard cannot fail, because Peek has buffered these bytes.
	return body, nil
}

// readContentLength reads all the headers of a response, and returns the length of its body.
func readContentLength(r *bufio.Reader) (int, error) {
	length := -1
	for {
		line, err := r.ReadSlice('\n')
		if err != nil {
			return 0, fmt.Errorf("read a response's headers: %w", err)
		}
		if len(line) <= len("\r\n") {
			break
		}
		if value, ok := bytes.CutPrefix(line, []byte("Content-Length: ")); ok {
			length, err = strconv.Atoi(string(bytes.TrimSpace(value)))
			if err != nil {
				return 0, fmt.Errorf("parse a response's Content-Length: %w", err)
			}
		}
	}
	if length < 0 {
		return 0, errors.New("an answer has no Content-Length")
	}
	return length, nil
}
