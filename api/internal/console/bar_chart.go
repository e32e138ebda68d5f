package console

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
)

const (
	// barMargin is the space on each side of a bar, as a fraction of the width of the bar's slot.
	barMargin = 0.14
	// minBarHeightPercent keeps a single verify visible next to much taller bars.
	minBarHeightPercent = 1.5
)

// barChart is the data of shared/chart.html: one bar for each day or hour of a period.
type barChart struct {
	Title string
	// Summary describes the chart for screen readers.
	Summary string
	// Note is shown above the table of the chart's numbers.
	Note   string
	Series []chartSeries
	// AxisMax is the value at the top edge of the plot.
	AxisMax  int64
	BarWidth string
	Bars     []chartBar
}

// chartSeries is one color of a chart. The series of a chart are stacked, with the first at the bottom.
type chartSeries struct {
	// Name heads the series' column in the table, and is also its CSS class.
	Name string
	// Suffix follows a number, as in "12 valid".
	Suffix string
	// values has one item for each bar.
	values []int64
}

// chartBar is one day or hour. Its SVG coordinates are percentages of the plot, measured from the top left corner.
type chartBar struct {
	Label string
	// Values has one item for each series.
	Values []int64
	// Tooltip is empty if all the values are 0.
	Tooltip string
	X       string
	// Rectangles all stand on the bottom edge. The tallest comes first, so that the others are drawn in front of it.
	Rectangles []barRectangle
}

type barRectangle struct {
	SeriesName string
	Y          string
}

func newOutcomesChart(title string, p period, valid, refused []int64) *barChart {
	return newBarChart(title, p,
		chartSeries{Name: "valid", Suffix: "valid", values: valid},
		chartSeries{Name: "refused", Suffix: "refused", values: refused})
}

func newCostChart(p period, costs []int64) *barChart {
	return newBarChart("Cost", p, chartSeries{Name: "cost", Suffix: "in total", values: costs})
}

func newBarChart(title string, p period, series ...chartSeries) *barChart {
	slotWidth := 100 / float64(p.barCount)
	chart := &barChart{Title: title, Series: series, BarWidth: formatPercent(slotWidth * (1 - 2*barMargin))}

	var peak int64
	for i := range p.barCount {
		bar := chartBar{Label: p.barLabel(i), X: formatPercent((float64(i) + barMargin) * slotWidth)}
		for _, one := range series {
			bar.Values = append(bar.Values, one.values[i])
		}
		peak = max(peak, sum(bar.Values))
		chart.Bars = append(chart.Bars, bar)
	}
	chart.AxisMax = roundUpForAxis(peak)
	for i := range chart.Bars {
		chart.draw(&chart.Bars[i])
	}

	var totals []int64
	for _, one := range series {
		totals = append(totals, one.Total())
	}
	chart.Summary = fmt.Sprintf("%s in %s: %s, at most %s in one %s.",
		title, p.description, chart.describe(totals), humanize.Comma(peak), p.interval.name)
	return chart
}

// draw sets the bar's tooltip and rectangles.
func (c *barChart) draw(bar *chartBar) {
	var top int64
	for i, value := range bar.Values {
		if value != 0 {
			bar.Tooltip = bar.Label + ": " + c.describe(bar.Values)
		}
		// A cost is negative if a refund outlives its pruned charge. Only the table shows that.
		if value > 0 {
			top += value
			bar.Rectangles = append(bar.Rectangles, barRectangle{SeriesName: c.Series[i].Name, Y: c.yCoordinate(top)})
		}
	}
	slices.Reverse(bar.Rectangles)
}

// describe writes one value for each series, such as "12 valid and 3 refused".
func (c *barChart) describe(values []int64) string {
	var parts []string
	for i, value := range values {
		parts = append(parts, humanize.Comma(value)+" "+c.Series[i].Suffix)
	}
	return strings.Join(parts, " and ")
}

// yCoordinate returns the distance from the top of the plot to the top of a bar with the given positive value.
func (c *barChart) yCoordinate(value int64) string {
	heightPercent := 100 * float64(value) / float64(c.AxisMax)
	return formatPercent(100 - max(heightPercent, minBarHeightPercent))
}

func formatPercent(percent float64) string {
	return fmt.Sprintf("%.2f%%", percent)
}

// roundUpForAxis returns a round number that is at least n. The number is even,
// so that the label of the middle line is a whole number too.
func roundUpForAxis(n int64) int64 {
	for magnitude := int64(1); ; magnitude *= 10 {
		for _, multiple := range []int64{2, 4, 6, 8, 10} {
			if candidate := multiple * magnitude; candidate >= n {
				return candidate
			}
		}
	}
}

func sum(values []int64) int64 {
	var total int64
	for _, value := range values {
		total += value
	}
	return total
}

// Total returns the sum of the series over all bars.
func (s chartSeries) Total() int64 {
	return sum(s.values)
}

// IsEmpty reports whether every value is 0.
func (c *barChart) IsEmpty() bool {
	return !slices.ContainsFunc(c.Bars, func(bar chartBar) bool { return bar.Tooltip != "" })
}

// AxisMidpoint returns the value at the middle line of the plot.
func (c *barChart) AxisMidpoint() int64 {
	return c.AxisMax / 2
}

// TimeLabels returns the labels under the plot: those of the first, the middle and the last bar.
func (c *barChart) TimeLabels() []string {
	return []string{c.Bars[0].Label, c.Bars[len(c.Bars)/2].Label, c.Bars[len(c.Bars)-1].Label}
}
