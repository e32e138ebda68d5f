package main

import "github.com/spf13/cobra"

func keysCommand() *cobra.Command {
	cmd := commandGroup("keys", "Create, find, verify and revoke keys",
		keysCreateCommand(),
		keysListCommand(),
		keysGetCommand(),
		keysUpdateCommand(),
		keysVerifyCommand(),
		keysSettleCommand(),
		keysRotateCommand(),
		keysEndOverlapCommand(),
		keysRevokeCommand(),
		keysScanCommand(),
		keysEraseCommand(),
		keysHistoryCommand(),
		keysAddressesCommand(),
		keysImportCommand(),
		keysExportCommand(),
	)
	cmd.SetGlobalNormalizationFunc(resolveFlagAlias)
	return cmd
}
