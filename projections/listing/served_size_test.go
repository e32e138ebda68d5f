package listing

import (
	"reflect"
	"testing"

	"github.com/keyledger/keyledger/domain"
)

func TestEveryTextAndListOfAKeyCountsTowardsTheSizeOfAPage(t *testing.T) {
	for _, part := range []reflect.Type{reflect.TypeFor[domain.KeyTerms](), reflect.TypeFor[domain.KeyPrivate]()} {
		for field := range part.Fields() {
			// The view's own Roles and Permissions are found first, and they are what a page shows.
			var view KeyView
			value := reflect.ValueOf(&view).Elem().FieldByName(field.Name)
			switch {
			case value.Kind() == reflect.String && field.Type != reflect.TypeFor[domain.ID]():
				value.SetString("some text")
			case value.Kind() == reflect.Slice:
				value.Set(reflect.MakeSlice(value.Type(), 1, 1))
				fillTexts(value.Index(0))
			default:
				continue
			}
			if keySize(view) <= keySize(KeyView{}) {
				t.Errorf("count %s in keySize", field.Name)
			}
		}
	}
}

func fillTexts(value reflect.Value) {
	if value.Kind() == reflect.String && value.CanSet() {
		value.SetString("some text")
	}
	if value.Kind() == reflect.Struct {
		for i := range value.NumField() {
			fillTexts(value.Field(i))
		}
	}
}
