package domain

import "time"

// Interval is how often credits are refilled.
type Interval string

// The refill intervals.
const (
	Daily   Interval = "daily"
	Monthly Interval = "monthly"
)

// Refill raises a balance to Amount at midnight UTC, every day or once a
// month. A balance above Amount is left alone.
type Refill struct {
	Interval Interval `json:"interval"`
	Amount   int64    `json:"amount"`
	// Day is the day of the month of a monthly refill. In a month that is too
	// short to have this day, the refill happens on the last day.
	Day int `json:"day,omitzero"`
}

// clean validates the refill. A monthly refill that names no day gets day 1.
func (r Refill) clean() (Refill, error) {
	if r.Interval != Daily && r.Interval != Monthly {
		return Refill{}, Invalid("credits.refill.interval", "must be daily or monthly, got %q", r.Interval)
	}
	if r.Interval == Daily && r.Day != 0 {
		return Refill{}, Invalid("credits.refill.day", "goes only with the monthly interval")
	}
	if r.Day < 0 || r.Day > 31 {
		return Refill{}, Invalid("credits.refill.day", "must be between 1 and 31, got %d", r.Day)
	}
	if err := CheckAmount("credits.refill.amount", r.Amount, 1); err != nil {
		return Refill{}, err
	}

	if r.Interval == Monthly && r.Day == 0 {
		r.Day = 1
	}
	return r, nil
}

// mostRecent returns the time of the last refill at or before now.
func (r Refill) mostRecent(now Time) Time {
	year, month, day := now.Std().Date()
	if r.Interval == Monthly {
		if day < r.dayIn(year, month) {
			month-- // time.Date reads month 0 as December of the year before.
		}
		day = r.dayIn(year, month)
	}
	return TimeOf(time.Date(year, month, day, 0, 0, 0, 0, time.UTC))
}

// dayIn returns the day on which a monthly refill happens in the given month.
func (r Refill) dayIn(year int, month time.Month) int {
	// time.Date reads day 0 as the last day of the month before.
	lastDay := time.Date(year, month+1, 0, 0, 0, 0, 0, time.UTC).Day()
	return min(r.Day, lastDay)
}
