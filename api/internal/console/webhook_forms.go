package console

import (
	"strings"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// withWritableWebhook checks that the caller may change webhooks, and calls the
// handler with the webhook that the path names.
func withWritableWebhook(handler func(*pageRequest, service.Webhook) error) pageHandler {
	return func(req *pageRequest) error {
		if err := req.caller.Require(domain.WriteWebhooks, domain.WholeOrganization); err != nil {
			return err
		}
		webhook, err := req.Service.GetWebhook(req.ctx, req.caller, req.pathID())
		if err != nil {
			return req.redirectIfDeleted(err, domain.KindWebhook, webhooksURL)
		}
		return handler(req, webhook)
	}
}

func createWebhook(req *pageRequest) error {
	if err := req.caller.Require(domain.WriteWebhooks, domain.WholeOrganization); err != nil {
		return err
	}
	f := &form{
		Title:       "Add a webhook",
		Intro:       "The endpoint is sent each event from now on, signed and in order.",
		Sections:    singleSection(webhookFields(service.Webhook{})...),
		SubmitLabel: "Add webhook",
		CancelURL:   webhooksURL,
	}

	return req.serveForm(f, func(input *formInput) error {
		issued, err := req.Service.CreateWebhook(req.ctx, req.caller, input.webhookChange())
		if err != nil {
			return err
		}
		return req.renderWebhookSecret(issued, "Webhook added", "The endpoint checks each delivery's signature with it.")
	})
}

func editWebhook(req *pageRequest, webhook service.Webhook) error {
	f := &form{
		Title:       "Edit " + webhookName(webhook),
		Sections:    singleSection(webhookFields(webhook)...),
		SubmitLabel: "Save changes",
		CancelURL:   webhookURL(webhook),
		Version:     webhook.Version,
	}

	return req.serveForm(f, func(input *formInput) error {
		updated, err := req.Service.UpdateWebhook(req.ctx, req.caller, webhook.ID, input.webhookChange())
		if err != nil {
			return err
		}
		return req.redirectWithNotice(webhookURL(webhook), input.savedNotice(updated.Version))
	})
}

// webhookFields returns the fields of the create and edit forms, filled in from the webhook.
func webhookFields(webhook service.Webhook) []*field {
	includePrivate := checkboxField("include_private", "Include private parts",
		"Also send names, meta, addresses and owner ids. Your root key must be allowed to read them for these event types.")
	if webhook.IncludePrivate {
		includePrivate.Values = []string{includePrivate.Options[0].Value}
	}

	return []*field{
		{
			Name:        "url",
			Label:       "URL",
			Placeholder: "https://example.com/hooks",
			Required:    true,
			Values:      []string{webhook.URL},
		},
		{
			Name:   "description",
			Label:  "Description",
			Values: []string{webhook.Description},
		},
		{
			Name:        "types",
			Label:       "Event types",
			Hint:        "One on each line; key.* is all events of keys. Leave it empty for every event.",
			Placeholder: "key.revoked",
			Control:     controlTextArea,
			Values:      []string{strings.Join(webhook.Types, "\n")},
		},
		{
			Name:    "content_type",
			Label:   "Content type",
			Hint:    "A receiver of CloudEvents in structured mode needs application/cloudevents+json.",
			Control: controlSelect,
			Options: []option{plainOption(domain.ContentTypeJSON), plainOption(domain.ContentTypeCloudEvents)},
			Values:  []string{webhook.MediaType()},
		},
		includePrivate,
	}
}

// webhookChange reads the fields of webhookFields.
func (in *formInput) webhookChange() domain.WebhookChange {
	return domain.WebhookChange{
		URL:         readIfChanged(in, "url", in.text),
		Description: readIfChanged(in, "description", in.text),
		Types:       readIfChanged(in, "types", in.list),

		ContentType:    readIfChanged(in, "content_type", in.text),
		IncludePrivate: readIfChanged(in, "include_private", in.checked),
	}
}
