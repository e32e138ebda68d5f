package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// findOrganization is like selectOrganization, and reads the organizations itself.
func findOrganization(ctx context.Context, svc *service.Service, idOrName string) (domain.ID, error) {
	orgs, err := svc.ListOrganizations(ctx)
	if err != nil {
		return "", err
	}
	return selectOrganization(orgs, idOrName)
}

// organizationFilter is like selectOrganization, but returns an empty id for an empty value, which means all organizations.
func organizationFilter(orgs []domain.Organization, idOrName string) (domain.ID, error) {
	if idOrName == "" {
		return "", nil
	}
	return selectOrganization(orgs, idOrName)
}

// selectOrganization returns the id of the one organization that the value of --org names.
// An empty value is enough if there is only one organization.
func selectOrganization(orgs []domain.Organization, idOrName string) (domain.ID, error) {
	if len(orgs) == 0 {
		return "", errors.New("there is no organization yet: run `keyledger admin create-org`")
	}

	var matches []domain.ID
	for _, org := range orgs {
		if idOrName == "" || string(org.ID) == idOrName || org.Name == idOrName {
			matches = append(matches, org.ID)
		}
	}
	if len(matches) == 1 {
		return matches[0], nil
	}

	var choices strings.Builder
	for _, org := range orgs {
		fmt.Fprintf(&choices, "\n  %s  %q", org.ID, org.Name)
	}
	return "", fmt.Errorf("--org must name exactly one of these:%s", choices.String())
}
