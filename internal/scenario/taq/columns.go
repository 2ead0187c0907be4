package taq

import (
	"cmp"
	"fmt"

	"lowlat/internal/scenario/input"
)

const (
	timeColumn = iota
	venueColumn
	bidColumn
	bidSizeColumn
	askColumn
	askSizeColumn
	symbolColumn
	columnCount
)

// columnNames has the names that each column may go by.
var columnNames = [columnCount][]string{
	{"DT", "TIME", "TIME_M"}, {"EX", "EXCHANGE"}, {"BID", "BID_PRICE"}, {"BIDSIZ", "BID_SIZE"},
	{"OFR", "ASK", "OFFER_PRICE", "ASK_PRICE"}, {"OFRSIZ", "ASKSIZ", "OFFER_SIZE", "ASK_SIZE"}, {"SYMBOL", "SYM_ROOT"},
}

// rows is a table of quotes below its header.
type rows struct {
	*input.Table
	places []int
}

func openRows(file *input.File) (r rows, err error) {
	lines := file.Lines()
	if !lines.SkipTitle(func() bool { return lines.Header().Count(columnNames[:]...) >= 2 }) {
		if lines.Text() == "" {
			return r, cmp.Or(lines.Err(), noQuotes(file))
		}
		return r, cmp.Or(lines.Err(), lines.Wrap(fmt.Errorf("%.60q is not a header such as DT,EX,BID,BIDSIZ,OFR,OFRSIZ,SYMBOL", lines.Text())))
	}
	r.Table = lines.Table()
	r.places, err = r.ReadColumns(columnNames[:]...)
	return r, err
}

func (r rows) cell(column int) string { return r.Cells[r.places[column]] }
