package doctor

import (
	"slices"
	"strconv"
	"strings"
)

// cpuList is CPU numbers in rising order.
type cpuList []int

// parseCPUs reads the kernel's form, as in "0-3,8".
func parseCPUs(text string) (list cpuList, ok bool) {
	if text == "" || text == "(null)" {
		return nil, true
	}
	for span := range strings.SplitSeq(text, ",") {
		from, to, ranged := strings.Cut(span, "-")
		if !ranged {
			to = from
		}
		first, errFirst := strconv.ParseUint(from, 10, 16)
		last, errLast := strconv.ParseUint(to, 10, 16)
		if errFirst != nil || errLast != nil || last < first {
			return nil, false
		}
		for core := first; core <= last; core++ {
			list = append(list, int(core))
		}
	}
	return list, true
}

func (l cpuList) String() string {
	var spans []string
	for len(l) > 0 {
		span, n := strconv.Itoa(l[0]), 1
		for n < len(l) && l[n] == l[0]+n {
			n++
		}
		if n > 1 {
			span += "-" + strconv.Itoa(l[n-1])
		}
		spans, l = append(spans, span), l[n:]
	}
	if spans == nil {
		return "none"
	}
	return strings.Join(spans, ",")
}

func (l cpuList) has(core int) bool { return slices.Contains(l, core) }

func (l cpuList) without(others cpuList) cpuList {
	return slices.DeleteFunc(slices.Clone(l), others.has)
}

func (l cpuList) with(others cpuList) cpuList {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(l, others))))
}
