package client

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"net/http"
	"net/netip"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

const (
	// guardTimeout is the longest that a customer's request waits for its verdict.
	guardTimeout = 10 * time.Second
	// maxSecretBytes is the length of the longest secret that the service accepts.
	maxSecretBytes = 512
	// maxOriginBytes is the length of the longest origin that a key can allow.
	maxOriginBytes = 300
)

type verdictContextKey struct{}

// hitContext is like the result of context.WithValue, in one allocation instead of two.
type hitContext struct {
	context.Context
	hit cacheHit
}

func (c *hitContext) Value(key any) any {
	if key == (verdictContextKey{}) {
		return &c.hit
	}
	return c.Context.Value(key)
}

// VerdictFrom returns the verdict that [Client.Guard] stored in a request's
// context. It reports false if the request did not pass through Guard.
func VerdictFrom(ctx context.Context) (Verdict, bool) {
	switch stored := ctx.Value(verdictContextKey{}).(type) {
	case Verdict:
		return stored, true
	case *cacheHit:
		var verdict Verdict
		stored.copyTo(&verdict)
		return verdict, true
	default:
		return Verdict{}, false
	}
}

// Guard returns HTTP middleware that verifies the API key of each request. The
// key comes from the header "Authorization: Bearer <key>". If that header is absent or
// holds no known key, the key comes from the header X-Api-Key. If the key is valid and meets needs, the middleware calls the next
// handler, which can read the verdict with [VerdictFrom].
//
// The middleware answers any other request itself, with a JSON error and one of these statuses:
//
//   - 401 if the key is missing, unknown, revoked, disabled or expired.
//   - 403 if the key lacks the permissions, or is for another keyspace, address or origin.
//   - 429 if the key is over a rate limit or out of credits.
//   - 503 if no verdict arrives within 10 seconds, for any reason. The client logs the cause.
//
// Every request gets the cost and the tags in needs. Guard ignores [Needs.SpendID], [Needs.IP] and [Needs.Origin].
// It sends the request's own Origin header, and the address that [WithCustomerAddress] gives.
func (c *Client) Guard(needs Needs) func(http.Handler) http.Handler {
	// With one spend id for all requests, each key would pay only once a day.
	needs.SpendID = ""
	needs.IP = ""
	needs.Origin = ""

	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			request := c.readCustomerRequest(r)
			if hit, found := c.findInCache(request, &needs); found {
				next.ServeHTTP(w, r.WithContext(&hitContext{Context: r.Context(), hit: hit}))
				return
			}

			verdict, err := c.verifyRequest(r.Context(), request, needs)
			if err != nil {
				// A canceled request only means that the customer has disconnected.
				if !errors.Is(err, context.Canceled) {
					c.logger.ErrorContext(r.Context(), "keyledger: a key could not be verified", "error", err)
				}
				w.Header().Set("Retry-After", "1")
				writeError(w, http.StatusServiceUnavailable, Code(ErrUnavailable), "the API key could not be checked: try again")
				return
			}
			if !verdict.Valid {
				writeRejection(w, verdict)
				return
			}

			ctx := context.WithValue(r.Context(), verdictContextKey{}, verdict)
			next.ServeHTTP(w, r.WithContext(ctx))
		})
	}
}

// customerRequest is what the guard needs from a customer's request.
type customerRequest struct {
	// secrets holds the secrets to try, in order. An empty one ends the list.
	secrets [2]string
	// address is the zero Addr if it is not known.
	address netip.Addr
	origin  string
}

func (c *Client) readCustomerRequest(r *http.Request) customerRequest {
	request := customerRequest{secrets: secretsFromHeaders(r.Header), origin: originOf(r.Header)}
	if c.customerAddress != nil {
		request.address = c.customerAddress(r).WithZone("").Unmap()
	}
	return request
}

// findInCache is the guard's fast path. It starts no timer, and leaves the verdict to be copied if the handler asks for it.
func (c *Client) findInCache(request customerRequest, needs *Needs) (cacheHit, bool) {
	if c.cache == nil || request.secrets[0] == "" {
		return cacheHit{}, false
	}
	query, isCacheable := newCacheQuery(request.secrets[0], needs)
	if !isCacheable {
		return cacheHit{}, false
	}
	query.address = request.address
	query.origin = request.origin
	return c.cache.use(&query)
}

// verifyRequest verifies the API key of a customer's request.
func (c *Client) verifyRequest(ctx context.Context, request customerRequest, needs Needs) (Verdict, error) {
	ctx, cancel := context.WithTimeout(ctx, guardTimeout)
	defer cancel()

	needs.Origin = request.origin
	if request.address.IsValid() {
		needs.IP = request.address.String()
	}
	for _, secret := range request.secrets {
		if secret == "" {
			break
		}
		verdict, err := c.verifyOnAnyRelease(ctx, secret, needs)
		if err != nil || verdict.Code != CodeNotFound {
			return verdict, err
		}
	}
	return Verdict{Code: CodeNotFound}, nil
}

// verifyOnAnyRelease repeats a verify without the address and the origin if the node is too old to know
// those fields. That lets no restricted key through, because a verify without them refuses such a key.
func (c *Client) verifyOnAnyRelease(ctx context.Context, secret string, needs Needs) (Verdict, error) {
	verdict, err := c.Keys.Verify(ctx, secret, needs)
	refusal, isRefusal := errors.AsType[*Error](err)
	if !isRefusal || (refusal.Param != "ip" && refusal.Param != "origin") {
		return verdict, err
	}
	needs.IP = ""
	needs.Origin = ""
	return c.Keys.Verify(ctx, secret, needs)
}

// originOf returns "" for an Origin header that no browser would send, so that a huge one does not look like an outage.
func originOf(header http.Header) string {
	origins := header["Origin"]
	if len(origins) != 1 || len(origins[0]) > maxOriginBytes {
		return ""
	}
	return origins[0]
}

// secretsFromHeaders returns the secrets to try, in order. A bearer token may be meant
// for something else, such as a user's session, so X-Api-Key is tried after it.
func secretsFromHeaders(header http.Header) [2]string {
	var bearer string
	if scheme, token, _ := strings.Cut(firstValue(header["Authorization"]), " "); strings.EqualFold(scheme, "Bearer") {
		bearer = wellFormedSecret(strings.TrimSpace(token))
	}
	apiKey := wellFormedSecret(firstValue(header["X-Api-Key"]))
	if bearer == "" || bearer == apiKey {
		return [2]string{apiKey}
	}
	return [2]string{bearer, apiKey}
}

// firstValue is like http.Header.Get, which spends most of its time on checking the name.
func firstValue(values []string) string {
	if len(values) == 0 {
		return ""
	}
	return values[0]
}

// wellFormedSecret returns "" for a malformed secret. The service would answer that with an error, and Guard would then report an outage.
func wellFormedSecret(secret string) string {
	if len(secret) > maxSecretBytes || !utf8.ValidString(secret) {
		return ""
	}
	return secret
}

// writeRejection answers a request whose key is not valid.
func writeRejection(w http.ResponseWriter, verdict Verdict) {
	switch verdict.Code {
	case CodeForbidden, CodeInsufficientPermissions:
		writeError(w, http.StatusForbidden, verdict.Code, forbiddenMessage(verdict.Reason))
	case CodeRateLimited:
		w.Header().Set("Retry-After", strconv.Itoa(secondsUntilReset(verdict.RateLimits)))
		writeError(w, http.StatusTooManyRequests, verdict.Code, "the API key is over its rate limit")
	case CodeUsageExceeded:
		writeError(w, http.StatusTooManyRequests, verdict.Code, outOfCreditsMessage(verdict))
	default:
		w.Header().Set("WWW-Authenticate", "Bearer")
		writeError(w, http.StatusUnauthorized, verdict.Code, "a valid API key is required, in Authorization: Bearer or X-Api-Key")
	}
}

func forbiddenMessage(reason ForbiddenReason) string {
	switch reason {
	case ForbiddenIP:
		return "the API key may not be used from this address"
	case ForbiddenOrigin:
		return "the API key may not be used from this origin"
	default:
		return "the API key may not do this"
	}
}

// outOfCreditsMessage blames the lower of the two balances, which is certain not to cover the cost.
func outOfCreditsMessage(verdict Verdict) string {
	key, owner := verdict.CreditsRemaining, verdict.OwnerCreditsRemaining
	if owner != nil && (key == nil || *owner <= *key) {
		return "the owner of the API key is out of credits"
	}
	return "the API key is out of credits"
}

// secondsUntilReset returns how long it takes until every exceeded limit has reset. The result is at least 1.
func secondsUntilReset(limits []LimitState) int {
	seconds := 1.0
	for _, limit := range limits {
		if limit.Exceeded {
			seconds = max(seconds, math.Ceil(time.Until(limit.ResetAt).Seconds()))
		}
	}
	return int(seconds)
}

func writeError(w http.ResponseWriter, status int, code Code, message string) {
	body := map[string]map[string]string{
		"error": {"code": string(code), "message": message},
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // This fails only if the customer has disconnected.
}
