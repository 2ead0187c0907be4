package replay

import (
	"fmt"
	"strings"
)

// Report is the outcome of a replay. Its JSON names are part of the command line.
type Report struct {
	Format               string `json:"format"`
	Messages             int    `json:"messages"`
	Trades               int    `json:"trades"`
	Executions           int    `json:"executions"`
	ExecutionsReproduced int    `json:"executions_reproduced"`
	BooksCompared        int    `json:"books_compared"`
	BooksEqual           int    `json:"books_equal"`
	OrdersLeft           int    `json:"orders_left"`
	UnknownOrders        int    `json:"unknown_order_messages"`
	CrossingAdds         int    `json:"crossing_adds"`
	StaleOrders          int    `json:"stale_orders"`

	BooksEqualWithOpening int    `json:"books_equal_with_opening,omitempty"`
	FirstMissLine         int    `json:"first_miss_line,omitempty"`
	FirstMissPacket       int    `json:"first_miss_packet,omitempty"`
	Duplicates            int    `json:"duplicate_messages,omitempty"`
	Missing               int    `json:"missing_messages,omitempty"`
	OtherPackets          int    `json:"other_packets,omitempty"`
	FirstDifference       string `json:"first_difference,omitempty"`
	ReportSHA256          string `json:"report_sha256,omitempty"`
}

// String gives a summary for people, without the rows that do not apply.
func (r Report) String() string {
	var text strings.Builder
	row := func(applies bool, label, value string) {
		if applies {
			fmt.Fprintf(&text, "%-24s%s\n", label, value)
		}
	}
	row(true, "format", r.Format)
	row(true, "messages", grouped(r.Messages))
	row(true, "trades", grouped(r.Trades))
	row(true, "orders left", grouped(r.OrdersLeft))
	row(r.Executions > 0, "executions reproduced", share(r.ExecutionsReproduced, r.Executions))
	row(r.FirstMissLine > 0, "  first miss", fmt.Sprint("line ", r.FirstMissLine))
	row(r.FirstMissPacket > 0, "  first miss", fmt.Sprint("packet ", r.FirstMissPacket))
	row(r.BooksCompared > 0, "books equal", share(r.BooksEqual, r.BooksCompared))
	row(r.BooksEqualWithOpening > r.BooksEqual, "  with the opening book", share(r.BooksEqualWithOpening, r.BooksCompared))
	row(r.FirstDifference != "", "  first difference", r.FirstDifference)
	row(r.UnknownOrders > 0, "unknown-order messages", grouped(r.UnknownOrders))
	row(r.CrossingAdds > 0, "crossing adds", grouped(r.CrossingAdds))
	row(r.StaleOrders > 0, "stale orders", grouped(r.StaleOrders))
	row(r.Duplicates > 0, "duplicate messages", grouped(r.Duplicates))
	row(r.Missing > 0, "missing messages", grouped(r.Missing))
	row(r.OtherPackets > 0, "other packets", grouped(r.OtherPackets))
	row(r.ReportSHA256 != "", "report SHA-256", r.ReportSHA256)
	return text.String()
}

// share rounds down, so that 100% means all.
func share(part, whole int) string {
	basisPoints := part * 10_000 / max(whole, 1)
	return fmt.Sprintf("%s of %s (%d.%02d%%)", grouped(part), grouped(whole), basisPoints/100, basisPoints%100)
}

func grouped(n int) string {
	if n < 1000 {
		return fmt.Sprint(n)
	}
	return fmt.Sprintf("%s,%03d", grouped(n/1000), n%1000)
}
