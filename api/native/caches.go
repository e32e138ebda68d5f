package native

import (
	"net/http"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// registerCacheRoutes adds the routes that a client's cache calls. The cache gets its verdicts from the verify route.
func registerCacheRoutes(api *rest.API) {
	const path = "/v1/caches/{cache_id}"
	h := cacheHandlers{caches: api.Service.Caches}

	rest.Handle(api, rest.NewRoute("POST "+path+"/poll", "Renew a cache's lease, and wait for invalidations", domain.CacheKeys), h.poll)
	rest.Handle(api, rest.NewRoute("POST "+path+"/blocks", "Exchange a cache's blocks of rate limit", domain.CacheKeys), h.exchangeBlocks)
	report := rest.NewRoute("POST "+path+"/reports", "Report the verifies that a cache has answered", domain.CacheKeys)
	rest.Handle(api, report.WithStatus(http.StatusNoContent), h.report)
	closeCache := rest.NewRoute("DELETE "+path, "Give a cache's lease back", domain.CacheKeys)
	rest.Handle(api, closeCache.WithStatus(http.StatusNoContent), h.close)
}

type cacheHandlers struct {
	caches *service.CacheService
}

type cacheIDInput struct {
	CacheID string `path:"cache_id" doc:"A random id that the client chooses: 16 to 64 letters, digits, hyphens or underscores"`
}

type cachePollInput struct {
	cacheIDInput
	Body service.CachePollRequest
}

// CacheUpdate is the answer to a cache's poll.
type CacheUpdate struct {
	Everything       bool        `json:"everything" doc:"Drop every verdict"`
	Keys             []domain.ID `json:"keys" doc:"Drop the verdicts that have one of these as their key_id"`
	Owners           []domain.ID `json:"owners" doc:"Drop the verdicts that have one of these as their cache.owner"`
	Cursor           string      `json:"cursor" doc:"For the next poll, once those verdicts are dropped"`
	Position         int64       `json:"position" doc:"From now on, keep no new verdict whose position is lower"`
	LeaseMS          int64       `json:"lease_ms" doc:"How long the cache may answer, from the start of the request. 0 renews nothing"`
	ReportIntervalMS int64       `json:"report_interval_ms" doc:"How often to report"`
}

func (h cacheHandlers) poll(call *rest.Call, in cachePollInput) (CacheUpdate, error) {
	result, err := h.caches.Poll(call.Ctx, call.Caller, in.CacheID, in.Body)
	if err != nil {
		return CacheUpdate{}, err
	}
	return CacheUpdate{
		Everything: result.Everything, Keys: result.Keys, Owners: result.Owners, Cursor: result.Cursor, Position: result.Position,
		LeaseMS: result.Lease.Milliseconds(), ReportIntervalMS: result.ReportInterval.Milliseconds(),
	}, nil
}

type cacheBlocksInput struct {
	cacheIDInput
	Body struct {
		Blocks []service.BlockRequest `json:"blocks"`
	}
}

// CacheBlocks has the next block for each item of the request.
type CacheBlocks struct {
	Blocks []service.RateLimitBlock `json:"blocks"`
}

func (h cacheHandlers) exchangeBlocks(call *rest.Call, in cacheBlocksInput) (CacheBlocks, error) {
	blocks, err := h.caches.ExchangeBlocks(call.Ctx, call.Caller, in.CacheID, in.Body.Blocks)
	if err != nil {
		return CacheBlocks{}, err
	}
	return CacheBlocks{Blocks: blocks}, nil
}

type cacheReportInput struct {
	cacheIDInput
	Body service.CacheReport
}

func (h cacheHandlers) report(call *rest.Call, in cacheReportInput) (struct{}, error) {
	return struct{}{}, h.caches.Report(call.Ctx, call.Caller, in.CacheID, in.Body)
}

func (h cacheHandlers) close(call *rest.Call, in cacheIDInput) (struct{}, error) {
	return struct{}{}, h.caches.Close(call.Ctx, call.Caller, in.CacheID)
}
