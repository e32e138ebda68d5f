package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

type adminCreateRootKeyOptions struct {
	databaseOptions
	org         string
	name        string
	permissions []string
	allowedIPs  []string
}

func adminCreateRootKeyCommand() *cobra.Command {
	var o adminCreateRootKeyOptions
	cmd := &cobra.Command{
		Use:     "create-root-key",
		Short:   "Create a root key, also for an organization that has lost its own",
		Example: "  keyledger admin create-root-key --org acme --name gateway --permissions keys:verify",
	}
	o.configure(cmd, o.run)

	flags := cmd.Flags()
	flags.StringVar(&o.org, "org", "", "the organization's id or name, if there are several")
	flags.StringVar(&o.name, "name", "", "the root key's name")
	flags.StringSliceVar(&o.permissions, "permissions", []string{string(domain.AllActions)}, "what it may do")
	addRestrictionFlag(cmd, &o.allowedIPs, "allowed-ips", "the only `addresses` or CIDR ranges that the root key works from")
	return cmd
}

func (o *adminCreateRootKeyOptions) run(cmd *cobra.Command, _ []string) error {
	ctx := cmd.Context()
	return o.withService(ctx, func(svc *service.Service) error {
		return o.createRootKey(ctx, svc)
	})
}

func (o *adminCreateRootKeyOptions) createRootKey(ctx context.Context, svc *service.Service) error {
	orgID, err := findOrganization(ctx, svc, o.org)
	if err != nil {
		return err
	}

	request := service.CreateKeyRequest{
		KeyChange: service.KeyChange{Name: domain.Some(o.name), Permissions: domain.Some(o.permissions), AllowedIPs: domain.Some(o.allowedIPs)},
	}
	rootKey, err := svc.RootKeys.Create(ctx, service.OperatorCaller(orgID), request)
	if err != nil {
		return err
	}
	return printIssuedRootKey(o.terminal, rootKey)
}
