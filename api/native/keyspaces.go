package native

import (
	"net/http"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// Keyspace is a keyspace in a response.
type Keyspace struct {
	ObjectInfo
	Name    string  `json:"name"`
	Prefix  *string `json:"prefix" doc:"Starts the secrets of keys that ask for no other"`
	Default bool    `json:"default"`

	MaxLifetimeSeconds      *int64        `json:"max_lifetime_seconds" doc:"New keys expire within this time, and by default at its end"`
	DisableAfterIdleSeconds *int64        `json:"disable_after_idle_seconds" doc:"Disables a key that was not used, created or enabled for this long"`
	AffectedKeys            *AffectedKeys `json:"affected_keys,omitzero" doc:"Only in the response to a dry run"`
}

// AffectedKeys counts the existing keys that do not meet a keyspace's policy. It includes the keys that work in all keyspaces.
type AffectedKeys struct {
	LongLived int64 `json:"long_lived" doc:"Keys that are not revoked, and expire later than a new key may, or never. They keep their expiry"`
	Idle      int64 `json:"idle" doc:"Active keys that would be disabled now"`
}

func keyspaceOf(keyspace domain.Keyspace) Keyspace {
	return Keyspace{
		ObjectInfo: objectInfoOf(keyspace.Kind(), keyspace.SubjectInfo),
		Name:       keyspace.Name,
		Prefix:     rest.Nullable(keyspace.Prefix),
		Default:    keyspace.Default,

		MaxLifetimeSeconds:      rest.Nullable(keyspace.MaxLifetimeSeconds),
		DisableAfterIdleSeconds: rest.Nullable(keyspace.DisableAfterIdleSeconds),
	}
}

func registerKeyspaceRoutes(api *rest.API) {
	const read, write = domain.ReadKeyspaces, domain.WriteKeyspaces
	h := keyspaceHandlers{service: api.Service}

	rest.Handle(api, rest.NewRoute("POST /v1/keyspaces", "Create a keyspace", write).WithStatus(http.StatusCreated), h.create)
	rest.Handle(api, rest.NewRoute("GET /v1/keyspaces", "List keyspaces", read), h.list)
	rest.Handle(api, rest.NewRoute("GET /v1/keyspaces/{id}", "Read a keyspace", read), h.get)
	rest.Handle(api, rest.NewRoute("PATCH /v1/keyspaces/{id}", "Change a keyspace", write), h.update)
	rest.Handle(api, rest.NewRoute("DELETE /v1/keyspaces/{id}", "Delete a keyspace and revoke its keys", write), h.delete)
}

type keyspaceHandlers struct {
	service *service.Service
}

func (h keyspaceHandlers) create(call *rest.Call, in bodyInput[domain.KeyspaceChange]) (Keyspace, error) {
	keyspace, err := h.service.CreateKeyspace(call.Ctx, call.Caller, in.Body)
	if err != nil {
		return Keyspace{}, err
	}
	return keyspaceOf(keyspace), nil
}

func (h keyspaceHandlers) list(call *rest.Call, in pageInput) (List[Keyspace], error) {
	pageRequest, err := in.pageRequest()
	if err != nil {
		return List[Keyspace]{}, err
	}

	page, err := h.service.ListKeyspaces(call.Ctx, call.Caller, pageRequest)
	if err != nil {
		return List[Keyspace]{}, err
	}
	return listOf(call, page, keyspaceOf), nil
}

func (h keyspaceHandlers) get(call *rest.Call, in idInput) (Keyspace, error) {
	keyspace, err := h.service.GetKeyspace(call.Ctx, call.Caller, in.ID)
	if err != nil {
		return Keyspace{}, err
	}
	return keyspaceOf(keyspace), nil
}

type updateKeyspaceBody struct {
	domain.KeyspaceChange
	DryRun bool `json:"dry_run" doc:"Changes nothing, and counts the keys that do not meet the resulting policy"`
}

func (h keyspaceHandlers) update(call *rest.Call, in idAndBodyInput[updateKeyspaceBody]) (Keyspace, error) {
	if in.Body.DryRun {
		return h.previewUpdate(call, in.ID, in.Body.KeyspaceChange)
	}
	keyspace, err := h.service.UpdateKeyspace(call.Ctx, call.Caller, in.ID, in.Body.KeyspaceChange)
	if err != nil {
		return Keyspace{}, err
	}
	return keyspaceOf(keyspace), nil
}

func (h keyspaceHandlers) previewUpdate(call *rest.Call, id domain.ID, change domain.KeyspaceChange) (Keyspace, error) {
	preview, err := h.service.PreviewKeyspaceChange(call.Ctx, call.Caller, id, change)
	if err != nil {
		return Keyspace{}, err
	}
	response := keyspaceOf(preview.Keyspace)
	response.AffectedKeys = &AffectedKeys{LongLived: preview.LongLivedKeys, Idle: preview.IdleKeys}
	return response, nil
}

func (h keyspaceHandlers) delete(call *rest.Call, in idInput) (DeleteResponse, error) {
	id, err := h.service.DeleteKeyspace(call.Ctx, call.Caller, in.ID)
	if err != nil {
		return DeleteResponse{}, err
	}
	return newDeleteResponse(domain.KindKeyspace, id), nil
}
