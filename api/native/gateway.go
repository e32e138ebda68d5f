package native

import (
	"context"
	"net/http"
	"strings"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// creditsRetryAfter is the Retry-After for a key that is out of credits.
// It is only a guess, because credits can be added at any time.
const creditsRetryAfter = time.Minute

const gatewayDescription = "Takes any method, and ignores the body, the query and any path below its own. " +
	"Authorization or X-Api-Key holds the customer's key, and Origin is the customer's too. " +
	"200 has Keyledger-Key-Id and Keyledger-Owner-Id (percent-encoded, and empty for none). " +
	"401, 403 and 429 refuse the customer, with the verify's code in Keyledger-Code. " +
	"Without that header, it is the proxy's own Keyledger-Root-Key that was refused."

// noStore is shared by all responses, so that setting the header does not allocate.
var noStore = []string{"no-store"}

// gatewayInput only describes the route's input in the OpenAPI document. The handler reads the header itself.
type gatewayInput struct {
	RootKey string `header:"Keyledger-Root-Key" doc:"A root key, then any of: ; keyspace_id=<id>; permissions=<query>; cost=<credits>; ip=<address>; tag.<name>=<value>"`
}

// registerGatewayRoute adds the route at which a reverse proxy, such as nginx, asks whether to let a
// customer's request through. The route is a verify whose input and output are headers.
func registerGatewayRoute(api *rest.API) {
	h := &gatewayHandler{
		api:             api,
		resultPool:      sync.Pool{New: func() any { return new(service.VerifyResult) }},
		warningThrottle: rate.Sometimes{Interval: time.Minute},
	}

	route := rest.NewRoute("/v1/gateway", "Judge a request for a proxy, by the customer's key in it", domain.VerifyKeys)
	route.Description = gatewayDescription
	route.NoResponseBody = true
	route.AnySubpath = true // Envoy appends the path of the customer's request.
	rest.HandleRaw[gatewayInput, struct{}](api, route, h.serve)
}

type gatewayHandler struct {
	api        *rest.API
	resultPool sync.Pool
	// warningThrottle keeps a misconfigured proxy from causing a log line for every request.
	warningThrottle rate.Sometimes
}

func (h *gatewayHandler) serve(w http.ResponseWriter, r *http.Request) {
	result := h.resultPool.Get().(*service.VerifyResult)
	defer h.resultPool.Put(result)

	if err := h.verify(r, result); err != nil {
		h.writeProxyError(w, r, err)
		return
	}

	header := w.Header()
	if result.Stale {
		header.Set("Keyledger-Stale", "true")
	}
	if result.Code != domain.CodeValid {
		header.Set("Keyledger-Code", string(result.Code))
		h.api.WriteError(w, r, customerKeyError(result))
		return
	}

	// The owner's id is sent even when it is empty. A proxy that copies the header
	// then overwrites any value that the customer has forged.
	ids := []string{string(result.Key.ID), percentEncode(result.Owner.ExternalID)} // One allocation serves both headers.
	header["Keyledger-Key-Id"] = ids[:1:1]
	header["Keyledger-Owner-Id"] = ids[1:]
	header["Cache-Control"] = noStore
}

// verify authenticates the proxy, verifies the customer's key, and stores the outcome in result.
// An error means that the proxy's own request is wrong, or that there is an outage.
func (h *gatewayHandler) verify(r *http.Request, result *service.VerifyResult) error {
	rootSecret, request, err := parseRootKeyHeader(r.Header)
	if err != nil {
		return err
	}

	caller, err := h.api.Service.AuthenticateForVerify(rootSecret, h.api.CallerAddress(r))
	if err != nil {
		return withSeparatorHint(err, rootSecret)
	}

	if origins := r.Header["Origin"]; len(origins) == 1 {
		request.Origin = origins[0]
	}
	secret, fallback := rest.SecretsFromHeader(r.Header)
	request.Secret = secret
	if err := h.verifyCustomerKey(r.Context(), caller, request, result); err != nil {
		return err
	}
	if result.Code != domain.CodeNotFound || fallback == "" {
		return nil
	}

	request.Secret = fallback
	return h.verifyCustomerKey(r.Context(), caller, request, result)
}

func (h *gatewayHandler) verifyCustomerKey(
	ctx context.Context, caller service.Caller, request service.VerifyRequest, result *service.VerifyResult,
) error {
	err := h.api.Service.Verify(ctx, caller, request, result)
	if clientErr := domain.AsError(err); clientErr != nil && clientErr.Param == "key" {
		// The customer's key is missing or malformed, which is not the proxy's fault.
		result.SetNotFound(false)
		return nil
	}
	return err
}

// writeProxyError answers a request whose key could not be verified at all. The proxy passes the
// response on to the customer, so the message of a client error says that the proxy is at fault.
func (h *gatewayHandler) writeProxyError(w http.ResponseWriter, r *http.Request, err error) {
	cause := domain.AsError(err)
	if cause == nil || cause.Code == domain.Unavailable {
		h.api.WriteError(w, r, err)
		return
	}

	h.warningThrottle.Do(func() {
		h.api.Logger.Warn("a proxy's call to /v1/gateway is refused", "header", rootKeyHeader, "error", cause)
	})

	proxyErr := domain.Errorf(cause.Code, rootKeyHeader,
		"your key could not be checked, through a fault in the gateway's own settings: %s", cause)
	proxyErr.RetryAfter = cause.RetryAfter
	h.api.WriteError(w, r, proxyErr)
}

// customerKeyError returns the error that a customer sees when its key did not pass the verify.
func customerKeyError(result *service.VerifyResult) *domain.Error {
	switch result.Code {
	case domain.CodeRevoked, domain.CodeDisabled, domain.CodeExpired:
		return &domain.Error{
			Code:    domain.AuthenticationFailed,
			Message: "this API key is " + strings.ToLower(string(result.Code)),
		}
	case domain.CodeForbidden, domain.CodeInsufficientPermissions:
		return &domain.Error{Code: domain.PermissionDenied, Message: forbiddenMessage(result.Reason)}
	case domain.CodeRateLimited:
		err := &domain.Error{Code: domain.TooManyRequests, Message: "this API key is over its rate limit"}
		if limit := domain.LongestExceeded(result.RateLimits); limit != nil {
			err.RetryAfter = time.Until(limit.ResetAt.Std())
		}
		return err
	case domain.CodeUsageExceeded:
		return &domain.Error{
			Code:       domain.TooManyRequests,
			Message:    tooFewCreditsMessage(result.Balances),
			RetryAfter: creditsRetryAfter,
		}
	default:
		return &domain.Error{
			Code:    domain.AuthenticationFailed,
			Message: "send a valid API key in Authorization: Bearer <key> or in X-Api-Key",
		}
	}
}

func forbiddenMessage(reason domain.ForbiddenReason) string {
	switch reason {
	case domain.ForbiddenIP:
		return "this API key may not be used from this address"
	case domain.ForbiddenOrigin:
		return "this API key may not be used from this origin"
	default:
		return "this API key may not make this request"
	}
}

// tooFewCreditsMessage blames the lower of the two balances, which is certain not to cover the cost.
func tooFewCreditsMessage(balances domain.Balances) string {
	if balances.Owner != nil && (balances.Key == nil || *balances.Owner <= *balances.Key) {
		return "the owner of this API key has too few credits left"
	}
	return "this API key has too few credits left"
}
