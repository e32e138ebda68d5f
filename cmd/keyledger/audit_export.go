package main

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/audit"
)

func auditExportCommand() *cobra.Command {
	var a auditRun
	var full bool
	var output string
	cmd := a.checking(&cobra.Command{
		Use:   "export",
		Short: "Write both logs as JSON Lines, verifying them on the way",
		Example: `  keyledger audit export > for-the-auditor.jsonl
  keyledger audit export --full --output backup.jsonl`,
	}, func(cmd *cobra.Command, _ []string) error {
		parts := eventstore.PrivateParts
		if full {
			parts = eventstore.SecretParts
		}
		return a.withLedger(cmd, parts, func(ctx context.Context, l *audit.Ledger) error {
			err := exportTo(output, cmd.OutOrStdout(), func(out io.Writer) error { return l.Export(ctx, out) })
			if err == nil {
				a.Note("Exported %s.", summarize(l))
			}
			return err
		})
	})
	cmd.Flags().BoolVar(&full, "full", false, "also the secrets' hashes and ciphertext, which a restore needs")
	cmd.Flags().StringVarP(&output, "output", "o", "", "write this file, whole or not at all (default standard output)")
	return cmd
}

func exportTo(path string, stdout io.Writer, write func(io.Writer) error) error {
	if path != "" && path != "-" {
		if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
			return fmt.Errorf("--output %s is not an ordinary file, and will not be replaced", path)
		}
		return writePrivately(path, os.Rename, write)
	}
	// A shell's > makes a file that everyone may read.
	if file, ok := stdout.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			_ = file.Chmod(0o600) // another user's file is theirs to guard
		}
	}
	return write(stdout)
}
