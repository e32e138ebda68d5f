package domain

import (
	"strings"
	"testing"
)

// twiceRotatedKey has the old secrets Hash{1} and Hash{2}, which both work until 70 s, and the current secret Hash{3}.
func twiceRotatedKey(t *testing.T) Key {
	return rotateKey(t, rotateKey(t, activeKey(), Hash{2}, 60, testNow), Hash{3}, 60, testNow)
}

func acceptedSecrets(key Key) []bool {
	return []bool{key.AcceptsSecret(Hash{1}, testNow), key.AcceptsSecret(Hash{2}, testNow), key.AcceptsSecret(Hash{3}, testNow)}
}

func TestEndingAnOverlapStopsOnlyTheChosenSecrets(t *testing.T) {
	key := twiceRotatedKey(t)
	for rotation, want := range map[Optional[int]][]bool{
		Some(1): {false, true, true},
		Some(2): {true, false, true},
		{}:      {false, false, true},
	} {
		events, err := key.EndOverlap(rotation, testNow)
		wantNoError(t, err)
		ended := apply(key, events...)
		wantEqual(t, "accepted secrets", acceptedSecrets(ended), want)

		again, err := ended.EndOverlap(rotation, testNow)
		wantNoError(t, err)
		wantEvents(t, again)
	}
	for _, rotation := range []int{0, 3} {
		_, err := key.EndOverlap(Some(rotation), testNow)
		wantClientError(t, err, InvalidRequest, "rotation")
	}
}

func TestLaterEventsShortenAnOverlap(t *testing.T) {
	ends := OverlapEnds([]RecordedEvent{
		{Position: 1, Time: 10, Event: &KeyRotated{OverlapUntil: 900}},
		{Position: 2, Time: 20, Event: &KeyRotated{}},
		{Position: 3, Time: 30, Event: &KeyRotated{OverlapUntil: 900}},
		{Position: 4, Time: 40, Event: &KeyRotated{OverlapUntil: 500}},
		{Position: 5, Time: 50, Event: &KeyRotated{OverlapUntil: 800}},
		{Position: 6, Time: 60, Event: &KeyOverlapEnded{Rotation: 4}},
	})
	wantEqual(t, "ends", ends, map[int64]Time{1: 20, 2: 20, 3: 500, 4: 60, 5: 800})
}

func TestALostEndOfAnOverlapIsMadeAgain(t *testing.T) {
	key := twiceRotatedKey(t)
	node := WitnessedState{Secrets: &WitnessedSecrets{Hash: Hash{3}, Retired: key.RetiredSecrets[:1]}}
	stream := WitnessedState{}.Apply(RecordedEvent{Event: &KeyOverlapEnded{Rotation: 2}})

	for _, witnessed := range []WitnessedState{node, stream} {
		after, problems := repaired(t, key, KeyRepair{Witnessed: witnessed})
		wantEqual(t, "problems", problems, nil)
		wantEqual(t, "accepted secrets", acceptedSecrets(after), []bool{true, false, true})

		after, problems = repaired(t, key, KeyRepair{Witnessed: witnessed, LogIsOlder: true})
		wantEqual(t, "problems in an older log", problems, []string{lostOverlap})
		wantEqual(t, "status in an older log", after.Status(testNow), StatusDisabled)
	}
}

func TestARepairLeavesTheOverlapsThatItsWitnessNeverSaw(t *testing.T) {
	beforeBothRotations := WitnessedState{Secrets: &WitnessedSecrets{Hash: Hash{1}}}
	events, _ := twiceRotatedKey(t).Repair(KeyRepair{Witnessed: beforeBothRotations}, testNow)
	wantEvents(t, events)

	lostRotation := WitnessedState{Secrets: &WitnessedSecrets{Hash: Hash{9}}, EndedOverlaps: []int{1}}
	events, _ = twiceRotatedKey(t).Repair(KeyRepair{Witnessed: lostRotation, LaterEvents: []Event{&KeyRotated{}, &KeyRotated{}}}, testNow)
	wantEvents(t, events)
}

func TestARotationThatDoesNotExistIsExplained(t *testing.T) {
	for rotations, want := range map[int]string{0: "has never been rotated", 2: "must be between 1 and 2, got 3"} {
		key := Key{RetiredSecrets: make([]RetiredSecret, rotations)}
		if _, err := key.EndOverlap(Some(3), 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAReaderWithoutSecretPartsEndsTheSameOverlap(t *testing.T) {
	rotated := &KeyRotated{OverlapUntil: 70_000}
	key := apply(Key{}, &KeyCreated{}, rotated, rotated, &KeyOverlapEnded{Rotation: 2})
	wantEqual(t, "overlaps", key.RunningOverlaps(testNow), []Overlap{{Rotation: 1, Until: 70_000}})
}
