package fields

import (
	"strings"

	"lowlat/wire/boe"
)

// charset is the characters that a text field may hold.
type charset [256]bool

var (
	printable     = newCharset(func(c byte) bool { return ' ' <= c && c <= '~' })
	letters       = newCharset(func(c byte) bool { return 'A' <= c && c <= 'Z' || 'a' <= c && c <= 'z' })
	alphanumerics = newCharset(func(c byte) bool { return letters[c] || '0' <= c && c <= '9' })
	accounts      = newCharset(func(c byte) bool { return alphanumerics[c] || c == ':' })
	wideAccounts  = newCharset(func(c byte) bool { return printable[c] && c != ' ' })
	clOrdIDs      = newCharset(func(c byte) bool { return printable[c] && strings.IndexByte(` ,;|@"`, c) < 0 })
)

func newCharset(allows func(byte) bool) *charset {
	set := new(charset)
	for c := range set {
		set[c] = allows(byte(c))
	}
	return set
}

// holds reports whether field is characters of the set, and then only padding.
func (set *charset) holds(field []byte) bool {
	i := 0
	for i < len(field) && set[field[i]] {
		i++
	}
	var padding [len(boe.Optional{}.EchoText)]byte
	return string(field[i:]) == string(padding[:len(field)-i])
}

func checkClOrdID(id *boe.ClOrdID) refusal {
	switch {
	case !clOrdIDs.holds(id[:]):
		return invalid(`ClOrdID must be ASCII 33 to 126, without , ; | @ "`)
	case id[0] == 0:
		return invalid("ClOrdID is empty")
	}
	return refusal{}
}

func checkAccount(f *boe.Optional, wide bool) refusal {
	switch {
	case !f.Present.Has(boe.FieldAccount):
	case wide && !wideAccounts.holds(f.Account[:]):
		return invalid("Account must be ASCII 33 to 126")
	case !wide && !accounts.holds(f.Account[:]):
		return invalid("Account must be letters, digits and colons")
	}
	return refusal{}
}

// checkEchoes checks the other text that is kept only to be sent back.
func checkEchoes(f *boe.Optional) refusal {
	switch has := f.Present.Has; {
	case has(boe.FieldClearingAccount) && !printable.holds(f.ClearingAccount[:]):
		return invalid("ClearingAccount must be printable ASCII")
	case has(boe.FieldEchoText) && !printable.holds(f.EchoText[:]):
		return invalid("EchoText must be printable ASCII")
	case has(boe.FieldLocateBroker) && !letters.holds(f.LocateBroker[:]):
		return invalid("LocateBroker must be letters")
	case has(boe.FieldClearingFirm) && !alphanumerics.holds(f.ClearingFirm[:]): // digits too, as the firm is the default
		return invalid("ClearingFirm must be letters and digits")
	}
	return refusal{}
}
