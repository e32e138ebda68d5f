package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/api/client"
)

type usageOptions struct {
	apiOptions
	query client.UsageReportQuery
	// These filters are empty if their flags were not given. run copies them into query.
	ownerID, keyID, keyspaceID, code string
	// limit is the largest number of rows to print. It is 0 for no limit.
	limit uint
	asCSV bool
}

func usageCommand() *cobra.Command {
	var o usageOptions
	cmd := &cobra.Command{
		Use:   "usage",
		Short: "Add up verifies and their cost",
		Long: `Add up verifies and their cost. Every page is fetched. An hour that is partly in
the range counts whole, and days and months are in UTC.

In a pipe there is no header, and the columns are separated by tabs. They are: the
start of the interval, each group in the order of --group-by, verifies, cost.`,
		Example: `  keyledger usage --group-by owner --order cost --limit 10
  keyledger usage --owner user_42 --interval day --group-by tag.model
  keyledger usage --from 2026-03-01 --to 2026-04-01 --group-by owner --csv > march.csv`,
	}
	o.configure(cmd, o.run)
	cmd.SetGlobalNormalizationFunc(resolveFlagAlias)

	flags := cmd.Flags()
	addTimeFlag(cmd, &o.query.From, beforeNow, "from", "the start of the range: 7d, 2026-03-03 or RFC 3339 (default 30 days before --to)")
	addTimeFlag(cmd, &o.query.To, beforeNow, "to", "the end of the range, which is not included (default now)")
	flags.StringSliceVar(&o.query.GroupBy, "group-by", nil, "a `group` that gets its own rows: owner, key, keyspace, code or tag.NAME")
	flags.StringVar(&o.query.Interval, "interval", "", "give each hour, day or month its own rows")
	addSingleFlag(cmd, &o.ownerID, "owner", "only the usage of the owner with this `id`")
	addSingleFlag(cmd, &o.keyID, "key", "only the usage of the key with this `id`")
	addSingleFlag(cmd, &o.keyspaceID, "keyspace", "only the usage in the keyspace with this `id`")
	addSingleFlag(cmd, &o.code, "code", "only verifies with this `outcome`, such as VALID")
	addTagFlag(cmd, &o.query.Tags, "only verifies with this tag, such as model=large")
	flags.StringVar(&o.query.Order, "order", "", "cost or verifies, largest first (default earliest first)")
	flags.UintVarP(&o.limit, "limit", "L", 0, "stop after this many rows (default all)")
	flags.BoolVar(&o.asCSV, "csv", false, "print CSV that is safe to open in a spreadsheet")
	setFlagCompletions(cmd, "group-by", "owner", "key", "keyspace", "code")
	setFlagCompletions(cmd, "interval", "hour", "day", "month")
	setFlagCompletions(cmd, "order", "cost", "verifies")
	return cmd
}

func (o *usageOptions) run(cmd *cobra.Command, _ []string) error {
	if err := o.validate(); err != nil {
		return err
	}
	o.query.OwnerID = nilIfEmpty(o.ownerID)
	o.query.KeyID = nilIfEmpty(o.keyID)
	o.query.KeyspaceID = nilIfEmpty(o.keyspaceID)
	o.query.Code = nilIfEmpty(client.Code(o.code))

	writer := o.newUsageWriter()
	written, err := o.writeRows(cmd.Context(), writer)
	if err != nil && written == 0 {
		// The CSV header is not flushed, so that the output does not look like a report of no usage.
		return err
	}
	if err != nil {
		return fmt.Errorf("the report is incomplete: %w", errors.Join(err, writer.Flush()))
	}

	if written == 0 && !o.asJSON {
		o.terminal.Notef("No usage was found.")
	}
	return writer.Flush()
}

func nilIfEmpty[Text ~string](text Text) *Text {
	if text == "" {
		return nil
	}
	return &text
}

func (o *usageOptions) validate() error {
	if o.asCSV && o.asJSON {
		return errCSVAndJSON
	}
	query := o.query
	if o.keyID != "" && !looksLikeKeyID(o.keyID) {
		return errors.New(`--key must be a key's id: to find a secret's key, pipe it to "keyledger keys get -"`)
	}

	texts := []string{o.ownerID, o.keyspaceID, o.code, query.Interval, query.Order}
	for name, value := range query.Tags {
		texts = append(texts, name, value)
	}
	return checkFiltersHaveNoSecret(slices.Concat(texts, query.GroupBy))
}

func (o *usageOptions) newUsageWriter() rowWriter[client.UsageRow] {
	var groups []string
	if o.query.Interval != "" {
		groups = append(groups, intervalGroup)
	}
	for _, group := range o.query.GroupBy {
		if !slices.Contains(groups, group) {
			groups = append(groups, group)
		}
	}

	switch {
	case o.asCSV:
		return newUsageCSV(o.terminal.FileWriter(), groups)
	case o.asJSON:
		return newJSONLinesWriter(o.terminal, func(row client.UsageRow) usageRowJSON { return usageRowJSONOf(row, groups) })
	default:
		return newUsageTable(o.terminal, groups)
	}
}

// writeRows returns the number of rows that it wrote, also when it returns an error.
func (o *usageOptions) writeRows(ctx context.Context, writer rowWriter[client.UsageRow]) (uint, error) {
	var written uint
	for row, err := range o.client.Keys.UsageReport(ctx, o.query) {
		if err != nil {
			return written, err
		}
		if err := writer.Write(row); err != nil {
			return written, err
		}
		written++
		if written == o.limit {
			break
		}
	}
	return written, nil
}
