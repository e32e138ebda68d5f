package service

import (
	"context"
	"slices"

	"github.com/keyledger/keyledger/api/node/internal/delivery"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
)

// A webhook receives the events of every keyspace. So a caller who sends
// events to a new place also needs the permission to read all events.
// recordWebhookEvents checks the further permissions for private parts.

// Webhook is a webhook as callers see it: without its secrets, and with the state of its delivery.
type Webhook struct {
	domain.Webhook
	Delivery delivery.State `json:"Delivery"`
}

// IssuedWebhook is a webhook together with its new signing secret. The secret cannot be read again later.
type IssuedWebhook struct {
	Webhook
	Secret domain.Secret `json:"Secret"`
}

// CreateWebhook adds a webhook. It receives the events that are appended after its creation.
func (s *Service) CreateWebhook(ctx context.Context, caller Caller, change domain.WebhookChange) (IssuedWebhook, error) {
	decide := func(ctx context.Context, tx *writeTx) (IssuedWebhook, error) {
		if err := caller.Require(domain.ReadEvents, domain.WholeOrganization); err != nil {
			return IssuedWebhook{}, err
		}

		// Try the change without a secret first, so that an invalid request is reported before a missing encryption key.
		webhook := domain.Webhook{SubjectInfo: tx.newSubjectInfo()}
		if _, err := webhook.Change(change); err != nil {
			return IssuedWebhook{}, err
		}
		secret, sealed, err := s.newSigningSecret(webhook.ID)
		if err != nil {
			return IssuedWebhook{}, err
		}
		webhook.SigningSecrets.Current = sealed
		events, err := webhook.Change(change)
		if err != nil {
			return IssuedWebhook{}, err
		}

		view, err := tx.recordWebhookEvents(ctx, webhook, events)
		if err != nil {
			return IssuedWebhook{}, err
		}
		return IssuedWebhook{Webhook: view, Secret: secret}, nil
	}
	return authorizeAndCommit(ctx, s, caller, domain.WriteWebhooks, writeOptions{skipCaches: true}, decide)
}

// GetWebhook returns one webhook.
func (s *Service) GetWebhook(ctx context.Context, caller Caller, id domain.ID) (Webhook, error) {
	return authorizeAndRead(ctx, s, caller, domain.ReadWebhooks, func(session *listing.Session) (Webhook, error) {
		webhook, err := findWebhook(ctx, session, caller.Org, id)
		if err != nil {
			return Webhook{}, err
		}
		return webhookView(ctx, session, webhook)
	})
}

// ListWebhooks returns one page of webhooks.
func (s *Service) ListWebhooks(ctx context.Context, caller Caller, paging PageRequest) (Page[Webhook], error) {
	return authorizeAndRead(ctx, s, caller, domain.ReadWebhooks, func(session *listing.Session) (Page[Webhook], error) {
		page, err := listSubjects(ctx, session.Webhooks, caller.Org, listing.Filter{}, paging)
		if err != nil {
			return Page[Webhook]{}, err
		}
		views, err := webhookViews(ctx, session, page.Items)
		if err != nil {
			return Page[Webhook]{}, err
		}
		return listing.WithItems(page, views), nil
	})
}

// UpdateWebhook changes a webhook. Delivery continues from the same position, and a failed delivery is retried at once.
func (s *Service) UpdateWebhook(ctx context.Context, caller Caller, id domain.ID, change domain.WebhookChange) (Webhook, error) {
	return changeWebhook(ctx, s, caller, id, func(ctx context.Context, tx *writeTx, webhook domain.Webhook) (Webhook, error) {
		if webhook.WidensDelivery(change) {
			if err := caller.Require(domain.ReadEvents, domain.WholeOrganization); err != nil {
				return Webhook{}, err
			}
		}

		events, err := webhook.Change(change)
		if err != nil {
			return Webhook{}, err
		}
		return tx.recordWebhookEvents(ctx, webhook, events)
	})
}

// RotateWebhook gives a webhook a new signing secret. For overlapSeconds, deliveries are also signed with the old secret.
func (s *Service) RotateWebhook(ctx context.Context, caller Caller, id domain.ID, overlapSeconds int64) (IssuedWebhook, error) {
	return changeWebhook(ctx, s, caller, id, func(ctx context.Context, tx *writeTx, webhook domain.Webhook) (IssuedWebhook, error) {
		// Try the rotation without a secret first, so that an invalid overlap is reported before a missing encryption key.
		if _, err := webhook.Rotate(nil, overlapSeconds, tx.now); err != nil {
			return IssuedWebhook{}, err
		}
		secret, sealed, err := s.newSigningSecret(webhook.ID)
		if err != nil {
			return IssuedWebhook{}, err
		}
		events, err := webhook.Rotate(sealed, overlapSeconds, tx.now)
		if err != nil {
			return IssuedWebhook{}, err
		}

		view, err := tx.recordWebhookEvents(ctx, webhook, events)
		if err != nil {
			return IssuedWebhook{}, err
		}
		return IssuedWebhook{Webhook: view, Secret: secret}, nil
	})
}

// ReplayWebhook moves a webhook's delivery, so that it continues with the first event after a position.
func (s *Service) ReplayWebhook(ctx context.Context, caller Caller, id domain.ID, after int64) (Webhook, error) {
	return changeWebhook(ctx, s, caller, id, func(ctx context.Context, tx *writeTx, webhook domain.Webhook) (Webhook, error) {
		if err := caller.Require(domain.ReadEvents, domain.WholeOrganization); err != nil {
			return Webhook{}, err
		}

		events, err := webhook.Replay(after, tx.log.Head().Position)
		if err != nil {
			return Webhook{}, err
		}
		return tx.recordWebhookEvents(ctx, webhook, events)
	})
}

// DeleteWebhook deletes a webhook, which stops its deliveries permanently.
func (s *Service) DeleteWebhook(ctx context.Context, caller Caller, id domain.ID) (domain.ID, error) {
	return changeWebhook(ctx, s, caller, id, func(_ context.Context, tx *writeTx, webhook domain.Webhook) (domain.ID, error) {
		return deleteSubject(tx, tx.Webhooks, webhook)
	})
}

// DisableGoneWebhook disables a webhook whose endpoint has answered 410 Gone. seen is the webhook as
// the sender read it. If the webhook has changed since then, DisableGoneWebhook does nothing.
func (s *Service) DisableGoneWebhook(ctx context.Context, seen domain.Webhook) error {
	decide := func(_ context.Context, tx *writeTx, webhook domain.Webhook) (domain.Webhook, error) {
		if webhook.Version != seen.Version {
			return webhook, nil
		}
		return recordEvents(tx, tx.Webhooks, webhook, &domain.Disabled{})
	}
	_, err := changeWebhook(ctx, s, OperatorCaller(seen.Org), seen.ID, decide)
	return err
}

// changeWebhook runs the steps that every write to an existing webhook shares. It authorizes the
// caller, loads the webhook under the log's lock, checks If-Match, and then calls decide.
func changeWebhook[T writeResult](
	ctx context.Context, s *Service, caller Caller, id domain.ID,
	decide func(ctx context.Context, tx *writeTx, webhook domain.Webhook) (T, error),
) (T, error) {
	loadAndDecide := func(ctx context.Context, tx *writeTx) (T, error) {
		var zero T
		webhook, err := findWebhook(ctx, tx.Session, caller.Org, id)
		if err != nil {
			return zero, err
		}
		if err := tx.checkIfMatch(domain.KindWebhook, webhook.Version); err != nil {
			return zero, err
		}
		return decide(ctx, tx, webhook)
	}
	return authorizeAndCommit(ctx, s, caller, domain.WriteWebhooks, writeOptions{skipCaches: true}, loadAndDecide)
}

// recordWebhookEvents records a webhook's events and returns the view of the updated webhook. If the
// webhook then receives private parts, the caller must be allowed to read them, unless it only disables the webhook.
func (tx *writeTx) recordWebhookEvents(ctx context.Context, webhook domain.Webhook, events []domain.Event) (Webhook, error) {
	updated, err := recordEvents(tx, tx.Webhooks, webhook, events...)
	if err != nil {
		return Webhook{}, err
	}
	if slices.ContainsFunc(events, doesMoreThanDisable) {
		if err := updated.CheckMayReceivePrivate(tx.caller.RootPermissions); err != nil {
			return Webhook{}, err
		}
	}
	return webhookView(ctx, tx.Session, updated)
}

func doesMoreThanDisable(event domain.Event) bool {
	_, disables := event.(*domain.Disabled)
	return !disables
}

// findWebhook returns a webhook that exists and is not deleted.
func findWebhook(ctx context.Context, session *listing.Session, org, id domain.ID) (domain.Webhook, error) {
	webhook, err := session.Webhooks.Get(ctx, org, id)
	if err != nil {
		return domain.Webhook{}, err
	}
	if !webhook.Exists() || webhook.Deleted {
		return domain.Webhook{}, domain.NoSuch(domain.KindWebhook, "id", string(id))
	}
	return webhook, nil
}

// webhookView is webhookViews for a single webhook.
func webhookView(ctx context.Context, session *listing.Session, webhook domain.Webhook) (Webhook, error) {
	views, err := webhookViews(ctx, session, []domain.Webhook{webhook})
	if err != nil {
		return Webhook{}, err
	}
	return views[0], nil
}

// webhookViews removes the webhooks' secrets, and joins each webhook with the state of its delivery.
func webhookViews(ctx context.Context, session *listing.Session, webhooks []domain.Webhook) ([]Webhook, error) {
	states, err := delivery.Read(ctx, session.DB(), webhooks)
	if err != nil {
		return nil, err
	}

	views := make([]Webhook, len(webhooks))
	for i, webhook := range webhooks {
		webhook.SigningSecrets = domain.SigningSecrets{}
		if webhook.OverlapUntil.Reached(session.Now()) {
			webhook.OverlapUntil = 0
		}
		views[i] = Webhook{Webhook: webhook, Delivery: states[i]}
	}
	return views, nil
}
