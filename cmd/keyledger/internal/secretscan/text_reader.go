package secretscan

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"slices"
)

// ErrCompressed means that a stream, or a file in a tar archive, is compressed in a way that [Scan] does not unpack.
var ErrCompressed = errors.New("it is compressed, or holds a compressed file, and that was not searched: unpack it first")

const (
	gzipSignature = "\x1f\x8b\x08"
	// signatureBytes is the length of the longest signature or byte-order mark.
	signatureBytes = 10

	// Each file in a tar archive starts at a block. The archive's first block has tarMagic at tarMagicOffset.
	tarBlockBytes  = 512
	tarMagic       = "ustar"
	tarMagicOffset = 257
)

// compressedSignatures are the first bytes of gzip, zip, xz, zstd, 7z and rar files, and of git's packs.
// Office documents and Java archives are zip files.
var compressedSignatures = []string{
	gzipSignature, "PK\x03\x04", "\xfd7zXZ\x00", "\x28\xb5\x2f\xfd", "7z\xbc\xaf\x27\x1c", "Rar!\x1a\x07", "PACK\x00\x00\x00\x02",
}

// wideLineBreak is a line feed and a carriage return in an encoding whose characters take several bytes.
type wideLineBreak struct {
	byteOrderMark, lineFeed, carriageReturn string
}

// wideLineBreaks has UTF-32 before UTF-16, because one byte-order mark starts with another.
var wideLineBreaks = []wideLineBreak{
	{"\xff\xfe\x00\x00", "\n\x00\x00\x00", "\r\x00\x00\x00"},
	{"\x00\x00\xfe\xff", "\x00\x00\x00\n", "\x00\x00\x00\r"},
	{"\xff\xfe", "\n\x00", "\r\x00"},
	{"\xfe\xff", "\x00\n", "\x00\r"},
}

// textReader unpacks gzip, and blanks the CR and LF bytes that are parts of wide characters.
//
// It does not decode UTF-16. A log that two programs have written to can mix encodings, and decoding would hide the secrets of one.
type textReader struct {
	buffered *bufio.Reader
	// isCompressed means that the stream, or a file in it, is compressed.
	isCompressed bool
	isTar        bool
	// wide is nil unless the stream starts with the byte-order mark of UTF-16 or UTF-32.
	wide *wideLineBreak
}

func newTextReader(stream io.Reader) (*textReader, error) {
	buffered, start, err := peekStart(stream)
	if err != nil {
		return nil, err
	}
	if hasPrefix(start, gzipSignature) {
		unpacked, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, err
		}
		buffered, start, err = peekStart(unpacked)
		if err != nil {
			return nil, err
		}
	}

	reader := &textReader{buffered: buffered, isCompressed: isCompressed(start), isTar: isTar(buffered)}
	if i := slices.IndexFunc(wideLineBreaks, func(wide wideLineBreak) bool { return hasPrefix(start, wide.byteOrderMark) }); i >= 0 {
		reader.wide = &wideLineBreaks[i]
	}
	return reader, nil
}

func peekStart(stream io.Reader) (*bufio.Reader, []byte, error) {
	buffered := bufio.NewReaderSize(stream, maxPieceBytes)
	start, err := buffered.Peek(signatureBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, nil, err
	}
	return buffered, start, nil
}

func isCompressed(start []byte) bool {
	// bzip2 has a digit between these two.
	if hasPrefix(start, "BZh") && bytes.HasSuffix(start, []byte("1AY&SY")) {
		return true
	}
	return slices.ContainsFunc(compressedSignatures, func(signature string) bool { return hasPrefix(start, signature) })
}

func hasPrefix(data []byte, prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }

// next returns the bytes that have arrived, which stay valid until the next call. It may return bytes together with an error.
func (r *textReader) next() ([]byte, error) {
	unitBytes := 1
	if r.isTar {
		unitBytes = tarBlockBytes
	}
	if r.wide != nil {
		unitBytes = len(r.wide.lineFeed)
	}
	if rest, err := r.buffered.Peek(unitBytes); err != nil {
		return rest, err
	}

	// Neither call can fail, because these bytes are in the buffer.
	chunk, _ := r.buffered.Peek(r.buffered.Buffered() / unitBytes * unitBytes)
	_, _ = r.buffered.Discard(len(chunk))
	if r.wide != nil {
		r.wide.blankFalseBreaks(chunk)
	}
	if r.isTar {
		r.lookForCompressedFiles(chunk)
	}
	return chunk, nil
}

func (r *textReader) lookForCompressedFiles(tarBlocks []byte) {
	for block := range slices.Chunk(tarBlocks, tarBlockBytes) {
		if isCompressed(block[:signatureBytes]) {
			r.isCompressed = true
		}
	}
}

// isTar looks only at the bytes that have arrived, because a pipe may send one short line and then nothing.
func isTar(stream *bufio.Reader) bool {
	arrived, _ := stream.Peek(stream.Buffered())
	return len(arrived) > tarMagicOffset && hasPrefix(arrived[tarMagicOffset:], tarMagic)
}

// blankFalseBreaks replaces the bytes that only look like line breaks, such as half of U+4E0A, with spaces.
func (w *wideLineBreak) blankFalseBreaks(chunk []byte) {
	for unit := range slices.Chunk(chunk, len(w.lineFeed)) {
		if string(unit) == w.lineFeed || string(unit) == w.carriageReturn {
			continue
		}
		for i, c := range unit {
			if c == '\n' || c == '\r' {
				unit[i] = ' '
			}
		}
	}
}
