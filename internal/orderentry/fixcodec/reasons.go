package fixcodec

import (
	"lowlat/internal/exchange"
	"lowlat/wire/boe"
)

// ordRejReasons gives tag 103. Any other reason is 0, the exchange's choice.
var ordRejReasons = [256]uint8{
	exchange.CodeSymbol: 1, exchange.CodeUnknownOrder: 5, exchange.CodeDuplicate: 6,
	exchange.CodeTooLarge: 3, exchange.CodeMarketAccessRisk: 3, exchange.CodeTooManyOrders: 3, exchange.CodeRate: 3,
}

// cxlRejReason gives tag 102.
func cxlRejReason(code exchange.Code) byte {
	switch code {
	case exchange.CodeTooLate:
		return '0'
	case exchange.CodeUnknownOrder:
		return '1'
	case exchange.CodePendingFill:
		return '3'
	default:
		return '2' // the exchange's choice
	}
}

// restatementReason gives tag 378.
func restatementReason(r *Report) byte {
	switch cause := exchange.Restatement(r.Cause); {
	case cause == exchange.Repriced && isPeg(r.Fields.ExecInst):
		return '3'
	case cause == exchange.Repriced || cause == exchange.Reloaded:
		return '6'
	case cause == exchange.Decremented:
		return '5'
	default:
		return '4' // a change of state
	}
}

// isPeg does not go by OrdType, since a peg may be sent as a limit order.
func isPeg(inst boe.ExecInst) bool {
	switch inst {
	case 0, boe.IntermarketSweep, boe.LateAuction, boe.ListingOpen, boe.ListingClose, boe.ListingAuctions:
		return false
	default:
		return true
	}
}

// reasonTexts are for cancels, which have only a code.
var reasonTexts = [256]string{
	exchange.CodeAdmin:            "cancelled by the exchange",
	exchange.CodeHalted:           "trading is halted",
	exchange.CodeTooLate:          "too late: the order has ended",
	exchange.CodeRate:             "over the message rate",
	exchange.CodeLockOrCross:      "would lock or cross a quote",
	exchange.CodeNoLiquidity:      "nothing more to trade with",
	exchange.CodeNoRouting:        "cannot be routed",
	exchange.CodeShortSale:        "short sale price test",
	exchange.CodeTradeThrough:     "would trade through a quote",
	exchange.CodeUser:             "cancelled on request",
	exchange.CodeSelfTrade:        "match prevented",
	exchange.CodeWouldRemove:      "Post Only would remove",
	exchange.CodeExpired:          "expired",
	exchange.CodeLimitUpLimitDown: "outside a price band",
	exchange.CodeRemoveOnUnslide:  "would remove when re-priced",
}
