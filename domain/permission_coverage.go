package domain

import (
	"slices"
	"strings"
)

// grantCoverage says which grants a list of grants covers. Only a slug with a wildcard has to be
// compared with each wanted grant. A verify uses a [PermissionSet] instead.
type grantCoverage struct {
	slugs     map[string]bool
	wildcards []string
	root      RootPermissions
}

func newGrantCoverage(grants []Grant) *grantCoverage {
	coverage := &grantCoverage{slugs: map[string]bool{}}
	for _, grant := range grants {
		coverage.add(grant)
	}
	return coverage
}

func (c *grantCoverage) add(grant Grant) {
	if grant.isOfRootKey() {
		c.addRootPermission(grant.Slug)
		return
	}
	c.slugs[grant.Slug] = true
	if strings.Contains(grant.Slug, "*") {
		c.wildcards = append(c.wildcards, grant.Slug)
	}
}

// addRootPermission skips a slug that cannot be parsed, as [ParseRootPermissions] does.
func (c *grantCoverage) addRootPermission(slug string) {
	permission, err := ParseRootPermission(slug)
	if err != nil {
		return
	}
	i, _ := slices.BinarySearchFunc(c.root, permission, compareRootPermissions)
	c.root = slices.Insert(c.root, i, permission)
}

func (c *grantCoverage) covers(wanted Grant) bool {
	if wanted.isOfRootKey() {
		permission, err := ParseRootPermission(wanted.Slug)
		return err == nil && c.root.Allows(permission.Action, permission.Keyspace)
	}
	if c.slugs[wanted.Slug] {
		return true
	}
	return slices.ContainsFunc(c.wildcards, func(wildcard string) bool { return PermissionMatches(wildcard, wanted.Slug) })
}

// coversAllGrants reports whether the held grants allow everything that the wanted grants allow.
func coversAllGrants(held, wanted []Grant) bool {
	coverage := newGrantCoverage(held)
	for _, grant := range wanted {
		if !coverage.covers(grant) {
			return false
		}
	}
	return true
}
