package domain

// Credits is how much a key or an owner has left to spend, and how that is refilled.
// A nil *Credits means that there is no limit.
type Credits struct {
	Remaining int64   `json:"remaining"`
	Refill    *Refill `json:"refill"`
	// LowAt is the balance at which subscribers get a [CreditsLow].
	LowAt *int64 `json:"low_at,omitzero"`
}

// clean validates the credits and returns a copy with the defaults filled in.
func (c *Credits) clean() (*Credits, error) {
	if c == nil {
		return nil, nil
	}

	cleaned := *c
	if c.Refill != nil {
		refill, err := c.Refill.clean()
		if err != nil {
			return nil, err
		}
		cleaned.Refill = &refill
	}
	if err := CheckAmount("credits.remaining", c.Remaining, 0); err != nil {
		return nil, err
	}
	if err := checkLowAt(c.LowAt); err != nil {
		return nil, err
	}
	return &cleaned, nil
}

func checkLowAt(lowAt *int64) error {
	if lowAt == nil {
		return nil
	}
	return CheckAmount("credits.low_at", *lowAt, 0)
}

// equal compares two credits by value. Either may be nil.
func (c *Credits) equal(other *Credits) bool {
	if c == nil || other == nil {
		return c == other
	}
	return c.Remaining == other.Remaining && sameValue(c.Refill, other.Refill) && sameValue(c.LowAt, other.LowAt)
}

// sameValue reports whether two pointers are both nil, or point to equal values.
func sameValue[T comparable](a, b *T) bool {
	if a == nil || b == nil {
		return a == b
	}
	return *a == *b
}

// requiredFormat returns the oldest log format that can hold the credits.
func (c *Credits) requiredFormat() int {
	if c != nil && c.LowAt != nil {
		return MeteringFormat
	}
	return 1
}
