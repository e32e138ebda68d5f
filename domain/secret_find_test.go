package domain

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"
)

func generatedSecret(prefix string, seed byte) Secret {
	return NewSecret(prefix, bytes.Repeat([]byte{seed}, MinRandomBytes))
}

func wantCandidate(t *testing.T, text string, secret Secret) FoundSecrets {
	t.Helper()
	found := FindSecrets(text)
	if !slices.Contains(found.Candidates, secret) {
		t.Errorf("%q was not found in %.200q", secret, text)
	}
	return found
}

func TestASecretIsFoundWhateverSurroundsIt(t *testing.T) {
	secrets := []Secret{
		generatedSecret("kl", 1), generatedSecret("my-app_live", 2),
		"7|abc", "AbCd.xyz", "sk-proj-Ab_9-x", "+dGV/zdA+x==", "eyJh.eyJz.c2ln", "user:pass", "пароль123",
	}
	for _, secret := range secrets {
		for _, format := range []string{
			"%s", " %s\r\n", `{"id":7,"key":"%s","n":1}`, `{"log":"{\"key\":\"%s\"}\n"}`, `{"log":"first\n%s\nlast"}`,
			"curl -H 'Authorization: Bearer %s' https://api.example.com/v1", `curl -H "X-Api-Key:%s" \`, "curl -u %s: localhost",
			"https://api.example.com/v1/a?page=2&api_key=%s&sort=name#top", "https://example.com/keys/%s/usage", "https://me:%s@example.com/",
			"The key is %s.", "is it (%s)?", "“%s”", "`%s`", "**%s**", "_%s_ leaked", "<key>%s</key>", "%s…", "—%s—",
			`export KEY="%s"; # production`, "KEY=%s#old", "key: %s // remove", "/* %s */", "a,%s,b", "a\t%s\tb",
			"\u200b%s\u200b", "\ufeff%s", "Bearer\u00a0%s", "\x1b[31m%s\x1b[0m", "&quot;%s&quot;", "\xff %s \x00",
			`{\x22key\x22:\x22%s\x22}`, `\x1b[31m%s\x1b[0m`, `"{\"log\":\"first\\n%s\\nlast\"}"`, "key--%s--leaked",
		} {
			wantCandidate(t, fmt.Sprintf(format, secret), secret)
		}

		runes := []rune(secret)
		escaped := url.QueryEscape("Bearer " + string(secret))
		for _, text := range []string{
			string(runes[:3]) + "\u200b" + string(runes[3:]),
			string(runes[:3]) + "%E2%80%8B" + string(runes[3:]),
			"100% sure: /?auth=" + escaped + "&x=1",
			"/login?next=" + url.QueryEscape("/?auth="+escaped),
			fmt.Sprintf(`"\u%04x%s"`, runes[0], strings.ReplaceAll(string(runes[1:]), "/", `\/`)),
			"Authorization: Basic " + base64.StdEncoding.EncodeToString([]byte("api:"+secret)),
			"AUTHORIZATION: BASIC " + base64.StdEncoding.EncodeToString([]byte("api:"+secret)),
			"auth=" + url.QueryEscape("Basic "+base64.StdEncoding.EncodeToString([]byte("api:"+secret))),
			strings.ReplaceAll(string(secret), "_", `\_`),
		} {
			wantCandidate(t, text, secret)
		}
	}
}

func TestASecretWithSpacesBracketsOrEscapesIsFoundAsAWholeValue(t *testing.T) {
	for _, secret := range []Secret{"correct horse battery", "k#8(x);z", "50%41off", `a\nb&amp;c`} {
		for _, format := range []string{"%s", `{"key": "%s"}`, "KEY=%s", "key: %s.", "first line\n%s\nlast line"} {
			wantCandidate(t, fmt.Sprintf(format, secret), secret)
		}
	}
	wantCandidate(t, " a ", "a")
}

func TestGeneratedSecretsAreRecognizedByTheirChecksum(t *testing.T) {
	first, second := generatedSecret("kl", 1), generatedSecret("kl_root", 2)
	text := fmt.Sprintf("%s is short\n\nAPI_KEY_%sand%s%%20\n%s", first[:len(first)-1], first, second, first)
	found := wantCandidate(t, text, first)
	wantCandidate(t, text, second)

	var lines []int
	for _, generated := range found.Generated {
		lines = append(lines, generated.Line)
	}
	wantEqual(t, "lines", lines, []int{3, 3, 4})
	wantEqual(t, "the body", found.Generated[1].Body(), bodyOf(second))
	wantEqual(t, "redacted", found.Generated[0].Redacted(), "****"+string(first[len(first)-4:]))
	wantEqual(t, "incomplete", found.Incomplete, false)
}

func TestALongTextIsSearchedInPartAndSaysSo(t *testing.T) {
	var distinctWords strings.Builder
	for i := range 2 * MaxSecretCandidates {
		fmt.Fprintf(&distinctWords, "word%d ", i)
	}
	secret := generatedSecret("kl", 1)
	for _, filler := range []string{distinctWords.String(), strings.Repeat("a.", 100_000), strings.Repeat("a\n", 110_000)} {
		found := wantCandidate(t, filler+" "+string(secret), secret)
		wantEqual(t, "incomplete", found.Incomplete, true)
		wantEqual(t, "within the limit", len(found.Candidates) <= MaxSecretCandidates, true)
	}
}

func TestASecretThatWasNotLookedUpIsNotCalledUnknown(t *testing.T) {
	var text strings.Builder
	var secrets []Secret
	for i := range byte(45) {
		secrets = append(secrets, generatedSecret("kl", i))
		fmt.Fprintf(&text, "backup-production-customer-export-%s.json ", secrets[i])
	}
	for _, secret := range secrets {
		wantCandidate(t, text.String(), secret)
	}

	found := FindSecrets(text.String())
	unknown, unchecked := found.Unmatched(secrets[2:])
	wantEqual(t, "unknown and unchecked", []int{len(unknown), len(unchecked)}, []int{0, 2})
	unknown, unchecked = found.WithAllPrefixVariants().Unmatched(secrets[2:])
	wantEqual(t, "unknown and unchecked with all variants", []int{len(unknown), len(unchecked)}, []int{2, 0})
}

func TestADecodingThatDamagesAPrefixDoesNotHideTheSecret(t *testing.T) {
	secret := generatedSecret("test", 1)
	wantCandidate(t, `C:\keys\`+string(secret)+"_copy", secret)
}

func TestAQueryParameterIsFoundAtTheEndOfALongAccessLog(t *testing.T) {
	var log strings.Builder
	for i := range 500 {
		fmt.Fprintf(&log, `192.0.2.%d - - [03/Mar/2026:10:%02d:%02d +0000] "GET /v1/items/%d?page=%d&key=imported-%d&sort=a HTTP/1.1" 200 %d "-" "curl/8.5.0"`+"\n",
			i%250, i/60, i%60, i, i, i, 1000+i)
	}
	wantCandidate(t, log.String(), "imported-499")
}

func FuzzFindSecrets(f *testing.F) {
	f.Add(`{"key":"`, `"}`)
	f.Add("%", "\\u")
	f.Add("Basic ", "\xff\x00")
	f.Add("&", ";")
	f.Fuzz(func(t *testing.T, before, after string) {
		secret := generatedSecret("kl", 1)
		found := FindSecrets(before + string(secret) + after)
		if !slices.ContainsFunc(found.Generated, func(generated GeneratedSecret) bool { return generated.Body() == bodyOf(secret) }) {
			t.Errorf("the secret was not recognized")
		}
		for _, candidate := range found.Candidates {
			wantNoError(t, candidate.Check("candidate"))
		}
	})
}
