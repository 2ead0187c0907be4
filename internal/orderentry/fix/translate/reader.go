package translate

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/quickfixgo/quickfix"

	"lowlat/wire/boe"
)

// reader takes values out of a request, and keeps the first fault of each kind.
// It reads the message's bytes, since a quickfix.FieldMap hides all but one of a repeated tag.
type reader struct {
	tags    map[quickfix.Tag][]string
	reject  quickfix.MessageRejectError
	refusal refusal
}

// refusal is why a well-formed request is turned down.
type refusal struct {
	reason boe.Reason
	text   string
}

func (r refusal) exists() bool { return r.reason != 0 }

func newReader(m *quickfix.Message) *reader {
	r := &reader{tags: make(map[quickfix.Tag][]string, 24)}
	for field := range strings.SplitSeq(m.String(), "\x01") {
		number, s, _ := strings.Cut(field, "=")
		if n, err := strconv.Atoi(number); err == nil {
			tag := quickfix.Tag(n)
			if r.tags[tag] = append(r.tags[tag], s); s == "" {
				r.fail(tag, &flaw{reject: rejectEmpty, text: "has no value"})
			}
		}
	}
	return r
}

func (r *reader) fail(tag quickfix.Tag, f *flaw) {
	switch {
	case f == nil:
	case f.reason != 0:
		r.refuse(f.reason, fmt.Sprintf("tag %d %s", tag, f.text))
	case r.reject == nil:
		r.reject = quickfix.NewMessageRejectError(fmt.Sprintf("Tag %d %s", tag, f.text), f.reject, &tag)
	}
}

func (r *reader) refuse(reason boe.Reason, text string) {
	if !r.refusal.exists() {
		r.refusal = refusal{reason, text}
	}
}

func (r *reader) has(tag quickfix.Tag) bool { return len(r.tags[tag]) != 0 }

func (r *reader) require(tags ...quickfix.Tag) {
	for _, tag := range tags {
		if !r.has(tag) {
			r.fail(tag, &flaw{reject: rejectMissing, text: "is required"})
		}
	}
}

// value gives a tag's text, or "" if it is absent or faulty.
func (r *reader) value(tag quickfix.Tag) string {
	switch values := r.tags[tag]; {
	case len(values) == 0:
	case len(values) > 1:
		r.fail(tag, &flaw{reject: rejectRepeated, text: "appears more than once"})
	case strings.ContainsFunc(values[0], unprintable):
		r.fail(tag, &flaw{reject: rejectFormat, text: "is not printable ASCII"})
	default:
		return values[0]
	}
	return ""
}

// read reports whether the tag is there.
func (r *reader) read(tag quickfix.Tag, into value) bool {
	s := r.value(tag)
	if s != "" {
		r.fail(tag, into.parse(s))
	}
	return s != ""
}

func (r *reader) flag(tag quickfix.Tag) bool {
	var answer boe.YesNo
	r.read(tag, oneOf(&answer, yesOrNo))
	return answer == boe.Yes
}

// carry reads those of the fields that are there, and adds them to f.Present.
func (r *reader) carry(f *boe.Optional, fields []boe.Field) {
	for _, field := range fields {
		if c := carriers[field]; r.has(c.tag) && r.read(c.tag, c.in(f)) {
			f.Present |= 1 << field
		}
	}
}

// alias lets a header tag stand for one of the body.
func (r *reader) alias(header, body quickfix.Tag, into *[4]byte) (present bool) {
	if r.has(body) && r.has(header) && r.value(body) != r.value(header) {
		r.refuse(boe.ReasonAdmin, fmt.Sprintf("tags %d and %d differ", header, body))
	}
	return r.read(header, text(into[:]))
}

// ignorePriceOfMarketOrder is a difference from BOE, which rejects one.
func (r *reader) ignorePriceOfMarketOrder() {
	if t := r.value(tagOrdType); t == string(boe.Market) || t == string(boe.Stop) {
		delete(r.tags, tagPrice)
	}
}

// selected gives the Bitfields for the fields that are present and optional in a message of type t.
func selected(t boe.Type, f *boe.Optional) boe.Bitfields {
	var present []boe.Field
	for _, field := range boe.FieldsOf(t) {
		if f.Present.Has(field) {
			present = append(present, field)
		}
	}
	return boe.MustSelect(t, present...)
}
