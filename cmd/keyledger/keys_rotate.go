package main

import (
	"time"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/api/client"
)

func rotateKeyCommand() *cobra.Command {
	var r remote
	var overlap time.Duration
	cmd := r.writing(&cobra.Command{
		Use:     "rotate {ID | SECRET | -}",
		Short:   "Give a key a new secret",
		Example: "  keyledger keys rotate 2m4jLFHhkN1i4VrVHpjJqCOKlPw --overlap 24h",
		Args:    wantArgs(1, 1), ValidArgsFunction: r.completeKeys,
	}, func(cmd *cobra.Command, args []string) error {
		key, err := onKey(cmd.Context(), &r, args[0], func(id string) (client.IssuedKey, error) {
			return r.Keys.Rotate(cmd.Context(), id, overlap, client.Actor(r.actor))
		})
		if err != nil {
			return err
		}
		return r.showIssued(key)
	})
	spanFlag(cmd, &overlap, "overlap", "how long the old secret goes on working")
	return cmd
}
