package translate

import "lowlat/wire/boe"

// ordRejReasons gives tag 103. Any other reason is 0, the exchange's choice.
var ordRejReasons = map[boe.Reason]int{
	boe.ReasonSymbol:           1,
	boe.ReasonTooLarge:         3,
	boe.ReasonMarketAccessRisk: 3,
	boe.ReasonTooManyOrders:    3,
	boe.ReasonRate:             3,
	boe.ReasonUnknownOrder:     5,
	boe.ReasonDuplicate:        6,
}

// cxlRejReasons gives tag 102, where it has a value for the reason.
var cxlRejReasons = map[boe.Reason]string{boe.ReasonTooLate: "0", boe.ReasonUnknownOrder: "1", boe.ReasonPendingFill: "3"}

// responsesTo gives tag 434.
var responsesTo = map[string]string{typeCancel: "1", typeReplace: "2"}

// restatementReason gives tag 378.
func restatementReason(m *boe.OrderRestated) string {
	switch f := &m.Optional; m.Reason {
	case boe.RestatedReprice:
		if isPeg(f.ExecInst) {
			return "3"
		}
		return "6"
	case boe.RestatedReload:
		return "6"
	case boe.RestatedDecrement, boe.RestatedSweep:
		return "5"
	default:
		return "4" // a change of state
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

// reasonTexts are for Order Cancelled, which has no text in BOE.
var reasonTexts = map[boe.Reason]string{
	boe.ReasonAdmin:            "cancelled by the exchange",
	boe.ReasonHalted:           "trading is halted",
	boe.ReasonTooLate:          "too late: the order has ended",
	boe.ReasonRate:             "over the message rate",
	boe.ReasonLockOrCross:      "would lock or cross a quote",
	boe.ReasonNoLiquidity:      "nothing more to trade with",
	boe.ReasonNoRouting:        "cannot be routed",
	boe.ReasonShortSale:        "short sale price test",
	boe.ReasonTradeThrough:     "would trade through a quote",
	boe.ReasonUser:             "cancelled on request",
	boe.ReasonSelfTrade:        "match prevented",
	boe.ReasonWouldRemove:      "Post Only would remove",
	boe.ReasonExpired:          "expired",
	boe.ReasonLimitUpLimitDown: "outside a price band",
	boe.ReasonRemoveOnUnslide:  "would remove when re-priced",
	boe.ReasonCrossedMarket:    "the market is crossed",
}
