package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/audit"
)

// signingKeyFileName is the name of the default signing key in the data directory.
const signingKeyFileName = "checkpoint.key"

type auditCheckpointOptions struct {
	auditOptions
	signingKeyPath string
}

// checkpointResult is the JSON output of audit checkpoint.
type checkpointResult struct {
	ledgerSummary
	Checkpoint  string `json:"checkpoint"`
	VerifierKey string `json:"verifier_key"`
}

func auditCheckpointCommand() *cobra.Command {
	var o auditCheckpointOptions
	cmd := &cobra.Command{
		Use:     "checkpoint",
		Short:   "Verify the logs, and sign where they end, to be kept elsewhere",
		Example: "  keyledger audit checkpoint > march.checkpoint",
	}
	o.configure(cmd, o.run)
	cmd.Flags().StringVar(&o.signingKeyPath, "signing-key-file", "",
		"the key that signs, made on first use (default "+signingKeyFileName+" in the data directory)")
	return cmd
}

func (o *auditCheckpointOptions) run(cmd *cobra.Command, _ []string) error {
	if err := o.checkSigningKeyPath(); err != nil {
		return err
	}
	return o.withLedger(cmd, eventstore.SecretParts, o.verifyAndSign)
}

// checkSigningKeyPath refuses to use the default place if there is no data directory. Creating
// that directory would give a new signing key in each folder from which the command is run.
func (o *auditCheckpointOptions) checkSigningKeyPath() error {
	if o.signingKeyPath != "" {
		return nil
	}
	if _, err := os.Stat(o.dataDir); errors.Is(err, os.ErrNotExist) {
		return fmt.Errorf("there is no data directory %s to keep the signing key in: "+
			"name a file with --signing-key-file, which is created on first use", o.dataDir)
	}
	return nil
}

func (o *auditCheckpointOptions) verifyAndSign(ctx context.Context, ledger *audit.Ledger) error {
	key, err := o.readOrCreateSigningKey()
	if err != nil {
		return err
	}
	if err := ledger.Walk(ctx); err != nil {
		return err
	}
	signed, err := ledger.Checkpoint().Sign(key)
	if err != nil {
		return err
	}

	o.terminal.Notef("Verifier key: %s", key.Verifier)
	result := checkpointResult{ledgerSummary: summarizeLedger(ledger), Checkpoint: string(signed), VerifierKey: key.Verifier}
	return o.terminal.PrintResult(result, strings.TrimSuffix(result.Checkpoint, "\n"))
}

func (o *auditCheckpointOptions) readOrCreateSigningKey() (audit.SigningKey, error) {
	path := cmp.Or(o.signingKeyPath, filepath.Join(o.dataDir, signingKeyFileName))
	key, err := readSigningKey(path)
	if !errors.Is(err, os.ErrNotExist) {
		return key, err
	}

	if err := o.createSigningKey(path); err != nil {
		return audit.SigningKey{}, err
	}
	return readSigningKey(path)
}

// createSigningKey writes a new key to path. If another process has just written a key there, it keeps that key.
func (o *auditCheckpointOptions) createSigningKey(path string) error {
	encodedKey, err := audit.NewSigningKey()
	if err != nil {
		return err
	}

	// os.Link fails if the path exists, whereas os.Rename would replace the other process's key.
	err = writePrivateFile(path, os.Link, func(w io.Writer) error {
		_, err := fmt.Fprintln(w, encodedKey)
		return err
	})
	if errors.Is(err, os.ErrExist) {
		return nil
	}
	if err != nil {
		return fmt.Errorf("cannot keep a signing key: %w; choose its place with --signing-key-file", err)
	}

	o.terminal.Notef("Made a signing key in %s. Keep it from whoever can write to the database.", path)
	return nil
}

// readSigningKey reads and parses a key file. Each of its errors names the path.
func readSigningKey(path string) (audit.SigningKey, error) {
	encodedKey, err := os.ReadFile(path)
	if err != nil {
		return audit.SigningKey{}, err
	}
	key, err := audit.ParseSigningKey(string(encodedKey))
	if err != nil {
		return audit.SigningKey{}, fmt.Errorf("%s: %w", path, err)
	}
	return key, nil
}
