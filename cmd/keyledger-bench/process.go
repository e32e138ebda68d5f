package main

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
)

// process is a server under measurement.
type process struct {
	address string
	// cmd is nil for a server that the benchmark did not start.
	cmd    *exec.Cmd
	exited chan struct{}
	// backendPIDs are the processes that work for this server, such as Postgres.
	// Their CPU time counts as the server's.
	backendPIDs []int
}

func freeAddress() string {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	defer listener.Close()
	return listener.Addr().String()
}

// command prepares a program to run without the shell's KEYLEDGER_ variables, which could name a real database.
func command(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "KEYLEDGER_") })
	cmd.Stderr = os.Stderr
	return cmd
}

// startServer runs a program, and returns once it is ready at address. The server is stopped when the run ends.
func (b *bench) startServer(address string, cmd *exec.Cmd) *process {
	server := &process{address: address, cmd: cmd, exited: make(chan struct{})}
	check(server.cmd.Start())
	go func() {
		_ = server.cmd.Wait()
		close(server.exited)
	}()
	b.onClose(server.stop)

	b.waitFor("a server to be ready", func() bool {
		select {
		case <-server.exited:
			fail(fmt.Errorf("%s ended before it was ready", cmd.Path))
		default:
		}
		return server.isReady()
	})
	return server
}

func (p *process) isReady() bool {
	response, err := http.Get("http://" + p.address + "/readyz")
	if err != nil {
		return false
	}
	defer response.Body.Close()
	return response.StatusCode == http.StatusOK
}

func (p *process) stop() {
	_ = p.cmd.Process.Signal(syscall.SIGTERM) // Signal fails only if the process has exited.
	<-p.exited
}
