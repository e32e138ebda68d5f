package domain

import (
	"strings"
	"testing"
)

func TestALongMetaIsRefusedOnlyIfOneObjectRepeatsAName(t *testing.T) {
	padding := `"padding":"` + strings.Repeat("x", LongMetaBytes) + `"`
	for members, wantRefusal := range map[string]bool{
		`"a":1,"b":"a"`:                   false,
		`"a":{"a":{"a":1}},"b":{"a":1}`:   false,
		`"a":[{"b":1},{"b":1},"a","a"]`:   false,
		`"a":1,"a":2`:                     true,
		`"a":1,"\u0061":2`:                true,
		`"a":{"b":1},"c":[],"a":2`:        true,
		`"a":[1,{"b":{},"c":1,"b":null}]`: true,
	} {
		_, err := Meta("{" + members + "," + padding + "}").Clean()
		if refused := err != nil && strings.Contains(err.Error(), "duplicate"); refused != wantRefusal || (err != nil) != wantRefusal {
			t.Errorf("%s: got %v", members, err)
		}
	}
}
