package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
)

type keysSettleOptions struct {
	apiOptions
	final client.FinalCost
}

func keysSettleCommand() *cobra.Command {
	var o keysSettleOptions
	cmd := &cobra.Command{
		Use:   "settle {ID | SECRET | -} --spend-id ID --cost CREDITS",
		Short: "Give a verify its final cost",
		Long: `Replace the cost of a verify that had a --spend-id, within 24 hours, and correct
the balances that paid for it. Repeating the command changes nothing.`,
		Example:           "  keyledger keys settle 2m4jLFHhkN1i4VrVHpjJqCOKlPw --spend-id request_7 --cost 420",
		Args:              argsBetween(1, 1),
		ValidArgsFunction: o.completeKeyIDs,
	}
	o.configure(cmd, o.run)

	addSingleFlag(cmd, &o.final.SpendID, "spend-id", "the `id` that the verify had")
	cmd.Flags().Int64Var(&o.final.Cost, "cost", 0, "the whole final cost in `credits`; 0 refunds the verify")
	addTagFlag(cmd, &o.final.Tags, "a tag to add to those of the verify, such as model=large")
	return cmd
}

func (o *keysSettleOptions) run(cmd *cobra.Command, args []string) error {
	if o.final.SpendID == "" || !cmd.Flags().Changed("cost") {
		return errors.New("--spend-id and --cost are required")
	}

	return o.withKeyID(cmd.Context(), args[0], func(id string) error {
		o.final.KeyID = id
		settlement, err := o.client.Keys.Settle(cmd.Context(), o.final)
		if refusal, ok := errors.AsType[*client.Error](err); ok && refusal.Param == "spend_id" {
			// The key exists. Without the error's code, withKeyID does not search for another key.
			return errors.New(refusal.Message)
		}
		if err != nil {
			return err
		}
		return o.terminal.PrintResult(settlement, formatSettlement(settlement))
	})
}

func formatSettlement(settlement client.Settlement) string {
	return terminal.FormatFields([]terminal.Field{
		{Label: "Cost", Value: fmt.Sprint(settlement.Cost)},
		{Label: "Shortfall", Value: fmt.Sprint(settlement.Shortfall)},
		{Label: "Credits", Value: formatBalance(settlement.CreditsRemaining)},
		{Label: "Owner's credits", Value: formatBalance(settlement.OwnerCreditsRemaining)},
	})
}
