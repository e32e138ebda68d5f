package domain

import "strconv"

// MeteringFormat is the oldest log format that can hold usage records, charges, owners' credits and low_at.
const MeteringFormat = 2

// Attribution says to whom some usage is billed, as it was at the time of the verify.
// A key that later changes hands therefore leaves its history with its former owner.
type Attribution struct {
	// Keyspace is absent if the key works in all keyspaces and the verify named none.
	Keyspace ID   `json:"keyspace_id,omitzero"`
	Owner    ID   `json:"owner,omitzero"`
	Tags     Tags `json:"tags,omitzero"`
}

// UsageRecord is some verifies of one key that have the same attribution and outcome.
type UsageRecord struct {
	Attribution
	Code     Code  `json:"code"`
	Verifies int64 `json:"verifies"`
	// Cost is zero unless Code is CodeValid.
	Cost int64 `json:"cost"`
}

// Attribution returns the attribution of a verify of this key. requested is the keyspace that the verify named, if it is a known one.
func (r *ResolvedKey) Attribution(requested ID, tags Tags) Attribution {
	attribution := Attribution{Keyspace: r.Key.Keyspace, Owner: r.Owner.ID, Tags: tags}
	if r.Key.WorksInAllKeyspaces() {
		attribution.Keyspace = requested
	}
	return attribution
}

func (r *UsageRecord) appendJSON(buf []byte) []byte {
	// IDs and codes have no characters that need escaping, and Tags is JSON already.
	buf = append(buf, '{')
	if r.Keyspace != "" {
		buf = append(buf, `"keyspace_id":"`...)
		buf = append(buf, r.Keyspace...)
		buf = append(buf, `",`...)
	}
	if r.Owner != "" {
		buf = append(buf, `"owner":"`...)
		buf = append(buf, r.Owner...)
		buf = append(buf, `",`...)
	}
	if r.Tags != "" {
		buf = append(buf, `"tags":`...)
		buf = append(buf, r.Tags...)
		buf = append(buf, ',')
	}
	buf = append(buf, `"code":"`...)
	buf = append(buf, r.Code...)
	buf = append(buf, `","verifies":`...)
	buf = strconv.AppendInt(buf, r.Verifies, 10)
	buf = append(buf, `,"cost":`...)
	buf = strconv.AppendInt(buf, r.Cost, 10)
	return append(buf, '}')
}

// MonthlyTotal is all of an owner's verifies with one outcome, in one keyspace and one month.
type MonthlyTotal struct {
	// Month is the start of the month.
	Month    Time  `json:"month" nullable:"false"`
	Keyspace ID    `json:"keyspace_id,omitzero"`
	Owner    ID    `json:"owner,omitzero"`
	Code     Code  `json:"code"`
	Verifies int64 `json:"verifies"`
	Cost     int64 `json:"cost"`
}
