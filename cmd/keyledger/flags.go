package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
)

func dataDirFlag(cmd *cobra.Command, path *string) {
	cmd.Flags().StringVar(path, "data-dir", "./keyledger-data", "where the embedded Postgres and NATS, and their credentials, are kept")
}

// wantArgs, unlike cobra's own checks, shows no argument: one may be a secret.
func wantArgs(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("got %s; usage: %s", terminal.Count(int64(len(args)), "argument"), cmd.UseLine())
		}
		return nil
	}
}

func completeWith(cmd *cobra.Command, flag string, choices ...string) {
	// It fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}
