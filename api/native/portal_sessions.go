package native

import (
	"net/http"
	"net/url"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// PortalSession is a new portal session. Its URL and its token cannot be read again.
type PortalSession struct {
	Object    string        `json:"object" enum:"portal_session"`
	ID        domain.ID     `json:"id"`
	ExpiresAt domain.Time   `json:"expires_at" nullable:"false"`
	URL       string        `json:"url" doc:"Opens the hosted page, once"`
	Token     domain.Secret `json:"token" doc:"The bearer credential for the routes under /v1/portal"`
}

// EndedPortalSessions says how many sessions a request has ended.
type EndedPortalSessions struct {
	Ended int64 `json:"ended"`
}

// registerPortalSessionRoutes adds the routes with which a root key starts and ends its customers' sessions.
func registerPortalSessionRoutes(api *rest.API) {
	const path = "/v1/owners/{owner_id}/portal-sessions"
	h := portalSessionHandlers{api: api}

	create := rest.NewRoute("POST "+path, "Let an owner manage its own keys for a while", domain.WritePortal)
	create.Description = "owner_id is always your own id for the owner. The root key also needs keys:read if the session may read, and keys:write if it may create, rotate or revoke."
	rest.Handle(api, create.WithStatus(http.StatusCreated), h.create)
	rest.Handle(api, rest.NewRoute("DELETE "+path, "End all of an owner's portal sessions", domain.WritePortal), h.endAll)
	rest.Handle(api, rest.NewRoute("DELETE "+path+"/{id}", "End a portal session", domain.WritePortal), h.end)
}

type portalSessionHandlers struct {
	api *rest.API
}

type createPortalSessionInput struct {
	ownerIDInput
	Body service.PortalSessionRequest
}

func (h portalSessionHandlers) create(call *rest.Call, in createPortalSessionInput) (PortalSession, error) {
	issued, err := h.api.Service.Portal.CreateSession(call.Ctx, call.Caller, in.OwnerID, in.Body)
	if err != nil {
		return PortalSession{}, err
	}

	query := url.Values{rest.PortalLinkParam: {string(issued.Link)}}
	link := h.api.PortalBaseURL(call.Request) + rest.PortalLinkPath + "?" + query.Encode()
	return PortalSession{Object: "portal_session", ID: issued.ID, ExpiresAt: issued.ExpiresAt, URL: link, Token: issued.Token}, nil
}

// endAll leaves the session's id empty, which the service takes for all of the owner's sessions.
func (h portalSessionHandlers) endAll(call *rest.Call, in ownerIDInput) (EndedPortalSessions, error) {
	return h.end(call, endPortalSessionInput{ownerIDInput: in})
}

type endPortalSessionInput struct {
	ownerIDInput
	idInput
}

func (h portalSessionHandlers) end(call *rest.Call, in endPortalSessionInput) (EndedPortalSessions, error) {
	ended, err := h.api.Service.Portal.EndSessions(call.Ctx, call.Caller, in.OwnerID, in.ID)
	if err != nil {
		return EndedPortalSessions{}, err
	}
	return EndedPortalSessions{Ended: ended}, nil
}
