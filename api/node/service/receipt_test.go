package service

import (
	"os"
	"reflect"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/keyledger/keyledger/domain"
)

// receiptTypes has each struct of writeResult, by its name in the fixture.
var receiptTypes = map[string]reflect.Type{
	"key":            reflect.TypeFor[KeyView](),
	"issued key":     reflect.TypeFor[IssuedKey](),
	"import results": reflect.TypeFor[[]ImportResult](),
	"keyspace":       reflect.TypeFor[domain.Keyspace](),
	"owner":          reflect.TypeFor[OwnerView](),
	"plan":           reflect.TypeFor[PlanView](),
	"deleted owner":  reflect.TypeFor[deletedOwner](),
	"role":           reflect.TypeFor[RoleView](),
	"permission":     reflect.TypeFor[domain.Permission](),
	"webhook":        reflect.TypeFor[Webhook](),
	"issued webhook": reflect.TypeFor[IssuedWebhook](),
	"portal session": reflect.TypeFor[IssuedPortalSession](),

	// Only background jobs return these, and they are parts of the results above.
	"stored webhook": reflect.TypeFor[domain.Webhook](),
	"subject":        reflect.TypeFor[domain.SubjectInfo](),
}

// The fixture is each result as format 1 encoded it, with every field set. Never regenerate it.
// A field that is added later needs omitzero in its tag.
func TestReceiptsOfFormat1AreReadWholeAndWrittenTheSame(t *testing.T) {
	var released map[string]jsontext.Value
	if err := json.Unmarshal(must(os.ReadFile("testdata/receipts_format_1.json")), &released); err != nil {
		t.Fatal(err)
	}
	for name, want := range released {
		result := reflect.New(receiptTypes[name]).Interface()
		if err := json.Unmarshal(want, result, json.RejectUnknownMembers(true)); err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		got := jsontext.Value(must(json.Marshal(result)))
		if err := got.Canonicalize(); err != nil {
			t.Fatal(err)
		}
		if err := want.Canonicalize(); err != nil {
			t.Fatal(err)
		}
		if string(got) != string(want) {
			t.Errorf("%s is written as\n%s\nand format 1 wrote\n%s", name, got, want)
		}
	}
}

func TestNoNameInAReceiptComesFromAGoName(t *testing.T) {
	var check func(reflect.Type)
	check = func(typ reflect.Type) {
		switch typ.Kind() {
		case reflect.Pointer, reflect.Slice, reflect.Map:
			check(typ.Elem())
		case reflect.Struct:
			for field := range typ.Fields() {
				if tag := field.Tag.Get("json"); !field.Anonymous && (tag == "" || tag[0] == ',') {
					t.Errorf("%s.%s is stored in receipts, so it needs a name in a json tag", typ, field.Name)
				}
				check(field.Type)
			}
		default:
		}
	}
	for _, typ := range receiptTypes {
		check(typ)
	}
}
