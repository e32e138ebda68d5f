package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// readVariables gives each flag that was not typed the value of its variable.
func readVariables(flags *pflag.FlagSet) (err error) {
	flags.VisitAll(func(flag *pflag.Flag) {
		if !flag.Changed && flag.Name != "help" && flag.Name != "version" {
			err = errors.Join(err, readVariable(flag))
		}
	})
	return err
}

func readVariable(flag *pflag.Flag) error {
	name := "KEYLEDGER_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
	value := os.Getenv(name)
	if path := os.Getenv(name + "_FILE"); path != "" {
		if value != "" {
			return fmt.Errorf("%s and %[1]s_FILE are both set: keep one", name)
		}
		content, err := os.ReadFile(path)
		if err != nil {
			return fmt.Errorf("%s_FILE: %w", name, err)
		}
		// An empty secret must not fall back to a default, such as an embedded database.
		if value = strings.TrimSpace(string(content)); value == "" {
			return fmt.Errorf("%s_FILE: %s is empty", name, path)
		}
	}
	if value == "" {
		return nil
	}
	if err := flag.Value.Set(value); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if flag.Changed = true; flag.Annotations == nil {
		flag.Annotations = map[string][]string{}
	}
	flag.Annotations["variable"] = []string{name}
	return nil
}

// fromVariable reports whether a flag has its value from its variable, and was not typed.
func fromVariable(cmd *cobra.Command, name string) bool {
	return cmd.Flags().Lookup(name).Annotations["variable"] != nil
}
