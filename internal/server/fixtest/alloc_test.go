//go:build !race

package fixtest

import (
	"bytes"
	"fmt"
	"runtime"
	"runtime/debug"
	"testing"

	"lowlat/internal/server"
)

// The count is the whole process's. The runtime allocates a little as it starts threads, so the test looks for one window without any.
func TestNoAllocationFromReadToWrite(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	p := logOn(t, start(t, server.Config{}), "A")
	buffer, end := make([]byte, 1<<16), []byte("112=end")
	var counts [20]uint64
	for window := range counts {
		rounds := make([][]byte, 100)
		for i := range rounds {
			for _, m := range [][2]string{
				{"D", order("a", 100)}, {"D", "11=s|55=ZVZZT|54=2|38=10|40=2|44=10|18=f 1|59=3|1=acct|60=" + now()}, {"G", "11=b|41=a|38=50|60=" + now()},
				{"F", "11=c|41=b|55=ZVZZT|54=1"}, {"F", "11=d|37=1"}, {"D", order("e", 0)}, {"D", "11=f"}, {"0", "112=x"}, {"1", "112=end"},
			} {
				rounds[i] = fmt.Append(rounds[i], p.compose(p.next, m[0], m[1]))
				p.next++
			}
		}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		for _, round := range rounds {
			_, err := p.conn.Write(round)
			for size := 0; err == nil && !bytes.Contains(buffer[:size], end); {
				var n int
				n, err = p.conn.Read(buffer[size:])
				size += n
			}
			must(t, err)
		}
		runtime.ReadMemStats(&after)
		if counts[window] = after.Mallocs - before.Mallocs; counts[window] == 0 {
			return
		}
	}
	t.Errorf("allocations in each window of 900 messages: %v", counts)
}
