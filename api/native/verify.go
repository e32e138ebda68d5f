package native

import (
	"strconv"

	"github.com/go-json-experiment/json"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// registerVerifyRoute adds the verify route. rest.HandleVerify does the work that
// all APIs share, and calls the service. This file supplies the request and response formats.
func registerVerifyRoute(api *rest.API) {
	route := rest.NewRoute("POST /v1/keys/verify", "Verify a customer's key", domain.VerifyKeys)
	rest.HandleVerify[verifyBody, VerifyResponse](api, route, (*verifyBody).toRequest, appendVerifyResponse)
}

type verifyBody struct {
	Key         domain.Secret `json:"key" required:"true"`
	KeyspaceID  domain.ID     `json:"keyspace_id"`
	Permissions string        `json:"permissions" doc:"A query, such as files:read AND (a OR b)"`
	IP          string        `json:"ip" doc:"The customer's address. A key with allowed_ips is refused without it"`
	Origin      string        `json:"origin" doc:"The Origin header of the customer's browser. A key with allowed_origins is refused without it"`
	Cost        *int64        `json:"cost" doc:"Credits to spend, 1 by default"`
	Tags        domain.Tags   `json:"tags" doc:"Up to 10 short texts by which usage can be grouped. They are published, and cannot be erased"`
	SpendID     *string       `json:"spend_id" doc:"The caller's unique id for this charge. For 24 hours, it is charged once and can be settled"`
	RateLimits  []struct {
		Name string `json:"name" required:"true"`
		Cost *int64 `json:"cost" doc:"1 by default"`
	} `json:"rate_limits"`
	Cache *service.CacheRequest `json:"cache" doc:"Asks for a verdict that a client's cache may keep"`
}

func (body *verifyBody) toRequest() (service.VerifyRequest, error) {
	address, err := rest.ParseCustomerIP(body.IP)
	if err != nil {
		return service.VerifyRequest{}, err
	}
	request := service.VerifyRequest{
		Secret:      body.Key,
		Keyspace:    body.KeyspaceID,
		Permissions: body.Permissions,
		IP:          address,
		Origin:      body.Origin,
		Cost:        rest.CostOrDefault(body.Cost),
		Tags:        body.Tags,
		Cache:       body.Cache,
	}
	if body.SpendID != nil {
		// An empty id is a mistake, and ignoring it would let a retry be charged twice.
		if *body.SpendID == "" {
			return service.VerifyRequest{}, domain.Invalid("spend_id", "must not be empty")
		}
		request.SpendID = *body.SpendID
	}
	for _, limit := range body.RateLimits {
		limitRequest := domain.RateLimitRequest{Name: limit.Name, Cost: rest.CostOrDefault(limit.Cost)}
		request.RateLimits = append(request.RateLimits, limitRequest)
	}
	return request, nil
}

// VerifyResponse describes the response to a verify in the OpenAPI document. It is
// never encoded: appendVerifyResponse writes the response, and must agree with this type.
type VerifyResponse struct {
	Valid                 bool                   `json:"valid"`
	Code                  domain.Code            `json:"code" enum:"NOT_FOUND,REVOKED,DISABLED,EXPIRED,FORBIDDEN,INSUFFICIENT_PERMISSIONS,RATE_LIMITED,USAGE_EXCEEDED,VALID"`
	Reason                domain.ForbiddenReason `json:"reason,omitzero" enum:"keyspace,ip,origin" doc:"Why the code is FORBIDDEN"`
	KeyID                 *domain.ID             `json:"key_id"`
	KeyspaceID            *domain.ID             `json:"keyspace_id"`
	OwnerID               *string                `json:"owner_id"`
	Plan                  *string                `json:"plan" doc:"The name of the owner's plan"`
	Name                  *string                `json:"name"`
	Meta                  domain.Meta            `json:"meta"`
	Roles                 []string               `json:"roles"`
	Permissions           []string               `json:"permissions" doc:"The key's own, its roles' and its plan's"`
	PermissionsTruncated  bool                   `json:"permissions_truncated,omitzero" doc:"The key has more permissions than the answer lists. The query was checked against all of them"`
	ExpiresAt             domain.Time            `json:"expires_at"`
	CreditsRemaining      *int64                 `json:"credits_remaining"`
	OwnerCreditsRemaining *int64                 `json:"owner_credits_remaining"`
	RateLimits            []struct {
		Name      string      `json:"name"`
		Limit     int64       `json:"limit"`
		WindowMS  int64       `json:"window_ms"`
		Remaining int64       `json:"remaining"`
		ResetAt   domain.Time `json:"reset_at" nullable:"false"`
		Exceeded  bool        `json:"exceeded"`
	} `json:"rate_limits" doc:"Those that this verify was counted against"`
	PreviousSecret bool                `json:"previous_secret,omitzero" doc:"A rotation has replaced this secret, which works until the overlap ends"`
	Stale          bool                `json:"stale,omitzero" doc:"The node answered without a lease, as --serve-stale lets it"`
	Cache          *service.CacheTerms `json:"cache,omitzero" doc:"Present if the request came from a cache, and that cache may keep the verdict"`
}

// appendVerifyResponse appends the JSON of a VerifyResponse. It avoids the JSON
// encoder, because a verify runs for every request to our users' own APIs.
func appendVerifyResponse(b []byte, result *service.VerifyResult) []byte {
	b = append(b, `{"valid":`...)
	b = strconv.AppendBool(b, result.Code == domain.CodeValid)
	b = append(b, `,"code":"`...)
	b = append(b, result.Code...) // A code never needs escaping.
	b = append(b, '"')
	if result.Reason != "" {
		b = append(b, `,"reason":`...)
		b = rest.AppendString(b, string(result.Reason))
	}

	b = append(b, `,"key_id":`...)
	b = rest.AppendNullable(b, result.Key.ID)
	b = append(b, `,"keyspace_id":`...)
	b = rest.AppendNullable(b, result.Key.Keyspace)
	b = append(b, `,"owner_id":`...)
	b = rest.AppendNullable(b, result.Owner.ExternalID)
	b = append(b, `,"plan":`...)
	b = rest.AppendNullable(b, result.PlanName())
	b = append(b, `,"name":`...)
	b = rest.AppendNullable(b, result.Key.Name)
	b = append(b, `,"meta":`...)
	b = result.Key.Meta.AppendJSON(b)
	b = append(b, `,"roles":`...)
	b = rest.AppendStrings(b, result.Roles)
	permissions := result.Permissions.List()
	b = append(b, `,"permissions":`...)
	b = permissions.AppendJSON(b)
	if permissions.Truncated {
		b = append(b, `,"permissions_truncated":true`...)
	}
	b = append(b, `,"expires_at":`...)
	b = result.Key.ExpiresAt.AppendJSON(b)

	b = append(b, `,"credits_remaining":`...)
	b = appendBalance(b, result.Balances.Key)
	b = append(b, `,"owner_credits_remaining":`...)
	b = appendBalance(b, result.Balances.Owner)

	b = append(b, `,"rate_limits":`...)
	b = appendRateLimitResults(b, result.RateLimits)

	if result.PreviousSecret {
		b = append(b, `,"previous_secret":true`...)
	}
	if result.Stale {
		b = append(b, `,"stale":true`...)
	}
	if result.Cache != nil {
		b = appendCacheTerms(b, result.Cache)
	}
	return append(b, "}\n"...)
}

func appendCacheTerms(b []byte, terms *service.CacheTerms) []byte {
	// The terms have only numbers, ids and base64, so encoding them cannot fail.
	encoded, _ := json.Marshal(terms)
	b = append(b, `,"cache":`...)
	return append(b, encoded...)
}

func appendBalance(b []byte, balance *int64) []byte {
	if balance == nil {
		return append(b, "null"...)
	}
	return strconv.AppendInt(b, *balance, 10)
}

func appendRateLimitResults(b []byte, limits []domain.RateLimitResult) []byte {
	b = append(b, '[')
	for i, limit := range limits {
		if i > 0 {
			b = append(b, ',')
		}
		b = append(b, `{"name":`...)
		b = rest.AppendString(b, limit.Name)
		b = append(b, `,"limit":`...)
		b = strconv.AppendInt(b, limit.Limit, 10)
		b = append(b, `,"window_ms":`...)
		b = strconv.AppendInt(b, limit.WindowMS, 10)
		b = append(b, `,"remaining":`...)
		b = strconv.AppendInt(b, limit.Remaining, 10)
		b = append(b, `,"reset_at":`...)
		b = limit.ResetAt.AppendJSON(b)
		b = append(b, `,"exceeded":`...)
		b = strconv.AppendBool(b, limit.Exceeded)
		b = append(b, '}')
	}
	return append(b, ']')
}
