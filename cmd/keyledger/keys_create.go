package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/api/client"
)

type keysCreateOptions struct {
	apiOptions
	keyFlags     keyFlags
	keyspaceID   string
	allKeyspaces bool
	prefix       string
	recoverable  bool
}

func keysCreateCommand() *cobra.Command {
	var o keysCreateOptions
	cmd := &cobra.Command{
		Use:   "create",
		Short: "Create a key, and show its secret",
		Example: `  keyledger keys create --name Production --owner user_42
  keyledger keys create --expires 30d --credits 1000 --rate-limit requests=100/1m
  keyledger keys create --json | jq -r .secret`,
	}
	o.configure(cmd, o.run)
	o.addActorFlag(cmd)
	o.keyFlags.addTo(cmd)

	flags := cmd.Flags()
	flags.StringVar(&o.keyspaceID, "keyspace", "", "the `id` of the key's keyspace (default the organization's)")
	flags.BoolVar(&o.allKeyspaces, "all-keyspaces", false, "let the key work in every keyspace")
	flags.StringVar(&o.prefix, "prefix", "", "what the secret starts with (default the keyspace's)")
	flags.BoolVar(&o.recoverable, "recoverable", false, "keep the secret, encrypted, so that it can be shown again")
	return cmd
}

func (o *keysCreateOptions) run(cmd *cobra.Command, _ []string) error {
	values := &o.keyFlags
	if err := values.parse(); err != nil {
		return err
	}

	request := client.NewKey{
		Name:           values.name,
		OwnerID:        values.ownerID,
		Meta:           values.meta,
		Roles:          values.roles,
		Permissions:    values.permissions,
		RateLimits:     values.rateLimits,
		AllowedIPs:     values.allowedIPs,
		AllowedOrigins: values.allowedOrigins,
		ExpiresAt:      values.expiresAt,
		Enabled:        &values.enabled,
		KeyspaceID:     o.keyspaceID,
		AllKeyspaces:   o.allKeyspaces,
		Prefix:         o.prefix,
		Recoverable:    o.recoverable,
	}
	if cmd.Flags().Changed("credits") {
		request.Credits = &client.Credits{Remaining: values.credits, Refill: values.refill}
	} else if values.refill != nil {
		// A key that has only a refill starts with the refill's amount.
		request.Credits = &client.Credits{Remaining: values.refill.Amount, Refill: values.refill}
	}
	if cmd.Flags().Changed("low-at") {
		if request.Credits == nil {
			return errors.New("--low-at needs --credits or --refill")
		}
		request.Credits.LowAt = &values.lowAt
	}

	key, err := o.client.Keys.Create(cmd.Context(), request, client.Actor(o.actor))
	if err != nil {
		return err
	}
	return printIssuedKey(o.terminal, key)
}
