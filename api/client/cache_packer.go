package client

import (
	"encoding/binary"
	"time"
)

const (
	// nilLength stands for the length of a nil slice.
	nilLength = -1
	// A length takes one byte, unless it is at least longLength. That byte is then followed by the length as a number.
	longLength = 254
)

// packer writes values to a string. Each of its methods has an inverse in unpacker.
//
// The bytes of the texts come after all the lengths, flags and numbers. Unpacking
// therefore reads only the start of the string, and rarely waits for memory.
type packer struct {
	header, texts []byte
}

// join returns the length of the header, the header and the texts.
func (p *packer) join() string {
	var prefix packer
	prefix.length(len(p.header), false)
	return string(prefix.header) + string(p.header) + string(p.texts)
}

func (p *packer) flag(isSet bool) {
	if isSet {
		p.header = append(p.header, 1)
		return
	}
	p.header = append(p.header, 0)
}

// length adds 1 to the byte that it stores, so that nilLength fits.
func (p *packer) length(length int, isNil bool) {
	if isNil {
		length = nilLength
	}
	p.header = append(p.header, byte(min(length, longLength)+1))
	if length >= longLength {
		p.number(int64(length))
	}
}

func (p *packer) text(text string) {
	p.length(len(text), false)
	p.texts = append(p.texts, text...)
}

func (p *packer) number(number int64) {
	p.header = binary.LittleEndian.AppendUint64(p.header, uint64(number))
}

func (p *packer) optionalNumber(number *int64) {
	p.flag(number != nil)
	if number != nil {
		p.number(*number)
	}
}

// time stores milliseconds, which is the precision of the service's times.
func (p *packer) time(t time.Time) { p.number(t.UnixMilli()) }

// unpacker reads what a packer has written.
type unpacker struct {
	packed string
	// nextInHeader and nextText are the positions of the first bytes that have not been read.
	nextInHeader, nextText int
}

func newUnpacker(packed string) unpacker {
	u := unpacker{packed: packed}
	headerLength := u.length()
	u.nextText = u.nextInHeader + headerLength
	return u
}

func (u *unpacker) byte() byte {
	u.nextInHeader++
	return u.packed[u.nextInHeader-1]
}

func (u *unpacker) flag() bool { return u.byte() != 0 }

func (u *unpacker) length() int {
	if length := int(u.byte()) - 1; length < longLength {
		return length
	}
	return int(u.number())
}

func (u *unpacker) text() string { return u.textOfLength(u.length()) }

func (u *unpacker) textOfLength(length int) string {
	u.nextText += length
	return u.packed[u.nextText-length : u.nextText]
}

func (u *unpacker) number() int64 {
	u.nextInHeader += 8
	return int64(binary.LittleEndian.Uint64([]byte(u.packed[u.nextInHeader-8 : u.nextInHeader])))
}

func (u *unpacker) optionalNumber() *int64 {
	if isPresent := u.flag(); !isPresent {
		return nil
	}
	return new(u.number())
}

func (u *unpacker) time() time.Time { return time.UnixMilli(u.number()).UTC() }
