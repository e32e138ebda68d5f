package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
	"github.com/keyledger/keyledger/deploy/embedded"
)

// remote is what the keys and events commands have: a client of a node, and a terminal.
type remote struct {
	*client.Client
	*terminal.Terminal
	url, rootKey, dataDir, actor string
	asJSON                       bool
}

// command makes run the command's work, with the client and the terminal ready.
func (r *remote) command(cmd *cobra.Command, run func(cmd *cobra.Command, args []string) error) *cobra.Command {
	flags := cmd.Flags()
	flags.StringVar(&r.url, "url", "", "the service (default the data directory's)")
	flags.StringVar(&r.rootKey, "root-key", "", "a root key, best given as KEYLEDGER_ROOT_KEY (default the data directory's)")
	flags.BoolVar(&r.asJSON, "json", false, "print JSON Lines")
	dataDirFlag(cmd, &r.dataDir)
	if cmd.Args == nil {
		cmd.Args = wantArgs(0, 0)
	}
	if cmd.ValidArgsFunction == nil {
		cmd.ValidArgsFunction = cobra.NoFileCompletions
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := r.connect(cmd); err != nil {
			return err
		}
		r.Terminal = terminal.New(cmd, r.asJSON)
		return run(cmd, args)
	}
	return cmd
}

// writing is command for one that changes something.
func (r *remote) writing(cmd *cobra.Command, run func(*cobra.Command, []string) error) *cobra.Command {
	cmd.Flags().StringVar(&r.actor, "actor", "", "the `user` for whom this is done, for the log")
	return r.command(cmd, run)
}

func (r *remote) connect(cmd *cobra.Command, options ...client.Option) (err error) {
	forgetExports(cmd)
	state, noState := embedded.ReadState(r.dataDir)
	url := cmp.Or(r.url, state.URL)
	own := strings.Replace(strings.TrimRight(url, "/"), "://localhost:", "://127.0.0.1:", 1) == state.URL
	// After `eval "$(keyledger env)"` the shell holds the data directory's root key, which a typed --url does not ask for.
	inherited := fromVariable(cmd, "root-key") && r.rootKey == state.RootKey && !fromVariable(cmd, "url") && os.Getenv("KEYLEDGER_URL") == state.URL
	switch {
	case url == "" && noState != nil:
		return fmt.Errorf("%w; or pass --url and --root-key", noState)
	case url == "":
		return fmt.Errorf("no node has served %s yet: run `keyledger serve`, or pass --url and --root-key", r.dataDir)
	case !own && (r.rootKey == "" || inherited):
		return errors.New("--url needs its own --root-key: a data directory's root key goes only to the node that serves it")
	case own:
		url, r.rootKey = state.URL, cmp.Or(r.rootKey, state.RootKey)
	}
	if r.rootKey == "" {
		return fmt.Errorf("%s has no root key: pass --root-key", r.dataDir)
	}
	r.Client, err = client.New(url, strings.TrimSpace(r.rootKey), append(options, client.WithLogger(quietLogger()))...)
	return err
}
