package domain

import (
	"reflect"
	"slices"
	"testing"
)

// forEachKeyField calls check with a key in which only that field of KeyTerms or KeyPrivate is set.
func forEachKeyField(t *testing.T, check func(t *testing.T, field reflect.StructField, key Key)) {
	var edited KeyDraft
	for _, c := range keyFieldEdits {
		c.edit(&edited)
	}
	for _, part := range []reflect.Type{reflect.TypeFor[KeyTerms](), reflect.TypeFor[KeyPrivate]()} {
		for field := range part.Fields() {
			key := Key{SubjectInfo: activeKey().SubjectInfo}
			reflect.ValueOf(&key).Elem().FieldByName(field.Name).Set(reflect.ValueOf(edited).FieldByName(field.Name))
			t.Run(field.Name, func(t *testing.T) { check(t, field, key) })
		}
	}
}

// A node of format 1 exits at a field that it does not know.
func TestAFieldThatFormat1LacksNeedsANewerLog(t *testing.T) {
	format1Fields := []string{"Keyspace", "Owner", "Roles", "Permissions", "RateLimits", "ExpiresAt", "Name", "Meta"}
	forEachKeyField(t, func(t *testing.T, field reflect.StructField, key Key) {
		created := &KeyCreated{KeyTerms: key.KeyTerms}
		created.Private.KeyPrivate = key.KeyPrivate
		for _, event := range []Event{created, &KeyUpdated{KeyTerms: key.KeyTerms, Private: key.KeyPrivate}} {
			wantEqual(t, "key."+event.Verb()+" fits format 1", RequiredFormat(event) == 1, slices.Contains(format1Fields, field.Name))
		}
	})
}

func TestEveryTextAndListOfAKeyCountsTowardsTheQuotaOfBytes(t *testing.T) {
	bare := Key{SubjectInfo: activeKey().SubjectInfo}.QuotaUse()[QuotaBytes]
	forEachKeyField(t, func(t *testing.T, field reflect.StructField, key Key) {
		isText := field.Type.Kind() == reflect.String && field.Type != reflect.TypeFor[ID]()
		canGrow := isText || field.Type.Kind() == reflect.Slice || field.Type.Kind() == reflect.Map
		if canGrow && key.QuotaUse()[QuotaBytes] <= bare {
			t.Errorf("count %s in Key.QuotaUse", field.Name)
		}
	})
}
