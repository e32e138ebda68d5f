package domain

// CreditsLevel says how far a balance has fallen. The values are stored.
type CreditsLevel int

// The levels, from the highest balance to the lowest.
const (
	LevelEnough CreditsLevel = iota
	LevelLow
	LevelExhausted
)

// CreditsLow tells subscribers that the balance of a key or an owner has fallen to its low_at.
// Like [CreditsExhausted], it changes no state, and is not repeated until the balance has risen again.
type CreditsLow struct {
	Remaining int64 `json:"remaining"`
	LowAt     int64 `json:"low_at"`
}

// CreditsExhausted tells subscribers that the balance of a key or an owner has fallen to 0.
type CreditsExhausted struct{}

func (*CreditsLow) Verb() string       { return "credits_low" }
func (*CreditsExhausted) Verb() string { return "credits_exhausted" }

func (*CreditsLow) requiredFormat() int       { return MeteringFormat }
func (*CreditsExhausted) requiredFormat() int { return MeteringFormat }

func (c *Credits) level() CreditsLevel {
	switch {
	case c == nil:
		return LevelEnough
	case c.Remaining == 0:
		return LevelExhausted
	case c.LowAt != nil && c.Remaining <= *c.LowAt:
		return LevelLow
	default:
		return LevelEnough
	}
}

// noticesSince returns a notice for each level that the balance has reached beyond the announced level.
func (c *Credits) noticesSince(announced CreditsLevel) []Event {
	level := c.level()
	if level <= announced {
		return nil
	}

	var notices []Event
	if announced < LevelLow && c.LowAt != nil {
		notices = append(notices, &CreditsLow{Remaining: c.Remaining, LowAt: *c.LowAt})
	}
	if level == LevelExhausted {
		notices = append(notices, &CreditsExhausted{})
	}
	return notices
}

// NoticesAfterChange returns the notices that are due if a caller gives the account these credits.
func (a *Account) NoticesAfterChange(credits *Credits) []Event {
	if a == nil {
		return credits.noticesSince(LevelEnough)
	}
	return credits.noticesSince(a.announced)
}
