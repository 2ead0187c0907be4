package replay

import (
	"fmt"
	"strconv"

	"lowlat/internal/scenario/input"
)

// A message's columns, in the order of a file without a header.
const (
	lobsterTime = iota
	lobsterType
	lobsterID
	lobsterSize
	lobsterPrice
	lobsterDirection
	lobsterColumns
)

// LOBSTER's files have no header. These are the names that users give the columns.
var lobsterNames = [lobsterColumns][]string{
	{"time", "timestamp", "seconds"}, {"type", "event type", "event", "message type"}, {"order_id", "id", "order"},
	{"size", "qty", "quantity", "shares", "volume"}, {"price"}, {"direction", "trade direction", "side"},
}

const levelWidth = 4

func hasLOBSTERHeader(lines *input.Lines) bool { return lines.Header().Count(lobsterNames[:]...) >= 3 }

// isLOBSTER allows the seventh column that names the member.
func isLOBSTER(lines *input.Lines) bool {
	width := len(lines.Split())
	return hasLOBSTERHeader(lines) || (width == lobsterColumns || width == lobsterColumns+1) && lines.LooksLikeData()
}

// messagePlaces reads the header, if the line in view is one.
func messagePlaces(rows *table) ([]int, error) {
	if hasLOBSTERHeader(rows.Lines) {
		return rows.ReadColumns(lobsterNames[:]...)
	}
	return inOrder(lobsterColumns), nil
}

// levelNames gives the names of a level's columns, in the order of a file without a header.
func levelNames(level int) (columns [][]string) {
	n := strconv.Itoa(level)
	for _, side := range []string{"ask", "bid"} {
		for _, kinds := range [][]string{{"price", "px"}, {"size", "sz", "volume"}} {
			var names []string
			for _, kind := range kinds {
				if names = append(names, side+"_"+kind+"_"+n); level == 1 {
					names = append(names, side+"_"+kind)
				}
			}
			columns = append(columns, names)
		}
	}
	return columns
}

// bookPlaces finds the start of a book file, and reads its header if it has one.
func bookPlaces(books *table) ([]int, error) {
	named := func(level int) bool { return books.Header().Count(levelNames(level)...) > 0 }
	if !books.SkipTitle(func() bool { return named(1) || books.LooksLikeData() }) {
		return nil, notStarted(books.Lines, "a LOBSTER book file")
	}
	if width := len(books.Split()); !named(1) {
		if width%levelWidth != 0 || width == 0 {
			return nil, books.Wrap(fmt.Errorf("not a LOBSTER book file: the row has %d fields, and each level takes %d", width, levelWidth))
		}
		return inOrder(width), nil
	}
	var columns [][]string
	for level := 1; named(level); level++ {
		columns = append(columns, levelNames(level)...)
	}
	return books.ReadColumns(columns...)
}

func inOrder(width int) []int {
	places := make([]int, width)
	for i := range places {
		places[i] = i
	}
	return places
}
