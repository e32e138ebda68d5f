package domain

import "testing"

func TestKeyspaceChangeKeepsWhatItDoesNotSet(t *testing.T) {
	events, err := Keyspace{Default: true}.Change(KeyspaceChange{Name: Some("Live"), Prefix: Some("sk")})
	wantNoError(t, err)
	wantEvents(t, events, &KeyspaceCreated{KeyspaceUpdated{Private: KeyspacePrivate{Name: "Live", Prefix: "sk"}}, true})
	keyspace := apply(Keyspace{}, events...)

	events, err = keyspace.Change(KeyspaceChange{Name: Some("Live")})
	wantNoError(t, err)
	wantEvents(t, events)

	events, err = keyspace.Change(KeyspaceChange{Prefix: Some("")})
	wantNoError(t, err)
	wantEvents(t, events, &KeyspaceUpdated{Private: KeyspacePrivate{Name: "Live"}})

	keyspace = apply(keyspace, events...)
	wantEqual(t, "private part", keyspace.KeyspacePrivate, KeyspacePrivate{Name: "Live"})
	wantEqual(t, "default", keyspace.Default, true)
}

func TestKeyspaceNeedsANameAndAValidPrefix(t *testing.T) {
	_, err := Keyspace{}.Change(KeyspaceChange{Prefix: Some("a b")})
	wantClientError(t, err, InvalidRequest, "name")
	_, err = Keyspace{}.Change(KeyspaceChange{Name: Some("Live"), Prefix: Some("a b")})
	wantClientError(t, err, InvalidRequest, "prefix")
}

func TestDeletingAKeyspaceRevokesItsKeys(t *testing.T) {
	keyspace := Keyspace{SubjectInfo: existing("keyspace_1")}
	events, revoke, err := keyspace.Delete()
	wantNoError(t, err)
	wantEqual(t, "keys to revoke", revoke, KeySelector{Keyspace: "keyspace_1"})
	wantEqual(t, "deleted", apply(keyspace, events...).Deleted, true)
}

func TestDefaultKeyspaceCannotBeDeleted(t *testing.T) {
	_, _, err := Keyspace{Default: true}.Delete()
	wantClientError(t, err, Conflict, "id")
}
