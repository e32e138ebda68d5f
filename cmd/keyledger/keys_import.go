package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/cmd/keyledger/internal/keyfile"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
)

// maxBadRowsInCheck is the number of bad rows that the check before an import lists.
const maxBadRowsInCheck = 20

type keysImportOptions struct {
	apiOptions
	columnMappings []string
	skippedColumns []string
	literalColumns []string
	nulls          []string
	format         string
	hashScheme     string
	plainSecrets   bool
	checkSecret    string
	emptyEnabled   string
	emptyStatus    string
	century        string
	zoneNames      []string
	timezone       string
	dateOrder      string
	encoding       string
	keyspaceID     string
	dryRun         bool
	skipBadRows    bool
}

func keysImportCommand() *cobra.Command {
	var o keysImportOptions
	cmd := &cobra.Command{
		Use:   "import {FILE | -}",
		Short: "Bring in keys from CSV or JSON Lines",
		Long: `Bring in keys from CSV or JSON Lines, so that the secrets your users hold go on working.

A row needs a hash (the secret's SHA-256, or see --hash-scheme) or a secret, which
is hashed on this machine. It may have name, owner_id, keyspace_id, meta, roles,
permissions, credits, rate_limits, allowed_ips, allowed_origins, created_at,
expires_at, last_used_at, start and last_four, and say with status, revoked,
revoked_at, disabled, enabled or active that the key has ended. Where a cell could
mean two things, the command stops and names the flag that says which.

A file is checked whole first, and if a row is bad nothing is imported. From a
pipe the good rows are imported. Keys that are there already are left as they
are, so after an interruption, run it again.`,
		Example: `  keyledger keys import api_keys.csv --dry-run
  keyledger keys import api_keys.csv --map user_id=owner_id --map plan=meta.plan --skip notes
  keyledger keys import tokens.csv --map token=hash --hash-scheme sanctum --check-secret -
  psql --csv -c 'TABLE api_keys' | keyledger keys import - --timezone UTC`,
		Args: argsBetween(1, 1),
		// The default directive lets the shell complete file names.
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault),
	}
	o.configure(cmd, o.run)
	o.addActorFlag(cmd)

	flags := cmd.Flags()
	flags.StringSliceVar(&o.columnMappings, "map", nil,
		"read a column as a field, or keep it in meta: `COLUMN=FIELD` or COLUMN=meta.NAME")
	flags.StringSliceVar(&o.skippedColumns, "skip", nil, "leave this `column` out")
	flags.StringVar(&o.hashScheme, "hash-scheme", "", "the `scheme` of rows that name none: sha256, sha512 or sanctum (default sha256)")
	flags.StringVar(&o.checkSecret, "check-secret", "", "import nothing unless this `secret` matches a row; - reads it from standard input")
	flags.BoolVar(&o.plainSecrets, "plain-secrets", false, "the secrets are what customers send, although they look like hashes")
	flags.StringVar(&o.format, "format", "", "how the table spells its text: csv, copy, tsv or spreadsheet")
	flags.StringArrayVar(&o.nulls, "null", nil, "a `word` that means no value, such as null or None")
	flags.StringSliceVar(&o.literalColumns, "literal", nil, "take this `column` as it is written, even if it looks like a mistake")
	flags.StringVar(&o.emptyEnabled, "empty-enabled", "", "what an enabled that is empty or left out means: true or false")
	flags.StringVar(&o.emptyStatus, "empty-status", "", "what a status that is empty or left out means: active, disabled, expired or revoked")
	flags.StringArrayVar(&o.zoneNames, "zone-name", nil, "the zone that the file's times name by letters: `NAME=ZONE`, such as PST=America/Los_Angeles")
	flags.StringVar(&o.timezone, "timezone", "", "the `zone` of times that name none, such as UTC or Europe/Berlin")
	flags.StringVar(&o.dateOrder, "date-order", "", "how to read 03/04/2026: dmy or mdy")
	flags.StringVar(&o.century, "century", "", "the century of the two-digit years from 69 to 99: 1900 or 2000")
	flags.StringVar(&o.encoding, "encoding", "", "the file's encoding, if it is not Unicode or Windows-1252")
	flags.StringVar(&o.keyspaceID, "keyspace", "", "the `id` of the keyspace for rows that name none (default the organization's)")
	flags.BoolVar(&o.dryRun, "dry-run", false, "check every row, and import nothing")
	flags.BoolVar(&o.skipBadRows, "skip-bad-rows", false, "import the good rows even if some are bad, with no check first")
	ignoreVariables(cmd, "format") // KEYLEDGER_FORMAT is the format of keys export.
	setFlagCompletions(cmd, "date-order", "dmy", "mdy")
	setFlagCompletions(cmd, "hash-scheme", "sha256", "sha512", "sanctum")
	setFlagCompletions(cmd, "format", "csv", "copy", "tsv", "spreadsheet")
	setFlagCompletions(cmd, "empty-enabled", "true", "false")
	setFlagCompletions(cmd, "empty-status", "active", "disabled", "expired", "revoked")
	setFlagCompletions(cmd, "century", "1900", "2000")
	return cmd
}

func (o *keysImportOptions) run(cmd *cobra.Command, args []string) error {
	ctx := cmd.Context()
	readOptions, err := o.readOptions()
	if err != nil {
		return err
	}
	readOptions.MapIsShared = isSetByVariable(cmd, "map")

	file, err := openImportFile(args[0])
	if err != nil {
		return err
	}
	defer file.close()

	// An interrupt closes the file in order to end a blocked read. That does not work
	// for every pipe, but a second interrupt ends the process.
	cancelClose := context.AfterFunc(ctx, file.close)
	defer cancelClose()

	job := newImportJob(o, file, readOptions)
	if file.isRereadable() {
		job.repeatedSecrets = job.findRepeatedSecrets()
	}
	if cmd.Flags().Changed("check-secret") {
		secret, err := o.readCheckSecret(ctx, args[0])
		if err != nil {
			return err
		}
		if err := job.checkSecret(ctx, secret); err != nil {
			return err
		}
	}
	if !o.dryRun && !o.skipBadRows && file.isRereadable() {
		if err := o.checkAllRows(ctx, job); err != nil {
			return err
		}
	}

	counts, err := o.importAllRows(ctx, job)
	if err != nil {
		if o.dryRun || counts.Created+counts.Existing == 0 {
			return err
		}
		return fmt.Errorf("%w\nStopped with %s imported. Run it again to go on.", err, terminal.FormatCount(counts.Created, "key"))
	}

	if err := o.terminal.PrintResult(counts, formatImportCounts(counts)); err != nil {
		return err
	}
	if counts.Failed == 0 {
		return nil
	}
	if !file.isRereadable() && !o.dryRun && counts.Created > 0 {
		o.terminal.Notef("%s", pipeWarning)
	}
	return errCheckFailed
}

const pipeWarning = "Warning: a pipe cannot be checked first. If a bad row revokes or limits a secret that a good row has too, " +
	"the key was made from the good row. Correct the bad rows and run the import again to find such keys."

// checkAllRows sends the whole file as a dry run, and fails if any row is bad.
func (o *keysImportOptions) checkAllRows(ctx context.Context, job *importJob) error {
	check := newImportPass(job, true)
	check.maxBadRowsShown = maxBadRowsInCheck
	if err := check.runOnAllRows(ctx, "Checking"); err != nil {
		return fmt.Errorf("%w\nNothing was imported.", err)
	}

	if check.counts.Failed > 0 {
		o.terminal.Notef("Nothing was imported: %s found. See them all with --dry-run, or import the others with --skip-bad-rows.",
			terminal.FormatCount(check.counts.Failed, "bad row"))
		return errCheckFailed
	}
	return nil
}

// importAllRows imports the file, or only checks it for --dry-run. It returns the
// counts so far also when it fails.
func (o *keysImportOptions) importAllRows(ctx context.Context, job *importJob) (importCounts, error) {
	pass := newImportPass(job, o.dryRun)

	if o.dryRun {
		err := pass.runOnAllRows(ctx, "Checking")
		return pass.counts, err
	}
	if !job.file.isRereadable() {
		err := pass.runOnAllRows(ctx, "Importing")
		return pass.counts, err
	}

	// The keys that have ended go first. If the file has a secret under two hash
	// schemes, once active and once not, the secret then never works.
	endedRows := func(row keyfile.Row) bool { return row.HasEnded(job.readOptions.Now) }
	remainingRows := func(row keyfile.Row) bool { return !endedRows(row) }
	if err := pass.run(ctx, "Importing ended keys", endedRows); err != nil {
		return pass.counts, err
	}
	if err := pass.run(ctx, "Importing", remainingRows); err != nil {
		return pass.counts, err
	}
	err := explainInterrupt(ctx, pass.countOverruledRows())
	return pass.counts, err
}

// rowFilter selects the rows that a pass sends.
type rowFilter func(row keyfile.Row) bool

func allRows(keyfile.Row) bool { return true }

func formatImportCounts(counts importCounts) string {
	text := "Imported "
	if counts.DryRun {
		text = "This would import "
	}
	text += terminal.FormatCount(counts.Created, "key")

	if existing := counts.Existing - counts.Repeated; existing > 0 {
		text += "; " + terminal.FormatCount(existing, "key") + " there already"
	}
	if counts.Repeated == 1 {
		text += "; 1 row repeats a secret"
	}
	if counts.Repeated > 1 {
		text += "; " + terminal.FormatCount(counts.Repeated, "row") + " repeat a secret"
	}
	if counts.Failed > 0 {
		text += "; " + terminal.FormatCount(counts.Failed, "bad row")
	}
	return text + "."
}
