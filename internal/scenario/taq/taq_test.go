package taq

import (
	"slices"
	"strings"
	"testing"
	"time"

	"lowlat/core/market"
)

const header = "DT,EX,BID,BIDSIZ,OFR,OFRSIZ,SYMBOL\n"

func TestLayoutsGiveTheSameQuotes(t *testing.T) {
	xyz := market.MustSymbol("XYZ")
	want := []Quote{
		{0, xyz, market.ARCA, market.Quote{Price: 100_100, Qty: 200}, market.Quote{Price: 100_300, Qty: 100}},
		{1500 * time.Millisecond, xyz, market.NASDAQ, market.Quote{}, market.Quote{Price: 100_200, Qty: 300}},
	}
	for _, text := range []string{
		header + "100.25,P,10.01,2,10.03,1,XYZ\n101,D,1,1,2,1,XYZ\n101.75,T,0,0,10.02,3,XYZ",
		"\ufeff" + strings.ReplaceAll(header+"\n101.75,T,10,0,10.02,3.0,xyz\n100.25,P,10.01,2,10.03,1,XYZ\n,,,,,,\n", "\n", "\r\n"),
		"symbol;ask;asksiz;note;bid;bidsiz;ex;time\nXYZ;10.03;1;\"a;b\";10.01;2;ARCA;09:30:00\nXYZ;10.02;3;;0;0;Q;09:30:01.5\n",
		"Quotes\n\nTime;Exchange;Bid Price;Bid Size;Offer Price;Offer Size;Symbol\n100,25;p;$10,01;2;10,03;1;XYZ\n101,750;t;0;0;10,020;3,0;XYZ",
		header + "2018/01/02 09:30:00 -0500,P,10.01,2,10.03,1,XYZ\n2018-01-02 14:30:01.5 UTC,T,0,0,10.02,3,XYZ",
		header + "2018-01-02T09:30:00Z,P,10.01,2,10.03,1,XYZ\n2018-01-02 09:30:01.5,T,0,0,10.02,3,XYZ",
	} {
		if got, err := Read(strings.NewReader(text)); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
}

func TestBadInputIsNamed(t *testing.T) {
	for text, want := range map[string]string{
		"":                                 "no quotes",
		header:                             "no quotes",
		"1,P,1,1,2,1,X":                    `1: "1,P,1,1,2,1,X" is not a header`,
		header + "1.51488E+09,P,1,1,2,1,X": `2: time "1.51488E+09" has an exponent`,
		header + "01/02/2018 09:30:00,P,1,1,2,1,X": `2: time "01/02/2018`,
		"DT,EX\n":                        "no column BID",
		"BID," + header:                  "two columns for BID",
		header + "1,P,1,1,2,1":           "2: the row has 6 fields",
		header + "1m2,P,1,1,2,1,X":       `2: time "1m2"`,
		header + "1,?,1,1,2,1,X":         `2: exchange "?"`,
		header + "1,P,-1,1,2,1,X":        `2: bid "-1"`,
		header + "1,P,1,1,2.005,1,X":     `2: offer "2.005"`,
		header + "\n1,P,1,1.5,2,1,X":     `3: bid size "1.5"`,
		header + "1,P,1,1,2,1,\"X":       "2: badly quoted",
		header + "1,P,1,1,2,1,TOOLONGER": "TOOLONGER",
	} {
		if _, err := Read(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}
