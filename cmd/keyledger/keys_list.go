package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
)

type keysListOptions struct {
	apiOptions
	selector keySelector
}

var statusColors = map[string]terminal.Color{
	"active":   terminal.Green,
	"disabled": terminal.Yellow,
	"expired":  terminal.Yellow,
	"revoked":  terminal.Red,
}

var keyColumns = []terminal.Column{
	{Title: "ID"},
	{Title: "NAME", Truncate: true},
	{Title: "STATUS", Colors: statusColors},
	{Title: "OWNER", Truncate: true, Optional: true},
	{Title: "LAST USED", Optional: true},
	{Title: "SECRET", Optional: true},
	{Title: "EXPIRES", Optional: true},
	{Title: "CREATED", Optional: true},
}

func keysListCommand() *cobra.Command {
	var o keysListOptions
	cmd := &cobra.Command{
		Use:   "list",
		Short: "List keys, newest first",
		Long: `List keys, newest first. Every page is fetched.

In a pipe there is no header, and the columns are separated by tabs. They are: id,
name, status, owner, last used, the ends of the secret, expiry, creation.`,
		Example: `  keyledger keys list --owner user_42
  keyledger keys list --status active --unused-since 90d
  keyledger keys list --expires-before 30d --json`,
		Aliases: []string{"ls"},
	}
	o.configure(cmd, o.run)
	o.selector.addFlags(cmd)
	return cmd
}

func (o *keysListOptions) run(cmd *cobra.Command, _ []string) error {
	table := o.terminal.NewTable(keyColumns...)
	count, err := o.selector.forEach(cmd.Context(), o.client.Keys, func(key client.Key) error {
		return o.addKeyRow(table, key)
	})
	if err != nil {
		// Show the keys that were read before the failure.
		return errors.Join(err, table.Flush())
	}

	if count == 0 && !o.terminal.JSON {
		o.terminal.Notef("No keys were found.")
	}
	return table.Flush()
}

func (o *keysListOptions) addKeyRow(table *terminal.Table, key client.Key) error {
	return table.AddRow(asAPIJSON(key),
		key.ID,
		key.Name,
		string(key.Status),
		key.OwnerID,
		o.terminal.FormatTime(key.LastUsedAt),
		formatSecretHint(key),
		o.terminal.FormatTime(key.ExpiresAt),
		o.terminal.FormatTime(key.CreatedAt),
	)
}
