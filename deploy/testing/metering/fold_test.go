package metering

import (
	"time"

	"github.com/tidwall/gjson"
)

// entry is some usage that an event adds to one hour. An absent id is the empty text.
type entry struct {
	hour                       time.Time
	key, owner, keyspace, code string
	tags                       map[string]gjson.Result
	sum
}

type sum struct{ verifies, cost int64 }

// entriesOf returns the usage that one event of the usage log adds. lifecycle is its organization's lifecycle log.
func entriesOf(event gjson.Result, lifecycle []gjson.Result) []entry {
	var entries []entry
	data := event.Get("data")
	switch event.Get("type").Str {
	case "keys.used":
		for _, used := range data.Get("keys").Array() {
			entries = append(entries, entriesOfKey(event, used, lifecycle)...)
		}
	case "usage.charged":
		for _, charge := range data.Get("charges").Array() {
			entries = append(entries, newEntry(event.Get("time"), charge.Get("key_id").Str, "VALID", charge))
		}
	case "usage.settled":
		estimate := newEntry(data.Get("charged_at"), data.Get("charge.key_id").Str, "VALID", data.Get("charge"))
		final := estimate
		final.cost = data.Get("settlement.cost").Int()
		final.tags = data.Get("settlement.tags").Map()
		estimate.sum = sum{-estimate.verifies, -estimate.cost}
		entries = append(entries, estimate, final)
	}
	return entries
}

func entriesOfKey(event, used gjson.Result, lifecycle []gjson.Result) []entry {
	var entries []entry
	hour, key := event.Get("data.hour"), used.Get("key_id").Str
	if used.Get("records").Exists() {
		for _, record := range used.Get("records").Array() {
			entries = append(entries, newEntry(hour, key, record.Get("code").Str, record))
		}
		return entries
	}

	// The event has log format 1, so the owner and the keyspace are those that the key had at the time.
	at := event.Get("time").Time()
	if lastUse := used.Get("last_used_at"); lastUse.Type == gjson.String {
		at = lastUse.Time()
	}
	terms := termsAt(lifecycle, key, at)
	for code, count := range used.Get("counts").Map() {
		counted := newEntry(hour, key, code, terms)
		counted.verifies = count.Int()
		entries = append(entries, counted)
	}
	return entries
}

func termsAt(lifecycle []gjson.Result, key string, at time.Time) gjson.Result {
	var terms gjson.Result
	for _, event := range lifecycle {
		if event.Get("subject").Str != key {
			continue
		}
		eventType := event.Get("type").Str
		if eventType == "key.created" || eventType == "key.updated" && !event.Get("time").Time().After(at) {
			terms = event.Get("data")
		}
	}
	return terms
}

func newEntry(at gjson.Result, key, code string, fields gjson.Result) entry {
	return entry{
		hour: at.Time().Truncate(time.Hour), key: key, code: code,
		owner: fields.Get("owner").Str, keyspace: fields.Get("keyspace_id").Str, tags: fields.Get("tags").Map(),
		sum: sum{fields.Get("verifies").Int(), fields.Get("cost").Int()},
	}
}

// value returns the entry's value for a group_by. It reports false if the entry has none.
func (e entry) value(group string) (string, bool) {
	switch group {
	case "owner":
		return e.owner, e.owner != ""
	case "key":
		return e.key, true
	case "keyspace":
		return e.keyspace, e.keyspace != ""
	case "code":
		return e.code, true
	default:
		tag, found := e.tags[group[len("tag."):]]
		return tag.Str, found
	}
}
