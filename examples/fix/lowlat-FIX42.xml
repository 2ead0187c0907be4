<?xml version="1.0" encoding="UTF-8"?>
<!-- A QuickFIX data dictionary of the FIX 4.2 that lowlat sends and takes. See docs/fix.md.
     Side and OrdType list no values, because a reject repeats whatever the order had. -->
<fix type="FIX" major="4" minor="2" servicepack="0">
  <header>
    <field name="BeginString" required="Y"/>
    <field name="BodyLength" required="Y"/>
    <field name="MsgType" required="Y"/>
    <field name="SenderCompID" required="Y"/>
    <field name="TargetCompID" required="Y"/>
    <field name="MsgSeqNum" required="Y"/>
    <field name="SendingTime" required="Y"/>
    <field name="SenderSubID" required="N"/>
    <field name="TargetSubID" required="N"/>
    <field name="SenderLocationID" required="N"/>
    <field name="TargetLocationID" required="N"/>
    <field name="OnBehalfOfCompID" required="N"/>
    <field name="OnBehalfOfSubID" required="N"/>
    <field name="OnBehalfOfLocationID" required="N"/>
    <field name="DeliverToCompID" required="N"/>
    <field name="DeliverToSubID" required="N"/>
    <field name="DeliverToLocationID" required="N"/>
    <field name="PossDupFlag" required="N"/>
    <field name="PossResend" required="N"/>
    <field name="OrigSendingTime" required="N"/>
    <field name="LastMsgSeqNumProcessed" required="N"/>
  </header>
  <trailer>
    <field name="CheckSum" required="Y"/>
  </trailer>
  <messages>
    <message name="Heartbeat" msgtype="0" msgcat="admin">
      <field name="TestReqID" required="N"/>
    </message>
    <message name="TestRequest" msgtype="1" msgcat="admin">
      <field name="TestReqID" required="Y"/>
    </message>
    <message name="ResendRequest" msgtype="2" msgcat="admin">
      <field name="BeginSeqNo" required="Y"/>
      <field name="EndSeqNo" required="Y"/>
    </message>
    <message name="Reject" msgtype="3" msgcat="admin">
      <field name="RefSeqNum" required="Y"/>
      <field name="RefTagID" required="N"/>
      <field name="RefMsgType" required="N"/>
      <field name="SessionRejectReason" required="N"/>
      <field name="Text" required="N"/>
    </message>
    <message name="SequenceReset" msgtype="4" msgcat="admin">
      <field name="GapFillFlag" required="N"/>
      <field name="NewSeqNo" required="Y"/>
    </message>
    <message name="Logout" msgtype="5" msgcat="admin">
      <field name="Text" required="N"/>
    </message>
    <message name="Logon" msgtype="A" msgcat="admin">
      <field name="EncryptMethod" required="Y"/>
      <field name="HeartBtInt" required="Y"/>
      <field name="ResetSeqNumFlag" required="N"/>
    </message>
    <!-- Only the sandbox lets OrderCapacity be left out. -->
    <message name="NewOrderSingle" msgtype="D" msgcat="app">
      <field name="ClOrdID" required="Y"/>
      <field name="Symbol" required="Y"/>
      <field name="SymbolSfx" required="N"/>
      <field name="Side" required="Y"/>
      <field name="OrderQty" required="Y"/>
      <field name="OrdType" required="Y"/>
      <field name="TransactTime" required="Y"/>
      <field name="OrderCapacity" required="N"/>
      <field name="Price" required="N"/>
      <field name="StopPx" required="N"/>
      <field name="TimeInForce" required="N"/>
      <field name="ExpireTime" required="N"/>
      <field name="ExecInst" required="N"/>
      <field name="MinQty" required="N"/>
      <field name="MaxFloor" required="N"/>
      <field name="DisplayRange" required="N"/>
      <field name="PegDifference" required="N"/>
      <field name="DiscretionAmount" required="N"/>
      <field name="RoutingInst" required="N"/>
      <field name="RouteDeliveryMethod" required="N"/>
      <field name="RoutStrategy" required="N"/>
      <field name="ExDestination" required="N"/>
      <field name="DisplayIndicator" required="N"/>
      <field name="PreventMemberMatch" required="N"/>
      <field name="ExtendedExecInst" required="N"/>
      <field name="AttributedQuote" required="N"/>
      <field name="LocateReqd" required="N"/>
      <field name="LocateBroker" required="N"/>
      <field name="Account" required="N"/>
      <field name="ClearingFirm" required="N"/>
      <field name="ClearingAccount" required="N"/>
      <field name="RiskReset" required="N"/>
      <field name="RiskGroupID" required="N"/>
      <field name="Text" required="N"/>
      <field name="HandlInst" required="N"/>
      <field name="Currency" required="N"/>
      <field name="SecurityType" required="N"/>
      <field name="SecurityExchange" required="N"/>
    </message>
    <!-- A cancel needs ClOrdID, and OrigClOrdID or OrderID. A purge needs MassCancelInst and TransactTime. -->
    <message name="OrderCancelRequest" msgtype="F" msgcat="app">
      <field name="ClOrdID" required="N"/>
      <field name="OrigClOrdID" required="N"/>
      <field name="OrderID" required="N"/>
      <field name="TransactTime" required="N"/>
      <field name="Symbol" required="N"/>
      <field name="SymbolSfx" required="N"/>
      <field name="Side" required="N"/>
      <field name="OrderQty" required="N"/>
      <field name="Account" required="N"/>
      <field name="Text" required="N"/>
      <field name="MassCancelInst" required="N"/>
      <field name="MassCancelID" required="N"/>
      <field name="ClearingFirm" required="N"/>
      <field name="MatchingUnit" required="N"/>
      <group name="RiskGroupIDCnt" required="N">
        <field name="RiskGroupID" required="N"/>
      </group>
      <field name="SecurityType" required="N"/>
      <field name="SecurityExchange" required="N"/>
    </message>
    <message name="OrderCancelReplaceRequest" msgtype="G" msgcat="app">
      <field name="ClOrdID" required="Y"/>
      <field name="OrigClOrdID" required="Y"/>
      <field name="TransactTime" required="Y"/>
      <field name="OrderID" required="N"/>
      <field name="OrderQty" required="N"/>
      <field name="Price" required="N"/>
      <field name="StopPx" required="N"/>
      <field name="MaxFloor" required="N"/>
      <field name="Side" required="N"/>
      <field name="OrdType" required="N"/>
      <field name="LocateBroker" required="N"/>
      <field name="CancelOrigOnReject" required="N"/>
      <field name="Symbol" required="N"/>
      <field name="SymbolSfx" required="N"/>
      <field name="Account" required="N"/>
      <field name="ExecInst" required="N"/>
      <field name="OrderCapacity" required="N"/>
      <field name="TimeInForce" required="N"/>
      <field name="Text" required="N"/>
      <field name="HandlInst" required="N"/>
      <field name="Currency" required="N"/>
      <field name="SecurityType" required="N"/>
      <field name="SecurityExchange" required="N"/>
    </message>
    <!-- All but a purge's acknowledgment also have tags 6, 11, 14, 37, 38, 39, 54, 55 and 151. -->
    <message name="ExecutionReport" msgtype="8" msgcat="app">
      <field name="ExecID" required="Y"/>
      <field name="ExecTransType" required="Y"/>
      <field name="ExecType" required="Y"/>
      <field name="TransactTime" required="Y"/>
      <field name="OrdStatus" required="N"/>
      <field name="ClOrdID" required="N"/>
      <field name="OrigClOrdID" required="N"/>
      <field name="OrderID" required="N"/>
      <field name="SecondaryOrderID" required="N"/>
      <field name="Symbol" required="N"/>
      <field name="SymbolSfx" required="N"/>
      <field name="Side" required="N"/>
      <field name="OrderQty" required="N"/>
      <field name="LeavesQty" required="N"/>
      <field name="CumQty" required="N"/>
      <field name="AvgPx" required="N"/>
      <field name="LastPx" required="N"/>
      <field name="LastShares" required="N"/>
      <group name="NoContraBrokers" required="N">
        <field name="ContraBroker" required="N"/>
      </group>
      <field name="TradeLiquidityIndicator" required="N"/>
      <field name="FeeCode" required="N"/>
      <field name="AccessFee" required="N"/>
      <field name="WorkingPrice" required="N"/>
      <field name="InitialDisplayPrice" required="N"/>
      <field name="ExecRestatementReason" required="N"/>
      <field name="OrdRejReason" required="N"/>
      <field name="Text" required="N"/>
      <field name="OrdType" required="N"/>
      <field name="Price" required="N"/>
      <field name="StopPx" required="N"/>
      <field name="TimeInForce" required="N"/>
      <field name="ExpireTime" required="N"/>
      <field name="ExecInst" required="N"/>
      <field name="OrderCapacity" required="N"/>
      <field name="MinQty" required="N"/>
      <field name="MaxFloor" required="N"/>
      <field name="PegDifference" required="N"/>
      <field name="DiscretionAmount" required="N"/>
      <field name="Account" required="N"/>
      <field name="ClearingFirm" required="N"/>
      <field name="ClearingAccount" required="N"/>
      <field name="MassCancelID" required="N"/>
      <field name="CancelledOrderCount" required="N"/>
    </message>
    <!-- All but a purge's reject also have ClOrdID and OrigClOrdID. -->
    <message name="OrderCancelReject" msgtype="9" msgcat="app">
      <field name="OrderID" required="Y"/>
      <field name="OrdStatus" required="Y"/>
      <field name="CxlRejResponseTo" required="Y"/>
      <field name="CxlRejReason" required="Y"/>
      <field name="Text" required="Y"/>
      <field name="TransactTime" required="Y"/>
      <field name="ClOrdID" required="N"/>
      <field name="OrigClOrdID" required="N"/>
      <field name="Account" required="N"/>
      <field name="MassCancelID" required="N"/>
    </message>
    <message name="BusinessMessageReject" msgtype="j" msgcat="app">
      <field name="RefSeqNum" required="N"/>
      <field name="RefMsgType" required="Y"/>
      <field name="BusinessRejectRefID" required="N"/>
      <field name="BusinessRejectReason" required="Y"/>
      <field name="Text" required="N"/>
    </message>
  </messages>
  <components/>
  <fields>
    <field number="1" name="Account" type="STRING"/>
    <field number="6" name="AvgPx" type="PRICE"/>
    <field number="7" name="BeginSeqNo" type="INT"/>
    <field number="8" name="BeginString" type="STRING"/>
    <field number="9" name="BodyLength" type="INT"/>
    <field number="10" name="CheckSum" type="STRING"/>
    <field number="11" name="ClOrdID" type="STRING"/>
    <field number="14" name="CumQty" type="QTY"/>
    <field number="15" name="Currency" type="CURRENCY"/>
    <field number="16" name="EndSeqNo" type="INT"/>
    <field number="17" name="ExecID" type="STRING"/>
    <field number="18" name="ExecInst" type="MULTIPLEVALUESTRING">
      <value enum="f" description="INTERMARKET_SWEEP"/>
      <value enum="P" description="MARKET_PEG"/>
      <value enum="R" description="PRIMARY_PEG"/>
      <value enum="Q" description="MARKET_MAKER_PEG"/>
      <value enum="U" description="SUPPLEMENTAL_PEG"/>
      <value enum="M" description="MIDPOINT_PEG"/>
      <value enum="m" description="MIDPOINT_PEG_UNLESS_LOCKED"/>
      <value enum="L" description="ALTERNATE_MIDPOINT_PEG"/>
      <value enum="d" description="MIDPOINT_DISCRETIONARY"/>
      <value enum="o" description="LISTING_OPEN"/>
      <value enum="c" description="LISTING_CLOSE"/>
      <value enum="a" description="LISTING_AUCTIONS"/>
    </field>
    <field number="20" name="ExecTransType" type="CHAR">
      <value enum="0" description="NEW"/>
      <value enum="3" description="STATUS"/>
    </field>
    <field number="21" name="HandlInst" type="CHAR"/>
    <field number="31" name="LastPx" type="PRICE"/>
    <field number="32" name="LastShares" type="QTY"/>
    <field number="34" name="MsgSeqNum" type="INT"/>
    <field number="35" name="MsgType" type="STRING">
      <value enum="0" description="HEARTBEAT"/>
      <value enum="1" description="TEST_REQUEST"/>
      <value enum="2" description="RESEND_REQUEST"/>
      <value enum="3" description="REJECT"/>
      <value enum="4" description="SEQUENCE_RESET"/>
      <value enum="5" description="LOGOUT"/>
      <value enum="A" description="LOGON"/>
      <value enum="D" description="NEW_ORDER_SINGLE"/>
      <value enum="F" description="ORDER_CANCEL_REQUEST"/>
      <value enum="G" description="ORDER_CANCEL_REPLACE_REQUEST"/>
      <value enum="8" description="EXECUTION_REPORT"/>
      <value enum="9" description="ORDER_CANCEL_REJECT"/>
      <value enum="j" description="BUSINESS_MESSAGE_REJECT"/>
    </field>
    <field number="36" name="NewSeqNo" type="INT"/>
    <field number="37" name="OrderID" type="STRING"/>
    <field number="38" name="OrderQty" type="QTY"/>
    <field number="39" name="OrdStatus" type="CHAR">
      <value enum="0" description="NEW"/>
      <value enum="1" description="PARTIALLY_FILLED"/>
      <value enum="2" description="FILLED"/>
      <value enum="3" description="DONE_FOR_DAY"/>
      <value enum="4" description="CANCELED"/>
      <value enum="5" description="REPLACED"/>
      <value enum="6" description="PENDING_CANCEL"/>
      <value enum="8" description="REJECTED"/>
      <value enum="E" description="PENDING_REPLACE"/>
    </field>
    <field number="40" name="OrdType" type="CHAR"/>
    <field number="41" name="OrigClOrdID" type="STRING"/>
    <field number="43" name="PossDupFlag" type="BOOLEAN"/>
    <field number="44" name="Price" type="PRICE"/>
    <field number="45" name="RefSeqNum" type="INT"/>
    <field number="47" name="OrderCapacity" type="CHAR">
      <value enum="A" description="AGENCY"/>
      <value enum="P" description="PRINCIPAL"/>
      <value enum="R" description="RISKLESS_PRINCIPAL"/>
    </field>
    <field number="49" name="SenderCompID" type="STRING"/>
    <field number="50" name="SenderSubID" type="STRING"/>
    <field number="52" name="SendingTime" type="UTCTIMESTAMP"/>
    <field number="54" name="Side" type="CHAR"/>
    <field number="55" name="Symbol" type="STRING"/>
    <field number="56" name="TargetCompID" type="STRING"/>
    <field number="57" name="TargetSubID" type="STRING"/>
    <field number="58" name="Text" type="STRING"/>
    <field number="59" name="TimeInForce" type="CHAR">
      <value enum="0" description="DAY"/>
      <value enum="1" description="GOOD_TILL_CANCEL"/>
      <value enum="2" description="AT_THE_OPEN"/>
      <value enum="3" description="IMMEDIATE_OR_CANCEL"/>
      <value enum="4" description="FILL_OR_KILL"/>
      <value enum="5" description="GTX"/>
      <value enum="6" description="GOOD_TILL_DATE"/>
      <value enum="7" description="AT_THE_CLOSE"/>
      <value enum="E" description="PRE"/>
      <value enum="R" description="RHO"/>
      <value enum="T" description="PTD"/>
      <value enum="X" description="PTX"/>
    </field>
    <field number="60" name="TransactTime" type="UTCTIMESTAMP"/>
    <field number="65" name="SymbolSfx" type="STRING"/>
    <field number="97" name="PossResend" type="BOOLEAN"/>
    <field number="98" name="EncryptMethod" type="INT">
      <value enum="0" description="NONE"/>
    </field>
    <field number="99" name="StopPx" type="PRICE"/>
    <field number="100" name="ExDestination" type="EXCHANGE"/>
    <field number="102" name="CxlRejReason" type="INT">
      <value enum="0" description="TOO_LATE_TO_CANCEL"/>
      <value enum="1" description="UNKNOWN_ORDER"/>
      <value enum="2" description="BROKER_OPTION"/>
      <value enum="3" description="ALREADY_PENDING"/>
    </field>
    <field number="103" name="OrdRejReason" type="INT">
      <value enum="0" description="BROKER_OPTION"/>
      <value enum="1" description="UNKNOWN_SYMBOL"/>
      <value enum="3" description="ORDER_EXCEEDS_LIMIT"/>
      <value enum="5" description="UNKNOWN_ORDER"/>
      <value enum="6" description="DUPLICATE_ORDER"/>
    </field>
    <field number="108" name="HeartBtInt" type="INT"/>
    <field number="110" name="MinQty" type="QTY"/>
    <field number="111" name="MaxFloor" type="QTY"/>
    <field number="112" name="TestReqID" type="STRING"/>
    <field number="114" name="LocateReqd" type="BOOLEAN"/>
    <field number="115" name="OnBehalfOfCompID" type="STRING"/>
    <field number="116" name="OnBehalfOfSubID" type="STRING"/>
    <field number="122" name="OrigSendingTime" type="UTCTIMESTAMP"/>
    <field number="123" name="GapFillFlag" type="BOOLEAN"/>
    <field number="126" name="ExpireTime" type="UTCTIMESTAMP"/>
    <field number="128" name="DeliverToCompID" type="STRING"/>
    <field number="129" name="DeliverToSubID" type="STRING"/>
    <field number="141" name="ResetSeqNumFlag" type="BOOLEAN"/>
    <field number="142" name="SenderLocationID" type="STRING"/>
    <field number="143" name="TargetLocationID" type="STRING"/>
    <field number="144" name="OnBehalfOfLocationID" type="STRING"/>
    <field number="145" name="DeliverToLocationID" type="STRING"/>
    <field number="150" name="ExecType" type="CHAR">
      <value enum="0" description="NEW"/>
      <value enum="1" description="PARTIAL_FILL"/>
      <value enum="2" description="FILL"/>
      <value enum="3" description="DONE_FOR_DAY"/>
      <value enum="4" description="CANCELED"/>
      <value enum="5" description="REPLACED"/>
      <value enum="6" description="PENDING_CANCEL"/>
      <value enum="8" description="REJECTED"/>
      <value enum="E" description="PENDING_REPLACE"/>
      <value enum="D" description="RESTATED"/>
      <value enum="M" description="PURGED"/>
    </field>
    <field number="151" name="LeavesQty" type="QTY"/>
    <field number="167" name="SecurityType" type="STRING"/>
    <field number="198" name="SecondaryOrderID" type="STRING"/>
    <field number="207" name="SecurityExchange" type="EXCHANGE"/>
    <field number="211" name="PegDifference" type="PRICEOFFSET"/>
    <field number="369" name="LastMsgSeqNumProcessed" type="INT"/>
    <field number="371" name="RefTagID" type="INT"/>
    <field number="372" name="RefMsgType" type="STRING"/>
    <field number="373" name="SessionRejectReason" type="INT"/>
    <field number="375" name="ContraBroker" type="STRING"/>
    <field number="378" name="ExecRestatementReason" type="INT">
      <value enum="3" description="PEG_REPRICE"/>
      <value enum="4" description="STATE_CHANGE"/>
      <value enum="5" description="SIZE_REDUCED"/>
      <value enum="6" description="SLIDE_OR_RELOAD"/>
    </field>
    <field number="379" name="BusinessRejectRefID" type="STRING"/>
    <field number="380" name="BusinessRejectReason" type="INT"/>
    <field number="382" name="NoContraBrokers" type="INT"/>
    <field number="434" name="CxlRejResponseTo" type="CHAR">
      <value enum="1" description="CANCEL"/>
      <value enum="2" description="REPLACE"/>
    </field>
    <field number="439" name="ClearingFirm" type="STRING"/>
    <field number="440" name="ClearingAccount" type="STRING"/>
    <field number="5700" name="LocateBroker" type="STRING"/>
    <field number="7692" name="RiskReset" type="STRING"/>
    <field number="7695" name="MassCancelID" type="STRING"/>
    <field number="7696" name="CancelledOrderCount" type="INT"/>
    <field number="7698" name="RiskGroupIDCnt" type="INT"/>
    <field number="7699" name="RiskGroupID" type="INT"/>
    <field number="7700" name="MassCancelInst" type="STRING"/>
    <field number="7928" name="PreventMemberMatch" type="STRING"/>
    <field number="8020" name="DisplayRange" type="QTY"/>
    <field number="9303" name="RoutingInst" type="STRING"/>
    <field number="9350" name="RouteDeliveryMethod" type="STRING"/>
    <field number="9400" name="RoutStrategy" type="STRING"/>
    <field number="9416" name="ExtendedExecInst" type="CHAR"/>
    <field number="9479" name="DisplayIndicator" type="CHAR">
      <value enum="V" description="PORT_DEFAULT"/>
      <value enum="S" description="SLIDE"/>
      <value enum="L" description="SLIDE_UNLESS_CROSSED"/>
      <value enum="M" description="MULTIPLE_SLIDE"/>
      <value enum="P" description="PRICE_ADJUST"/>
      <value enum="m" description="MULTIPLE_PRICE_ADJUST"/>
      <value enum="R" description="CANCEL_BACK"/>
      <value enum="r" description="HIDDEN_CANCEL_BACK"/>
      <value enum="I" description="HIDDEN"/>
      <value enum="v" description="DISPLAYED_PEG"/>
    </field>
    <field number="9619" name="CancelOrigOnReject" type="BOOLEAN"/>
    <field number="9621" name="AccessFee" type="AMT"/>
    <field number="9622" name="DiscretionAmount" type="PRICEOFFSET"/>
    <field number="9690" name="WorkingPrice" type="PRICE"/>
    <field number="9691" name="InitialDisplayPrice" type="PRICE"/>
    <field number="9730" name="TradeLiquidityIndicator" type="STRING"/>
    <field number="9732" name="AttributedQuote" type="CHAR"/>
    <field number="9882" name="FeeCode" type="STRING"/>
    <field number="25017" name="MatchingUnit" type="INT"/>
  </fields>
</fix>
