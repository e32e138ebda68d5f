package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/deploy/embedded"
)

func envCommand() *cobra.Command {
	var dataDir string
	cmd := &cobra.Command{
		Use:     "env",
		Short:   "Print shell exports for a data directory",
		Example: `  eval "$(keyledger env)"`,
		Args:    wantArgs(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			state, err := embedded.ReadState(dataDir)
			if err != nil {
				return err
			}
			if dataDir, err = filepath.Abs(dataDir); err != nil {
				return err
			}
			var exports strings.Builder
			for _, v := range [][2]string{
				{"DATA_DIR", dataDir}, {"URL", state.URL}, {"ROOT_KEY", state.RootKey},
				{"DATABASE_URL", state.DatabaseURL}, {"NATS_URL", state.NATSNodeURL}, {"SUBSCRIBER_URL", state.NATSURL},
			} {
				if v[1] != "" {
					fmt.Fprintf(&exports, "export KEYLEDGER_%s='%s'\n", v[0], strings.ReplaceAll(v[1], `'`, `'\''`))
				}
			}
			_, err = io.WriteString(cmd.OutOrStdout(), exports.String())
			return err
		},
	}
	dataDirFlag(cmd, &dataDir)
	return cmd
}

// forgetExports lets a typed --data-dir win over what env has exported for another directory.
func forgetExports(cmd *cobra.Command) {
	if !cmd.Flags().Changed("data-dir") || fromVariable(cmd, "data-dir") {
		return
	}
	state, _ := embedded.ReadState(os.Getenv("KEYLEDGER_DATA_DIR")) // with no state, nothing was exported
	for name, exported := range map[string]string{"url": state.URL, "root-key": state.RootKey, "database-url": state.DatabaseURL} {
		if flag := cmd.Flags().Lookup(name); flag != nil && fromVariable(cmd, name) && flag.Value.String() == exported {
			_ = flag.Value.Set("") // a string takes any value
		}
	}
}
