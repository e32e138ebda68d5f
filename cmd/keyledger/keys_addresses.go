package main

import (
	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
)

type keysAddressesOptions struct {
	apiOptions
}

var addressColumns = []terminal.Column{
	{Title: "ADDRESS"},
	{Title: "FIRST SEEN"},
	{Title: "LAST SEEN"},
	{Title: "LAST CODE"},
}

func keysAddressesCommand() *cobra.Command {
	var o keysAddressesOptions
	cmd := &cobra.Command{
		Use:   "addresses {ID | SECRET | -}",
		Short: "Show where a key was presented",
		Long: `Show the last 10 addresses that presented a key, most recent first, whatever the
outcome. Only a verify that gave the customer's address adds one.`,
		Example: `  keyledger keys addresses 2m4jLFHhkN1i4VrVHpjJqCOKlPw
  keyledger keys addresses - < leaked.txt`,
		Args:              argsBetween(1, 1),
		ValidArgsFunction: o.completeKeyIDs,
	}
	o.configure(cmd, o.run)
	return cmd
}

func (o *keysAddressesOptions) run(cmd *cobra.Command, args []string) error {
	ctx := cmd.Context()
	var addresses []client.Address
	err := o.withKeyID(ctx, args[0], func(id string) error {
		var err error
		addresses, err = o.client.Keys.Addresses(ctx, id)
		return err
	})
	if err != nil {
		return err
	}
	if len(addresses) == 0 {
		o.terminal.Notef("No address is recorded for this key. Only a verify that gives an ip adds one.")
		return nil
	}

	table := o.terminal.NewTable(addressColumns...)
	for _, address := range addresses {
		err := table.AddRow(asAPIJSON(address), address.IP.String(),
			o.terminal.FormatTime(address.FirstSeenAt), o.terminal.FormatTime(address.LastSeenAt), string(address.LastCode))
		if err != nil {
			return err
		}
	}
	return table.Flush()
}
