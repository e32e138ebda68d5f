package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
	"github.com/keyledger/keyledger/domain"
)

// notRootKeys keeps a leaked root key from looking harmless.
const notRootKeys = "A root key is revoked in the console, or at /v1/root-keys."

type revocation struct {
	remote
	owner, keyspace, reason string
	yes, dryRun             bool
}

func revokeKeysCommand() *cobra.Command {
	var r revocation
	cmd := r.writing(&cobra.Command{
		Use:   "revoke {ID... | SECRET... | - | --owner ID | --keyspace ID}",
		Short: "End keys for good",
		Long: `End keys for good. When the command returns, no node accepts them.

Name keys by id or by secret; with "-" they are read from standard input, one
to a line. For more than one key, it shows how many and asks first.`,
		Example: `  keyledger keys revoke 2m4jLFHhkN1i4VrVHpjJqCOKlPw --reason "left the company"
  keyledger keys revoke - --yes < leaked-secrets.txt
  keyledger keys revoke --owner user_42`,
		Args: cobra.ArbitraryArgs, ValidArgsFunction: r.completeKeys,
	}, r.run)
	flags := cmd.Flags()
	flags.StringVar(&r.owner, "owner", "", "revoke all keys of the owner with this `id`")
	flags.StringVar(&r.keyspace, "keyspace", "", "revoke all keys in the keyspace with this `id`, or with --owner that owner's keys there")
	flags.StringVar(&r.reason, "reason", "", "why, for the log")
	flags.BoolVarP(&r.yes, "yes", "y", false, "do not ask")
	flags.BoolVar(&r.dryRun, "dry-run", false, "only count")
	return cmd
}

func (r *revocation) run(cmd *cobra.Command, names []string) (err error) {
	ctx := cmd.Context()
	// An unset shell variable must not widen `--owner "$USER" --keyspace K` to the whole keyspace.
	if cmd.Flags().Changed("owner") && r.owner == "" || cmd.Flags().Changed("keyspace") && r.keyspace == "" {
		return errors.New("--owner and --keyspace must not be empty")
	}
	if byReach := r.owner != "" || r.keyspace != ""; byReach == (len(names) > 0) {
		return errors.New(`name the keys in one way: by ids or secrets, by "-" for standard input, or by --owner and --keyspace`)
	} else if byReach {
		var reach client.Revocation
		if r.owner != "" {
			reach.OwnerID = client.Set(r.owner)
		}
		if r.keyspace != "" {
			reach.KeyspaceID = client.Set(r.keyspace)
		}
		return r.many(ctx, 0, reach)
	}
	if slices.Equal(names, []string{"-"}) {
		if names, err = r.readSecrets(ctx); err != nil {
			return err
		}
	}
	if names = domain.Distinct(names); len(names) == 1 && !r.dryRun {
		return r.one(ctx, names[0])
	}
	batches, err := r.sort(ctx, names)
	if err != nil {
		return err
	}
	return r.many(ctx, len(names), batches...)
}

func (r *revocation) one(ctx context.Context, name string) error {
	if keyID.MatchString(name) {
		if key, err := r.Keys.Revoke(ctx, name, r.reason, client.Actor(r.actor)); err == nil {
			return r.Result(sent(key), r.describe(key, ""))
		} else if !errors.Is(err, client.ErrNotFound) {
			return err
		}
	}
	// The service judges whether the secret still opens its key: one that was rotated away must not end the new one.
	n, err := r.send(ctx, []client.Revocation{{Secrets: []string{name}}}, false)
	if err != nil {
		return err
	}
	switch key, err := r.Keys.Lookup(ctx, name); {
	case err != nil && n > 0:
		// It is done, even if this root key may not read keys.
		return r.Result(revoked{Revoked: n}, "Revoked 1 key.")
	case errors.Is(err, client.ErrNotFound):
		r.Note("Nothing was revoked: %s. %s", errNoSuchKey, notRootKeys)
	case err != nil:
		return fmt.Errorf("no live key has that id or secret, and it could not be looked up: %w", err)
	case key.Status != client.StatusRevoked:
		r.Note("Nothing was revoked: that secret was rotated away, and no longer opens key %s. To end that key too, revoke it by its id.", key.ID)
	default:
		return r.Result(sent(key), r.describe(key, ""))
	}
	return errCheckFailed
}

// sort parts ids from secrets, in batches. What looks like an id and is none is a secret.
func (r *revocation) sort(ctx context.Context, names []string) (batches []client.Revocation, _ error) {
	var ids, secrets []string
	var probe func(batch []string) error
	probe = func(batch []string) error {
		_, err := r.Keys.RevokeMany(ctx, client.Revocation{IDs: batch, DryRun: true})
		switch {
		case !errors.Is(err, client.ErrNotFound):
			ids = append(ids, batch...)
			return err
		case len(batch) == 1:
			secrets = append(secrets, batch[0])
			return nil
		}
		if err := probe(batch[:len(batch)/2]); err != nil {
			return err
		}
		return probe(batch[len(batch)/2:])
	}
	secrets = slices.DeleteFunc(slices.Clone(names), keyID.MatchString)
	for batch := range slices.Chunk(slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !keyID.MatchString(name) }), client.MaxBatch) {
		if err := probe(batch); err != nil {
			return nil, err
		}
	}
	for batch := range slices.Chunk(ids, client.MaxBatch) {
		batches = append(batches, client.Revocation{IDs: batch})
	}
	for batch := range slices.Chunk(secrets, client.MaxBatch) {
		batches = append(batches, client.Revocation{Secrets: batch})
	}
	return batches, nil
}

func (r *revocation) many(ctx context.Context, named int, batches ...client.Revocation) error {
	n, err := r.send(ctx, batches, true)
	if err != nil {
		return err
	}
	keys := terminal.Count(n, "key")
	if rest := int64(named) - n; rest > 0 {
		r.Note("Of the %d given, %d name no key, or one that is revoked already. %s", named, rest, notRootKeys)
	}
	if r.dryRun {
		return r.Result(revoked{n, true}, "This would revoke "+keys+".")
	}
	if n > 0 && !r.yes {
		switch sure, err := r.Confirm(ctx, "Revoke "+keys+"? This cannot be undone."); {
		case errors.Is(err, terminal.ErrNobodyToAsk):
			return fmt.Errorf("this would revoke %s, and %w: pass --yes", keys, err)
		case err != nil:
			return err
		case !sure:
			return errors.New("nothing was revoked")
		}
	}
	if n > 0 || r.yes {
		if n, err = r.send(ctx, batches, false); err != nil {
			return fmt.Errorf("stopped after %s, and it is safe to run this again: %w", terminal.Count(n, "key"), err)
		}
	}
	return r.Result(revoked{Revoked: n}, "Revoked "+terminal.Count(n, "key")+".")
}

type revoked struct {
	Revoked int64 `json:"revoked"`
	DryRun  bool  `json:"dry_run,omitzero"`
}

func (r *revocation) send(ctx context.Context, batches []client.Revocation, dryRun bool) (total int64, _ error) {
	for _, batch := range batches {
		batch.Reason, batch.DryRun = r.reason, dryRun
		n, err := r.Keys.RevokeMany(ctx, batch, client.Actor(r.actor))
		if total += n; err != nil {
			return total, err
		}
	}
	return total, nil
}
