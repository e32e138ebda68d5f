package console

import (
	"fmt"
	"net/url"
	"slices"
	"time"

	"github.com/keyledger/keyledger/domain"
)

// chartInterval is the time that one bar covers.
type chartInterval struct {
	// name is the service's name for the interval, and also appears in a chart's summary.
	name        string
	duration    time.Duration
	labelLayout string
}

var (
	dailyInterval  = chartInterval{name: "day", duration: day, labelLayout: "2 Jan"}
	hourlyInterval = chartInterval{name: "hour", duration: time.Hour, labelLayout: "2 Jan 15:04"}
)

// period is the range of time that a chart covers.
type period struct {
	// description follows the word "in", as in "the last 30 days" or "March 2026".
	description string
	interval    chartInterval
	from        domain.Time
	barCount    int
}

// recentPeriod returns a period whose last bar is the current day or hour.
func recentPeriod(barCount int, interval chartInterval) period {
	return period{
		description: fmt.Sprintf("the last %d %ss", barCount, interval.name),
		interval:    interval,
		from:        now().Floor(interval.duration).Add(-time.Duration(barCount-1) * interval.duration),
		barCount:    barCount,
	}
}

// monthPeriod returns the current calendar month, moved by a number of months.
func monthPeriod(offset int) period {
	from := now().Month(offset)
	return period{
		description: from.Std().Format("January 2006"),
		interval:    dailyInterval,
		from:        from,
		barCount:    int(from.Month(1).Std().Sub(from.Std()) / day),
	}
}

func (p period) barStart(index int) domain.Time {
	return p.from.Add(time.Duration(index) * p.interval.duration)
}

func (p period) end() domain.Time {
	return p.barStart(p.barCount)
}

func (p period) barLabel(index int) string {
	return p.barStart(index).Std().Format(p.interval.labelLayout)
}

// addToBar adds an amount to the item of values whose bar starts at the given time. It ignores
// a time after the period, which a report can have because the service extends a range that reaches the present.
func (p period) addToBar(values []int64, start domain.Time, amount int64) {
	if start >= p.from && start < p.end() {
		values[int64(start-p.from)/p.interval.duration.Milliseconds()] += amount
	}
}

// periodChoice is a period that the query parameter "period" can select.
type periodChoice struct {
	param  string
	label  string
	period func() period
}

// The current month is the default, because the service reads a whole month from its monthly totals.
var periodChoices = []periodChoice{
	{param: "24h", label: "24 hours", period: func() period { return recentPeriod(24, hourlyInterval) }},
	{param: "30d", label: "30 days", period: func() period { return recentPeriod(30, dailyInterval) }},
	{param: "", label: "This month", period: func() period { return monthPeriod(0) }},
	{param: "last-month", label: "Last month", period: func() period { return monthPeriod(-1) }},
}

func parsePeriod(param string) (period, error) {
	index := slices.IndexFunc(periodChoices, func(choice periodChoice) bool { return choice.param == param })
	if index < 0 {
		return period{}, domain.Invalid("period", "must be 24h, 30d or last-month, got %q", param)
	}
	return periodChoices[index].period(), nil
}

// periodLinks returns a link to the page at pageURL for each period.
func (req *pageRequest) periodLinks(pageURL string) []link {
	var links []link
	for _, choice := range periodChoices {
		links = append(links, link{
			Label:   choice.label,
			URL:     urlWithQuery(pageURL, url.Values{"period": {choice.param}}) + "#usage",
			Current: choice.param == req.query("period"),
		})
	}
	return links
}
