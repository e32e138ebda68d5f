package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/jackc/pgx/v5"
	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/audit"
)

func auditCommand() *cobra.Command {
	return commandGroup("audit", "Prove the past, and carry it elsewhere, straight on the database",
		auditVerifyCommand(),
		auditCheckpointCommand(),
		auditRewindsCommand(),
		auditReplayCommand(),
		auditReviewCommand(),
		auditRebuildCommand(),
		auditExportCommand(),
		auditRestoreCommand(),
	)
}

// auditOptions is embedded in the options of each audit command.
type auditOptions struct {
	databaseOptions
	// exportPath is the value of --from. It names an export to read instead of the database.
	exportPath string
}

// configure is like databaseOptions.configure. In addition, it prints an integrity
// error that run returns, and turns that error into a failed check.
func (o *auditOptions) configure(cmd *cobra.Command, run runFunc) {
	o.databaseOptions.configure(cmd, func(cmd *cobra.Command, args []string) error {
		err := run(cmd, args)
		if audit.IsIntegrityError(err) {
			o.terminal.Notef("keyledger: %s", domain.MaskSecrets(err.Error()))
			return errCheckFailed
		}
		return err
	})
}

func (o *auditOptions) addFromFlag(cmd *cobra.Command) {
	cmd.Flags().StringVar(&o.exportPath, "from", "", "read this export, or - for standard input, and no database")
}

// ledgerFunc does a command's work on both logs.
type ledgerFunc func(ctx context.Context, ledger *audit.Ledger) error

// withLedger calls work with the export that --from names, or else with one snapshot of the
// database. The parts say which parts of the events are read from the database.
func (o *auditOptions) withLedger(cmd *cobra.Command, parts eventstore.Parts, work ledgerFunc) error {
	if o.exportPath != "" {
		return withExport(cmd, o.exportPath, work)
	}
	if cmd.Flags().Changed("from") {
		return errors.New("--from is empty: name an export")
	}

	ctx := cmd.Context()
	return o.withStore(ctx, func(store *eventstore.Store) error {
		return store.Snapshot(ctx, func(tx pgx.Tx) error {
			ledger, err := audit.Snapshot(ctx, tx, parts)
			if err != nil {
				return err
			}
			return work(ctx, ledger)
		})
	})
}

// withExport calls work with the export at path. The path "-" means standard input.
func withExport(cmd *cobra.Command, path string, work ledgerFunc) error {
	input := cmd.InOrStdin()
	if path != stdinArgument {
		file, err := os.Open(path)
		if err != nil {
			return fmt.Errorf("read the export: %w", err)
		}
		defer file.Close()
		input = file
	}

	ledger, err := audit.ReadExport(input)
	if err != nil {
		return err
	}
	return work(cmd.Context(), ledger)
}

// ledgerSummary describes both logs after they have been verified. It is part of several commands' JSON output.
type ledgerSummary struct {
	Lifecycle logSummary `json:"lifecycle,omitzero"`
	Usage     logSummary `json:"usage,omitzero"`
}

// logSummary has the number of events in a log, and the position and hash of its head.
type logSummary struct {
	Events   int64       `json:"events"`
	Position int64       `json:"position"`
	Hash     domain.Hash `json:"hash"`
}

func summarizeLedger(ledger *audit.Ledger) ledgerSummary {
	return ledgerSummary{
		Lifecycle: summarizeLog(ledger, eventstore.Lifecycle),
		Usage:     summarizeLog(ledger, eventstore.Usage),
	}
}

func summarizeLog(ledger *audit.Ledger, log eventstore.Log) logSummary {
	head := ledger.Bounds[log].Head
	return logSummary{Events: ledger.EventCount(log), Position: head.Position, Hash: head.Hash}
}

func (s ledgerSummary) String() string {
	return fmt.Sprintf("%d lifecycle events and %d usage events", s.Lifecycle.Events, s.Usage.Events)
}
