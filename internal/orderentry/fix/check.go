package fix

import (
	"bytes"
	"regexp"
	"strconv"

	"github.com/quickfixgo/quickfix"
)

// definedType matches the MsgTypes of FIX 4.2, and those that it leaves to users.
var definedType = regexp.MustCompile(`^([0-9A-HJ-NP-TV-Za-m]|U.*)$`)

// numbers are the tags that each session message must have as whole numbers.
var numbers = map[string][]quickfix.Tag{
	typeResendRequest: {tagBeginSeqNo, tagEndSeqNo},
	typeSequenceReset: {tagNewSeqNo},
	typeLogon:         {tagHeartBtInt},
}

// checkValues finds what is wrong in a message of any type. It must come first: quickfix panics on an empty number.
func checkValues(m *quickfix.Message) quickfix.MessageRejectError {
	for field := range bytes.SplitSeq(bytes.TrimSuffix(m.Bytes(), []byte(soh)), []byte(soh)) {
		name, value, _ := bytes.Cut(field, []byte("="))
		switch tag, _ := strconv.Atoi(string(name)); {
		case tag <= 0:
			return quickfix.InvalidTagNumber(quickfix.Tag(tag))
		case len(value) == 0:
			return quickfix.TagSpecifiedWithoutAValue(quickfix.Tag(tag))
		}
	}
	return nil
}

func checkType(m *quickfix.Message) quickfix.MessageRejectError {
	if !definedType.MatchString(textOf(&m.Header.FieldMap, tagMsgType)) {
		fault := quickfix.InvalidMessageType()
		return quickfix.NewMessageRejectError(fault.Error(), fault.RejectReason(), new(tagMsgType))
	}
	return nil
}

// checkAdmin rejects what quickfix would pass over in silence.
func checkAdmin(m *quickfix.Message) quickfix.MessageRejectError {
	if m.IsMsgTypeOf(typeTestRequest) && !m.Body.Has(tagTestReqID) {
		return quickfix.RequiredTagMissing(tagTestReqID)
	}
	for _, tag := range numbers[textOf(&m.Header.FieldMap, tagMsgType)] {
		if !m.Body.Has(tag) {
			return quickfix.RequiredTagMissing(tag)
		}
		if _, err := strconv.ParseUint(textOf(&m.Body.FieldMap, tag), 10, 32); err != nil {
			return quickfix.IncorrectDataFormatForValue(tag)
		}
	}
	return nil
}
