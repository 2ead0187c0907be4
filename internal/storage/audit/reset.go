package audit

import (
	"fmt"

	"lowlat/internal/exchange"
	"lowlat/internal/scenario/explain"
)

func describeReset(terms *exchange.ResetTerms) string {
	text := "Reset Risk"
	if terms.MPID != (exchange.Firm{}) {
		text += " of " + explain.Text(terms.MPID.String())
	}
	if terms.Levels&exchange.MPIDLevel != 0 {
		text += ", for the MPID"
	}
	if terms.Levels&exchange.SymbolLevel != 0 {
		text += ", for the symbol " + explain.Text(terms.Symbol.String())
	}
	if terms.Levels&exchange.GroupLevel != 0 {
		text += fmt.Sprint(", for the risk group ", terms.Group)
	}
	return text
}

func (n *narrator) resetOutcome(e *exchange.Event) Entry {
	if e.Code != 0 {
		return n.outcome("rejected", "order entry rejects the reset: "+string(e.Text))
	}
	return n.outcome("note", "any such lockouts are lifted")
}
