package console

import (
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// secretPage is the data of secret.html, which shows the secret of a key or a webhook.
//
// This page is the direct response to a POST. A redirect would have to carry
// the secret in a URL or a cookie, or the node would have to store the secret.
type secretPage struct {
	Title       string
	SubjectName string
	SubjectURL  string
	Note        string
	Secret      domain.Secret
	// Recoverable is true if the secret can be revealed again later.
	Recoverable bool
}

func (req *pageRequest) renderKeySecret(issued service.IssuedKey, title, note string) error {
	return req.render("secret", title, secretPage{
		Title:       title,
		SubjectName: keyName(issued.KeyView),
		SubjectURL:  keyURL(issued.KeyView),
		Note:        note,
		Secret:      issued.Secret,
		Recoverable: issued.Recoverable,
	})
}

func (req *pageRequest) renderWebhookSecret(issued service.IssuedWebhook, title, note string) error {
	return req.render("secret", title, secretPage{
		Title:       title,
		SubjectName: webhookName(issued.Webhook),
		SubjectURL:  webhookURL(issued.Webhook),
		Note:        note,
		Secret:      issued.Secret,
	})
}
