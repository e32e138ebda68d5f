package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/keyfile"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
)

const byteOrderMark = "\ufeff"

type keysExportOptions struct {
	apiOptions
	selector keySelector
	format   string
	writeBOM bool
}

func keysExportCommand() *cobra.Command {
	var o keysExportOptions
	cmd := &cobra.Command{
		Use:   "export",
		Short: "Write keys to standard output, as CSV or JSON Lines",
		Long: `Write keys to standard output, as CSV that is safe to open in a spreadsheet, or as JSON Lines.

The API never gives out secrets or their hashes, so this is no backup: for that,
see "audit export --full". With a column of hashes added, "keys import" takes it back.`,
		Example: `  keyledger keys export > keys.csv
  keyledger keys export --status active --json > keys.jsonl`,
	}
	o.configure(cmd, o.run)
	o.selector.addFlags(cmd)

	flags := cmd.Flags()
	flags.StringVar(&o.format, "format", "csv", "csv or jsonl")
	flags.BoolVar(&o.writeBOM, "bom", false, "start CSV with the byte-order mark by which Excel knows UTF-8")
	setFlagCompletions(cmd, "format", "csv", "jsonl")
	return cmd
}

func (o *keysExportOptions) run(cmd *cobra.Command, _ []string) error {
	writer, err := o.newKeyWriter()
	if err != nil {
		return err
	}

	progress := o.terminal.NewProgress("Exporting", 0)
	var received int64
	written, err := o.selector.forEach(cmd.Context(), o.client.Keys, func(key client.Key) error {
		received++
		// On a terminal, the progress line would be mixed into the exported keys.
		if !o.terminal.StdoutIsTerminal() {
			progress.Update(received, terminal.FormatCount(received, "key"))
		}
		return writer.Write(key)
	})
	progress.Clear()

	if err != nil && written == 0 {
		// The CSV header is not flushed, so that the output does not look like an export of no keys.
		return err
	}
	if err != nil {
		return fmt.Errorf("the export is incomplete: %w", errors.Join(err, writer.Flush()))
	}
	if err := writer.Flush(); err != nil {
		return fmt.Errorf("the export is incomplete: %w", err)
	}

	o.terminal.Notef("Exported %s, without secrets or hashes.", terminal.FormatCount(written, "key"))
	return nil
}

func (o *keysExportOptions) newKeyWriter() (rowWriter[client.Key], error) {
	if o.format != "csv" && o.format != "jsonl" {
		return nil, fmt.Errorf("--format must be csv or jsonl, got %q", o.format)
	}
	if o.asJSON || o.format == "jsonl" {
		o.terminal.JSON = true
		return newJSONLinesWriter(o.terminal, asAPIJSON[client.Key]), nil
	}

	if o.writeBOM {
		if _, err := io.WriteString(o.terminal.FileWriter(), byteOrderMark); err != nil {
			return nil, fmt.Errorf("write the byte-order mark: %w", err)
		}
	}
	return keyfile.NewWriter(o.terminal.FileWriter()), nil
}
