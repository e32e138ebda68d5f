package main

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/netip"
	"sync/atomic"
	"time"

	"github.com/keyledger/keyledger/domain"
)

// addressWorkload is like verifyWorkload, but each verify states the address that addressOf returns.
func addressWorkload(nextKey func() int, addressOf func(keyNumber int) netip.Addr) workload {
	load := verifyWorkload(verifyPath, nextKey)
	load.appendBody = func(buf []byte, keyNumber int) []byte {
		buf = append(buf, `{"key":"`...)
		buf = appendSecret(buf, keyNumber)
		buf = append(buf, `","ip":"`...)
		return append(addressOf(keyNumber).AppendTo(buf), `"}`...)
	}
	return load
}

// numberedAddress returns a different address in 10.0.0.0/8 for each number below 2^24.
// The addresses are only stated in verifies. Nothing connects to them.
func numberedAddress(number int) netip.Addr {
	return netip.AddrFrom4([4]byte{10, byte(number >> 16), byte(number >> 8), byte(number)})
}

// measureAddresses measures what an address adds to a verify, and what very many addresses add to a node's memory.
func (b *bench) measureAddresses() {
	busyKey := b.busyKeyPicker()
	oneOfThree := func(keyNumber int) netip.Addr { return numberedAddress(3*keyNumber + rand.IntN(3)) }
	b.compareWithNode("verify with an address", addressWorkload(busyKey, oneOfThree),
		b.main.node, verifyWorkload(verifyPath, busyKey), atLeast(0.9, "× without one"))
	if dropped := b.main.node.metric("keyledger_dropped_addresses_total"); dropped != 0 {
		fail(fmt.Errorf("the node dropped %v addresses", dropped))
	}
	b.measureManyAddresses()
}

// measureManyAddresses presents one key from a new address each time. It checks
// that the node's memory stays flat, and that the key's list ends with the last address.
func (b *bench) measureManyAddresses() {
	const addressCount = 1_000_000
	b.finishBackgroundWork(b.main)

	keyNumber := b.randomKey()
	var lastNumber atomic.Int64
	load := addressWorkload(func() int { return keyNumber }, func(int) netip.Addr { return numberedAddress(int(lastNumber.Add(1))) })
	var memory samples
	for lastNumber.Load() < addressCount {
		runLoad(b.ctx, b.main.node, load, min(b.turnDuration, time.Second))
		memory = append(memory, b.main.node.currentMemoryMB())
	}
	b.checkRecentAddresses(keyNumber, numberedAddress(int(lastNumber.Add(1))))

	printMemoryGrowth("memory in the last quarter of a million addresses of one key", memory)
}

// checkRecentAddresses presents a key from one more address, and waits until that address heads a full list.
func (b *bench) checkRecentAddresses(keyNumber int, last netip.Addr) {
	api := b.main.node.client()
	body := addressWorkload(nil, func(int) netip.Addr { return last }).appendBody(nil, keyNumber)
	verdict := decodeJSON[struct {
		KeyID string `json:"key_id"`
	}](must(api.send(http.MethodPost, verifyPath, body)))

	// The last addresses of a busy key are saved one usage window later.
	deadline := time.Now().Add(3 * time.Minute)
	for {
		list := decodeJSON[struct {
			Data domain.RecentAddresses `json:"data"`
		}](must(api.send(http.MethodGet, "/v1/keys/"+verdict.KeyID+"/addresses", nil)))
		if len(list.Data) == domain.MaxRecentAddresses && list.Data[0].IP == last {
			return
		}
		if time.Now().After(deadline) {
			fail(fmt.Errorf("the key was last presented from %s, and its addresses are %v", last, list.Data))
		}
		time.Sleep(250 * time.Millisecond)
	}
}
