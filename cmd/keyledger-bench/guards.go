package main

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/keyledger/keyledger/api/client"
)

const (
	guardedResponse = `{"hello":"world"}`
	// firstLimitedKey is the number of the first key with a rate limit. No seeded key has so high a number.
	firstLimitedKey = 900_000_000
	// keyRateLimit is well above what the load sends to one key, so that no request is refused.
	keyRateLimit = `{"name":"requests","limit":6000,"window_ms":60000,"auto_apply":true}`
)

// addGuardedRoutes serves one small handler with and without the Go client's guard.
// api/typescript/scripts/guarded-server.js is its twin for Node.
func addGuardedRoutes(mux *http.ServeMux, nodeURL string) *client.Client {
	c := must(client.New(nodeURL, rootKey, client.WithCache()))
	contentType := []string{"application/json"}
	handler := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header()["Content-Type"] = contentType
		_, _ = io.WriteString(w, guardedResponse)
	})
	mux.Handle("/plain", handler)
	mux.Handle("/guarded", c.Guard(client.Needs{})(handler))
	return c
}

func (b *bench) measureGuards() {
	busyKeys := b.chooseBusyKeys()
	nodeURL := "http://" + b.main.node.address
	startGo := func() *process { return b.startChild("guarded", nodeURL) }
	b.compareGuarded("a guarded `net/http` handler", startGo, busyKeys, 0.9)
	b.compareGuarded("the same, with a rate limit on each key", startGo, b.importLimitedKeys(len(busyKeys)), 0.9)
}

func (b *bench) measureNodeGuard() {
	if _, err := exec.LookPath("npm"); err != nil {
		fmt.Println("| a guarded Node handler | not measured, because npm is not installed | | | | **no** |")
		return
	}
	script := filepath.Join(b.buildTypeScriptClient(), "scripts", "guarded-server.js")
	startNode := func() *process {
		address := freeAddress()
		cmd := command(b.ctx, "node", script, address, "http://"+b.main.node.address)
		cmd.Env = append(cmd.Env, "KEYLEDGER_ROOT_KEY="+rootKey)
		return b.startServer(address, cmd)
	}
	b.compareGuarded("a guarded Node handler", startNode, b.chooseBusyKeys(), 0.8)
}

// compareGuarded starts a new server for each round, and measures its unguarded route while
// the cache is still empty. The cache's reports and blocks then slow down only the guarded route.
// The baseline is the mean of that turn and the next server's, so that a change in the machine's speed counts for less.
func (b *bench) compareGuarded(measure string, startServer func() *process, keys []int, goal float64) {
	anyKey := func() int { return pickOne(keys) }
	turnDuration := cacheTurnFactor * b.turnDuration
	startAndMeasurePlain := func() (*process, turn) {
		server := startServer()
		server.backendPIDs = slices.Concat([]int{b.main.node.cmd.Process.Pid}, b.main.node.backendPIDs)
		b.takeTurn(server, customerWorkload("/plain", anyKey))
		return server, runLoad(b.ctx, server, customerWorkload("/plain", anyKey), turnDuration/2)
	}

	var guarded, plain turns
	var ratios samples
	server, before := startAndMeasurePlain()
	for range b.rounds {
		b.fillCache(server, keys)
		guarded = append(guarded, runLoad(b.ctx, server, customerWorkload("/guarded", anyKey), turnDuration))
		server.stop()

		var after turn
		server, after = startAndMeasurePlain()
		plainRates := turns{before, after}.rates()
		ratios = append(ratios, guarded.rates()[len(guarded)-1]/((plainRates[0]+plainRates[1])/2))
		plain = append(plain, before)
		before = after
	}
	server.stop()
	printRow(measure, guarded.String(), plain.String(), ratios, atLeast(goal, "× unguarded"))
}

// fillCache presents each key often enough for the server's cache to have its verdict, and to know its rate.
// The first blocks are sized for the low rate of an empty cache, so it then goes on until those have been replaced.
func (b *bench) fillCache(server *process, keys []int) {
	const usesOfEachKey = 20
	var sent atomic.Int64
	load := customerWorkload("/guarded", func() int { return keys[int(sent.Add(1))%len(keys)] })
	for int(sent.Load()) < usesOfEachKey*len(keys) {
		b.takeTurn(server, load)
	}
	runLoad(b.ctx, server, load, cacheTurnFactor*b.turnDuration/2)
}

// customerWorkload sends requests that each present a customer's key, and have no body.
func customerWorkload(path string, nextKey func() int) workload {
	return workload{
		path:         path,
		nextKey:      nextKey,
		appendBearer: appendSecret,
		appendBody:   func(buf []byte, _ int) []byte { return buf },
		isCorrect:    func(response []byte, _ int) bool { return bytes.Equal(response, []byte(guardedResponse)) },
	}
}

// importLimitedKeys imports keys that are like the seeded ones, and each have a rate limit. It returns their numbers.
func (b *bench) importLimitedKeys(count int) []int {
	var numbers []int
	var rows []string
	for keyNumber := firstLimitedKey; keyNumber < firstLimitedKey+count; keyNumber++ {
		numbers = append(numbers, keyNumber)
		hash := sha256.Sum256(appendSecret(nil, keyNumber))
		rows = append(rows, fmt.Sprintf(`{"hash":"%x",%s,"rate_limits":[%s]}`, hash, keyFields(keyNumber), keyRateLimit))
	}
	// A row that an earlier run has imported is skipped.
	for batch := range slices.Chunk(rows, importBatchSize) {
		b.main.node.client().post("/v1/keys/import", `{"keys":[`+strings.Join(batch, ",")+`]}`)
	}
	return numbers
}

// buildTypeScriptClient builds a copy of the package, and returns the copy's folder.
func (b *bench) buildTypeScriptClient() string {
	moduleDir := must(command(b.ctx, "go", "list", "-m", "-f", "{{.Dir}}", "github.com/keyledger/keyledger").Output())
	checkout := strings.TrimSpace(string(moduleDir))
	copied := must(os.MkdirTemp("", "keyledger-sdk"))
	b.onClose(func() { _ = os.RemoveAll(copied) })

	const sdk = "api/typescript/"
	for _, folder := range []string{sdk + "src", sdk + "scripts"} {
		check(os.CopyFS(filepath.Join(copied, folder), os.DirFS(filepath.Join(checkout, folder))))
	}
	for _, file := range []string{"LICENSE", sdk + "package.json", sdk + "package-lock.json", sdk + "tsconfig.json"} {
		check(os.WriteFile(filepath.Join(copied, file), must(os.ReadFile(filepath.Join(checkout, file))), 0o600))
	}
	dir := filepath.Join(copied, sdk)
	pack := command(b.ctx, "npm", "pack", "--silent")
	pack.Dir = dir
	check(pack.Run())
	return dir
}
