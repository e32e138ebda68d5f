package secretscan

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/keyledger/keyledger/domain"
)

var (
	secret  = string(domain.NewSecret("acme-live_eu", bytes.Repeat([]byte{7}, domain.MinRandomBytes)))
	longest = string(domain.NewSecret(strings.Repeat("p", 32), bytes.Repeat([]byte{9}, domain.MaxRandomBytes)))
)

// linesOf returns the line of each finding, and fails the test if a finding cannot lead to the wanted secret.
func linesOf(t *testing.T, stream io.Reader, want string) ([]int64, error) {
	t.Helper()
	var lines []int64
	err := Scan(stream, func(finding Finding) error {
		if !slices.Contains(finding.Candidates(), domain.Secret(want)) {
			t.Errorf("line %d has the candidates %q, want %q among them", finding.Line, finding.Candidates(), want)
		}
		lines = append(lines, finding.Line)
		return nil
	})
	return lines, err
}

func encode(with encoding.Encoding, text string) string {
	encoded, _ := with.NewEncoder().String(text)
	return encoded
}

func gzipped(text string) string {
	var packed strings.Builder
	writer := gzip.NewWriter(&packed)
	_, _ = io.WriteString(writer, text)
	_ = writer.Close()
	return packed.String()
}

func TestASecretIsFoundOnItsLineInEveryFormOfAFile(t *testing.T) {
	// The UTF-16 of the first two characters has the bytes of a line feed and a carriage return.
	text := "上不\n\nKEY=" + secret + "\n"
	utf16 := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	for name, file := range map[string]string{
		"UTF-8":                 text,
		"a byte-order mark":     "\xef\xbb\xbf" + text,
		"CRLF":                  strings.ReplaceAll(text, "\n", "\r\n"),
		"CR":                    strings.ReplaceAll(text, "\n", "\r"),
		"no last line break":    strings.TrimSpace(text),
		"UTF-16 with CRLF":      encode(utf16, strings.ReplaceAll(text, "\n", "\r\n")),
		"big-endian UTF-16":     encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), text),
		"UTF-16 without a mark": encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "a\n\n"+secret),
		"UTF-32":                encode(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), text),
		"UTF-8 after UTF-16":    encode(utf16, "a\n\n") + secret + "x",
		"gzip":                  gzipped(encode(utf16, text)),
		"binary":                "\x7fELF\n\x00\xff\n\x00name\x00" + secret + "\x00next\x80",
		"a removed line":        "\n\n-" + secret,
		"twice":                 "\n\n" + secret + " " + secret,
		"a URL":                 "\n\n?next=key%3D" + strings.ReplaceAll(secret, "_", "%5F"),
		"Markdown":              "\n\n" + strings.ReplaceAll(secret, "_", `\_`),
		"a color":               "\n\n\x1b[32m+" + secret[:30] + "\x1b[m" + secret[30:],
		"a Basic header":        "\n\nAuthorization: Basic " + base64.StdEncoding.EncodeToString([]byte("me:"+secret)),
	} {
		for _, stream := range []io.Reader{strings.NewReader(file), iotest.OneByteReader(strings.NewReader(file))} {
			if lines, err := linesOf(t, stream, secret); err != nil || !slices.Equal(lines, []int64{3}) {
				t.Errorf("%s: got the lines %v and %v, want line 3", name, lines, err)
			}
		}
	}

	mistyped := secret[:20] + "X" + secret[21:]
	if lines, err := linesOf(t, strings.NewReader(mistyped), secret); err != nil || lines != nil {
		t.Errorf("a wrong checksum gave the lines %v and %v", lines, err)
	}
}

func TestASecretAtTheEdgeOfAPieceIsFoundOnce(t *testing.T) {
	for _, edge := range []int{maxPieceBytes - overlapBytes, maxPieceBytes} {
		for want, stride := range map[string]int{secret: 1, longest: 13} {
			for offset := edge - len(want) - 1; offset <= edge+1; offset += stride {
				line := strings.Repeat(" ", offset) + want + strings.Repeat(" ", 2*overlapBytes)
				if lines, err := linesOf(t, strings.NewReader(line), want); err != nil || !slices.Equal(lines, []int64{1}) {
					t.Fatalf("at offset %d: got the lines %v and %v", offset, lines, err)
				}
			}
		}
	}
}

func TestNoCandidateIsTooLongToLookUp(t *testing.T) {
	crafted := domain.NewSecret(strings.Repeat("p", 32), bytes.Repeat([]byte{9}, 365))
	var candidates []domain.Secret
	err := Scan(strings.NewReader(string(crafted)), func(finding Finding) error {
		candidates = finding.Candidates()
		return nil
	})
	isTooLong := func(candidate domain.Secret) bool { return len(candidate) > domain.MaxSecretBytes }
	if err != nil || !isTooLong(crafted) || len(candidates) == 0 || slices.ContainsFunc(candidates, isTooLong) {
		t.Errorf("got %d candidates and %v", len(candidates), err)
	}
}

// randomLine is an endless line of letters and underscores.
type randomLine struct{ random *rand.ChaCha8 }

func (r randomLine) Read(p []byte) (int, error) {
	const alphabet = "abcdefghijklmnopqrstuvwxyzABCDE_"
	_, _ = r.random.Read(p)
	for i := range p {
		p[i] = alphabet[int(p[i])%len(alphabet)]
	}
	return len(p), nil
}

func TestALongLineIsNotKeptInMemory(t *testing.T) {
	const lineBytes = 16 << 20
	line := io.MultiReader(io.LimitReader(randomLine{rand.NewChaCha8([32]byte{})}, lineBytes), strings.NewReader(secret))

	var atFinding runtime.MemStats
	err := Scan(line, func(Finding) error {
		runtime.GC()
		runtime.ReadMemStats(&atFinding)
		return nil
	})
	if err != nil || atFinding.HeapAlloc == 0 || atFinding.HeapAlloc > lineBytes/4 {
		t.Errorf("got %v, with %d bytes in use at the end of the line", err, atFinding.HeapAlloc)
	}
}

func TestWhatWasNotSearchedWholeIsAnError(t *testing.T) {
	packed := gzipped(secret + "\n" + strings.Repeat("more\n", 1000))
	failing := io.MultiReader(strings.NewReader(secret), iotest.ErrReader(io.ErrClosedPipe))
	for name, test := range map[string]struct {
		stream   io.Reader
		want     error
		findings int
	}{
		"a failed read": {failing, io.ErrClosedPipe, 1},
		"cut-off gzip":  {strings.NewReader(packed[:len(packed)-4]), io.ErrUnexpectedEOF, 1},
		"gzip in gzip":  {strings.NewReader(gzipped(gzipped(strings.Repeat("more\n", 1000)))), ErrCompressed, 0},
		"zip":           {strings.NewReader("PK\x03\x04 stored: " + secret), ErrCompressed, 1},
		"gzip in a tar": {strings.NewReader(gzipped(tarred(t, secret, gzipped(strings.Repeat("more\n", 1000))))), ErrCompressed, 1},
		"a plain tar":   {strings.NewReader(tarred(t, secret, "more")), nil, 1},
		"bzip2":         {strings.NewReader("BZh91AY&SY..."), ErrCompressed, 0},
	} {
		if lines, err := linesOf(t, test.stream, secret); !errors.Is(err, test.want) || len(lines) != test.findings {
			t.Errorf("%s: got the lines %v and %v, want %d and %v", name, lines, err, test.findings, test.want)
		}
	}
}

func tarred(t *testing.T, files ...string) string {
	folder := fstest.MapFS{}
	for i, content := range files {
		folder[fmt.Sprint(i)] = &fstest.MapFile{Data: []byte(content)}
	}
	var archive strings.Builder
	writer := tar.NewWriter(&archive)
	if err := errors.Join(writer.AddFS(folder), writer.Close()); err != nil {
		t.Fatal(err)
	}
	return archive.String()
}

func TestAFindingInAGitLogNamesItsCommit(t *testing.T) {
	newer, older := strings.Repeat("a", 40), strings.Repeat("b", 40)
	log := fmt.Sprintf("commit %s (HEAD)\n-%s\n\x1b[33mcommit %s\x1b[m\n+commit %[1]s\n+%[2]s\n", newer, secret, older)
	var commits []string
	err := Scan(strings.NewReader(log), func(finding Finding) error {
		commits = append(commits, finding.Commit)
		return nil
	})
	if err != nil || !slices.Equal(commits, []string{newer, older}) {
		t.Errorf("got the commits %q and %v", commits, err)
	}
}
