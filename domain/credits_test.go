package domain

import (
	"math"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestCreditsChangeKeepsWhatItDoesNotSet(t *testing.T) {
	daily := &Refill{Interval: Daily, Amount: 50}
	monthly := &Refill{Interval: Monthly, Amount: 70, Day: 2}
	current := &Credits{Remaining: 5, Refill: daily}

	for name, c := range map[string]struct {
		current *Credits
		change  *CreditsChange
		want    *Credits
	}{
		"make unlimited":           {current, nil, nil},
		"set nothing":              {current, &CreditsChange{}, &Credits{Remaining: 5, Refill: daily}},
		"set the balance":          {current, &CreditsChange{Remaining: new(int64(0))}, &Credits{Remaining: 0, Refill: daily}},
		"set the refill":           {current, &CreditsChange{Refill: Some(monthly)}, &Credits{Remaining: 5, Refill: monthly}},
		"clear the refill":         {current, &CreditsChange{Refill: Some[*Refill](nil)}, &Credits{Remaining: 5, Refill: nil}},
		"first balance":            {nil, &CreditsChange{Remaining: new(int64(8))}, &Credits{Remaining: 8, Refill: nil}},
		"first refill":             {nil, &CreditsChange{Refill: Some(monthly)}, &Credits{Remaining: 70, Refill: monthly}},
		"first balance and refill": {nil, &CreditsChange{Remaining: new(int64(8)), Refill: Some(monthly)}, &Credits{Remaining: 8, Refill: monthly}},
	} {
		got, err := c.change.ApplyTo(c.current)
		wantNoError(t, err)
		wantEqual(t, name, got, c.want)
	}
	wantEqual(t, "current credits afterwards", current, &Credits{Remaining: 5, Refill: daily})
}

func TestFirstCreditsNeedABalanceOrARefill(t *testing.T) {
	_, err := new(CreditsChange).ApplyTo(nil)
	wantMessage(t, err, "credits.remaining is required")
}

func TestAddingCreditsStaysBetweenZeroAndTheLargestSafeInteger(t *testing.T) {
	daily := &Refill{Interval: Daily, Amount: 50}
	credits := &Credits{Remaining: 10, Refill: daily}

	for amount, want := range map[int64]int64{5: 15, -3: 7, -11: 0, 9007199254740981: 9007199254740991} {
		got, err := (&CreditsChange{Add: new(amount)}).ApplyTo(credits)
		wantNoError(t, err)
		wantEqual(t, "credits", got, &Credits{Remaining: want, Refill: daily})
	}
	for _, amount := range []int64{9007199254740982, -9007199254740992, math.MaxInt64, math.MinInt64} {
		_, err := (&CreditsChange{Add: new(amount)}).ApplyTo(credits)
		wantClientError(t, err, InvalidRequest, "add")
	}
}

func TestCreditsCannotBeAddedToAnUnlimitedKey(t *testing.T) {
	var unlimited *Credits
	_, err := (&CreditsChange{Add: new(int64(1))}).ApplyTo(unlimited)
	wantClientError(t, err, Conflict, "add")
}

func TestInvalidRefillIsRefusedBeforeAnInvalidBalance(t *testing.T) {
	for refill, message := range map[Refill]string{
		{Interval: "weekly"}:                    `credits.refill.interval must be daily or monthly, got "weekly"`,
		{Interval: Daily, Day: 1}:               "credits.refill.day goes only with the monthly interval",
		{Interval: Monthly, Day: 32}:            "credits.refill.day must be between 1 and 31, got 32",
		{Interval: Monthly, Day: -1}:            "credits.refill.day must be between 1 and 31, got -1",
		{Interval: Daily}:                       "credits.refill.amount must be between 1 and 9007199254740991, got 0",
		{Interval: Monthly, Day: 31, Amount: 1}: "credits.remaining must be between 0 and 9007199254740991, got -1",
	} {
		_, err := CreateKey(KeyDraft{Credits: &Credits{Remaining: -1, Refill: &refill}}, SecretHint{}, StoredSecret{}, testNow)
		wantMessage(t, err, message)
	}
}

func TestBalanceCountsOnlyAgainstItsOwnAllowance(t *testing.T) {
	allowance := &Allowance{Credits: Credits{Remaining: 9}, Position: 20, At: 5000}
	wantEqual(t, "no spend", allowance.Remaining(Balance{}, testNow), 9)
	wantEqual(t, "spend from this allowance", allowance.Remaining(Balance{AllowancePosition: 20, Remaining: 2}, testNow), 2)
	wantEqual(t, "spend from an older allowance", allowance.Remaining(Balance{AllowancePosition: 10, Remaining: 2}, testNow), 9)

	var unlimited *Allowance
	wantEqual(t, "no allowance", unlimited.Remaining(Balance{Remaining: 2}, testNow), 0)
}

func TestUnspentAllowanceIsRefilledFromTheTimeOfItsGrant(t *testing.T) {
	allowance := &Allowance{
		Credits:  Credits{Remaining: 2, Refill: &Refill{Interval: Daily, Amount: 50}},
		Position: 20,
		At:       mustParseTime(t, "2026-03-10T12:00:00Z"),
	}
	wantEqual(t, "same day", allowance.Remaining(Balance{}, mustParseTime(t, "2026-03-10T23:59:59.999Z")), 2)
	wantEqual(t, "many days later", allowance.Remaining(Balance{}, mustParseTime(t, "2026-03-20T00:00:00Z")), 50)
}

func TestMonthlyRefillHappensExactlyAtTheStartOfItsDay(t *testing.T) {
	for _, c := range []struct {
		day        int
		spentOn    string
		refilledOn string
	}{
		{1, "2026-12-01", "2027-01-01"},
		{15, "2026-03-14", "2026-03-15"},
		{15, "2026-03-15", "2026-04-15"},
		{31, "2026-03-31", "2026-04-30"},
		{31, "2026-04-30", "2026-05-31"},
		{29, "2027-01-29", "2027-02-28"},
		{29, "2028-01-29", "2028-02-29"},
		{30, "2028-02-29", "2028-03-30"},
		{29, "2000-01-29", "2000-02-29"}, // 2000 is a leap year.
		{29, "2100-01-29", "2100-02-28"}, // 2100 is not.
	} {
		allowance := &Allowance{Credits: Credits{Refill: &Refill{Interval: Monthly, Amount: 100, Day: c.day}}, Position: 1}
		balance := Balance{AllowancePosition: 1, Remaining: 3, At: mustParseTime(t, c.spentOn+"T00:00:00Z")}
		refilledAt := mustParseTime(t, c.refilledOn+"T00:00:00Z")

		wantEqual(t, "just before "+c.refilledOn, allowance.Remaining(balance, refilledAt-1), 3)
		wantEqual(t, "on "+c.refilledOn, allowance.Remaining(balance, refilledAt), 100)
	}
}

func TestMonthlyRefillHappensOnceInEveryMonth(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		refill := &Refill{Interval: Monthly, Amount: 1, Day: rapid.IntRange(1, 31).Draw(t, "day")}
		allowance := &Allowance{Credits: Credits{Refill: refill}, Position: 1}
		year := rapid.IntRange(1971, 2400).Draw(t, "year")

		// The key spends everything just before each midnight.
		var refills [12]int64
		for day := time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC); day.Year() == year; day = day.AddDate(0, 0, 1) {
			midnight := TimeOf(day)
			refills[day.Month()-1] += allowance.Remaining(Balance{AllowancePosition: 1, At: midnight - 1}, midnight)
		}
		wantEqual(t, "refills by month", refills, [12]int64{1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1})
	})
}

func TestRefillFallsAtMidnightAndOnAShortMonthsLastDay(t *testing.T) {
	daily, monthly := Refill{Daily, 100, 0}, Refill{Monthly, 100, 31}
	for _, c := range []struct {
		refill       Refill
		spentAt, now string
		left, want   int64
	}{
		{daily, "2026-03-10T00:00:00Z", "2026-03-10T23:59:59.999Z", 3, 3},
		{daily, "2026-03-10T23:59:59.999Z", "2026-03-11T00:00:00Z", 3, 100},
		{daily, "2026-03-10T12:00:00Z", "2026-04-11T00:00:00Z", 500, 500},
		{monthly, "2026-01-31T09:00:00Z", "2026-02-27T23:59:59Z", 0, 0},
		{monthly, "2026-01-31T09:00:00Z", "2026-02-28T00:00:00Z", 0, 100},
		{monthly, "2028-01-31T09:00:00Z", "2028-02-28T12:00:00Z", 0, 0},
		{monthly, "2028-01-31T09:00:00Z", "2028-02-29T00:00:00Z", 0, 100},
		{monthly, "2026-02-28T09:00:00Z", "2026-03-30T23:00:00Z", 0, 0},
		{monthly, "2026-12-30T09:00:00Z", "2027-01-02T00:00:00Z", 0, 100},
		{monthly, "2026-12-31T09:00:00Z", "2027-01-02T00:00:00Z", 0, 0},
	} {
		a := Allowance{Credits: Credits{Remaining: 7, Refill: &c.refill}, Position: 1}
		if got := a.Remaining(Balance{1, c.left, mustParseTime(t, c.spentAt)}, mustParseTime(t, c.now)); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}
