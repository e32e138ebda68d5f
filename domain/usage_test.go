package domain

import (
	"testing"

	"github.com/go-json-experiment/json"
	"pgregory.net/rapid"
)

func TestEachOutcomeKeepsItsStoredIndex(t *testing.T) {
	wantEqual(t, "counts", Counts{1, 2, 3, 4, 5, 6, 7, 8, 9}.ByCode(), map[Code]int64{
		"VALID": 1, "RATE_LIMITED": 2, "USAGE_EXCEEDED": 3, "INSUFFICIENT_PERMISSIONS": 4, "FORBIDDEN": 5,
		"REVOKED": 6, "DISABLED": 7, "EXPIRED": 8, "NOT_FOUND": 9,
	})
}

func TestCountsAreAddedAndSubtractedByOutcome(t *testing.T) {
	counts := Counts{5, 0, 2}
	wantEqual(t, "sum", counts.Plus(Counts{1, 1}), Counts{6, 1, 2})
	wantEqual(t, "difference", counts.Plus(Counts{1, 0, 2}.Negated()), Counts{4})
	wantEqual(t, "total", counts.Total(), 7)
}

func TestCountsLeaveOutTheirZeros(t *testing.T) {
	wantEqual(t, "by code", Counts{0, 3}.ByCode(), map[Code]int64{"RATE_LIMITED": 3})

	for counts, want := range map[Counts]string{{}: `{}`, {0, 3, 0, 0, 4}: `{"RATE_LIMITED":3,"FORBIDDEN":4}`} {
		encoded, err := json.Marshal(counts)
		wantNoError(t, err)
		wantEqual(t, "JSON", string(encoded), want)
	}
}

func TestCountsRefuseAnUnknownOutcomeOrAnotherShape(t *testing.T) {
	for _, text := range []string{`{"THROTTLED":1}`, `{"VALID":"1"}`, `{"VALID":1`, `[1]`, `null`, `?`} {
		if err := json.Unmarshal([]byte(text), new(Counts)); err == nil {
			t.Errorf("%s was accepted", text)
		}
	}
}

func TestLastUseNeverMovesBackwards(t *testing.T) {
	usage := Usage{}.
		Add(KeyUsed{LastUsedAt: 2000, Counts: Counts{1}}).
		Add(KeyUsed{LastUsedAt: 1000, Counts: Counts{2}}).
		Add(KeyUsed{Counts: Counts{5: 4}})
	wantEqual(t, "usage", usage, Usage{LastUsedAt: 2000, Totals: Counts{0: 3, 5: 4}})
}

func TestSnapshotHoldsAKeysWholeUsage(t *testing.T) {
	snapshot := UsageSnapshot{LastUsedAt: 2000, Totals: Counts{3}, Balance: BalanceSnapshot{7, 8, 1000}}
	wantEqual(t, "usage", snapshot.Usage(), Usage{LastUsedAt: 2000, Totals: Counts{3}, Balance: Balance{7, 8, 1000}})
}

func TestFastEncodingOfKeysUsedEqualsEncode(t *testing.T) {
	anyTime := rapid.Map(rapid.Int64Range(0, int64(MaxTime)), func(ms int64) Time { return Time(ms) })
	anyEntry := rapid.Custom(func(t *rapid.T) KeyUsed {
		entry := KeyUsed{
			Key:        ID(rapid.StringMatching(`[0-9A-Za-z]{27}`).Draw(t, "key")),
			LastUsedAt: anyTime.Draw(t, "last use"),
		}
		for i := range entry.Counts {
			entry.Counts[i] = rapid.Int64Range(0, 3).Draw(t, "count")
		}
		for rotation := range rapid.IntRange(0, 2).Draw(t, "rotations") {
			entry.PreviousSecrets = append(entry.PreviousSecrets, PreviousSecretUse{rotation + 1, anyTime.Draw(t, "old secret's use")})
		}
		return entry
	})

	rapid.Check(t, func(t *rapid.T) {
		event := &KeysUsed{Hour: anyTime.Draw(t, "hour"), Keys: rapid.SliceOfN(anyEntry, 0, 4).Draw(t, "keys")}
		parts, err := Encode(event)
		wantNoError(t, err)
		wantEqual(t, "JSON", string(event.AppendJSON(nil)), string(parts.Public))
	})
}

func TestPreviousSecretsKeepTheLastUseOfTheNewestRotationsInAnyOrder(t *testing.T) {
	var uses, want PreviousSecretUses
	for rotation := 1; rotation <= maxPreviousSecretUses+2; rotation++ {
		uses = append(uses, PreviousSecretUse{rotation, 1000}, PreviousSecretUse{rotation, 2000})
		if rotation > 2 {
			want = append(want, PreviousSecretUse{rotation, 2000})
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		var usage Usage
		for _, use := range rapid.Permutation(uses).Draw(t, "order") {
			usage = usage.Add(KeyUsed{PreviousSecrets: PreviousSecretUses{use}})
		}
		wantEqual(t, "uses", usage.PreviousSecrets, want)
	})
}

func TestUsesOfRootKeysAndOfPreviousSecretsNeedFormat2(t *testing.T) {
	uses := PreviousSecretUses{{1, 1000}}
	for _, event := range []Event{
		&RootKeysUsed{}, &KeysUsed{Keys: []KeyUsed{{PreviousSecrets: uses}}}, &UsagePruned{Keys: []UsageSnapshot{{PreviousSecrets: uses}}},
	} {
		wantEqual(t, "format", RequiredFormat(event), 2)
	}
}
