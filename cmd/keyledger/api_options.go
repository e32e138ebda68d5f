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

// apiOptions is embedded in the options of each command that calls a node's HTTP API.
type apiOptions struct {
	url     string
	rootKey string
	dataDir string
	actor   string
	asJSON  bool

	// client and terminal are set just before the command's run method is called.
	client   *client.Client
	terminal *terminal.Terminal
	// rootKeyInUse is the client's root key, which comes from the flag or from the data directory.
	rootKeyInUse string
}

// configure adds the shared flags to cmd, and makes cmd create the client and the terminal
// before it calls run. Unless cmd says otherwise, it takes no arguments and completes no file names.
func (o *apiOptions) configure(cmd *cobra.Command, run runFunc) {
	flags := cmd.Flags()
	flags.StringVar(&o.url, "url", "", "the service (default the data directory's)")
	flags.StringVar(&o.rootKey, "root-key", "", "a root key, best given as KEYLEDGER_ROOT_KEY (default the data directory's)")
	flags.BoolVar(&o.asJSON, "json", false, "print JSON Lines")
	addDataDirFlag(cmd, &o.dataDir)

	if cmd.Args == nil {
		cmd.Args = argsBetween(0, 0)
	}
	if cmd.ValidArgsFunction == nil {
		cmd.ValidArgsFunction = cobra.NoFileCompletions
	}

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		apiClient, err := o.newClient(cmd)
		if err != nil {
			return err
		}
		o.client = apiClient
		o.terminal = terminal.New(cmd, o.asJSON)
		return run(cmd, args)
	}
}

// addActorFlag adds --actor, which every command that changes something has.
func (o *apiOptions) addActorFlag(cmd *cobra.Command) {
	cmd.Flags().StringVar(&o.actor, "actor", "", "the `user` for whom this is done, for the log")
}

// newClient returns a client for the node that the flags name, or else for the node that serves the data directory.
func (o *apiOptions) newClient(cmd *cobra.Command, options ...client.Option) (*client.Client, error) {
	clearFlagsExportedByEnv(cmd)

	// The data directory is optional if the flags name a node.
	state, err := embedded.ReadState(o.dataDir)
	if err != nil && o.url == "" {
		return nil, fmt.Errorf("%w; or pass --url and --root-key", err)
	}
	url := cmp.Or(o.url, state.URL)
	if url == "" {
		return nil, fmt.Errorf("no node has served %s yet: run `keyledger serve`, or pass --url and --root-key", o.dataDir)
	}

	rootKey := o.rootKey
	if normalizeNodeURL(url) == state.URL {
		url = state.URL
		rootKey = cmp.Or(rootKey, state.RootKey)
	} else if rootKey == "" || o.rootKeyIsLeftOverFromEnv(cmd, state) {
		return nil, errors.New("--url needs its own --root-key: a data directory's root key goes only to the node that serves it")
	}
	if rootKey == "" {
		return nil, fmt.Errorf("%s has no root key: pass --root-key", o.dataDir)
	}

	options = append(options, client.WithLogger(newWarningLogger()))
	o.rootKeyInUse = strings.TrimSpace(rootKey)
	return client.New(url, o.rootKeyInUse, options...)
}

// normalizeNodeURL spells a URL in the way that serve records it in the data directory.
func normalizeNodeURL(url string) string {
	url = strings.TrimRight(url, "/")
	return strings.Replace(url, "://localhost:", "://127.0.0.1:", 1)
}

// rootKeyIsLeftOverFromEnv reports whether `keyledger env` exported the data directory's
// URL and root key, and the command line then overrides only the URL. The user has not
// asked to send that root key to the other URL.
func (o *apiOptions) rootKeyIsLeftOverFromEnv(cmd *cobra.Command, state embedded.State) bool {
	rootKeyWasExported := isSetByVariable(cmd, "root-key") && o.rootKey == state.RootKey
	urlWasExported := os.Getenv("KEYLEDGER_URL") == state.URL
	return rootKeyWasExported && urlWasExported && !isSetByVariable(cmd, "url")
}
