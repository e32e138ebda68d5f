package client

import (
	"context"
	"iter"
)

// Permission is an entry in the organization's catalog of permissions. The service
// creates the entry automatically when a key, a role or a plan first names its slug.
type Permission struct {
	Stamp
	// Slug is the string by which keys and roles refer to the permission, such as "files:read". It never changes.
	Slug        string `json:"slug"`
	Name        string `json:"name"`
	Description string `json:"description"`
}

// NewPermission describes a permission to create. Only Slug is required.
type NewPermission struct {
	Slug        string `json:"slug"`
	Name        string `json:"name,omitzero"`
	Description string `json:"description,omitzero"`
}

// PermissionChange describes an update to a permission. A zero [Field] leaves its value unchanged.
type PermissionChange struct {
	Name        Field[string] `json:"name,omitzero"`
	Description Field[string] `json:"description,omitzero"`
}

// Permissions manages the catalog of permissions. Use it through [Client.Permissions].
type Permissions struct {
	collection collection[Permission]
}

// Create creates a permission.
func (p Permissions) Create(ctx context.Context, permission NewPermission, options ...CallOption) (Permission, error) {
	return p.collection.create(ctx, permission, options)
}

// List yields every permission, newest first. It fetches pages as the loop needs them,
// and stops after an error.
func (p Permissions) List(ctx context.Context) iter.Seq2[Permission, error] {
	return p.collection.list(ctx, newListQuery())
}

// Get returns the permission with the given id or slug.
func (p Permissions) Get(ctx context.Context, idOrSlug string) (Permission, error) {
	return p.collection.get(ctx, idOrSlug)
}

// Update changes a permission's name or description, and returns the updated permission.
func (p Permissions) Update(
	ctx context.Context, idOrSlug string, change PermissionChange, options ...CallOption,
) (Permission, error) {
	return p.collection.update(ctx, idOrSlug, change, options)
}

// Delete deletes a permission and removes it from every key, role and plan.
func (p Permissions) Delete(ctx context.Context, idOrSlug string, options ...CallOption) error {
	return p.collection.delete(ctx, idOrSlug, nil, options)
}
