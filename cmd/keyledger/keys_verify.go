package main

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
)

type keysVerifyOptions struct {
	apiOptions
	permissionQuery string
	keyspaceID      string
	cost            int64
	charges         []string
	tags            map[string]string
	spendID         string
	ip              string
	origin          string
}

func keysVerifyCommand() *cobra.Command {
	var o keysVerifyOptions
	cmd := &cobra.Command{
		Use:   "verify [SECRET | -]",
		Short: "Verify a secret, as your API would",
		Long: `Verify a secret, and exit with 1 unless it is valid. With no argument, the secret
is read from standard input. This is a use of the key; "keys get" is not.`,
		Example: `  keyledger keys verify < secret.txt
  keyledger keys verify "$SECRET" --permissions 'files:read AND files:write' --cost 0`,
		Args: argsBetween(0, 1),
	}
	o.configure(cmd, o.run)

	flags := cmd.Flags()
	flags.StringVar(&o.permissionQuery, "permissions", "", "a `query` that the key must satisfy, such as 'a AND (b OR c)'")
	flags.StringVar(&o.keyspaceID, "keyspace", "", "the `id` of the keyspace in which the key must work")
	flags.StringVar(&o.ip, "ip", "", "the customer's `address`, which a key with allowed IPs requires")
	flags.StringVar(&o.origin, "origin", "", "the `origin` of the customer's web page, which a key with allowed origins requires")
	flags.Int64Var(&o.cost, "cost", 1, "the credits to spend")
	flags.StringArrayVar(&o.charges, "charge", nil, "a rate `limit` to count this against, such as tokens or tokens=50")
	addTagFlag(cmd, &o.tags, "a tag by which usage can be grouped, such as model=large")
	addSingleFlag(cmd, &o.spendID, "spend-id", "your unique `id` for this charge, so that it is made once and can be settled")
	return cmd
}

func (o *keysVerifyOptions) run(cmd *cobra.Command, args []string) error {
	ctx := cmd.Context()
	needs := client.Needs{
		Permissions: o.permissionQuery, KeyspaceID: o.keyspaceID, IP: o.ip, Origin: o.origin, Cost: &o.cost, Tags: o.tags, SpendID: o.spendID,
	}
	for _, text := range o.charges {
		charge, err := parseCharge(text)
		if err != nil {
			return err
		}
		needs.RateLimits = append(needs.RateLimits, charge)
	}

	arg := stdinArgument
	if len(args) == 1 {
		arg = args[0]
	}
	secret, err := o.readArgument(ctx, arg)
	if err != nil {
		return err
	}

	verdict, err := o.client.Keys.Verify(ctx, secret, needs)
	if err != nil {
		return err
	}
	if err := o.terminal.PrintResult(asAPIJSON(verdict), formatVerdict(o.terminal, verdict)); err != nil {
		return err
	}
	if !verdict.Valid {
		return errCheckFailed
	}
	return nil
}

// parseCharge reads a value of --charge, which is NAME or NAME=COST. The default cost is 1.
func parseCharge(text string) (client.LimitCost, error) {
	name, costText, hasCost := strings.Cut(text, "=")
	if !hasCost {
		costText = "1"
	}
	cost, err := strconv.ParseInt(costText, 10, 64)
	if err != nil {
		return client.LimitCost{}, fmt.Errorf("--charge must be such as tokens or tokens=50, got %q", text)
	}
	return client.LimitCost{Name: name, Cost: &cost}, nil
}

func formatVerdict(term *terminal.Terminal, verdict client.Verdict) string {
	color := terminal.Red
	if verdict.Valid {
		color = terminal.Green
	}
	code := term.Colorize(color, terminal.Escape(string(verdict.Code)))

	var rateLimits []string
	for _, limit := range verdict.RateLimits {
		rateLimits = append(rateLimits, fmt.Sprintf("%s has %d of %d left", limit.Name, limit.Remaining, limit.Limit))
	}

	permissions := strings.Join(verdict.Permissions, ", ")
	if verdict.PermissionsTruncated {
		permissions += " (and more, which the answer does not list)"
	}

	var secretNote string
	if verdict.PreviousSecret {
		secretNote = "replaced by a rotation, and accepted until the overlap ends"
	}

	fields := terminal.FormatFields([]terminal.Field{
		{Label: "Reason", Value: string(verdict.Reason)},
		{Label: "ID", Value: verdict.KeyID},
		{Label: "Secret", Value: secretNote},
		{Label: "Name", Value: verdict.Name},
		{Label: "Owner", Value: verdict.OwnerID},
		{Label: "Plan", Value: verdict.Plan},
		{Label: "Roles", Value: strings.Join(verdict.Roles, ", ")},
		{Label: "Permissions", Value: permissions},
		{Label: "Credits", Value: formatBalance(verdict.CreditsRemaining)},
		{Label: "Owner's credits", Value: formatBalance(verdict.OwnerCreditsRemaining)},
		{Label: "Rate limits", Value: strings.Join(rateLimits, ", ")},
		{Label: "Meta", Value: formatRawJSON(verdict.Meta)},
		{Label: "Expires", Value: formatTimeWithAge(term, verdict.ExpiresAt)},
	})
	// An unknown key has no fields, and its code must not be followed by an empty line.
	return strings.TrimSpace(code + "\n" + fields)
}
