// Package rulebook holds no code but its tests: scripts that state, rule by rule, what the exchange must do.
//
// In testdata, "## title" starts a case, and each "#> kind field=value..." line is an event that the command
// above it must cause. A command must cause exactly those trades, routes, away fills, cancels, rejections and
// book entries, in that order; other kinds of event, and fields not named, are free.
//
// Every case is also played in a mirror, with the sides swapped and the prices reflected. A case whose rule
// has no exact mirror (a short sale, a percentage, the change of tick at $1.00) has the line "# one-sided".
package rulebook
