package input

import (
	"errors"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	textunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/width"
)

var (
	errNotText  = errors.New("not UTF-8 or UTF-16 text")
	errCodePage = errors.New("not UTF-8, and the line has letters that differ between Windows code pages: save the file as UTF-8")
)

// detectUTF16 goes by the byte-order mark or, without one, by the zero halves of ASCII characters.
func detectUTF16(head []byte) encoding.Encoding {
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	many := len(head) / 8 // a stray zero in UTF-8 is reported on its own line
	switch mark := string(head[:min(2, len(head))]); {
	case mark == "\xff\xfe", mark != "\xfe\xff" && zeros[1] > max(zeros[0], many):
		return textunicode.UTF16(textunicode.LittleEndian, textunicode.IgnoreBOM)
	case mark == "\xfe\xff", zeros[0] > max(zeros[1], many):
		return textunicode.UTF16(textunicode.BigEndian, textunicode.IgnoreBOM)
	}
	return nil
}

// fromCodePage reads Windows-1252. It is a guess if anything before a comment would differ in the pages 1250 to 1258.
func fromCodePage(stored string) (text string, guessed bool) {
	const shared = "\x91\x92\x93\x94\x96\x97\xa0" // quotes, dashes and the no-break space
	runes := make([]rune, len(stored))
	for i := range len(stored) {
		runes[i] = charmap.Windows1252.DecodeByte(stored[i])
	}
	for _, b := range []byte(stored[:len([]rune(CutComment(string(runes))))]) {
		guessed = guessed || b >= utf8.RuneSelf && strings.IndexByte(shared, b) < 0
	}
	return string(runes), guessed
}

// CutComment ends a line at the first # outside quotes.
func CutComment(line string) string {
	var quote rune
	escaped := false
	for i, r := range line {
		switch {
		case escaped:
			escaped = false
		case quote == '"' && r == '\\':
			escaped = true
		case quote == 0 && r == '#':
			return line[:i]
		case quote == 0 && (plainRune(r) == '"' || plainRune(r) == '\''):
			quote = r
		case r == quote, quote >= utf8.RuneSelf && plainRune(r) == plainRune(quote):
			quote = 0
		}
	}
	return line
}

// Plain undoes a word processor: its quotes, dashes, spaces and full-width characters become ASCII, and invisible marks go.
func Plain(text string) string {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return strings.Map(plainRune, text)
		}
	}
	return text
}

// piece is a string, a string in a word processor's quotes, or what lies between strings.
var piece = regexp.MustCompile(`"(\\.|[^"\\])*"|'[^']*'|["“”„][^"“”]*["“”]|['‘’‚][^'‘’]*['‘’]|[^"'“”„‘’‚]+`)

// PlainSyntax is Plain for a line of JSON or TOML. What its strings hold stays as it is.
func PlainSyntax(line string) string {
	return piece.ReplaceAllStringFunc(line, func(text string) string {
		runes := []rune(text)
		if quote := Plain(string(runes[0])); quote == `"` || quote == "'" {
			return quote + string(runes[1:len(runes)-1]) + quote
		}
		return Plain(text)
	})
}

func plainRune(r rune) rune {
	switch {
	case r < utf8.RuneSelf:
		return r
	case isInvisible(r):
		return -1
	case unicode.IsSpace(r):
		return ' '
	case strings.ContainsRune("“”„‟", r):
		return '"'
	case strings.ContainsRune("‘’‚‛", r):
		return '\''
	case r == '−', unicode.Is(unicode.Pd, r):
		return '-'
	case r == '×':
		return 'x'
	case width.LookupRune(r).Kind() == width.EastAsianFullwidth:
		return width.LookupRune(r).Narrow()
	}
	return r
}

// isInvisible takes in byte-order marks, which joined files have on any line, and the marks that come with text pasted from a page.
func isInvisible(r rune) bool {
	return r == '\ufeff' || r == '\u200b' || r == '\u200e' || r == '\u200f' || r == '\u2060' || r == '\u00ad'
}

// Trim takes spaces of any kind, invisible marks and DOS's end-of-file mark from both ends.
func Trim(text string) string {
	if n := len(text); n > 0 && text[0]-'!' <= '~'-'!' && text[n-1]-'!' <= '~'-'!' {
		return text
	}
	return strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || isInvisible(r) || r == '\x1a' })
}
