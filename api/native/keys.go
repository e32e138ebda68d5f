package native

import (
	"net/http"
	"strconv"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// registerKeyRoutes adds the routes that customer keys and root keys have in common.
// It is called once for each kind of key. The noun names that kind in the routes' summaries.
func registerKeyRoutes(api *rest.API, path, noun string, keys service.KeyService, read, write domain.Action) {
	h := keyHandlers{keys: keys}

	rest.Handle(api, rest.NewRoute("POST "+path, "Create a "+noun, write).WithStatus(http.StatusCreated), h.create)
	rest.Handle(api, rest.NewRoute("GET "+path, "List "+noun+"s, newest first", read), h.list)
	rest.Handle(api, rest.NewRoute("GET "+path+"/{id}", "Read a "+noun, read), h.get)
	rest.Handle(api, rest.NewRoute("PATCH "+path+"/{id}", "Change a "+noun, write), h.update)
	rest.Handle(api, rest.NewRoute("POST "+path+"/{id}/revoke", "Revoke a "+noun, write).WithReservedBodyMemory(), h.revoke)
	rest.Handle(api, rest.NewRoute("POST "+path+"/{id}/rotate", "Give a "+noun+" a new secret", write), h.rotate)
	rest.Handle(api, rest.NewRoute("POST "+path+"/{id}/end-overlap", "Stop a "+noun+"'s old secrets now", write), h.endOverlap)
	rest.Handle(api,
		rest.NewRoute("POST "+path+"/lookup-many", "Find the "+noun+"s that have or had any of many secrets", read).WithReservedBodyMemory(),
		h.lookupMany)
	rest.Handle(api, rest.NewRoute("GET "+path+"/{id}/addresses", "List the last addresses that presented a "+noun, read), h.addresses)
}

// keyHandlers serves either customer keys or root keys, depending on its KeyService.
type keyHandlers struct {
	keys service.KeyService
}

func (h keyHandlers) create(call *rest.Call, in bodyInput[service.CreateKeyRequest]) (IssuedKey, error) {
	issued, err := h.keys.Create(call.Ctx, call.Caller, in.Body)
	if err != nil {
		return IssuedKey{}, err
	}
	setETag(call, issued.Version)
	return issuedKeyOf(issued), nil
}

type listKeysInput struct {
	pageInput
	Status        []domain.Status `query:"status" enum:"active,disabled,expired,revoked"`
	KeyspaceID    []domain.ID     `query:"keyspace_id"`
	OwnerID       []string        `query:"owner_id"`
	CreatedBy     string          `query:"created_by" doc:"The id in a key's created_by"`
	Role          string          `query:"role"`
	Search        string          `query:"q" doc:"A literal part of the name, in any case"`
	UnusedSince   domain.Time     `query:"unused_since" doc:"Created before this time, and not used since"`
	ExpiresBefore domain.Time     `query:"expires_before"`
}

func (h keyHandlers) list(call *rest.Call, in listKeysInput) (List[Key], error) {
	pageRequest, err := in.pageRequest()
	if err != nil {
		return List[Key]{}, err
	}

	filter := service.KeyFilter{
		Statuses:      in.Status,
		Keyspaces:     in.KeyspaceID,
		Owners:        in.OwnerID,
		CreatedBy:     in.CreatedBy,
		Role:          in.Role,
		NameContains:  in.Search,
		UnusedSince:   in.UnusedSince,
		ExpiresBefore: in.ExpiresBefore,
	}
	page, err := h.keys.List(call.Ctx, call.Caller, filter, pageRequest)
	if err != nil {
		return List[Key]{}, err
	}
	return listOf(call, page, KeyOf), nil
}

func (h keyHandlers) get(call *rest.Call, in idInput) (Key, error) {
	key, err := h.keys.Get(call.Ctx, call.Caller, in.ID)
	if err != nil {
		return Key{}, err
	}
	setETag(call, key.Version)
	return KeyOf(key), nil
}

func (h keyHandlers) update(call *rest.Call, in idAndBodyInput[service.KeyChange]) (Key, error) {
	key, err := h.keys.Update(call.Ctx, call.Caller, in.ID, in.Body)
	if err != nil {
		return Key{}, err
	}
	setETag(call, key.Version)
	return KeyOf(key), nil
}

type revokeKeyBody struct {
	Reason string `json:"reason"`
}

func (h keyHandlers) revoke(call *rest.Call, in idAndBodyInput[revokeKeyBody]) (Key, error) {
	key, err := h.keys.Revoke(call.Ctx, call.Caller, in.ID, in.Body.Reason)
	if err != nil {
		return Key{}, err
	}
	setETag(call, key.Version)
	return KeyOf(key), nil
}

func (h keyHandlers) rotate(call *rest.Call, in idAndBodyInput[rotateBody]) (IssuedKey, error) {
	issued, err := h.keys.Rotate(call.Ctx, call.Caller, in.ID, in.Body.OverlapSeconds)
	if err != nil {
		return IssuedKey{}, err
	}
	setETag(call, issued.Version)
	return issuedKeyOf(issued), nil
}

type endOverlapBody struct {
	Rotation domain.Optional[int] `json:"rotation" nullable:"false" doc:"Stop only the secret that this rotation replaced, counted from 1"`
}

func (h keyHandlers) endOverlap(call *rest.Call, in idAndBodyInput[endOverlapBody]) (Key, error) {
	key, err := h.keys.EndOverlap(call.Ctx, call.Caller, in.ID, in.Body.Rotation)
	if err != nil {
		return Key{}, err
	}
	setETag(call, key.Version)
	return KeyOf(key), nil
}

// setETag sends a key's version as the response's ETag. A client can send the
// ETag back in If-Match, so that its write fails if the key has changed since.
func setETag(call *rest.Call, version int64) {
	call.Response.Header().Set("ETag", `"`+strconv.FormatInt(version, 10)+`"`)
}
