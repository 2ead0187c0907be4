package fields

import (
	"bytes"
	"encoding/binary"

	"lowlat/core/market"
	"lowlat/wire/boe"
)

// translateSymbol joins a root and its suffix into one symbol, so that BRK with A is BRK.A.
// The core checks the characters.
func translateSymbol(symbol *market.Symbol, f *boe.Optional) refusal {
	*symbol = f.Symbol
	if f.Symbol == 0 {
		return badValue(boe.ReasonSymbol, boe.FieldSymbol, "is missing")
	}
	if f.SymbolSfx == [8]byte{} {
		return refusal{}
	}
	var room [32]byte
	root := bytes.TrimRight(binary.LittleEndian.AppendUint64(room[:0], uint64(f.Symbol)), "\x00")
	whole, known := appendSuffix(root, bytes.TrimRight(f.SymbolSfx[:], "\x00"))
	switch {
	case !known:
		return badValue(boe.ReasonSymbol, boe.FieldSymbolSfx, "is not known", f.SymbolSfx[:]...)
	case len(whole) > 8:
		return badValue(boe.ReasonSymbol, boe.FieldSymbolSfx, "makes the symbol longer than 8 characters")
	}
	*symbol = market.Symbol(binary.LittleEndian.Uint64(room[:]))
	return refusal{}
}

// suffixWords gives the mark in a whole symbol for each word of a CMS or CQS suffix.
var suffixWords = [...]struct {
	word string
	mark byte
}{
	{"PR", '-'}, {"p", '-'}, // preferred
	{"RT", '^'}, {"r", '^'}, // rights
	{"WI", '#'}, {"w", '#'}, // when issued
	{"WS", '+'},   // warrants
	{"WD", '$'},   // when distributed
	{"CL", '*'},   // called
	{"CV", '%'},   // convertible
	{"EC", '!'},   // emerging company
	{"TEST", '~'}, // test symbol
}

// appendSuffix reads words, and at most one class letter. A letter that comes first follows a dot.
func appendSuffix(symbol, suffix []byte) (whole []byte, known bool) {
	rootLen, hasClass := len(symbol), false
	for len(suffix) > 0 {
		mark, size := suffixWord(suffix)
		switch c, first := suffix[0], len(symbol) == rootLen; {
		case size > 0:
			symbol = append(symbol, mark)
		case c == '.' || c == '/' || c == ' ':
		case c < 'A' || c > 'Z' || hasClass:
			return nil, false
		case first && c == 'U':
			symbol, hasClass = append(symbol, '='), true // units
		case first:
			symbol, hasClass = append(symbol, '.', c), true
		default:
			symbol, hasClass = append(symbol, c), true
		}
		suffix = suffix[max(1, size):]
	}
	return symbol, len(symbol) > rootLen
}

func suffixWord(suffix []byte) (mark byte, size int) {
	for _, w := range &suffixWords {
		if len(suffix) >= len(w.word) && string(suffix[:len(w.word)]) == w.word {
			return w.mark, len(w.word)
		}
	}
	return 0, 0
}
