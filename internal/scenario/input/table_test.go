package input

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

// pricesAndSizes reads a table as its users do.
func pricesAndSizes(stored string) (got string, err error) {
	file, err := New("f", strings.NewReader(stored))
	if err != nil {
		return "", err
	}
	lines := file.Lines()
	if !lines.SkipTitle(func() bool { return lines.Header().Has("price") }) {
		return "", cmp.Or(lines.Err(), lines.Wrap(fmt.Errorf("stopped at %s", lines.Text())))
	}
	table := lines.Table()
	places, err := table.ReadColumns([]string{"price"}, []string{"order_size"})
	for err == nil && table.Next() {
		price, priceErr := table.Decimal(table.Cells[places[0]])
		size, sizeErr := table.Whole(table.Cells[places[1]])
		if err = cmp.Or(priceErr, sizeErr); err != nil {
			return "", table.Wrap(err)
		}
		got += price + "x" + size + " "
	}
	return got, cmp.Or(err, table.Err())
}

func TestEveryFormGivesTheSameTable(t *testing.T) {
	const want = "10.5x1000 -1234.25x7 "
	bareWide, _ := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String("行情\r\nprice\torder size\tx\r\n10.5\t1000\t\r\n-1234.25\t7\t")
	for name, stored := range map[string]string{
		"plain":               "price,order_size\n10.5,1000\n-1234.25,7",
		"marked and quoted":   "\ufeff\"price\",\"order_size\"\n\"$10.5\" , \"1,000\"\n\"-$1,234.25\",“7”",
		"title":               "Orders; May\nDate,2018\n,,\n\nOrder Size,note,PRICE ($)\n1000,,10.5\n,,\n# late\n7,x,-1234.25",
		"decimal commas":      "n;price;OrderSize\n1;10,5;1.000\n2;-1.234,25;7,00",
		"mark later in a row": "n;price;order_size\n1;10.5;1,000\n2;(1'234.25);7.0",
		"sep line":            "sep=;\rprice;order_size\r10,5;1\u202f000\r1234,25-;7",
		"empty first cell":    "\tprice\torder_size\tnote\n\t10.5\t1000\t\t\n1\t−1234.25\u00a0\t７\ta, b",
		"tabs after commas":   "price,\torder_size,\tn\n10.5,\t1000,\t1\n-1234.25,\t7,\t2",
		"trailing commas":     "price,order_size\n10.5,1000,\n-1234.25,7,",
		"joined files":        "price,order_size\n10.5,1000\n\ufeffprice,order_size\n-1234.25,7",
		"code page":           "B\xf6rse\nprice,order_size,note\n10.5,1\xa0000,\x93caf\xe9\n\x961234.25,7,",
		"exact exponents":     "price,order_size\n10.5,1.000E+03\n-1.23425e3,7",
		"bare UTF-16":         bareWide,
	} {
		if got, err := pricesAndSizes(stored); got != want || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestDoubtfulTablesAreRefused(t *testing.T) {
	const commas, semicolons = "price,order_size,note\n", "price;order_size;note\n"
	for stored, want := range map[string]string{
		semicolons + "10;1,000;":                "line 2: is ambiguous",
		semicolons + "1.250;7;":                 "line 2: is ambiguous",
		semicolons + "1.5;1;\n1,5;1;\n1,250;1;": "line 4: is ambiguous",
		commas + "10,1.000,":                    "line 2: is ambiguous",
		commas + "10,1.5,":                      "line 2: is not a whole number",
		commas + "10,1.61136E+07,":              "line 2: has an exponent",
		commas + "1.57E+02,1,":                  "line 2: has an exponent",
		commas + "10,5,\n10,1,000,":             "line 3: the row has 4 fields, and those above have 3",
		commas + "10,1,000,x":                   "line 2: the row has 4 fields",
		commas + "10,1":                         "line 2: the row has 2 fields",
		commas + "#N/A,1,":                      "line 2: is not a number",
		commas + "\"1,00,0\",1,":                "line 2: is not a number",
		commas + "\"10,1,":                      "line 2: badly quoted",
		"Price,price,order_size":                "line 1: the header has two columns for price",
		"title\n10,5\n" + commas:                "line 2: stopped at 10,5",
		"1,\"2,3,4,5\n" + commas:                "line 1: stopped at",
	} {
		if got, err := pricesAndSizes(stored); err == nil || !strings.HasPrefix(err.Error(), "f: "+want) {
			t.Errorf("%q: got %q, %v; want %s", stored, got, err, want)
		}
	}
}

func TestCodePageIsReadWhereItCannotMatter(t *testing.T) {
	if got, err := numbered(strings.NewReader("a\xa0\x93b\x94 # caf\xe9")); got != "1:a\u00a0“b” # café " || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	if got, err := numbered(strings.NewReader("a = \"#\xe9\"")); err == nil || !strings.Contains(err.Error(), "code pages") {
		t.Errorf("got %q, %v", got, err)
	}
}
