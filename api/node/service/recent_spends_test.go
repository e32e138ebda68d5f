package service

import (
	"strings"
	"testing"
	"unsafe"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

func TestRememberedSpendDoesNotKeepABlockOfTheIndexInMemory(t *testing.T) {
	block := strings.Repeat("k", 1000)
	keyID := domain.ID(block[:domain.IDLength])
	var spends recentSpends
	spends.remember(eventstore.AppendResult{Events: []eventstore.Envelope{{Type: "credits.spent", Subject: keyID}}})

	remembered := spends.all()[0].Subject
	if remembered != keyID || unsafe.StringData(string(remembered)) == unsafe.StringData(block) {
		t.Errorf("the spend has the id %q, want a copy of %q", remembered, keyID)
	}
}
