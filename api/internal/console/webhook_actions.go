package console

import (
	"strconv"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// webhookConfirmationForm asks the user to confirm an action on a webhook. The verb names the action, such as "Delete".
func webhookConfirmationForm(webhook service.Webhook, verb, intro string, fields ...*field) *form {
	return &form{
		Title:       verb + " " + webhookName(webhook) + "?",
		Intro:       intro,
		Sections:    singleSection(fields...),
		SubmitLabel: verb + " webhook",
		CancelURL:   webhookURL(webhook),
	}
}

func rotateWebhook(req *pageRequest, webhook service.Webhook) error {
	const intro = "The webhook gets a new signing secret. For a time, deliveries can carry both signatures."
	f := webhookConfirmationForm(webhook, "Rotate", intro, overlapField("The old secret stops signing"))
	if webhook.OverlapUntil != 0 {
		f.Warning = "The secret from before the last rotation still signs deliveries. Rotating again stops it at once."
	}

	return req.serveForm(f, func(input *formInput) error {
		overlapSeconds, err := input.integer(overlapFieldName)
		if err != nil {
			return err
		}
		issued, err := req.Service.RotateWebhook(req.ctx, req.caller, webhook.ID, overlapSeconds)
		if err != nil {
			return err
		}
		note := "The old secret no longer signs deliveries."
		if issued.OverlapUntil != 0 {
			note = "The old secret also signs deliveries until " + formatExactTime(issued.OverlapUntil) + "."
		}
		return req.renderWebhookSecret(issued, "Webhook rotated", note)
	})
}

func disableWebhook(req *pageRequest, webhook service.Webhook) error {
	f := webhookConfirmationForm(webhook, "Disable", "Nothing is sent until you enable it again. No event is lost meanwhile.")

	return req.serveForm(f, func(*formInput) error {
		change := domain.WebhookChange{Enabled: domain.Some(false)}
		if _, err := req.Service.UpdateWebhook(req.ctx, req.caller, webhook.ID, change); err != nil {
			return err
		}
		return req.redirectWithNotice(webhookURL(webhook), noticeDisabled)
	})
}

func enableWebhook(req *pageRequest, webhook service.Webhook) error {
	f := webhookConfirmationForm(webhook, "Enable", "Delivery goes on from where it stopped.")

	return req.serveForm(f, func(*formInput) error {
		change := domain.WebhookChange{Enabled: domain.Some(true)}
		if _, err := req.Service.UpdateWebhook(req.ctx, req.caller, webhook.ID, change); err != nil {
			return err
		}
		return req.redirectWithNotice(webhookURL(webhook), noticeEnabled)
	})
}

func replayWebhook(req *pageRequest, webhook service.Webhook) error {
	positionField := &field{
		Name:     "after",
		Label:    "Position",
		Hint:     "0 sends the whole log again.",
		Control:  controlNumber,
		Required: true,
		Values:   []string{strconv.FormatInt(webhook.Delivery.Position, 10)},
	}
	const intro = "Delivery goes on with the first event after this position. A later position skips events."
	f := webhookConfirmationForm(webhook, "Replay", intro, positionField)

	return req.serveForm(f, func(input *formInput) error {
		// An empty field would otherwise read as 0, and send the whole log again.
		position, err := input.requiredInteger(positionField.Name)
		if err != nil {
			return err
		}
		replayed, err := req.Service.ReplayWebhook(req.ctx, req.caller, webhook.ID, position)
		if err != nil {
			return err
		}
		if replayed.Disabled {
			return req.redirectWithNotice(webhookURL(webhook), noticeReplayWaiting)
		}
		return req.redirectWithNotice(webhookURL(webhook), noticeReplayStarted)
	})
}

func deleteWebhook(req *pageRequest, webhook service.Webhook) error {
	f := webhookConfirmationForm(webhook, "Delete", "Nothing more is sent to "+webhook.URL+". This cannot be undone.")
	f.Destructive = true

	return req.serveForm(f, func(*formInput) error {
		if _, err := req.Service.DeleteWebhook(req.ctx, req.caller, webhook.ID); err != nil {
			return err
		}
		return req.redirectWithNotice(webhooksURL, noticeDeleted)
	})
}
