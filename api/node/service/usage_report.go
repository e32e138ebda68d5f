package service

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/background"
	"github.com/keyledger/keyledger/projections/listing"
	"github.com/keyledger/keyledger/projections/usage"
)

const (
	defaultReportRange = 30 * 24 * time.Hour
	// TagPrefix starts the name of a group or of a filter that is about a tag, as in tag.model.
	TagPrefix = "tag."
)

// ReportRequest asks for sums of the organization's usage.
type ReportRequest struct {
	// By default, To is now, and From is 30 days before To. An hour that is partly in the range counts whole.
	From, To domain.Time
	// GroupBy holds any of owner, key, keyspace, code and tag.NAME.
	GroupBy []string
	// Interval is "hour", "day", "month" or empty.
	Interval string

	// OwnerID is an owner's external id or its Keyledger id.
	OwnerID       string
	Key, Keyspace domain.ID
	Code          domain.Code
	Tags          []domain.Tag

	// Order is "cost", "verifies" or empty.
	Order string
	Limit int
	// After and Before are cursors from another page of the report.
	After, Before string
}

// Report is one page of sums of usage.
type Report struct {
	usage.Page
	GroupBy usage.Grouping
	// OwnerIDs has the external id of each owner in the rows, unless that owner has been erased.
	OwnerIDs map[domain.ID]string
}

// ReportRow is one sum in a Report.
type ReportRow = usage.Row

// ReportUsage adds up the usage in the keyspaces whose keys the caller may read.
func (s *Service) ReportUsage(ctx context.Context, caller Caller, request ReportRequest) (Report, error) {
	query, err := request.toQuery(caller, domain.TimeOf(time.Now()))
	if err != nil {
		return Report{}, err
	}
	if err := s.waitForRollups(ctx, caller.Org); err != nil {
		return Report{}, err
	}

	return read(ctx, s, caller.Org, func(session *listing.Session) (Report, error) {
		if request.OwnerID != "" {
			owner, err := session.Owners.GetByNameOrID(ctx, caller.Org, request.OwnerID)
			if err != nil {
				return Report{}, err
			}
			query.Filter.Owner = owner.ID
			if !owner.Exists() {
				query.Filter.Keyspaces = []domain.ID{} // Nothing matches.
			}
		}

		page, err := usage.Sum(ctx, session.DB(), query)
		if err != nil {
			return Report{}, err
		}
		ownerIDs, err := externalOwnerIDs(ctx, session, page.Rows)
		if err != nil {
			return Report{}, err
		}
		return Report{Page: page, GroupBy: query.GroupBy, OwnerIDs: ownerIDs}, nil
	})
}

// KeyTagNames returns up to limit names of the tags that a key's verifies had in a range, the most used first.
// A report can then group by them.
func (s *Service) KeyTagNames(ctx context.Context, caller Caller, key domain.ID, from, to domain.Time, limit int) ([]string, error) {
	query, err := ReportRequest{Key: key, From: from, To: to, Limit: limit}.toQuery(caller, domain.TimeOf(time.Now()))
	if err != nil {
		return nil, err
	}
	if err := s.waitForRollups(ctx, caller.Org); err != nil {
		return nil, err
	}
	return read(ctx, s, caller.Org, func(session *listing.Session) ([]string, error) {
		return usage.TagNames(ctx, session.DB(), query)
	})
}

func externalOwnerIDs(ctx context.Context, session *listing.Session, rows []usage.Row) (map[domain.ID]string, error) {
	owners := make([]domain.ID, len(rows))
	for i, row := range rows {
		owners[i] = row.Owner
	}
	if err := session.Owners.LoadSummaries(ctx, domain.Distinct(owners)...); err != nil {
		return nil, err
	}

	externalIDs := map[domain.ID]string{}
	for _, id := range owners {
		externalIDs[id] = session.Owners.Cached(id).ExternalID
	}
	return externalIDs, nil
}

var errRollupsBehind = &domain.Error{
	Code:       domain.Unavailable,
	Message:    "the usage from before the upgrade is still being added up, so a report would be incomplete: try again",
	RetryAfter: 10 * time.Second,
}

// waitForRollups returns an error unless reports are complete. Just after an upgrade, it waits a few seconds for that.
func (s *Service) waitForRollups(ctx context.Context, org domain.ID) error {
	if err := s.requireFormat(ctx, org, domain.MeteringFormat); err != nil {
		return err
	}

	const attempts, pause = 25, 200 * time.Millisecond
	for range attempts {
		behind, err := read(ctx, s, org, func(session *listing.Session) (bool, error) { return usage.RollupsAreBehind(ctx, session.DB()) })
		if err != nil {
			return err
		}
		if !behind {
			return nil
		}
		background.Sleep(ctx, pause)
	}
	return errRollupsBehind
}

// toQuery authorizes and validates the request. It leaves out the owner, which has to be looked up.
func (r ReportRequest) toQuery(caller Caller, now domain.Time) (usage.Query, error) {
	filter, err := r.filter(caller)
	if err != nil {
		return usage.Query{}, err
	}
	from, to, err := r.hours(now)
	if err != nil {
		return usage.Query{}, err
	}
	grouping, err := parseGrouping(r.GroupBy)
	if err != nil {
		return usage.Query{}, err
	}

	interval, order := usage.Span(r.Interval), usage.Order(r.Order)
	if !slices.Contains([]usage.Span{"", usage.Hour, usage.Day, usage.Month}, interval) {
		return usage.Query{}, domain.Invalid("interval", "must be hour, day or month, got %q", r.Interval)
	}
	if !slices.Contains([]usage.Order{"", usage.ByCost, usage.ByVerifies}, order) {
		return usage.Query{}, domain.Invalid("order", "must be cost or verifies, got %q", r.Order)
	}
	if err := checkPageRequest(PageRequest{Limit: r.Limit, Cursor: Cursor{After: domain.ID(r.After), Before: domain.ID(r.Before)}}); err != nil {
		return usage.Query{}, err
	}
	return usage.Query{
		Org: caller.Org, From: from, To: to, Interval: interval, GroupBy: grouping, Filter: filter,
		Order: order, Limit: r.Limit, After: r.After, Before: r.Before,
	}, nil
}

func (r ReportRequest) filter(caller Caller) (usage.Filter, error) {
	keyspaces, err := caller.AllowedKeyspaces(domain.ReadKeys)
	if err != nil {
		return usage.Filter{}, err
	}
	if r.Keyspace != "" {
		if err := caller.Require(domain.ReadKeys, r.Keyspace); err != nil {
			return usage.Filter{}, err
		}
		keyspaces = []domain.ID{r.Keyspace}
	}

	if r.Code != "" && !slices.Contains(domain.Codes[:], r.Code) {
		return usage.Filter{}, domain.Invalid("code", "must be the outcome of a verify, such as VALID or RATE_LIMITED, got %q", r.Code)
	}
	if err := domain.CheckCount(TagPrefix+"NAME", len(r.Tags), domain.MaxTags); err != nil {
		return usage.Filter{}, err
	}
	for _, tag := range r.Tags {
		if err := domain.CheckTagName(TagPrefix+tag.Name, tag.Name); err != nil {
			return usage.Filter{}, err
		}
	}
	return usage.Filter{Key: r.Key, Keyspaces: keyspaces, Code: r.Code, Tags: r.Tags}, nil
}

var errBackwardRange = domain.Errorf(domain.InvalidRequest, "from", `the range ends before it starts: "from" is later than "to"`)

// hours returns the request's range in whole hours.
func (r ReportRequest) hours(now domain.Time) (from, to domain.Time, err error) {
	from, to = r.From, r.To
	if to == 0 {
		// The end is exclusive, so add a millisecond to include the present.
		to = now + 1
	}
	if from == 0 {
		from = max(to.Add(-defaultReportRange), 1)
	}
	if from > to {
		return 0, 0, errBackwardRange
	}
	if from == to {
		return from, from, nil
	}

	from, to = from.Floor(time.Hour), (to - 1).Floor(time.Hour).Add(time.Hour)
	if to > now && to < now.Month(1) {
		// The rest of the month has no usage yet, and a whole month is read from the monthly totals.
		to = now.Month(1)
	}
	return from, to, nil
}

func parseGrouping(groups []string) (usage.Grouping, error) {
	var grouping usage.Grouping
	flags := map[string]*bool{"owner": &grouping.Owner, "key": &grouping.Key, "keyspace": &grouping.Keyspace, "code": &grouping.Code}
	for _, group := range domain.Distinct(groups) {
		if flags[group] != nil {
			*flags[group] = true
			continue
		}
		name, isTag := strings.CutPrefix(group, TagPrefix)
		if !isTag {
			return usage.Grouping{}, domain.Invalid("group_by", "must be owner, key, keyspace, code or tag.NAME, got %q", group)
		}
		if err := domain.CheckTagName("group_by", name); err != nil {
			return usage.Grouping{}, err
		}
		grouping.Tags = append(grouping.Tags, domain.MaskSecrets(name))
	}
	if len(grouping.Tags) > domain.MaxTags {
		return usage.Grouping{}, domain.Invalid("group_by", "must name at most %d tags, got %d", domain.MaxTags, len(grouping.Tags))
	}
	return grouping, nil
}
