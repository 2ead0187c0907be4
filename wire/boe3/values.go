package boe3

import "lowlat/core/market"

// Price is in millionths of a dollar, a hundred times finer than a market.Price.
type Price int64

const perMarketUnit = 100

// PriceOf gives the wire's value for a price.
func PriceOf(price market.Price) Price { return Price(price) * perMarketUnit }

// Market gives the shared value for p, and whether that is exactly p.
func (p Price) Market() (price market.Price, exact bool) {
	return market.Price(p / perMarketUnit), p%perMarketUnit == 0
}

// ReplayInstruction says what to do about a matching unit that a LoginRequest does not list.
type ReplayInstruction byte

// The replay instructions.
const (
	ReplayAll  ReplayInstruction = 'R' // replay all that it has sent
	ReplaySkip ReplayInstruction = 'S' // replay nothing
	ReplayFail ReplayInstruction = 'F' // refuse the login
)

// ResetResult is the answer to a ResetRisk.
type ResetResult byte

// ResetDone is the one result that is no refusal.
const ResetDone ResetResult = 'Y'
