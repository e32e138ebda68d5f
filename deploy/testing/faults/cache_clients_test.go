package faults

import (
	"context"
	"io"
	"math/rand/v2"
	"net/http"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/keyledger/keyledger/eventstore/background"
)

const (
	cacheHits         = "caches: hits"
	afterServedRevoke = "caches: verifies answered after a revoke of a key that the cache was serving"
)

// startCacheClients gives each cached client a verifier, and a writer of its target keys.
func (cs *clients) startCacheClients(ctx context.Context, seed uint64) {
	const firstStream = 1 + writerCount + nodeCount + tenantLanes
	for cache := range cacheCount {
		forVerifier := rand.New(rand.NewPCG(seed, uint64(firstStream+cache)))
		forWriter := rand.New(rand.NewPCG(seed, uint64(firstStream+cacheCount+cache)))
		cs.running.Go(func() { cs.keepVerifyingInCache(ctx, cache, forVerifier) })
		cs.running.Go(func() { cs.keepTakingTargetsAway(ctx, cache, forWriter) })
	}
}

func (cs *clients) keepVerifyingInCache(ctx context.Context, cache int, random *rand.Rand) {
	for background.Sleep(ctx, time.Duration(random.Int64N(int64(verifierPause)))) {
		if target := cs.targets[cache].Load(); target != nil && random.IntN(3) == 0 {
			cs.verifyInCache(cache, target.key, target.secret(1))
			continue
		}
		cs.verifySomething(cache, random, cs.verifyInCache)
	}
}

// verifyInCache is like verify, but asks a cached client.
func (cs *clients) verifyInCache(cache int, k *key, s secret) (answered bool) {
	_, answered = cs.askCache(cache, k, s)
	return answered
}

func (cs *clients) askCache(cache int, k *key, s secret) (a answer, answered bool) {
	url := cs.caches[cache].url.Load()
	if url == nil {
		return a, false
	}
	revoked := k.revoked.Load()
	o := cs.history.begin(operation{verb: verify, key: k.createdBy, metered: k.metered, secret: s.issuedBy, node: cache, cached: true})
	body, hit, answered := cs.sendToCache(o, *url, k.verifyBody(s))
	if !answered {
		return a, false
	}
	a = k.answerToVerify(body)
	a.hit = hit
	cs.history.end(o, a)

	cs.tally.add("caches: verifies answered: "+a.code, 1)
	if hit {
		cs.tally.add(cacheHits, 1)
	}
	if hit && k.metered {
		cs.t.Errorf("%s: a key with credits was cached", o)
	}
	if !k.revokeBegan.Load() {
		k.servedBy[cache].Store(hit)
	}
	if revoked && k.servedBy[cache].Load() {
		cs.tally.add(afterServedRevoke, 1)
	}
	return a, true
}

// sendToCache fails the test if the cached client got any error from a node but a 503.
func (cs *clients) sendToCache(o operation, url, verifyBody string) (body gjson.Result, hit, answered bool) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	out, err := http.NewRequestWithContext(ctx, http.MethodPost, url+"/verify", strings.NewReader(verifyBody))
	if err != nil {
		panic(err)
	}
	response, err := cs.http.Do(out)
	if err != nil {
		return body, false, false
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		return body, false, false
	}

	if response.StatusCode == http.StatusOK {
		return gjson.ParseBytes(text), response.Header.Get("Cache-Hit") == "true", true
	}
	if status := response.Header.Get("Service-Status"); response.StatusCode != http.StatusBadGateway || status != "" && status != "503" {
		cs.t.Errorf("%s: a fault may only be a 503, got %s", o, text)
	}
	return body, false, false
}

func (cs *clients) verifyInEveryCache(k *key, s secret) {
	for cache := range cacheCount {
		await(cs.t, "the cached client answers", func() bool { return cs.verifyInCache(cache, k, s) })
	}
}

// awaitHit returns once a cache has answered for a valid key from its memory.
func (cs *clients) awaitHit(cache int, k *key) {
	await(cs.t, "the cache has the key's verdict", func() bool {
		a, _ := cs.askCache(cache, k, k.secret(0))
		return a.hit
	})
}

// awaitHits returns once every cache has answered for each of some valid keys from its memory.
func (cs *clients) awaitHits(keys ...*key) {
	for cache := range cacheCount {
		for _, k := range keys {
			cs.awaitHit(cache, k)
		}
	}
}
