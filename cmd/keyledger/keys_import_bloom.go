package main

import "hash/maphash"

// bloomFilterBits is 4 MiB. Among a million different texts, the filter takes about 35 for repeats.
const bloomFilterBits = 32 << 20

// bloomFilter remembers texts in a fixed amount of memory.
type bloomFilter struct {
	seeds [4]maphash.Seed
	bits  []byte
}

func newBloomFilter() *bloomFilter {
	filter := &bloomFilter{bits: make([]byte, bloomFilterBits/8)}
	for i := range filter.seeds {
		filter.seeds[i] = maphash.MakeSeed()
	}
	return filter
}

// add reports true for every text that was added before, and for a few that were not.
func (f *bloomFilter) add(text string) bool {
	mayBeKnown := true
	for _, seed := range f.seeds {
		index, mask := bloomBit(seed, text)
		mayBeKnown = mayBeKnown && f.bits[index]&mask != 0
		f.bits[index] |= mask
	}
	return mayBeKnown
}

// mayHave reports true for every text that was added, and for a few that were not.
func (f *bloomFilter) mayHave(text string) bool {
	for _, seed := range f.seeds {
		if index, mask := bloomBit(seed, text); f.bits[index]&mask == 0 {
			return false
		}
	}
	return true
}

func bloomBit(seed maphash.Seed, text string) (index uint64, mask byte) {
	bit := maphash.String(seed, text) % bloomFilterBits
	return bit / 8, 1 << (bit % 8)
}
