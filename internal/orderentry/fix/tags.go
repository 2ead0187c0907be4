// Package fix is FIX 4.2 as bytes: it cuts a stream into messages, finds their fields, and reads and writes their values.
// It knows nothing of sessions or orders, and allocates nothing for a message.
package fix

// Tag numbers a field.
type Tag int32

// The tags of the header and the trailer.
const (
	BeginString          Tag = 8
	BodyLength           Tag = 9
	CheckSum             Tag = 10
	MsgSeqNum            Tag = 34
	MsgType              Tag = 35
	PossDupFlag          Tag = 43
	SenderCompID         Tag = 49
	SenderSubID          Tag = 50
	SendingTime          Tag = 52
	TargetCompID         Tag = 56
	TargetSubID          Tag = 57
	PossResend           Tag = 97
	OnBehalfOfCompID     Tag = 115
	OnBehalfOfSubID      Tag = 116
	OrigSendingTime      Tag = 122
	DeliverToCompID      Tag = 128
	DeliverToSubID       Tag = 129
	OnBehalfOfLocationID Tag = 144
	DeliverToLocationID  Tag = 145
)

// The tags of the session's messages.
const (
	BeginSeqNo           Tag = 7
	EndSeqNo             Tag = 16
	NewSeqNo             Tag = 36
	RefSeqNum            Tag = 45
	Text                 Tag = 58
	EncryptMethod        Tag = 98
	HeartBtInt           Tag = 108
	TestReqID            Tag = 112
	GapFillFlag          Tag = 123
	ResetSeqNumFlag      Tag = 141
	RefTagID             Tag = 371
	RefMsgType           Tag = 372
	SessionRejectReason  Tag = 373
	BusinessRejectReason Tag = 380
	Password             Tag = 554
)

// The tags of orders and their reports. From 5700 on they are Cboe's.
const (
	Account               Tag = 1
	AvgPx                 Tag = 6
	ClOrdID               Tag = 11
	CumQty                Tag = 14
	ExecID                Tag = 17
	ExecInst              Tag = 18
	ExecTransType         Tag = 20
	LastPx                Tag = 31
	LastShares            Tag = 32
	OrderID               Tag = 37
	OrderQty              Tag = 38
	OrdStatus             Tag = 39
	OrdType               Tag = 40
	OrigClOrdID           Tag = 41
	Price                 Tag = 44
	Capacity              Tag = 47
	Side                  Tag = 54
	Symbol                Tag = 55
	TimeInForce           Tag = 59
	TransactTime          Tag = 60
	SymbolSfx             Tag = 65
	StopPx                Tag = 99
	ExDestination         Tag = 100
	CxlRejReason          Tag = 102
	OrdRejReason          Tag = 103
	MinQty                Tag = 110
	MaxFloor              Tag = 111
	LocateReqd            Tag = 114
	ExpireTime            Tag = 126
	ExecType              Tag = 150
	LeavesQty             Tag = 151
	SecondaryOrderID      Tag = 198
	PegDifference         Tag = 211
	ContraBroker          Tag = 375
	ExecRestatementReason Tag = 378
	NoContraBrokers       Tag = 382
	CxlRejResponseTo      Tag = 434
	ClearingFirm          Tag = 439
	ClearingAccount       Tag = 440
	LocateBroker          Tag = 5700
	RiskReset             Tag = 7692
	MassCancelID          Tag = 7695
	CancelledOrderCount   Tag = 7696
	RiskGroupIDCnt        Tag = 7698
	RiskGroupID           Tag = 7699
	MassCancelInst        Tag = 7700
	PreventMatch          Tag = 7928
	DisplayRange          Tag = 8020
	RoutingInst           Tag = 9303
	RouteDeliveryMethod   Tag = 9350
	CrossTradeFlag        Tag = 9355
	RoutStrategy          Tag = 9400
	ExtExecInst           Tag = 9416
	DisplayIndicator      Tag = 9479
	MaxRemovePct          Tag = 9618
	CancelOrigOnReject    Tag = 9619
	AccessFee             Tag = 9621
	DiscretionAmount      Tag = 9622
	WorkingPrice          Tag = 9690
	InitialDisplayPrice   Tag = 9691
	TradeLiquidity        Tag = 9730
	AttributedQuote       Tag = 9732
	FeeCode               Tag = 9882
	MatchingUnit          Tag = 25017
	CmcSessions           Tag = 25020
	StepUpAmount          Tag = 25025
)

// Type is a MsgType of one character.
type Type byte

// The types that the exchange reads or writes.
const (
	Heartbeat       Type = '0'
	TestRequest     Type = '1'
	ResendRequest   Type = '2'
	Reject          Type = '3'
	SequenceReset   Type = '4'
	Logout          Type = '5'
	ExecutionReport Type = '8'
	CancelReject    Type = '9'
	Logon           Type = 'A'
	NewOrder        Type = 'D'
	CancelRequest   Type = 'F'
	ReplaceRequest  Type = 'G'
	BusinessReject  Type = 'j'
)

// OfSession reports whether the type is one of the session layer's.
func (t Type) OfSession() bool { return Heartbeat <= t && t <= Logout || t == Logon }

// Resent reports whether a Resend Request brings the message again, and not a gap fill.
func (t Type) Resent() bool { return !t.OfSession() || t == Reject }
