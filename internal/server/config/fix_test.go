package config

import (
	"fmt"
	"strings"
	"testing"
)

const oneFIXSession = "fix = [{comp_id = 'A', sub_id = '1'}]\n"

func TestFIXMembers(t *testing.T) {
	text := strings.Replace(memberTable("ACME", "1", "secret"), "sessions = ['1']\n", "", 1) +
		"max_rate = 7\nfix = [{comp_id = 'A', sub_id = 'COPY', drop_copy = true}, {comp_id = 'A', sub_id = '1'}]\nfix_from = ['10.1.2.3', '10.2.0.0/16']"
	got := valid(t, text, Flags{FIX: FIXFlags{Addr: new(":9420")}}).FIX
	if got.Addr != ":9420" || got.Environment != "TEST" || len(got.Members) != 2 || !got.Members[0].Profile.DropCopy {
		t.Fatalf("got %+v", got)
	}
	m := got.Members[1]
	if m.Profile.DropCopy || m.Profile.MaxRate != 7 || string(m.Profile.Firm[:]) != "ACME" || fmt.Sprint(m.From) != "[10.1.2.3/32 10.2.0.0/16]" {
		t.Errorf("got %+v", m)
	}
	if !m.OpensWith("secret") || m.OpensWith("guess") {
		t.Error("the password is not the member's")
	}
}

func TestFIXFaults(t *testing.T) {
	acme := memberTable("ACME", "1", "secret") + oneFIXSession
	for text, want := range map[string]string{
		"fix.listen = ':9420'":                                      `fix.listen: ":9420" is not loopback`,
		"fix.listen = 'x'":                                          "is not a host:port",
		"fix.environment = 'LIVE'":                                  "is not one of PROD, TEST",
		acme + "fix_from = ['10.0.0']":                              `members[1].fix_from: "10.0.0" is not an address`,
		"capacity.sessions = 1\n" + acme:                            "fewer than the members' 2 sessions",
		acme + memberTable("B", "1", "secret") + oneFIXSession:      "is given twice",
		memberTable("B", "1", "secret") + "fix = [{comp_id = 'A'}]": "must each be 1 to 64",
	} {
		if _, err := resolve(text, Flags{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
}
