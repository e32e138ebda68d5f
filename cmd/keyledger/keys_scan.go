package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
	"github.com/keyledger/keyledger/domain"
)

type keysScanOptions struct {
	apiOptions
	offline bool
	revoke  bool
	reason  string
}

func keysScanCommand() *cobra.Command {
	var o keysScanOptions
	cmd := &cobra.Command{
		Use:   "scan [PATH... | -]",
		Short: "Find leaked secrets in files, folders or standard input",
		Long: `Find the secrets that Keyledger generated, by their checksum, and ask the node
whose they are. That does not count as a use. Imported secrets are not found.

Without a path, it reads standard input if that is a pipe or a file, and
otherwise the current folder. It exits with 1 if it finds a live secret, or with
--offline any secret. Otherwise it exits with 2 if it could not check everything.`,
		Example: `  keyledger keys scan . --offline
  git log -p -m --text --all | keyledger keys scan -
  keyledger keys scan build.log --revoke`,
		Args: cobra.ArbitraryArgs,
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
			return nil, cobra.ShellCompDirectiveDefault
		},
	}
	o.configure(cmd, nil)
	cmd.RunE = o.run // It creates the client only if it needs one.
	o.addActorFlag(cmd)

	flags := cmd.Flags()
	flags.BoolVar(&o.offline, "offline", false, "ask no node, and count every secret as a leak")
	flags.BoolVar(&o.revoke, "revoke", false, "end each live secret without asking: revoke its key, or end its overlap")
	flags.StringVar(&o.reason, "reason", "found by keys scan", "why keys are revoked, for the log")
	return cmd
}

func (o *keysScanOptions) run(cmd *cobra.Command, paths []string) error {
	if o.offline && o.revoke {
		return errors.New("--revoke needs a node, so it cannot be combined with --offline")
	}
	if _, err := domain.CleanText("--reason", o.reason, domain.MaxDescriptionLength); err != nil {
		return err
	}
	o.terminal = terminal.New(cmd, o.asJSON)
	if !o.offline {
		var err error
		o.client, err = o.newClient(cmd)
		if err != nil {
			return fmt.Errorf("%w; or pass --offline", err)
		}
	}

	source := newScanSource(cmd.InOrStdin(), o.dataDir)
	if len(paths) == 0 && isPipeOrFile(cmd.InOrStdin()) {
		// A CI job's standard input is often an empty pipe, and scanning that must not pass for a clean folder.
		source.stdinMustHaveText = true
		paths = []string{stdinArgument}
	} else if len(paths) == 0 {
		paths = []string{"."}
	}

	ctx, stopSource := context.WithCancel(cmd.Context())
	defer stopSource()
	source.start(ctx, domain.Distinct(paths))

	report := newScanReport(o.terminal, o.offline)
	err := o.reportAll(ctx, source, report)
	// The rows are printed after a failure too, because they may say what was revoked.
	if err := errors.Join(err, report.table.Flush()); err != nil {
		return err
	}
	return report.finish(source.scannedFiles.Load())
}

func isPipeOrFile(stream io.Reader) bool {
	file, ok := stream.(*os.File)
	if !ok {
		return true
	}
	info, err := file.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice == 0
}

// reportAll checks and prints what the source finds, a batch at a time.
func (o *keysScanOptions) reportAll(ctx context.Context, source *scanSource, report *scanReport) error {
	checker := newSecretChecker(o)
	for {
		batch, more := source.nextBatch(ctx)
		if ctx.Err() != nil {
			return errors.Join(errors.New("the scan was interrupted"), report.addRows(checker.postponed))
		}

		for _, item := range batch {
			report.noteUnsearched(item)
		}
		findings := slices.DeleteFunc(batch, func(item scanItem) bool { return item.finding == nil })
		if err := report.addRows(checker.check(ctx, findings)); err != nil {
			return err
		}
		if !more {
			return report.addRows(checker.endPostponed(ctx))
		}
		// On a terminal, the table would hold its rows back until the input ends, and standard input may never end.
		if len(findings) > 0 && findings[0].path == stdinArgument {
			if err := report.table.Flush(); err != nil {
				return err
			}
		}
	}
}
