package main

import (
	"cmp"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func keysCommand() *cobra.Command {
	cmd := group("keys", "Create, find, verify and revoke keys",
		createKeyCommand(), listKeysCommand(), getKeyCommand(), updateKeyCommand(), verifyKeyCommand(),
		rotateKeyCommand(), revokeKeysCommand(), keyHistoryCommand(), importKeysCommand(), exportKeysCommand())
	cmd.SetGlobalNormalizationFunc(apiNamesToo)
	return cmd
}

// apiNamesToo lets a flag be typed as the API names its field.
func apiNamesToo(_ *pflag.FlagSet, name string) pflag.NormalizedName {
	short := map[string]string{"owner-id": "owner", "keyspace-id": "keyspace", "key-id": "key", "expires-at": "expires", "permission": "permissions", "q": "search"}
	return pflag.NormalizedName(cmp.Or(short[name], name))
}
