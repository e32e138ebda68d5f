package unkey

import (
	"strconv"
	"strings"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

func (h handlers) registerVerifyRoute() {
	route := newRoute("keys.verifyKey", "Verify a customer's key", domain.VerifyKeys)
	rest.HandleVerify[verifyBody, response[VerifyData]](h.api, route, (*verifyBody).toRequest, appendVerifyResponse)
}

type verifyBody struct {
	Key         domain.Secret `json:"key" required:"true"`
	Permissions string        `json:"permissions" doc:"A query, such as documents.read AND (a OR b)"`
	Credits     struct {
		Cost *int64 `json:"cost" doc:"1 by default"`
	} `json:"credits"`
	RateLimits  []rateLimitInVerify `json:"ratelimits"`
	Tags        []string            `json:"tags" manyItems:"true" doc:"Each is name=value, or only a name. One that does not fit is left out"`
	MigrationID string              `json:"migrationId" doc:"Accepted: a migrated key needs none"`
	IP          string              `json:"ip" doc:"Not in Unkey's API: the customer's address. A key with allowed_ips is refused without it"`
	Origin      string              `json:"origin" doc:"Not in Unkey's API: the browser's Origin header. A key with allowed_origins is refused without it"`
}

func (body *verifyBody) toRequest() (service.VerifyRequest, error) {
	rateLimits, err := toRateLimitRequests(body.RateLimits)
	if err != nil {
		return service.VerifyRequest{}, err
	}
	address, err := rest.ParseCustomerIP(body.IP)
	if err != nil {
		return service.VerifyRequest{}, err
	}
	return service.VerifyRequest{
		Secret:                body.Key,
		Permissions:           body.Permissions,
		IP:                    address,
		Origin:                body.Origin,
		Cost:                  rest.CostOrDefault(body.Credits.Cost),
		RateLimits:            rateLimits,
		Tags:                  tagsOf(body.Tags),
		TagsAreOptional:       true,
		ReportInactiveBalance: true,
	}, nil
}

// tagsOf converts Unkey's tags. Unkey accepts any text, so no tag is a reason to refuse the verify.
func tagsOf(texts []string) domain.Tags {
	// This bounds the work for a long list. Unkey itself allows only 20 tags.
	const maxTagsRead = 100
	var list []domain.Tag
	for _, text := range texts[:min(len(texts), maxTagsRead)] {
		name, value, _ := strings.Cut(text, "=")
		list = append(list, domain.Tag{Name: name, Value: value})
	}
	return domain.FitTags(list)
}

// VerifyData describes the "data" of the response to a verify in the OpenAPI document. It is
// never encoded: appendVerifyResponse writes the response, and must agree with this type.
type VerifyData struct {
	Valid       bool        `json:"valid"`
	Code        domain.Code `json:"code" enum:"NOT_FOUND,DISABLED,EXPIRED,FORBIDDEN,INSUFFICIENT_PERMISSIONS,RATE_LIMITED,USAGE_EXCEEDED,VALID"`
	KeyID       domain.ID   `json:"keyId,omitzero"`
	Enabled     bool        `json:"enabled,omitzero"`
	Name        string      `json:"name,omitzero"`
	Meta        domain.Meta `json:"meta,omitzero"`
	Expires     int64       `json:"expires,omitzero"`
	Credits     int64       `json:"credits,omitzero"`
	Permissions []string    `json:"permissions,omitzero" doc:"The key's own, its roles' and its plan's"`
	Roles       []string    `json:"roles,omitzero"`
	Identity    Identity    `json:"identity,omitzero"`
	RateLimits  []struct {
		RateLimit
		Remaining int64 `json:"remaining"`
		Reset     int64 `json:"reset" doc:"When more of the limit becomes available, in Unix milliseconds"`
		Exceeded  bool  `json:"exceeded"`
	} `json:"ratelimits,omitzero" doc:"Those that this verify was counted against"`
	PermissionsTruncated bool `json:"permissionsTruncated,omitzero" doc:"The key has more permissions than the answer lists. The query was checked against all of them"`
	Stale                bool `json:"stale,omitzero" doc:"The node answered without a lease, as --serve-stale lets it"`
}

// appendVerifyResponse appends the JSON of a response[VerifyData]. It avoids the
// JSON encoder, because a verify runs for every request to our users' own APIs.
// Ids and codes never need escaping, so they are appended as they are.
func appendVerifyResponse(b []byte, result *service.VerifyResult) []byte {
	b = append(b, `{"meta":{"requestId":"`...)
	b = rest.AppendRequestID(b)
	b = append(b, `"},"data":{"valid":`...)
	b = strconv.AppendBool(b, result.Code == domain.CodeValid)

	// Unkey deletes keys instead of revoking them, so a revoked key is reported as not found.
	if result.Code == domain.CodeNotFound || result.Code == domain.CodeRevoked {
		b = append(b, `,"code":"NOT_FOUND"`...)
	} else {
		b = append(b, `,"code":"`...)
		b = append(b, result.Code...)
		b = append(b, '"')
		b = appendKeyFields(b, result)
	}

	if result.Stale {
		b = append(b, `,"stale":true`...)
	}
	return append(b, "}}\n"...)
}

// appendKeyFields appends the fields of VerifyData that describe a key that was found.
func appendKeyFields(b []byte, result *service.VerifyResult) []byte {
	b = append(b, `,"keyId":"`...)
	b = append(b, result.Key.ID...)
	b = append(b, `","enabled":`...)
	b = strconv.AppendBool(b, !result.Key.Disabled)

	if result.Key.Name != "" {
		b = append(b, `,"name":`...)
		b = rest.AppendString(b, result.Key.Name)
	}
	if result.Key.Meta != "" {
		b = append(b, `,"meta":`...)
		b = result.Key.Meta.AppendJSON(b)
	}
	if expires := expiresOf(&result.Key); expires != 0 {
		b = append(b, `,"expires":`...)
		b = strconv.AppendInt(b, expires, 10)
	}
	if result.Balances.Key != nil {
		b = append(b, `,"credits":`...)
		b = strconv.AppendInt(b, *result.Balances.Key, 10)
	}
	permissions := result.Permissions.List()
	if permissions.Len() > 0 {
		b = append(b, `,"permissions":`...)
		b = permissions.AppendJSON(b)
	}
	if permissions.Truncated {
		b = append(b, `,"permissionsTruncated":true`...)
	}
	if len(result.Roles) > 0 {
		b = append(b, `,"roles":`...)
		b = rest.AppendStrings(b, result.Roles)
	}
	if result.Owner.ExternalID != "" {
		b = append(b, `,"identity":`...)
		b = appendIdentity(b, &result.Owner)
	}
	if len(result.RateLimits) > 0 {
		b = append(b, `,"ratelimits":`...)
		b = appendRateLimitResults(b, result.RateLimits)
	}
	return b
}

// appendIdentity appends the JSON of an Identity.
func appendIdentity(b []byte, owner *domain.Owner) []byte {
	b = append(b, `{"id":"`...)
	b = append(b, owner.ID...)
	b = append(b, `","externalId":`...)
	b = rest.AppendString(b, owner.ExternalID)

	if owner.Meta != "" {
		b = append(b, `,"meta":`...)
		b = owner.Meta.AppendJSON(b)
	}
	if len(owner.RateLimits) > 0 {
		b = append(b, `,"ratelimits":[`...)
		for i, limit := range owner.RateLimits {
			if i > 0 {
				b = append(b, ',')
			}
			b = append(b, '{')
			b = appendRateLimitFields(b, owner.ID, limit)
			b = append(b, '}')
		}
		b = append(b, ']')
	}
	return append(b, '}')
}

func appendRateLimitResults(b []byte, results []domain.RateLimitResult) []byte {
	b = append(b, '[')
	for i, result := range results {
		if i > 0 {
			b = append(b, ',')
		}
		b = append(b, '{')
		b = appendRateLimitFields(b, result.SubjectID, result.RateLimit)
		b = append(b, `,"remaining":`...)
		b = strconv.AppendInt(b, result.Remaining, 10)
		b = append(b, `,"reset":`...)
		b = strconv.AppendInt(b, int64(result.ResetAt), 10)
		b = append(b, `,"exceeded":`...)
		b = strconv.AppendBool(b, result.Exceeded)
		b = append(b, '}')
	}
	return append(b, ']')
}

// appendRateLimitFields appends the fields of a RateLimit, without the braces around them.
func appendRateLimitFields(b []byte, subjectID domain.ID, limit domain.RateLimit) []byte {
	b = append(b, `"id":`...)
	b = rest.AppendString(b, rateLimitID(subjectID, limit))
	b = append(b, `,"name":`...)
	b = rest.AppendString(b, limit.Name)
	b = append(b, `,"limit":`...)
	b = strconv.AppendInt(b, limit.Limit, 10)
	b = append(b, `,"duration":`...)
	b = strconv.AppendInt(b, limit.WindowMS, 10)
	b = append(b, `,"autoApply":`...)
	return strconv.AppendBool(b, limit.AutoApply)
}
