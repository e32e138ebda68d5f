package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/audit"
	"github.com/keyledger/keyledger/projections/replay"
)

type auditReviewOptions struct {
	auditOptions
	since, until time.Time
	permission   string
	org          string
	asCSV        bool
}

func auditReviewCommand() *cobra.Command {
	var o auditReviewOptions
	cmd := &cobra.Command{
		Use:   "review",
		Short: "List the keys that were active in a period, and what they could do",
		Long: `List the keys and root keys that were active at any moment of a period. A key's
permissions include those of its roles and of its owner's plan.

In a pipe there is no header, and the columns are separated by tabs. They are: id,
kind, name, owner, permissions, when it was active, who changed its access, uses.`,
		Example: `  keyledger audit review --since 2026-01-01 --until 2026-04-01 --permission payments:send
  keyledger audit review --since 90d --from export.jsonl --csv > review.csv`,
	}
	o.configure(cmd, o.run)
	o.addFromFlag(cmd)

	addTimeFlag(cmd, &o.since, beforeNow, "since", "the start of the period: 90d, 2026-03-03 or RFC 3339 (default the start of the log)")
	addTimeFlag(cmd, &o.until, beforeNow, "until", "the end of the period, which is not included (default now)")
	addSingleFlag(cmd, &o.permission, "permission", "only keys that could satisfy this `query` at some moment, such as 'a AND (b OR c)'")
	addSingleFlag(cmd, &o.org, "org", "only the `organization` with this id or name")
	cmd.Flags().BoolVar(&o.asCSV, "csv", false, "print CSV that is safe to open in a spreadsheet")
	return cmd
}

func (o *auditReviewOptions) run(cmd *cobra.Command, _ []string) error {
	if o.asCSV && o.asJSON {
		return errCSVAndJSON
	}
	period, err := o.period()
	if err != nil {
		return err
	}
	query, err := o.query()
	if err != nil {
		return err
	}
	startGCTuner(cmd.Context(), newWarningLogger())

	var review *replay.AccessReview
	err = o.withLedger(cmd, eventstore.PrivateParts, func(ctx context.Context, ledger *audit.Ledger) error {
		var err error
		review, err = replay.Review(ctx, ledger, period)
		return err
	})
	if review != nil {
		defer review.Close()
	}
	if err != nil {
		return err
	}

	if period.Until > review.Until {
		o.terminal.Notef("The log was read before %s, so the period ends earlier.", period.Until)
	}
	return o.printKeys(cmd, review, query)
}

func (o *auditReviewOptions) period() (replay.Period, error) {
	var period replay.Period
	if !o.since.IsZero() {
		// No log starts before 1970, so an earlier time means the start of the log.
		period.Since = max(domain.TimeOf(o.since), 0)
	}
	if o.until.IsZero() {
		return period, nil
	}

	period.Until = domain.TimeOf(o.until)
	if period.Until < 1 {
		return replay.Period{}, errors.New("--until must be after 1970")
	}
	if period.Until <= period.Since {
		return replay.Period{}, fmt.Errorf("--since must be before --until, which is not included: got %s and %s", period.Since, period.Until)
	}
	return period, nil
}

// query returns the value of --permission, or nil if the flag was not given.
func (o *auditReviewOptions) query() (*domain.PermissionQuery, error) {
	if o.permission == "" {
		return nil, nil
	}
	query, err := domain.ParsePermissionQuery(o.permission)
	if err != nil {
		// The error starts with the name of the API's field.
		return nil, errors.New("--permission" + strings.TrimPrefix(err.Error(), "permissions"))
	}
	return &query, nil
}

func (o *auditReviewOptions) printKeys(cmd *cobra.Command, review *replay.AccessReview, query *domain.PermissionQuery) error {
	orgID, err := organizationFilter(review.Organizations, o.org)
	if err != nil {
		return err
	}

	output := newBufferedOutput(cmd, o.terminal)
	writer := newReviewWriter(output.terminal, o.asCSV, orgID == "" && len(review.Organizations) > 1)
	var count, incompleteCount int
	err = review.Keys(cmd.Context(), query, func(key replay.KeyReview) error {
		if orgID != "" && key.Org != orgID {
			return nil
		}
		count++
		if key.UsesIncomplete {
			incompleteCount++
		}
		return writer.Write(&key)
	})
	if err != nil && count == 0 {
		// The CSV header is not flushed, so that the output does not look like a review that found no key.
		return err
	}
	if err != nil {
		return fmt.Errorf("the review is incomplete: %w", errors.Join(err, writer.Flush(), output.flush()))
	}
	if err := writer.Flush(); err != nil {
		return err
	}
	if err := output.flush(); err != nil {
		return err
	}

	o.printSummary(review.Period, count, incompleteCount)
	return nil
}

func (o *auditReviewOptions) printSummary(period replay.Period, count, incompleteCount int) {
	since := "the start of the log"
	if period.Since != 0 {
		since = period.Since.String()
	}
	o.terminal.Notef("Keys and root keys from %s until %s: %d.", since, period.Until, count)
	if incompleteCount > 0 {
		o.terminal.Notef("Usage has been pruned, so %d of them may have had more uses.", incompleteCount)
	}
}
