package keyfile

import (
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/domain"
)

// cell is one value of a row. An absent one has no text.
type cell struct {
	text string
	// isJSON marks a JSON value other than a string.
	isJSON bool
}

// draft is a key while its cells are read.
type draft struct {
	options      *Options
	decimalComma bool

	key     client.ImportRow
	members []string
	ending
}

var (
	hashPrefix = regexp.MustCompile(`^(?i:\\{1,2}x|0x|sha-?256[:=$-])`)
	rounded    = regexp.MustCompile(`^\d([.,]\d+)?E\+\d+$`)
	// nothing is how people leave out a value that is not free text.
	nothing = map[string]bool{"": true, "null": true, "none": true, "nil": true, "n/a": true, "na": true, "nan": true, "nat": true, "-": true, "—": true}
)

var errRounded = errors.New("is a number that a spreadsheet has rounded: save the column as text")

func (d *draft) set(c column, v cell) error {
	err := d.read(c, v)
	switch {
	case err == nil:
		return nil
	case c.field == "secret" || c.field == "hash" || c.field == "meta":
		return fmt.Errorf("%s %w", c.title, err)
	}
	return fmt.Errorf("%s %s %w", c.title, quote(v.text), err)
}

func (d *draft) read(c column, v cell) (err error) {
	k := &d.key
	switch c.field {
	case "", skipped, serviceOwned:
		return nil
	case "name":
		return readText(&k.Name, v)
	case "owner_id":
		if rounded.MatchString(v.text) {
			return errRounded
		}
		return readText(&k.OwnerID, v)
	case "prefix":
		return readText(&k.Prefix, v)
	case "start":
		return readText(&k.Start, v)
	case "last_four":
		return readText(&k.LastFour, v)
	case "secret":
		return d.readSecret(v)
	}
	if c.member != "" {
		return d.addMember(c.member, v)
	}
	text := strings.TrimSpace(v.text)
	if absent(text) {
		if c.field == "enabled" {
			d.undecided = c.title
		} else if text != "" && (c.field == "credits" || c.field == "expires_at") {
			d.options.Note(fmt.Sprintf("In %s, %q is read as no limit.", c.title, text))
		}
		return nil
	}
	switch c.field {
	case "hash":
		err = d.readHash(text)
	case "keyspace_id":
		k.KeyspaceID = text
	case "all_keyspaces":
		k.AllKeyspaces, err = readSwitch(text)
	case "meta":
		k.Meta = []byte(text)
	case "roles":
		k.Roles, err = readList(text, ",;|\n")
	case "permissions":
		k.Permissions, err = readList(text, ",;|\n\t ")
	case "credits":
		k.Credits, err = readCredits(text, d.decimalComma)
	case "rate_limits":
		k.RateLimits, err = readRateLimits(text)
	case "created_at":
		k.CreatedAt, err = d.options.readTime(text)
	default:
		err = d.ending.read(c.field, text, d.options)
	}
	return err
}

func absent(text string) bool { return len(text) <= len("null") && nothing[strings.ToLower(text)] }

func readText(into *string, v cell) error {
	if v.isJSON && strings.ContainsAny(v.text[:1], "{[tf") {
		return errors.New("must be text")
	}
	*into = v.text
	return nil
}

func (d *draft) readSecret(v cell) error {
	var secret string
	if err := readText(&secret, v); err != nil {
		return err
	}
	// No request could present the spaces around a secret.
	switch secret = strings.TrimSpace(secret); {
	case absent(secret):
		return nil
	case len(secret) > domain.MaxSecretBytes || strings.ContainsAny(secret, "\x00\n"):
		return fmt.Errorf("must be one line of at most %d bytes", domain.MaxSecretBytes)
	case rounded.MatchString(secret):
		return errRounded
	case strings.Contains(secret, "***") || strings.Contains(secret, "...") || strings.ContainsAny(secret, "…•\ufffd"):
		return errors.New("is masked or cut short: the whole secret, or its hash, is needed")
	}
	return d.setHash(client.HashSecret(secret))
}

func (d *draft) readHash(text string) error {
	hash, err := domain.ParseHash(text)
	if err != nil {
		hash, err = domain.ParseHash(hashPrefix.ReplaceAllString(strings.TrimPrefix(text, "'"), ""))
	}
	if err != nil {
		return fmt.Errorf("must be a SHA-256 in hex (64 characters) or base64 (43 or 44), and has %d characters. Other hashes, such as bcrypt, cannot be imported", len(text))
	}
	return d.setHash(hex.EncodeToString(hash[:]))
}

func (d *draft) setHash(hash string) error {
	if d.key.Hash != "" && d.key.Hash != hash {
		return errors.New("does not agree: the row's hash is not the SHA-256 of its secret")
	}
	d.key.Hash = hash
	return nil
}

func (d *draft) addMember(name string, v cell) error {
	if v.text == "" {
		return nil
	}
	member, err := jsontext.AppendQuote(nil, name)
	if member = append(member, ':'); v.isJSON {
		member = append(member, v.text...)
	} else if err == nil {
		member, err = jsontext.AppendQuote(member, v.text)
	}
	d.members = append(d.members, string(member))
	return err
}

func (d *draft) finish(key *client.ImportRow) error {
	if d.key.Hash == "" {
		return errors.New("it has no hash and no secret")
	}
	// Meta that is not JSON would fail the whole request, and not its own row alone.
	meta, err := domain.Meta(d.key.Meta).Clean()
	if err == nil && d.members != nil {
		if len(meta) > len("{}") {
			d.members = append([]string{string(meta[1 : len(meta)-1])}, d.members...)
		}
		if meta = domain.Meta("{" + strings.Join(d.members, ",") + "}"); !jsontext.Value(meta).IsValid() {
			err = errors.New("meta has a member that another column gives too")
		}
	}
	if d.key.Meta = nil; meta != "" {
		d.key.Meta = []byte(meta)
	}
	if err == nil {
		err = d.ending.apply(&d.key, d.options.Now)
	}
	if err == nil {
		*key = d.key
	}
	return err
}
