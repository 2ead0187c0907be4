// Package fixtest has only tests: of FIX, as a member meets it on a whole server.
package fixtest
