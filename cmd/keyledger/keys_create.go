package main

import (
	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/api/client"
)

func createKeyCommand() *cobra.Command {
	var r remote
	var t keyTerms
	cmd := r.writing(&cobra.Command{
		Use:   "create",
		Short: "Create a key, and show its secret",
		Example: `  keyledger keys create --name Production --owner user_42
  keyledger keys create --expires 30d --credits 1000 --rate-limit requests=100/1m
  keyledger keys create --json | jq -r .secret`,
	}, func(cmd *cobra.Command, _ []string) error {
		if err := t.parse(); err != nil {
			return err
		}
		if t.Enabled = &t.enabled; cmd.Flags().Changed("credits") {
			t.Credits = &client.Credits{Remaining: t.credits, Refill: t.refill}
		} else if t.refill != nil {
			t.Credits = &client.Credits{Remaining: t.refill.Amount, Refill: t.refill}
		}
		key, err := r.Keys.Create(cmd.Context(), t.NewKey, client.Actor(r.actor))
		if err != nil {
			return err
		}
		return r.showIssued(key)
	})
	t.flags(cmd)
	flags := cmd.Flags()
	flags.StringVar(&t.KeyspaceID, "keyspace", "", "the `id` of the key's keyspace (default the organization's)")
	flags.BoolVar(&t.AllKeyspaces, "all-keyspaces", false, "let the key work in every keyspace")
	flags.StringVar(&t.Prefix, "prefix", "", "what the secret starts with (default the keyspace's)")
	flags.BoolVar(&t.Recoverable, "recoverable", false, "keep the secret, encrypted, so that it can be shown again")
	return cmd
}
