package main

import (
	"errors"
	"fmt"
	"net/netip"
	"strings"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/domain"
)

// ipRangesValue is the pflag.Value of addresses and CIDR ranges, separated by commas.
type ipRangesValue []netip.Prefix

func (v *ipRangesValue) Set(text string) error {
	for _, entry := range splitAtCommas(text) {
		ipRange, ok := domain.ParseIPRange(entry)
		if !ok {
			return fmt.Errorf("must be addresses or CIDR ranges such as 10.0.0.0/8, got %q", domain.Excerpt(entry))
		}
		*v = append(*v, ipRange)
	}
	return nil
}

func (*ipRangesValue) String() string { return "" }

func (*ipRangesValue) Type() string { return "ranges" }

// restrictionValue is the pflag.Value of --allowed-ips and --allowed-origins. It refuses
// an empty list, so that an unset shell variable does not leave a key unrestricted.
type restrictionValue []string

func addRestrictionFlag(cmd *cobra.Command, target *[]string, name, usage string) {
	cmd.Flags().Var((*restrictionValue)(target), name, usage)
}

func (v *restrictionValue) Set(text string) error {
	entries := splitAtCommas(text)
	if len(entries) == 0 {
		return errors.New("must not be empty. To lift a restriction, use keys update with --clear")
	}
	*v = append(*v, entries...)
	return nil
}

func (*restrictionValue) String() string { return "" }

func (*restrictionValue) Type() string { return "strings" }

func splitAtCommas(text string) []string {
	return strings.Fields(strings.ReplaceAll(text, ",", " "))
}
