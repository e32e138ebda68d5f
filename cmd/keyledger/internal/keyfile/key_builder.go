package keyfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/keyledger/keyledger/api/client"
)

// keyBuilder builds a key from the cells of one record.
type keyBuilder struct {
	options     *Options
	conventions *conventions
	record      record

	key   client.ImportRow
	owner *client.NewOwner
	// metaMembers has the members that meta.NAME columns give, each encoded as "name":value.
	metaMembers []string
	credential  credential
	status      keyStatus
}

// build sets key and owner.
func (b *keyBuilder) build() error {
	for i, col := range b.record.columns {
		if col.field == noField && !isBlank(b.record.cells[i].text) {
			return fmt.Errorf("cell %d has a value, and its column has no name: name it, or leave it out with --skip '#%[1]d'", i+1)
		}
		if !col.fillsField() {
			continue
		}
		if err := b.addCell(col, b.record.cells[i]); err != nil {
			return err
		}
	}

	if err := b.credential.applyTo(&b.key, b.options); err != nil {
		return err
	}
	meta, err := b.mergeMeta()
	if err != nil {
		return err
	}
	b.key.Meta = nil
	if meta != "" {
		b.key.Meta = []byte(meta)
	}

	if err := b.resolveMissingStatus(); err != nil {
		return err
	}
	b.status.applyTo(&b.key, b.options.Now)
	b.warnOfWildcards()
	return nil
}

// addCell stores a cell's value in the key. Its error is a sentence that starts with
// the column's title. The functions that it calls return the rest of that sentence,
// such as "must be text". The error never shows the cell, because a shifted row or a
// wrong --map can put a secret into any column, and a secret can look like anything.
func (b *keyBuilder) addCell(col column, written cell) error {
	value, err := b.resolveCell(col, written)
	if err != nil {
		return fmt.Errorf("%s %w", col.title, err)
	}

	if col.isFreeText() {
		err = b.setTextField(col, value)
	} else {
		err = b.setOtherField(col, strings.TrimSpace(value.text))
	}
	if err != nil {
		return fmt.Errorf("%s %w", col.title, err)
	}
	return nil
}

func (b *keyBuilder) times() timeParser {
	return timeParser{Options: b.options, dates: &b.conventions.dates, record: &b.record}
}

func (b *keyBuilder) setTextField(col column, value cell) error {
	if err := checkNotRespelled(col, value); err != nil {
		return err
	}
	if col.metaMember != "" {
		return b.addMetaMember(col.metaMember, value)
	}
	if value.isJSON && strings.ContainsAny(value.text[:1], "{[tf") {
		return errors.New("must be text")
	}

	switch col.field {
	case "name":
		b.key.Name = value.text
	case "owner_id":
		b.key.OwnerID = value.text
	case "prefix":
		b.key.Prefix = value.text
	case "start":
		b.key.Start = value.text
	case "last_four":
		b.key.LastFour = value.text
	case "secret":
		return b.credential.setSecret(col, value.text)
	}
	return nil
}

// setOtherField sets a field that is not free text. There, a placeholder such as "n/a" means no value.
func (b *keyBuilder) setOtherField(col column, text string) error {
	isItem := col.holdsList() && col.isLiteral && text != "" && !isDatabaseNull(text)
	if meansNoValue(text) && !isItem {
		return b.recordMissingValue(col, text)
	}

	var err error
	switch col.field {
	case "hash":
		b.credential.hash = text
		b.credential.hashTitle = col.title
	case "hash_scheme":
		b.credential.schemeName = strings.ToLower(text)
	case "identity":
		err = b.setIdentity(text)
	case "keyspace_id":
		b.key.KeyspaceID = text
	case "all_keyspaces":
		b.key.AllKeyspaces, err = parseBool(text)
	case "meta":
		b.key.Meta = []byte(text)
	case "roles":
		b.key.Roles, err = parseList(col, text, roleSeparators, b.options.Format)
	case "permissions":
		b.key.Permissions, err = parseList(col, text, wordSeparators, b.options.Format)
	case "credits":
		b.key.Credits, err = parseCredits(col, text, b.record.decimalComma)
	case "rate_limits":
		b.key.RateLimits, err = parseRateLimits(text)
	case "allowed_ips":
		b.key.AllowedIPs, err = parseList(col, text, wordSeparators, b.options.Format)
	case "allowed_origins":
		b.key.AllowedOrigins, err = parseList(col, text, wordSeparators, b.options.Format)
	case "created_at":
		b.key.CreatedAt, err = b.times().parseTime(text)
	case "last_used_at":
		err = b.setLastUse(col, text)
	default:
		err = b.status.addCell(col.field, text, b.times())
	}
	return err
}

// wordsForZero has the placeholders that people and spreadsheets also write for 0.
var wordsForZero = []string{"none", "nil", "-", "—"}

// recordMissingValue handles the fields in which a missing value could make a key different from what was intended.
func (b *keyBuilder) recordMissingValue(col column, text string) error {
	if col.field == "enabled" {
		b.status.emptyEnabledTitle = col.title
		return nil
	}
	if col.field == "status" {
		b.status.emptyStatusTitle = col.title
		return nil
	}
	if text == "" || isDatabaseNull(text) {
		return nil
	}

	switch {
	case col.field == "credits" && slices.Contains(wordsForZero, strings.ToLower(text)) && !b.conventions.nulls[text]:
		return fmt.Errorf("may mean no credits or no limit: write 0, or pass --null %s for no limit", shellWord(text))
	case col.field == "credits" || col.field == "expires_at":
		b.options.Note(fmt.Sprintf("In %s, %q is read as no limit.", col.title, text))
	case col.field == "allowed_ips" || col.field == "allowed_origins":
		b.options.Note(fmt.Sprintf("In %s, %q is read as no restriction.", col.title, text))
	case col.holdsList():
		b.options.Note(fmt.Sprintf("In %s, %q is read as an empty list. If it is a name, pass --literal %s.", col.title, text, shellWord(col.title)))
	}
	return nil
}

func (b *keyBuilder) setLastUse(col column, text string) error {
	// Unkey's table has 0 for a key that was never used.
	if text == "0" {
		return nil
	}

	at, err := b.times().parseTime(text)
	if err != nil {
		return fmt.Errorf("%w. To import the keys as never used, pass --skip %s", err, shellWord(col.title))
	}
	if at.After(b.options.Now.Add(maxClockSkew)) {
		return fmt.Errorf("is in the future: check --timezone. To import the keys as never used, pass --skip %s", shellWord(col.title))
	}
	b.key.LastUsedAt = at
	return nil
}

func (b *keyBuilder) setIdentity(text string) error {
	owner, err := parseIdentity(text, b.options)
	if err != nil {
		return err
	}
	b.key.OwnerID = owner.OwnerID
	if owner.Meta != nil || owner.RateLimits != nil {
		b.owner = &owner
	}
	return nil
}
