package domain

import "cmp"

// Permission is an entry in an organization's catalog of permissions. An entry is
// created automatically when a key, a role or a plan first names its slug.
type Permission struct {
	SubjectInfo
	// Slug is the name by which keys, roles and verifies refer to the permission,
	// such as files:read. It never changes.
	Slug string `json:"Slug"`
	NameAndDescription
	Deleted bool `json:"Deleted"`
}

// DisplayName returns the permission's name, or its slug if it has no name.
func (p Permission) DisplayName() string { return cmp.Or(p.Name, p.Slug) }

// NameAndDescription is the private part of a permission or a role.
type NameAndDescription struct {
	Name        string `json:"name,omitzero"`
	Description string `json:"description,omitzero"`
}

// PermissionChange is what a caller may set on a permission.
type PermissionChange struct {
	Name        Optional[string] `json:"name"`
	Description Optional[string] `json:"description"`
}

// PermissionUpdated carries the permission's name and description after an update.
type PermissionUpdated struct {
	Slug    string             `json:"slug"`
	Private NameAndDescription `json:"-"`
}

// PermissionCreated adds an entry to the catalog.
type PermissionCreated struct{ PermissionUpdated }

func (*PermissionCreated) Verb() string { return "created" }
func (*PermissionUpdated) Verb() string { return "updated" }

func (e *PermissionUpdated) privatePart() any { return &e.Private }

// Change returns the events that update the permission, or that create it if it
// does not exist.
func (p Permission) Change(change PermissionChange) ([]Event, error) {
	if err := checkSlug("slug", p.Slug); err != nil {
		return nil, err
	}
	name, err := CleanText("name", change.Name.Or(p.Name), MaxDescriptionLength)
	if err != nil {
		return nil, err
	}
	description, err := CleanText("description", change.Description.Or(p.Description), MaxDescriptionLength)
	if err != nil {
		return nil, err
	}

	updated := PermissionUpdated{Slug: p.Slug, Private: NameAndDescription{Name: name, Description: description}}
	if !p.Exists() {
		return []Event{&PermissionCreated{PermissionUpdated: updated}}, nil
	}
	if updated.Private == p.NameAndDescription {
		return nil, nil
	}
	return []Event{&updated}, nil
}

// Kind implements [Subject].
func (Permission) Kind() Kind { return KindPermission }

// Apply returns the permission's state after one of its events.
func (p Permission) Apply(recorded RecordedEvent) Permission {
	p.advanceVersion(recorded)

	switch event := recorded.Event.(type) {
	case *PermissionCreated:
		p.Slug = event.Slug
		p.NameAndDescription = event.Private
	case *PermissionUpdated:
		p.NameAndDescription = event.Private
	case *Deleted:
		p.Deleted = true
	}
	return p
}
