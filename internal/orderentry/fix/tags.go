package fix

import "github.com/quickfixgo/quickfix"

// The tags that the session layer reads or writes.
const (
	tagBeginSeqNo       quickfix.Tag = 7
	tagBeginString      quickfix.Tag = 8
	tagEndSeqNo         quickfix.Tag = 16
	tagMsgSeqNum        quickfix.Tag = 34
	tagMsgType          quickfix.Tag = 35
	tagNewSeqNo         quickfix.Tag = 36
	tagSenderCompID     quickfix.Tag = 49
	tagSenderSubID      quickfix.Tag = 50
	tagSendingTime      quickfix.Tag = 52
	tagTargetCompID     quickfix.Tag = 56
	tagTargetSubID      quickfix.Tag = 57
	tagText             quickfix.Tag = 58
	tagEncryptMethod    quickfix.Tag = 98
	tagHeartBtInt       quickfix.Tag = 108
	tagTestReqID        quickfix.Tag = 112
	tagResetSeqNumFlag  quickfix.Tag = 141
	tagSenderLocationID quickfix.Tag = 142
	tagTargetLocationID quickfix.Tag = 143
	tagPassword         quickfix.Tag = 554
)

const (
	typeHeartbeat     = "0"
	typeTestRequest   = "1"
	typeResendRequest = "2"
	typeSequenceReset = "4"
	typeLogout        = "5"
	typeLogon         = "A"
)

func newMessage(msgType string) *quickfix.Message {
	m := quickfix.NewMessage()
	m.Header.SetString(tagMsgType, msgType)
	return m
}

func newLogout(text string) *quickfix.Message {
	m := newMessage(typeLogout)
	m.Body.SetString(tagText, text)
	return m
}

// textOf gives a field's value, or nothing.
func textOf(fields *quickfix.FieldMap, tag quickfix.Tag) string {
	text, _ := fields.GetString(tag)
	return text
}
