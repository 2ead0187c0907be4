package translate

import "github.com/quickfixgo/quickfix"

// The message types.
const (
	typeNewOrder     = "D"
	typeCancel       = "F"
	typeReplace      = "G"
	typeReport       = "8"
	typeCancelReject = "9"
)

// The tags that need more than a row in the table of carried fields.
const (
	tagAccount             quickfix.Tag = 1
	tagAvgPx               quickfix.Tag = 6
	tagClOrdID             quickfix.Tag = 11
	tagCumQty              quickfix.Tag = 14
	tagExecID              quickfix.Tag = 17
	tagExecTransType       quickfix.Tag = 20
	tagLastPx              quickfix.Tag = 31
	tagLastShares          quickfix.Tag = 32
	tagMsgType             quickfix.Tag = 35
	tagOrderID             quickfix.Tag = 37
	tagOrderQty            quickfix.Tag = 38
	tagOrdStatus           quickfix.Tag = 39
	tagOrdType             quickfix.Tag = 40
	tagOrigClOrdID         quickfix.Tag = 41
	tagPossDupFlag         quickfix.Tag = 43
	tagPrice               quickfix.Tag = 44
	tagCapacity            quickfix.Tag = 47
	tagSide                quickfix.Tag = 54
	tagSymbol              quickfix.Tag = 55
	tagText                quickfix.Tag = 58
	tagTransactTime        quickfix.Tag = 60
	tagPossResend          quickfix.Tag = 97
	tagCxlRejReason        quickfix.Tag = 102
	tagOrdRejReason        quickfix.Tag = 103
	tagOnBehalfOfCompID    quickfix.Tag = 115
	tagOnBehalfOfSubID     quickfix.Tag = 116
	tagExecType            quickfix.Tag = 150
	tagLeavesQty           quickfix.Tag = 151
	tagContraBroker        quickfix.Tag = 375
	tagRestatementReason   quickfix.Tag = 378
	tagNoContraBrokers     quickfix.Tag = 382
	tagCxlRejResponseTo    quickfix.Tag = 434
	tagClearingFirm        quickfix.Tag = 439
	tagClearingAccount     quickfix.Tag = 440
	tagMassCancelID        quickfix.Tag = 7695
	tagCancelledOrderCount quickfix.Tag = 7696
	tagRiskGroupIDCnt      quickfix.Tag = 7698
	tagRiskGroupID         quickfix.Tag = 7699
	tagMassCancelInst      quickfix.Tag = 7700
	tagLiquidity           quickfix.Tag = 9730
)

// The values of ExecType and OrdStatus, which share them.
const (
	statusNew       = "0"
	statusPartial   = "1"
	statusFilled    = "2"
	statusCancelled = "4"
	statusReplaced  = "5"
	statusRejected  = "8"
	execRestated    = "D"
	execPurged      = "M"
)

// The values of SessionRejectReason.
const (
	rejectMissing  = 1
	rejectEmpty    = 4
	rejectRange    = 5
	rejectFormat   = 6
	rejectRepeated = 13 // newer than FIX 4.2, so the session layer sends only its text
)

// none stands for a required identifier that is not known.
const none = "NONE"
