package script

import (
	"reflect"
	"testing"
)

func TestTypedFormsOfOneStatement(t *testing.T) {
	want := parse(t, "buy é–1 1000 10.5 peg=primary offset=-0.01 post-only gtd=15:30")
	for _, line := range []string{
		"\u200bBUY é–1\u200b １，０００ 10.5$ peg=primary offset=−$0.01 post–only gtd=3:30pm",
		`{"CMD":" Buy ","ID":"é–1 ","qty":1e3,"price":1.05E1,"peg":"primary","offset":-1e-2,"post-only":true,"gtd":"15:30","stop":null}`,
		"{“cmd”:\u00a0“buy”,“id”:“é–1”,“qty”:“1,000”,“price”:“$10.5”,“peg”:“primary”,“offset”:−0.01,“post-only”:true,“gtd”:“15:30”} # “x”",
	} {
		if got := parse(t, line); !reflect.DeepEqual(got, want) {
			t.Errorf("%s\n got %+v\nwant %+v", line, got, want)
		}
	}
}

func TestDoubtfulValuesAreRefused(t *testing.T) {
	for _, line := range []string{"buy B $10 100", "buy B 1E+03 10", "buy B 100 1 000.50", "buy B 100 $$1", `{"cmd":"buy","id":"B","qty":15e-1,"price":1}`} {
		if got, err := new(Parser).Parse(line); err == nil {
			t.Errorf("%s gives %+v", line, got)
		}
	}
}
