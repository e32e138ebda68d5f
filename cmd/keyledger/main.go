// Keyledger is a self-hosted API key service on a Postgres log and NATS.
//
// The commands reach the data in three ways:
//
//   - serve runs a node.
//   - The keys, usage and events commands call a node's HTTP API. They embed apiOptions.
//   - The audit and admin commands connect to Postgres. They embed databaseOptions.
//
// Each command has a file that is named after it. The file holds a struct with the
// command's options, a function that declares the command and its flags, and a run method.
package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
	"github.com/keyledger/keyledger/domain"
)

// version is set by the linker when a release is built.
var version string

const (
	exitSuccess = 0
	// exitCheckFailed means that the command ran and found a problem, such as an invalid key or a broken log.
	exitCheckFailed = 1
	// exitError means that the command could not do its work.
	exitError = 2
)

// errCheckFailed makes the process exit with exitCheckFailed. It is not printed,
// so a command must describe the problem before it returns this error.
var errCheckFailed = errors.New("the check failed")

// runFunc is the type of a cobra command's RunE.
type runFunc = func(cmd *cobra.Command, args []string) error

func main() {
	os.Exit(run())
}

// run executes the command line, and returns the exit code.
func run() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// Stop catching signals after the first, so that a second signal ends the process at once.
	context.AfterFunc(ctx, stop)

	err := rootCommand().ExecuteContext(ctx)
	if errors.Is(err, errCheckFailed) {
		return exitCheckFailed
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "keyledger:", terminal.EscapeLines(domain.MaskSecrets(err.Error())))
		return exitError
	}
	return exitSuccess
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "keyledger",
		Short: "Issue, verify and revoke API keys, on a log that can prove it",
		Long: `Issue, verify and revoke API keys, on a log that can prove it.

Nearly every flag is also a variable: --data-dir is KEYLEDGER_DATA_DIR. With
_FILE after its name, the variable names a file that holds the value.`,
		Version:       buildVersion(),
		SilenceUsage:  true,
		SilenceErrors: true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			return setFlagsFromVariables(cmd.Flags())
		},
	}
	root.AddCommand(serveCommand(), keysCommand(), usageCommand(), eventsCommand(), envCommand(), auditCommand(), adminCommand())
	return root
}

// commandGroup returns a command that only holds subcommands. It prints its help
// when it gets no argument, and fails for an unknown subcommand.
func commandGroup(name, short string, subcommands ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{
		Use:   name,
		Short: short,
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return cmd.Help()
		},
	}
	cmd.AddCommand(subcommands...)
	return cmd
}

// buildVersion returns the release's version, or else the module version that Go recorded in the binary.
func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		return info.Main.Version
	}
	return ""
}

// newWarningLogger returns the logger of every command except serve. It logs only warnings and errors.
func newWarningLogger() *slog.Logger {
	return slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: slog.LevelWarn}))
}
