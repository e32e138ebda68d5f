package domain

import (
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"pgregory.net/rapid"
)

func TestTimeIsRFC3339BetweenTheYears1970And9999(t *testing.T) {
	const (
		badFormat  = "must be an RFC 3339 time such as 2026-03-10T09:15:00Z"
		outOfRange = "must be after 1970 and before the year 10000"
	)
	for text, message := range map[string]string{
		"1970-01-01T00:00:00.001Z":  "",
		"9999-12-31T23:59:59.999Z":  "",
		"1970-01-01T00:00:00Z":      outOfRange,
		"9999-12-31T23:59:59-01:00": outOfRange,
		"2026-03-10":                badFormat,
		"2026-03-10T09:15:00":       badFormat,
		"2026-02-29T00:00:00Z":      badFormat,
	} {
		wantMessage(t, new(Time).UnmarshalText([]byte(text)), message)
	}
}

func TestAbsentTimeIsNullAndIsNeverReached(t *testing.T) {
	wantEqual(t, "JSON", string(Time(0).AppendJSON(nil)), "null")
	wantEqual(t, "reached", Time(0).Reached(MaxTime), false)
}

func TestEveryTimeSurvivesJSON(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		original := Time(rapid.Int64Range(0, int64(MaxTime)).Draw(t, "time"))
		encoded, err := json.Marshal(original)
		wantNoError(t, err)

		var decoded Time
		wantNoError(t, json.Unmarshal(encoded, &decoded))
		wantEqual(t, "time", decoded, original)
	})
}

func TestFloorGivesTheStartOfTheUTCHourOrDay(t *testing.T) {
	at := mustParseTime(t, "2026-03-10T01:59:59.999+02:00")
	wantEqual(t, "hour", at.Floor(time.Hour).String(), "2026-03-09T23:00:00.000Z")
	wantEqual(t, "day", at.Floor(24*time.Hour).String(), "2026-03-09T00:00:00.000Z")
}

func TestTimeComesInAnyZoneAndGoesOutToTheMillisecond(t *testing.T) {
	if got := mustParseTime(t, "2026-03-10t11:15:00.123987+02:00").String(); got != "2026-03-10T09:15:00.123Z" {
		t.Errorf("got %s", got)
	}
}

func TestATimeHasTheSameTextInJSON(t *testing.T) {
	for _, at := range []Time{1, 7, 80, 999, 1000, -1, -1001, 1_772_529_300_045, 253_402_300_799_999} {
		if got, want := string(at.AppendJSON([]byte("x"))), `x"`+at.String()+`"`; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
