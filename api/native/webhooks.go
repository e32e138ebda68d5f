package native

import (
	"net/http"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// Webhook is a webhook in a response.
type Webhook struct {
	ObjectInfo
	URL            string        `json:"url"`
	Description    *string       `json:"description"`
	Types          []string      `json:"types" doc:"Empty for all"`
	IncludePrivate bool          `json:"include_private"`
	ContentType    string        `json:"content_type" enum:"application/json,application/cloudevents+json"`
	Enabled        bool          `json:"enabled"`
	OverlapUntil   domain.Time   `json:"overlap_until" doc:"Until when the previous secret signs too"`
	Delivery       DeliveryState `json:"delivery"`
}

// DeliveryState says how far into the log a webhook's deliveries have got, and whether they are failing.
type DeliveryState struct {
	Position      int64       `json:"position" doc:"Every event up to here was delivered, or was not for this webhook"`
	DeliveredAt   domain.Time `json:"last_delivered_at"`
	Failures      int         `json:"failures" doc:"Failed attempts since the last delivery"`
	LastError     *string     `json:"last_error"`
	LastErrorAt   domain.Time `json:"last_error_at"`
	NextAttemptAt domain.Time `json:"next_attempt_at"`
}

// IssuedWebhook is a webhook together with its new signing secret, which no later response shows.
type IssuedWebhook struct {
	Webhook
	Secret domain.Secret `json:"secret"`
}

func webhookOf(webhook service.Webhook) Webhook {
	return Webhook{
		ObjectInfo:     objectInfoOf(webhook.Kind(), webhook.SubjectInfo),
		URL:            webhook.URL,
		Description:    rest.Nullable(webhook.Description),
		Types:          webhook.Types,
		IncludePrivate: webhook.IncludePrivate,
		ContentType:    webhook.MediaType(),
		Enabled:        !webhook.Disabled,
		OverlapUntil:   webhook.OverlapUntil,
		Delivery: DeliveryState{
			Position:      webhook.Delivery.Position,
			DeliveredAt:   webhook.Delivery.DeliveredAt,
			Failures:      webhook.Delivery.Failures,
			LastError:     rest.Nullable(webhook.Delivery.LastError),
			LastErrorAt:   webhook.Delivery.LastErrorAt,
			NextAttemptAt: webhook.Delivery.NextAttemptAt,
		},
	}
}

func issuedWebhookOf(issued service.IssuedWebhook) IssuedWebhook {
	return IssuedWebhook{Webhook: webhookOf(issued.Webhook), Secret: issued.Secret}
}

func registerWebhookRoutes(api *rest.API) {
	const read, write = domain.ReadWebhooks, domain.WriteWebhooks
	h := webhookHandlers{service: api.Service}

	rest.Handle(api,
		rest.NewRoute("POST /v1/webhooks", "Create a webhook", write, domain.ReadEvents).WithStatus(http.StatusCreated),
		h.create)
	rest.Handle(api, rest.NewRoute("GET /v1/webhooks", "List webhooks", read), h.list)
	rest.Handle(api, rest.NewRoute("GET /v1/webhooks/{id}", "Read a webhook, and how its delivery stands", read), h.get)
	rest.Handle(api,
		rest.NewRoute("PATCH /v1/webhooks/{id}",
			"Change a webhook; a new url or types, or enabling it, also needs events:read", write),
		h.update)
	rest.Handle(api, rest.NewRoute("DELETE /v1/webhooks/{id}", "Delete a webhook", write), h.delete)
	rest.Handle(api, rest.NewRoute("POST /v1/webhooks/{id}/rotate", "Give a webhook a new signing secret", write), h.rotate)
	rest.Handle(api,
		rest.NewRoute("POST /v1/webhooks/{id}/replay",
			"Make a webhook's delivery go on after a position", write, domain.ReadEvents),
		h.replay)
}

type webhookHandlers struct {
	service *service.Service
}

func (h webhookHandlers) create(call *rest.Call, in bodyInput[domain.WebhookChange]) (IssuedWebhook, error) {
	issued, err := h.service.CreateWebhook(call.Ctx, call.Caller, in.Body)
	if err != nil {
		return IssuedWebhook{}, err
	}
	return issuedWebhookOf(issued), nil
}

func (h webhookHandlers) list(call *rest.Call, in pageInput) (List[Webhook], error) {
	pageRequest, err := in.pageRequest()
	if err != nil {
		return List[Webhook]{}, err
	}

	page, err := h.service.ListWebhooks(call.Ctx, call.Caller, pageRequest)
	if err != nil {
		return List[Webhook]{}, err
	}
	return listOf(call, page, webhookOf), nil
}

func (h webhookHandlers) get(call *rest.Call, in idInput) (Webhook, error) {
	webhook, err := h.service.GetWebhook(call.Ctx, call.Caller, in.ID)
	if err != nil {
		return Webhook{}, err
	}
	return webhookOf(webhook), nil
}

func (h webhookHandlers) update(call *rest.Call, in idAndBodyInput[domain.WebhookChange]) (Webhook, error) {
	webhook, err := h.service.UpdateWebhook(call.Ctx, call.Caller, in.ID, in.Body)
	if err != nil {
		return Webhook{}, err
	}
	return webhookOf(webhook), nil
}

func (h webhookHandlers) delete(call *rest.Call, in idInput) (DeleteResponse, error) {
	id, err := h.service.DeleteWebhook(call.Ctx, call.Caller, in.ID)
	if err != nil {
		return DeleteResponse{}, err
	}
	return newDeleteResponse(domain.KindWebhook, id), nil
}

func (h webhookHandlers) rotate(call *rest.Call, in idAndBodyInput[rotateBody]) (IssuedWebhook, error) {
	issued, err := h.service.RotateWebhook(call.Ctx, call.Caller, in.ID, in.Body.OverlapSeconds)
	if err != nil {
		return IssuedWebhook{}, err
	}
	return issuedWebhookOf(issued), nil
}

type replayWebhookBody struct {
	After *int64 `json:"after" required:"true" doc:"A position; 0 is the start of the log"`
}

func (h webhookHandlers) replay(call *rest.Call, in idAndBodyInput[replayWebhookBody]) (Webhook, error) {
	if in.Body.After == nil {
		return Webhook{}, domain.Invalid("after", "is required: a position, or 0 for the start of the log")
	}

	webhook, err := h.service.ReplayWebhook(call.Ctx, call.Caller, in.ID, *in.Body.After)
	if err != nil {
		return Webhook{}, err
	}
	return webhookOf(webhook), nil
}
