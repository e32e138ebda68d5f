package faults

import (
	"strings"
	"testing"
	"time"
)

func ms(n int) time.Duration { return time.Duration(n) * time.Millisecond }

func wrote(v verb, call, done int, version int, status string) operation {
	return operation{verb: v, call: ms(call), done: ms(done), answer: &answer{version: version, status: status}}
}

func saw(code string, call, done int, credits int64) operation {
	return operation{verb: verify, call: ms(call), done: ms(done), answer: &answer{code: code, credits: credits}}
}

func open(v verb, call int) operation { return operation{verb: v, call: ms(call)} }

// brokenPromises judges a made-up history of one key, which is created in the first millisecond.
func brokenPromises(metered bool, then []operation, rewinds ...rewind) string {
	operations := append([]operation{wrote(create, 0, 1, 1, "active")}, then...)
	for i := range operations {
		operations[i].id, operations[i].metered, operations[i].sent = i, metered, max(operations[i].sent, operations[i].call)
	}
	var broken []string
	for _, v := range judge(operations, rewinds) {
		broken = append(broken, v.promise)
	}
	return strings.Join(broken, "; ")
}

func TestTheJudgeAllowsWhatIsPromisedAndNothingElse(t *testing.T) {
	t.Parallel()
	refused := operation{verb: enable, call: ms(20), done: ms(30), answer: &answer{refused: true}}
	toppedUp := func(credits int64) operation {
		return operation{verb: topUp, call: ms(10), done: ms(20), answer: &answer{version: 2, status: "active", credits: credits}}
	}
	revoked := wrote(revoke, 10, 20, 2, "revoked")
	const all = firstCredits

	for name, c := range map[string]struct {
		metered bool
		broken  string
		then    []operation
	}{
		"nodes differ during a revoke":           {then: []operation{revoked, saw("REVOKED", 11, 12, 0), saw("VALID", 13, 25, 0)}},
		"an unanswered revoke shows late":        {then: []operation{open(revoke, 10), saw("VALID", 20, 21, 0), saw("REVOKED", 90, 91, 0)}},
		"valid after a revoke":                   {broken: freshness, then: []operation{revoked, saw("VALID", 21, 22, 0)}},
		"revoked before the revoke":              {broken: freshness, then: []operation{saw("REVOKED", 5, 6, 0), revoked}},
		"valid after a refusal":                  {broken: freshness, then: []operation{open(revoke, 10), refused, saw("VALID", 31, 32, 0)}},
		"valid after a disable that did nothing": {broken: freshness, then: []operation{open(disable, 10), wrote(disable, 20, 30, 2, "disabled"), saw("VALID", 31, 32, 0)}},
		"the old secret after a rotate":          {broken: freshness, then: []operation{wrote(rotate, 10, 20, 2, "active"), saw("VALID", 21, 22, 0)}},
		"an outage as a verdict":                 {broken: freshness, then: []operation{saw("NOT_FOUND", 5, 6, 0)}},
		"a lost write":                           {broken: freshness, then: []operation{wrote(disable, 10, 20, 2, "disabled"), wrote(enable, 30, 40, 1, "active")}},
		"a write finds no key":                   {broken: freshness, then: []operation{{verb: enable, call: ms(10), done: ms(20), answer: &answer{missing: true}}}},
		"a write made twice":                     {broken: freshness, then: []operation{wrote(rotate, 10, 20, 3, "active")}},
		"an unanswered verify spends":            {metered: true, then: []operation{open(verify, 5), saw("VALID", 10, 11, all-1), saw("VALID", 20, 21, all-3)}},
		"a top-up":                               {metered: true, then: []operation{toppedUp(all + moreCredits), saw("VALID", 21, 22, all+moreCredits-1)}},
		"one credit spent twice":                 {metered: true, broken: exactness, then: []operation{open(verify, 5), saw("VALID", 10, 20, all-1), saw("VALID", 11, 21, all-1)}},
		"a credit vanishes":                      {metered: true, broken: exactness, then: []operation{saw("VALID", 10, 11, all-2)}},
		"a top-up forgets a spend":               {metered: true, broken: exactness, then: []operation{saw("VALID", 5, 6, all-1), toppedUp(all + moreCredits)}},
		"exceeded with credits left":             {metered: true, broken: exactness, then: []operation{saw("USAGE_EXCEEDED", 5, 6, 0)}},
	} {
		if got := brokenPromises(c.metered, c.then); got != c.broken {
			t.Errorf("%s: the judge finds %q broken, want %q", name, got, c.broken)
		}
	}
}

func TestAcrossARewindTheJudgeAllowsLostGrantsAndNothingElse(t *testing.T) {
	t.Parallel()
	both := rewind{
		survivors: bothWitnesses, backupBegan: ms(100), witnessed: ms(200),
		restoreBegan: ms(300), restoreEnded: ms(400), allAnswered: ms(500), settled: ms(600),
	}
	memory, streams, beforeCreation := both, both, both
	memory.survivors = onlyMemory
	streams.survivors, streams.forgot = onlyStreams, [nodeCount]bool{true, true, true}
	beforeCreation.backupBegan = 0

	// lost was seen by every witness. lastMoment may be known only to node 0, which answered it.
	lost := func(v verb, status string) operation { return wrote(v, 110, 120, 2, status) }
	lastMoment := wrote(revoke, 210, 220, 2, "revoked")
	// Node 1 answers early before the other nodes are back, and late after that.
	early := func(code string, credits int64) operation {
		o := saw(code, 410, 411, credits)
		o.node = 1
		return o
	}
	late := func(code string, credits int64) operation {
		o := saw(code, 510, 511, credits)
		o.node = 1
		return o
	}
	enabledAfter := wrote(enable, 420, 430, 3, "active")
	// Its last try is refused, because the key has been revoked meanwhile.
	refusedEnable := func(call int) []operation {
		return []operation{{verb: enable, call: ms(call), sent: ms(900), done: ms(910), answer: &answer{refused: true}}, wrote(revoke, 880, 890, 3, "revoked")}
	}
	notFound := operation{verb: enable, call: ms(420), done: ms(430), answer: &answer{missing: true}}
	const all = firstCredits
	spend := saw("VALID", 110, 111, all-1)
	toppedUp := func(call int, credits int64) operation {
		return operation{verb: topUp, call: ms(call), done: ms(call + 1), answer: &answer{version: 2, status: "active", credits: credits}}
	}
	type steps = []operation

	for name, c := range map[string]struct {
		rewind  rewind
		metered bool
		then    steps
		broken  string
	}{
		"a revoke is made again":                {both, false, steps{lost(revoke, "revoked"), early("REVOKED", 0)}, ""},
		"a revoke is undone":                    {both, false, steps{lost(revoke, "revoked"), early("VALID", 0)}, permanence},
		"a revoke is undone with only memory":   {memory, false, steps{lost(revoke, "revoked"), early("VALID", 0)}, permanence},
		"a revoke is undone with only streams":  {streams, false, steps{lost(revoke, "revoked"), early("VALID", 0)}, permanence},
		"a revoke after the restore is ignored": {streams, false, steps{wrote(revoke, 420, 430, 2, "revoked"), late("VALID", 0)}, permanence},
		"no witness saw a revoke":               {streams, false, steps{lastMoment, late("VALID", 0)}, ""},
		"a revoke's only witness is not back":   {memory, false, steps{lastMoment, early("VALID", 0)}, ""},
		"a revoke's only witness is ignored":    {memory, false, steps{lastMoment, late("VALID", 0)}, permanence},

		"a disable is undone":            {both, false, steps{lost(disable, "disabled"), early("VALID", 0)}, permanence},
		"a repaired key is enabled":      {both, false, steps{lost(disable, "disabled"), enabledAfter, late("VALID", 0)}, ""},
		"an enable stays lost":           {both, false, steps{wrote(disable, 10, 20, 2, "disabled"), wrote(enable, 110, 120, 3, "active"), late("DISABLED", 0)}, ""},
		"an enable's first try is lost":  {both, false, append(refusedEnable(130), lost(disable, "disabled"), late("VALID", 0)), ""},
		"a refused enable is no excuse":  {both, false, append(refusedEnable(420), lost(disable, "disabled"), late("VALID", 0)), permanence},
		"an earlier enable is no excuse": {both, false, steps{wrote(enable, 10, 20, 1, "active"), lost(disable, "disabled"), late("VALID", 0)}, permanence},

		"a rotation is undone":              {streams, false, steps{lost(rotate, "active"), early("VALID", 0)}, permanence},
		"a rotated key comes back disabled": {streams, false, steps{lost(rotate, "active"), early("DISABLED", 0)}, ""},
		"a client enables the old secret":   {streams, false, steps{lost(rotate, "active"), enabledAfter, late("VALID", 0)}, ""},
		"memory forgets the new secret":     {memory, false, steps{lost(rotate, "active"), enabledAfter, late("VALID", 0)}, permanence},

		"a spend is made again":                {both, true, steps{spend, early("VALID", all-2)}, ""},
		"a credit is spent twice":              {both, true, steps{spend, early("VALID", all-1)}, permanence},
		"the node that spent is not back":      {memory, true, steps{spend, early("VALID", all-1)}, ""},
		"a node forgets its own spend":         {memory, true, steps{spend, saw("VALID", 410, 411, all-1)}, permanence},
		"the node that spent is ignored":       {memory, true, steps{spend, late("VALID", all-1)}, permanence},
		"a top-up precedes the spend's report": {memory, true, steps{spend, toppedUp(420, all+moreCredits), late("VALID", all+moreCredits-1)}, ""},
		"a top-up forgets a relayed spend":     {both, true, steps{spend, toppedUp(420, all+moreCredits), late("VALID", all+moreCredits-1)}, permanence},
		"a top-up stays lost":                  {both, true, steps{toppedUp(110, all+moreCredits), late("VALID", all-1)}, ""},
		"a rewind takes all the credits":       {both, true, steps{spend, late("USAGE_EXCEEDED", 0)}, noStrayRefusal},

		"a creation stays lost":              {beforeCreation, false, steps{notFound, late("NOT_FOUND", 0)}, ""},
		"a key in the backup is not found":   {both, false, steps{wrote(enable, 110, 120, 1, "active"), late("NOT_FOUND", 0)}, noStrayRefusal},
		"a write finds no key in the backup": {both, false, steps{notFound}, noStrayRefusal},
		"a disable is repaired as a revoke":  {both, false, steps{lost(disable, "disabled"), late("REVOKED", 0)}, noStrayRefusal},
		"a key is disabled for no reason":    {both, true, steps{spend, late("DISABLED", 0)}, noStrayRefusal},

		"an untouched key works":               {both, false, steps{saw("VALID", 110, 111, 0), early("VALID", 0)}, ""},
		"an untouched key is not found":        {both, false, steps{early("NOT_FOUND", 0)}, freshness},
		"an untouched key loses a credit":      {both, true, steps{saw("VALID", 10, 11, all-1), saw("VALID", 610, 611, all-3)}, exactness},
		"an enable is lost before the restore": {both, false, steps{lost(disable, "disabled"), wrote(enable, 130, 140, 3, "active"), saw("DISABLED", 150, 151, 0)}, freshness},
	} {
		if got := brokenPromises(c.metered, c.then, c.rewind); got != c.broken {
			t.Errorf("%s: the judge finds %q broken, want %q", name, got, c.broken)
		}
	}
}
