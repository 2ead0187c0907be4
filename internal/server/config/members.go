package config

import (
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"fmt"
	"hash/maphash"
	"regexp"
	"strings"

	"golang.org/x/crypto/bcrypt"

	"lowlat/internal/exchange"
	"lowlat/internal/server"
	"lowlat/wire/boe"
)

const (
	hashAdvice       = "run `lowlat config hash` and give what it prints as password_hash"
	maxPasswordBytes = len(boe.LoginRequest{}.Password)
	maxCost          = 14 // a second or so a login
	tradersUsername  = "SIM"
)

var (
	identifier = regexp.MustCompile(`^[0-9A-Za-z]{1,4}$`)
	bcryptHash = regexp.MustCompile(`^\$2[aby]\$\d\d\$[./0-9A-Za-z]{53}$`)
)

func checkPassword(password string) error {
	switch {
	case strings.ContainsFunc(password, func(c rune) bool { return c <= ' ' || c > '~' }):
		return errors.New("a BOE password is printable ASCII, without spaces")
	case password == "" || len(password) > maxPasswordBytes:
		return fmt.Errorf("a BOE password has 1 to %d characters, not %d", maxPasswordBytes, len(password))
	}
	return nil
}

// HashPassword gives the password_hash of a password that a Login Request can carry.
func HashPassword(password string) (string, error) {
	if err := checkPassword(password); err != nil {
		return "", err
	}
	hash, err := bcrypt.GenerateFromPassword([]byte(password), bcrypt.DefaultCost)
	return string(hash), err
}

type session struct{ username, subID string }

type account struct {
	hash     string
	disabled bool
	profile  exchange.Profile
}

func (a *account) opensWith(password string) bool {
	return bcrypt.CompareHashAndPassword([]byte(a.hash), []byte(password)) == nil
}

// A roster says who may log in. It never changes, so any goroutine may ask it.
type roster struct {
	sessions map[session]*account
	users    map[string]*account // one of each username's
	all      []*account
	fix      []server.FIXMember
	seed     maphash.Seed
}

// admit checks exactly one hash whoever asks, and tells nothing to one without the password.
func (r *roster) admit(username, subID, password string) (exchange.Profile, boe.LoginStatus) {
	owner, hasSession := r.sessions[session{username, subID}]
	known := hasSession
	if !known {
		owner, known = r.users[username]
	}
	if !known { // a stranger always takes as long as one same member
		owner = r.all[maphash.String(r.seed, username)%uint64(len(r.all))]
	}
	switch opens := owner.opensWith(password); {
	case !opens || !known:
		return exchange.Profile{}, boe.LoginNotAuthorized
	case !hasSession:
		return exchange.Profile{}, boe.LoginBadSession
	case owner.disabled:
		return exchange.Profile{}, boe.LoginDisabled
	}
	return owner.profile, boe.LoginAccepted
}

func (c *checker) roster(common exchange.Profile) *roster {
	r := &roster{sessions: map[session]*account{}, users: map[string]*account{}, seed: maphash.MakeSeed()}
	for i := range c.Members {
		key, m := entry("members", i), &c.Members[i]
		owner := c.account(key, m, common)
		r.all, r.users[m.Username] = append(r.all, owner), owner
		for _, subID := range m.Sessions {
			if c.identifier(key+".sessions", subID); r.sessions[session{m.Username, subID}] != nil {
				c.fail(key+".sessions", "%q of %q is given twice", subID, m.Username)
			}
			r.sessions[session{m.Username, subID}] = owner
		}
		c.fixMembers(r, key, m, owner)
	}
	if count := len(r.sessions) + len(r.fix); count > max(c.Capacity.Sessions, 0) {
		c.fail("capacity.sessions", "%d is fewer than the members' %d sessions", c.Capacity.Sessions, count)
	}
	return r
}

func (c *checker) account(key string, m *member, common exchange.Profile) *account {
	if c.identifier(key+".username", m.Username); m.Username == tradersUsername {
		c.fail(key+".username", "%q is kept for the simulated market's traders", m.Username)
	}
	if len(m.Sessions)+len(m.FIX) == 0 {
		c.fail(key+".sessions", `a member needs at least one SessionSubID, such as ["0001"]`)
	}
	if m.Firm != nil {
		c.identifier(key+".firm", *m.Firm)
		copy(common.Firm[:], *m.Firm)
	}
	if cost, err := bcrypt.Cost([]byte(m.PasswordHash)); !bcryptHash.MatchString(m.PasswordHash) || err != nil {
		c.fail(key+".password_hash", "a bcrypt hash is needed, and a plain password is refused: %s", hashAdvice)
	} else if cost > maxCost {
		c.fail(key+".password_hash", "a bcrypt cost of %d would make logins time out: the most is %d", cost, maxCost)
	}
	return &account{hash: m.PasswordHash, disabled: m.Disabled, profile: c.profile(key, &m.port, common)}
}

func (c *checker) identifier(key, text string) {
	if !identifier.MatchString(text) {
		c.fail(key, "%.40q is not 1 to 4 letters or digits", text)
	}
}

// refusePublicPassword is for an address beyond loopback.
func (c *checker) refusePublicPassword(key, address string) {
	if len(c.Members) == 0 {
		c.fail(key, "%q is not loopback, and the sandbox's password is public: use 127.0.0.1, or configure members", address)
	}
	for i := range c.Members {
		m := &c.Members[i]
		if cost, _ := bcrypt.Cost([]byte(m.PasswordHash)); cost > maxCost || m.Username != server.SandboxUsername {
			continue
		}
		if (&account{hash: m.PasswordHash}).opensWith(server.SandboxPassword) {
			c.fail(entry("members", i)+".password_hash", "these are the sandbox's public credentials, and %q is not loopback", address)
		}
	}
}

// AdmitTraders gives the credentials for the simulated market's traders. Among members they get
// a session of their own, with no limits and a password that lasts as long as the process.
func AdmitTraders(config *server.Config) (username, password string) {
	members := config.Members
	if members == nil {
		return server.SandboxUsername, server.SandboxPassword
	}
	secret := rand.Text()[:maxPasswordBytes]
	config.Members = func(username, subID, password string) (exchange.Profile, boe.LoginStatus) {
		if username == tradersUsername && subtle.ConstantTimeCompare([]byte(password), []byte(secret)) == 1 {
			return exchange.Profile{}, boe.LoginAccepted
		}
		return members(username, subID, password)
	}
	return tradersUsername, secret
}
