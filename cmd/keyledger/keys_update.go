package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/keyledger/keyledger/api/client"
)

// clearableFlags has the flags whose value --clear can remove from a key.
var clearableFlags = []string{
	"name", "owner", "meta", "roles", "permissions", "credits", "refill", "low-at", "rate-limit", "expires", "allowed-ips", "allowed-origins",
}

type keysUpdateOptions struct {
	apiOptions
	keyFlags  keyFlags
	clear     []string
	enable    bool
	disable   bool
	ifVersion int64

	// flagSet tells which flags were given.
	flagSet *pflag.FlagSet
}

func keysUpdateCommand() *cobra.Command {
	var o keysUpdateOptions
	cmd := &cobra.Command{
		Use:   "update {ID | SECRET | -}",
		Short: "Change, disable or enable a key",
		Long:  "Change a key. What is not named stays as it is, and a list replaces the one that the key has.",
		Example: `  keyledger keys update 2m4jLFHhkN1i4VrVHpjJqCOKlPw --name Staging --expires 2027-03-03
  keyledger keys update 2m4jLFHhkN1i4VrVHpjJqCOKlPw --disable
  keyledger keys update 2m4jLFHhkN1i4VrVHpjJqCOKlPw --clear expires,credits`,
		Aliases:           []string{"edit"},
		Args:              argsBetween(1, 1),
		ValidArgsFunction: o.completeKeyIDs,
	}
	o.configure(cmd, o.run)
	o.addActorFlag(cmd)
	o.keyFlags.addTo(cmd)

	flags := cmd.Flags()
	flags.StringSliceVar(&o.clear, "clear", nil, "take away: "+strings.Join(clearableFlags, ", "))
	flags.BoolVar(&o.disable, "disable", false, "stop the key from working, until it is enabled")
	flags.BoolVar(&o.enable, "enable", false, "let a disabled key work again")
	flags.Int64Var(&o.ifVersion, "if-version", 0, "change nothing unless the key still has this version")
	cmd.MarkFlagsMutuallyExclusive("enable", "disable", "enabled")
	setFlagCompletions(cmd, "clear", clearableFlags...)
	o.flagSet = flags
	return cmd
}

func (o *keysUpdateOptions) run(cmd *cobra.Command, args []string) error {
	ctx := cmd.Context()
	// --enable=false is one letter from --enabled=false. Ignoring it would leave a key working that the user meant to stop.
	if o.flagSet.Changed("enable") && !o.enable && !isSetByVariable(cmd, "enable") {
		return errors.New("--enable=false does not disable a key: pass --disable, or leave --enable out")
	}
	if err := o.validateClearFlag(); err != nil {
		return err
	}
	if err := o.keyFlags.parse(); err != nil {
		return err
	}
	change := o.keyChange()
	if change == (client.KeyChange{}) {
		return errors.New("say what to change, such as --name or --disable: see --help")
	}

	callOptions := []client.CallOption{client.Actor(o.actor)}
	if o.flagSet.Changed("if-version") {
		callOptions = append(callOptions, client.IfMatch(o.ifVersion))
	}

	return o.withKeyID(ctx, args[0], func(id string) error {
		key, err := o.client.Keys.Update(ctx, id, change, callOptions...)
		if err != nil {
			return err
		}
		return printKey(o.terminal, key)
	})
}

func (o *keysUpdateOptions) validateClearFlag() error {
	for _, name := range o.clear {
		if !slices.Contains(clearableFlags, name) {
			return fmt.Errorf("--clear takes %s, got %q", strings.Join(clearableFlags, ", "), name)
		}
		// The refill and low-at are parts of the credits, so they cannot be set while the credits are cleared.
		setsPart := name == "credits" && (o.flagSet.Changed("refill") || o.flagSet.Changed("low-at"))
		if o.flagSet.Changed(name) || setsPart {
			return fmt.Errorf("%s cannot be both set and cleared", name)
		}
	}
	return nil
}

func (o *keysUpdateOptions) keyChange() client.KeyChange {
	values := &o.keyFlags
	change := client.KeyChange{
		Name:           fieldChange(o, "name", values.name),
		OwnerID:        fieldChange(o, "owner", values.ownerID),
		Meta:           fieldChange(o, "meta", values.meta),
		Roles:          fieldChange(o, "roles", values.roles),
		Permissions:    fieldChange(o, "permissions", values.permissions),
		RateLimits:     fieldChange(o, "rate-limit", values.rateLimits),
		AllowedIPs:     fieldChange(o, "allowed-ips", values.allowedIPs),
		AllowedOrigins: fieldChange(o, "allowed-origins", values.allowedOrigins),
		ExpiresAt:      fieldChange(o, "expires", values.expiresAt),
		Enabled:        fieldChange(o, "enabled", values.enabled),
		Credits:        o.creditsChange(),
	}
	if o.enable || o.disable {
		change.Enabled = client.Set(o.enable)
	}
	return change
}

// creditsChange combines --credits, --refill and --low-at, which change the same field of the key.
func (o *keysUpdateOptions) creditsChange() client.Field[client.CreditsChange] {
	if slices.Contains(o.clear, "credits") {
		return client.Clear[client.CreditsChange]()
	}

	change := client.CreditsChange{
		Remaining: fieldChange(o, "credits", o.keyFlags.credits),
		LowAt:     fieldChange(o, "low-at", o.keyFlags.lowAt),
	}
	if o.keyFlags.refill != nil {
		change.Refill = client.Set(*o.keyFlags.refill)
	} else if slices.Contains(o.clear, "refill") {
		change.Refill = client.Clear[client.Refill]()
	}

	if change == (client.CreditsChange{}) {
		return client.Field[client.CreditsChange]{}
	}
	return client.Set(change)
}

// fieldChange clears a field if --clear names its flag, and sets the field to value if the flag
// was given. Otherwise it returns the zero Field, which leaves the key's field unchanged.
func fieldChange[T any](o *keysUpdateOptions, flag string, value T) client.Field[T] {
	switch {
	case slices.Contains(o.clear, flag):
		return client.Clear[T]()
	case o.flagSet.Changed(flag):
		return client.Set(value)
	default:
		return client.Field[T]{}
	}
}
