package faults

import (
	"context"
	"math"
	"math/rand/v2"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/keyledger/keyledger/eventstore/background"
)

const (
	writerCount = 4
	// Few keys are in play at a time, so that operations collide.
	keysInPlay = 4
	// The pauses are upper bounds, and leave the machine to the nodes.
	writerPause, verifierPause = 80 * time.Millisecond, 20 * time.Millisecond
)

type secret struct {
	issuedBy int
	text     string
}

type key struct {
	createdBy int
	id        string
	metered   bool
	// epoch is how many rewinds had settled when the key's creation began.
	epoch         int64
	revoked, lost atomic.Bool
	// holder is empty unless the key is taken away through its owner or its role, whose name is holderName.
	holder     holder
	holderName string
	// servedBy marks the caches whose last answer before the key's first revoke began was a hit.
	servedBy    [cacheCount]atomic.Bool
	revokeBegan atomic.Bool

	mu      sync.Mutex
	secrets []secret
}

// secret returns the secret that was issued so many rotations ago, or the oldest.
func (k *key) secret(ago int) secret {
	k.mu.Lock()
	defer k.mu.Unlock()
	return k.secrets[max(len(k.secrets)-1-ago, 0)]
}

func (k *key) issued(s secret) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.secrets = append(k.secrets, s)
}

// clients write and verify on every node, whatever its state, and record what they are told.
type clients struct {
	*cluster
	history *history
	tally   *tally
	http    *http.Client

	inPlay  [keysInPlay]atomic.Pointer[key]
	created sync.Map // of *key
	epoch   atomic.Int64
	// watched is keys that the verifiers ask about during a rewind, besides those in play. No random client writes to them.
	watched atomic.Pointer[[]*key]
	// targets has each cache's target key, or nil while it has none. spareRole has a role that no key has yet.
	targets   [cacheCount]atomic.Pointer[target]
	spareRole atomic.Pointer[string]
	// A tenant stops early when generation has risen. laneGenerations has the generation of each running tenant.
	generation      atomic.Int64
	laneGenerations [tenantLanes]atomic.Int64
	// checked counts the writes that were answered and then verified on every node.
	checked atomic.Int64
	running sync.WaitGroup
	cancel  context.CancelFunc
}

func startClients(c *cluster, tally *tally, seed uint64) *clients {
	ctx, cancel := context.WithCancel(c.t.Context())
	cs := &clients{
		cluster: c, history: &history{began: time.Now()}, tally: tally, cancel: cancel,
		http: &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 16}},
	}
	c.t.Cleanup(cs.stop)
	for i := range writerCount + nodeCount {
		random := rand.New(rand.NewPCG(seed, uint64(1+i)))
		pause, act := writerPause, func() { cs.writeSomething(ctx, random) }
		if i < nodeCount {
			pause, act = verifierPause, func() { cs.verifySomething(i, random, cs.verify) }
		}
		cs.running.Go(func() {
			for background.Sleep(ctx, time.Duration(random.Int64N(int64(pause)))) {
				act()
			}
		})
	}
	for lane := range tenantLanes {
		random := rand.New(rand.NewPCG(seed, uint64(1+writerCount+nodeCount+lane)))
		cs.running.Go(func() { cs.runTenants(ctx, lane, random) })
	}
	cs.startCacheClients(ctx, seed)
	return cs
}

func (cs *clients) stop() {
	cs.cancel()
	cs.running.Wait()
	cs.http.CloseIdleConnections()
}

func (cs *clients) awaitWrites(n int64) {
	enough := cs.checked.Load() + n
	await(cs.t, "writes go on", func() bool { return cs.checked.Load() >= enough })
}

func (cs *clients) writeSomething(ctx context.Context, random *rand.Rand) {
	slot := &cs.inPlay[random.IntN(keysInPlay)]
	k := slot.Load()
	verbs := []verb{revoke, disable, disable, enable, enable, enable, rotate, rotate, topUp}
	v := verbs[random.IntN(len(verbs))]
	switch {
	case k == nil || k.epoch != cs.epoch.Load() || k.lost.Load() || k.revoked.Load() && random.IntN(3) > 0:
		k, v = &key{metered: random.IntN(2) == 0, epoch: cs.epoch.Load()}, create
	case v == topUp && !k.metered:
		v = enable
	}
	patient := random.IntN(8) > 0
	if !cs.write(ctx, k, v, patient, random) {
		return
	}
	ago := 0
	switch v {
	case create:
		cs.created.Store(k, nil)
		slot.Store(k)
	case rotate:
		ago = random.IntN(2)
	}
	// The writer does not wait for these, so a frozen node finds them all when it thaws.
	cs.running.Go(func() {
		for cache := range cacheCount {
			cs.running.Go(func() { cs.verifyInCache(cache, k, k.secret(ago)) })
		}
		var everywhere sync.WaitGroup
		for node := range nodeCount {
			everywhere.Go(func() { cs.verify(node, k, k.secret(ago)) })
		}
		everywhere.Wait()
		cs.checked.Add(1)
	})
}

// verifySomething has a node or a cached client answer for some key. verify is [clients.verify] or [clients.verifyInCache].
func (cs *clients) verifySomething(asked int, random *rand.Rand, verify func(int, *key, secret) bool) {
	if watched := cs.watched.Load(); watched != nil && random.IntN(3) == 0 {
		k := (*watched)[random.IntN(len(*watched))]
		verify(asked, k, k.secret(random.IntN(2)))
		return
	}
	if k := cs.inPlay[random.IntN(keysInPlay)].Load(); k != nil {
		verify(asked, k, k.secret(random.IntN(5)/4))
	}
}

// retireKeys makes the clients replace the keys and tenants that a rewind has touched, so that later faults are checked exactly.
func (cs *clients) retireKeys() {
	cs.watched.Store(nil)
	cs.epoch.Add(1)
	cs.generation.Add(1)
}

// createKey returns a new key that is not in play.
func (cs *clients) createKey(metered bool) *key {
	k := &key{metered: metered}
	cs.mustWrite(k, create)
	cs.created.Store(k, nil)
	return k
}

func (cs *clients) mustWrite(k *key, v verb) {
	ctx, cancel := context.WithTimeout(cs.t.Context(), longestWait)
	defer cancel()
	if !cs.write(ctx, k, v, true, rand.New(rand.NewPCG(rand.Uint64(), 0))) {
		cs.t.Fatalf("waited %s in vain: %s a key", longestWait, v)
	}
}

// verifyEverywhere has every node answer for a key's first secret.
func (cs *clients) verifyEverywhere(k *key) { cs.verifySecretEverywhere(k, k.secret(math.MaxInt)) }

func (cs *clients) verifySecretEverywhere(k *key, s secret) {
	for node := range nodeCount {
		await(cs.t, "the node answers", func() bool { return cs.verify(node, k, s) })
	}
}

// sweep has every node and every cached client answer for every key that there has been, and returns those verifies. Call it after stop.
func (cs *clients) sweep() []operation {
	before := len(cs.history.soFar())
	for k := range cs.created.Range {
		cs.verifySecretEverywhere(k.(*key), k.(*key).secret(0))
		cs.verifyInEveryCache(k.(*key), k.(*key).secret(0))
	}
	return cs.history.soFar()[before:]
}
