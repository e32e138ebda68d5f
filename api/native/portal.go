package native

import (
	"net/http"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// PortalKey is a key as its owner sees it. It has none of the operator's own data, such as meta and roles.
type PortalKey struct {
	Object         string                `json:"object" enum:"key"`
	ID             domain.ID             `json:"id"`
	Name           *string               `json:"name"`
	Status         domain.Status         `json:"status" enum:"active,disabled,expired,revoked"`
	Start          *string               `json:"start"`
	LastFour       *string               `json:"last_four"`
	AllowedIPs     domain.AllowedIPs     `json:"allowed_ips"`
	AllowedOrigins domain.AllowedOrigins `json:"allowed_origins"`
	Credits        *domain.Credits       `json:"credits" doc:"The key's own. The owner's are in GET /v1/portal/usage"`
	Rotatable      bool                  `json:"rotatable" doc:"Whether this session can rotate the key"`
	CreatedAt      domain.Time           `json:"created_at" nullable:"false"`
	ExpiresAt      domain.Time           `json:"expires_at"`
	RevokedAt      domain.Time           `json:"revoked_at"`
	LastUsedAt     domain.Time           `json:"last_used_at"`

	PreviousSecretExpiresAt  domain.Time `json:"previous_secret_expires_at" doc:"During an overlap, when the previous secret stops working"`
	PreviousSecretLastUsedAt domain.Time `json:"previous_secret_last_used_at" doc:"During an overlap, its last use since the rotation"`
}

// IssuedPortalKey is a key together with its secret.
type IssuedPortalKey struct {
	PortalKey
	Secret domain.Secret `json:"secret"`
}

// PortalUsage is one page of an owner's usage, together with its plan and its balance.
type PortalUsage struct {
	List[UsageRow]
	Plan    *string         `json:"plan" doc:"The name of the owner's plan"`
	Credits *domain.Credits `json:"credits" doc:"Shared by all of the owner's keys. Null is unlimited"`
}

func portalKeyOf(key service.PortalKey) PortalKey {
	previousExpiresAt, previousLastUsedAt := key.PreviousSecret()
	return PortalKey{
		Object:         string(domain.KindKey),
		ID:             key.ID,
		Name:           rest.Nullable(key.Name),
		Status:         key.Status,
		Start:          rest.Nullable(key.Start),
		LastFour:       rest.Nullable(key.LastFour),
		AllowedIPs:     key.AllowedIPs,
		AllowedOrigins: key.AllowedOrigins,
		Credits:        key.Credits,
		Rotatable:      key.Rotatable,
		CreatedAt:      key.CreatedAt,
		ExpiresAt:      key.ExpiresAt,
		RevokedAt:      key.RevokedAt,
		LastUsedAt:     key.LastUsedAt,

		PreviousSecretExpiresAt:  previousExpiresAt,
		PreviousSecretLastUsedAt: previousLastUsedAt,
	}
}

// issuedPortalKeyOf takes a key that the session has just created or rotated, which is therefore within its template.
func issuedPortalKeyOf(call *rest.Call, issued service.IssuedKey) IssuedPortalKey {
	key := service.PortalKey{KeyView: issued.KeyView, Rotatable: call.Caller.PortalSession().Allows(domain.PortalRotate)}
	return IssuedPortalKey{PortalKey: portalKeyOf(key), Secret: issued.Secret}
}

// registerPortalRoutes adds the routes that take a portal token.
func registerPortalRoutes(api *rest.API) {
	h := portalHandlers{portal: api.Service.Portal}

	rest.Handle(api, rest.NewPortalRoute("GET /v1/portal/keys", "List your keys, newest first"), h.list)
	rest.Handle(api, rest.NewPortalRoute("POST /v1/portal/keys", "Create a key of your own").WithStatus(http.StatusCreated), h.create)
	rest.Handle(api, rest.NewPortalRoute("POST /v1/portal/keys/{id}/rotate", "Give one of your keys a new secret"), h.rotate)
	rest.Handle(api, rest.NewPortalRoute("POST /v1/portal/keys/{id}/revoke", "Revoke one of your keys"), h.revoke)
	rest.Handle(api, rest.NewPortalRoute("GET /v1/portal/usage", "Add up your usage, and read your balance"), h.usage)
}

type portalHandlers struct {
	portal service.PortalService
}

type listPortalKeysInput struct {
	pageInput
	Status []domain.Status `query:"status" enum:"active,disabled,expired,revoked"`
}

func (h portalHandlers) list(call *rest.Call, in listPortalKeysInput) (List[PortalKey], error) {
	pageRequest, err := in.pageRequest()
	if err != nil {
		return List[PortalKey]{}, err
	}
	page, err := h.portal.ListKeys(call.Ctx, call.Caller, in.Status, pageRequest)
	if err != nil {
		return List[PortalKey]{}, err
	}
	return listOf(call, page, portalKeyOf), nil
}

func (h portalHandlers) create(call *rest.Call, in bodyInput[service.PortalKeyRequest]) (IssuedPortalKey, error) {
	issued, err := h.portal.CreateKey(call.Ctx, call.Caller, in.Body)
	if err != nil {
		return IssuedPortalKey{}, err
	}
	return issuedPortalKeyOf(call, issued), nil
}

func (h portalHandlers) rotate(call *rest.Call, in idAndBodyInput[rotateBody]) (IssuedPortalKey, error) {
	issued, err := h.portal.RotateKey(call.Ctx, call.Caller, in.ID, in.Body.OverlapSeconds)
	if err != nil {
		return IssuedPortalKey{}, err
	}
	return issuedPortalKeyOf(call, issued), nil
}

func (h portalHandlers) revoke(call *rest.Call, in idInput) (PortalKey, error) {
	key, err := h.portal.RevokeKey(call.Ctx, call.Caller, in.ID)
	if err != nil {
		return PortalKey{}, err
	}
	return portalKeyOf(service.PortalKey{KeyView: key}), nil
}

type portalUsageInput struct {
	reportInput
	GroupBy []string `query:"group_by" doc:"key or code"`
}

func (h portalHandlers) usage(call *rest.Call, in portalUsageInput) (PortalUsage, error) {
	request, err := in.reportRequest(in.GroupBy)
	if err != nil {
		return PortalUsage{}, err
	}
	report, err := h.portal.ReportUsage(call.Ctx, call.Caller, request)
	if err != nil {
		return PortalUsage{}, err
	}
	account, err := h.portal.Account(call.Ctx, call.Caller)
	if err != nil {
		return PortalUsage{}, err
	}
	return PortalUsage{List: usageListOf(call, report), Plan: rest.Nullable(account.PlanName), Credits: account.Credits}, nil
}
