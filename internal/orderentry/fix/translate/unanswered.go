package translate

import (
	"slices"

	"lowlat/wire/boe"
)

// change is a cancel or a replace.
type change struct {
	kind    string      // its MsgType
	id      boe.ClOrdID // its own, which a BOE cancel lacks
	target  boe.ClOrdID // the order's, as sent to the exchange
	renamed boe.ClOrdID // the order's, after a replace that was answered meanwhile
	order   *order      // nil if unknown. It outlasts the order, to tell a late request how that ended
}

// unanswered holds the changes that are with the exchange, oldest first. They are answered in
// that order, except for those that wait for a routed order, so a search ends early.
type unanswered []change

func (u unanswered) has(id boe.ClOrdID) bool {
	return slices.ContainsFunc(u, func(c change) bool { return c.id == id })
}

// take removes the change at i. If i is negative, the change was lost in a restart, and lost stands for it.
func (u *unanswered) take(i int, lost change) change {
	if i < 0 {
		return lost
	}
	c := (*u)[i]
	*u = slices.Delete(*u, i, i+1)
	return c
}

// cancelOf finds the oldest cancel, from index from on, that an answer about the named order can be for.
func (u unanswered) cancelOf(name boe.ClOrdID, from int) int {
	i := slices.IndexFunc(u[from:], func(c change) bool { return c.kind == typeCancel && (c.target == name || c.renamed == name) })
	if i < 0 {
		return i
	}
	return from + i
}

func (u *unanswered) takeReplace(id, target boe.ClOrdID) change {
	i := slices.IndexFunc(*u, func(c change) bool { return c.kind == typeReplace && c.id == id && c.target == target })
	return u.take(i, change{kind: typeReplace, id: id, target: target})
}

func (u *unanswered) takeNewest(kind string, target boe.ClOrdID) change {
	i := len(*u) - 1
	for i >= 0 && ((*u)[i].kind != kind || (*u)[i].target != target) {
		i--
	}
	return u.take(i, change{kind: kind, id: target, target: target})
}

// follow ties to o the changes that name it as it is called now, or was until this report.
// They may have been sent before it was known by either name.
func (u unanswered) follow(o *order, former boe.ClOrdID) {
	for i := range u {
		switch c := &u[i]; c.target {
		case o.name:
			c.order = o
		case former:
			c.order, c.renamed = o, o.name
		}
	}
}
