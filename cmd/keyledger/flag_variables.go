package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const (
	// variableAnnotation marks a flag that got its value from an environment variable.
	variableAnnotation = "variable"
	// noVariableAnnotation marks a flag that can be set only on the command line.
	noVariableAnnotation = "no-variable"
)

// ignoreVariables keeps the environment from setting the named flags. Use it when a released command gains a flag
// whose name another command has already. A variable that was exported for the other command would change this command too.
func ignoreVariables(cmd *cobra.Command, flagNames ...string) {
	for _, name := range flagNames {
		// SetAnnotation fails only if the flag does not exist.
		_ = cmd.Flags().SetAnnotation(name, noVariableAnnotation, []string{"true"})
	}
}

// setFlagsFromVariables sets each flag that is not on the command line from its
// environment variable. It reports all invalid variables together.
func setFlagsFromVariables(flags *pflag.FlagSet) error {
	var errs []error
	flags.VisitAll(func(flag *pflag.Flag) {
		if flag.Changed || flag.Name == "help" || flag.Name == "version" || flag.Annotations[noVariableAnnotation] != nil {
			return
		}
		if err := setFlagFromVariable(flag); err != nil {
			errs = append(errs, err)
		}
	})
	return errors.Join(errs...)
}

func setFlagFromVariable(flag *pflag.Flag) error {
	name := "KEYLEDGER_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
	value, err := readVariable(name)
	if err != nil {
		return err
	}
	if value == "" {
		return nil
	}

	if err := flag.Value.Set(value); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	flag.Changed = true
	if flag.Annotations == nil {
		flag.Annotations = map[string][]string{}
	}
	flag.Annotations[variableAnnotation] = []string{name}
	return nil
}

// readVariable returns the value of the variable NAME, or the content of the file
// that NAME_FILE names. It returns "" if neither variable is set.
func readVariable(name string) (string, error) {
	value := os.Getenv(name)
	path := os.Getenv(name + "_FILE")
	if path == "" {
		return value, nil
	}
	if value != "" {
		return "", fmt.Errorf("%s and %[1]s_FILE are both set: keep one", name)
	}

	content, err := os.ReadFile(path)
	if err != nil {
		return "", fmt.Errorf("%s_FILE: %w", name, err)
	}
	value = strings.TrimSpace(string(content))
	// An empty secret file must not select the flag's default, such as the embedded database.
	if value == "" {
		return "", fmt.Errorf("%s_FILE: %s is empty", name, path)
	}
	return value, nil
}

// isSetByVariable reports whether a flag got its value from the environment and not from the command line.
func isSetByVariable(cmd *cobra.Command, flagName string) bool {
	return cmd.Flags().Lookup(flagName).Annotations[variableAnnotation] != nil
}
