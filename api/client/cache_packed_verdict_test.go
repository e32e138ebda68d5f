package client

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"
	"time"
)

func packAndUnpack(original Verdict) (unpacked Verdict) {
	packVerdict(&original).unpackTo(&unpacked)
	return unpacked
}

func TestAPackedVerdictKeepsEveryField(t *testing.T) {
	at := time.Date(2030, time.March, 1, 2, 3, 4, 5_000_000, time.UTC)
	limit := LimitState{Name: "requests", Limit: 9, WindowMS: 8, Remaining: -7, ResetAt: at.Add(time.Hour), Exceeded: true}
	full := Verdict{
		Valid: true, Code: CodeValid, Reason: ForbiddenIP, KeyID: "key", KeyspaceID: "keyspace", OwnerID: "ówner", Plan: "plan", Name: "name",
		Meta: json.RawMessage(`{"a":1}`), Roles: []string{"reader", ""}, Permissions: []string{"files:read"}, PermissionsTruncated: true,
		ExpiresAt: at, CreditsRemaining: new(int64(0)), OwnerCreditsRemaining: new(int64(1) << 53), RateLimits: []LimitState{limit, {}},
		PreviousSecret: true, Stale: true,
	}
	for _, value := range []reflect.Value{reflect.ValueOf(full), reflect.ValueOf(limit)} {
		for i := range value.NumField() {
			if value.Field(i).IsZero() {
				t.Errorf("set the field %s in this test, and pack it", value.Type().Field(i).Name)
			}
		}
	}

	verdicts := []Verdict{full, {}, {Meta: json.RawMessage{}, Roles: []string{}, Permissions: []string{}, RateLimits: []LimitState{}}}
	for i := range reflect.TypeFor[Verdict]().NumField() {
		var oneField Verdict
		reflect.ValueOf(&oneField).Elem().Field(i).Set(reflect.ValueOf(full).Field(i))
		verdicts = append(verdicts, oneField)
	}
	for length := longLength - 20; length < longLength+3; length++ {
		verdicts = append(verdicts, Verdict{Name: strings.Repeat("n", length), Roles: make([]string, length), Permissions: []string{"last"}})
	}
	for _, want := range verdicts {
		if got := packAndUnpack(want); !reflect.DeepEqual(got, want) {
			t.Errorf("got  %#v\nwant %#v", got, want)
		}
	}
}

func TestAppendingToAVerdictsRolesLeavesItsPermissions(t *testing.T) {
	verdict := packAndUnpack(Verdict{Roles: []string{"reader"}, Permissions: []string{"files:read"}})
	verdict.Roles = append(verdict.Roles, "writer")
	if verdict.Permissions[0] != "files:read" {
		t.Errorf("the verdict is %+v", verdict)
	}
}
