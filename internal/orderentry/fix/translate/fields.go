package translate

import (
	"slices"

	"github.com/quickfixgo/quickfix"

	"lowlat/wire/boe"
)

// carrier ties a BOE field to its tag.
type carrier struct {
	tag quickfix.Tag
	in  func(*boe.Optional) value
}

// What FIX 4.2 or Cboe defines for a tag. Which of them the exchange takes is for the exchange to say.
const (
	sides        = "123456789"
	ordTypes     = "123456789ABCDEFGHIP"
	timesInForce = "01234567ERTX"
	capacities   = "ABCDEFHIJKLMNOPRSTUWXYZ"
	execInsts    = "fPQRUMmLdeocar" // Cboe's only
	yesOrNo      = "YN"
)

type optional = boe.Optional

var carriers = map[boe.Field]carrier{
	boe.FieldAccount:             {tagAccount, func(f *optional) value { return text(f.Account[:]) }},
	boe.FieldAttributedQuote:     {9732, func(f *optional) value { return oneOf(&f.AttributedQuote, "") }},
	boe.FieldCancelOrigOnReject:  {9619, func(f *optional) value { return oneOf(&f.CancelOrigOnReject, yesOrNo) }},
	boe.FieldCapacity:            {tagCapacity, func(f *optional) value { return oneOf(&f.Capacity, capacities) }},
	boe.FieldClearingAccount:     {tagClearingAccount, func(f *optional) value { return text(f.ClearingAccount[:]) }},
	boe.FieldClearingFirm:        {tagClearingFirm, func(f *optional) value { return text(f.ClearingFirm[:]) }},
	boe.FieldCmcSessions:         {25020, func(f *optional) value { return text(f.CmcSessions[:]) }},
	boe.FieldCrossTradeFlag:      {9355, func(f *optional) value { return oneOf(&f.CrossTradeFlag, "") }},
	boe.FieldDiscretionAmount:    {9622, func(f *optional) value { return cents{&f.DiscretionAmount} }},
	boe.FieldDisplayIndicator:    {9479, func(f *optional) value { return oneOf(&f.DisplayIndicator, "") }},
	boe.FieldDisplayPrice:        {9691, func(f *optional) value { return price{&f.DisplayPrice} }},
	boe.FieldDisplayRange:        {8020, func(f *optional) value { return whole(&f.DisplayRange) }},
	boe.FieldEchoText:            {tagText, func(f *optional) value { return text(f.EchoText[:]) }},
	boe.FieldExDestination:       {100, func(f *optional) value { return oneOf(&f.ExDestination, "") }},
	boe.FieldExecInst:            {18, func(f *optional) value { return instruction{&f.ExecInst} }},
	boe.FieldExpireTime:          {126, func(f *optional) value { return instant{&f.ExpireTime} }},
	boe.FieldExtExecInst:         {9416, func(f *optional) value { return oneOf(&f.ExtExecInst, "") }},
	boe.FieldFeeCode:             {9882, func(f *optional) value { return text(f.FeeCode[:]) }},
	boe.FieldLocateBroker:        {5700, func(f *optional) value { return text(f.LocateBroker[:]) }},
	boe.FieldLocateReqd:          {114, func(f *optional) value { return oneOf(&f.LocateReqd, yesOrNo) }},
	boe.FieldMassCancelID:        {tagMassCancelID, func(f *optional) value { return text(f.MassCancelID[:]) }},
	boe.FieldMassCancelInst:      {tagMassCancelInst, func(f *optional) value { return text(f.MassCancelInst[:]) }},
	boe.FieldMatchingUnit:        {25017, func(f *optional) value { return whole(&f.MatchingUnit) }},
	boe.FieldMaxFloor:            {111, func(f *optional) value { return whole(&f.MaxFloor) }},
	boe.FieldMaxRemovePct:        {9618, func(f *optional) value { return whole(&f.MaxRemovePct) }},
	boe.FieldMinQty:              {110, func(f *optional) value { return whole(&f.MinQty) }},
	boe.FieldOrderQty:            {tagOrderQty, func(f *optional) value { return whole(&f.OrderQty) }},
	boe.FieldOrdType:             {tagOrdType, func(f *optional) value { return oneOf(&f.OrdType, ordTypes) }},
	boe.FieldPegDifference:       {211, func(f *optional) value { return price{&f.PegDifference} }},
	boe.FieldPreventMatch:        {7928, func(f *optional) value { return text(f.PreventMatch[:]) }},
	boe.FieldPrice:               {tagPrice, func(f *optional) value { return price{&f.Price} }},
	boe.FieldRiskGroupID:         {tagRiskGroupID, func(f *optional) value { return whole(&f.RiskGroupID) }},
	boe.FieldRiskReset:           {7692, func(f *optional) value { return text(f.RiskReset[:]) }},
	boe.FieldRouteDeliveryMethod: {9350, func(f *optional) value { return text(f.RouteDeliveryMethod[:]) }},
	boe.FieldRoutingInst:         {9303, func(f *optional) value { return text(f.RoutingInst[:]) }},
	boe.FieldRoutStrategy:        {9400, func(f *optional) value { return text(f.RoutStrategy[:]) }},
	boe.FieldSecondaryOrderID:    {198, func(f *optional) value { return identifier{&f.SecondaryOrderID} }},
	boe.FieldSide:                {tagSide, func(f *optional) value { return oneOf(&f.Side, sides) }},
	boe.FieldStepUpAmount:        {25025, func(f *optional) value { return price{&f.StepUpAmount} }},
	boe.FieldStopPx:              {99, func(f *optional) value { return price{&f.StopPx} }},
	boe.FieldSymbol:              {tagSymbol, func(f *optional) value { return symbol{&f.Symbol} }},
	boe.FieldSymbolSfx:           {65, func(f *optional) value { return text(f.SymbolSfx[:]) }},
	boe.FieldTimeInForce:         {59, func(f *optional) value { return oneOf(&f.TimeInForce, timesInForce) }},
	boe.FieldWorkingPrice:        {9690, func(f *optional) value { return price{&f.WorkingPrice} }},
}

// The fields that are read from each request.
var (
	orderFields = append(boe.FieldsOf(boe.TypeNewOrder), boe.FieldSide, boe.FieldOrderQty)
	purgeFields = boe.FieldsOf(boe.TypePurgeOrders)

	// A replace cannot change ExecInst or ClearingFirm.
	replaceFields = slices.DeleteFunc(boe.FieldsOf(boe.TypeModifyOrder), func(f boe.Field) bool {
		return f == boe.FieldExecInst || f == boe.FieldClearingFirm
	})
)

// The fields that each report has, when they are set.
var (
	rejectFields = []boe.Field{
		boe.FieldAccount, boe.FieldSymbol, boe.FieldSymbolSfx, boe.FieldSide, boe.FieldOrderQty, boe.FieldOrdType,
		boe.FieldPrice, boe.FieldStopPx, boe.FieldTimeInForce,
	}
	termFields = slices.Concat(rejectFields, []boe.Field{
		boe.FieldExecInst, boe.FieldCapacity, boe.FieldMinQty, boe.FieldMaxFloor, boe.FieldPegDifference, boe.FieldExpireTime,
		boe.FieldDiscretionAmount, boe.FieldClearingFirm, boe.FieldClearingAccount, boe.FieldEchoText,
	})
	bookedFields    = slices.Concat(termFields, []boe.Field{boe.FieldWorkingPrice, boe.FieldDisplayPrice, boe.FieldSecondaryOrderID})
	cancelledFields = slices.Concat(termFields, []boe.Field{boe.FieldSecondaryOrderID})
	fillFields      = slices.Concat(termFields, []boe.Field{boe.FieldFeeCode})
)

// returned is what the BOE login asks for.
var returned = map[boe.Type][]boe.Field{
	boe.TypeOrderAcknowledgment: slices.Concat(bookedFields, []boe.Field{boe.FieldBaseLiquidityIndicator, boe.FieldSubLiquidityIndicator}),
	boe.TypeOrderModified:       slices.Concat(bookedFields, []boe.Field{boe.FieldLeavesQty, boe.FieldOrigClOrdID}),
	boe.TypeOrderRestated:       slices.Concat(bookedFields, []boe.Field{boe.FieldLeavesQty}),
	boe.TypeOrderCancelled:      cancelledFields,
	boe.TypeOrderExecution:      slices.Concat(fillFields, []boe.Field{boe.FieldSecondaryOrderID}), // the OrderID, on a drop copy
	boe.TypeOrderRejected:       rejectFields,
	boe.TypeUserModifyRejected:  {boe.FieldOrigClOrdID},
	boe.TypePurgeRejected:       {boe.FieldMassCancelID},
}
