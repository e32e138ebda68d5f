package domain

import (
	"net/netip"
	"slices"
	"testing"
)

func sighting(host int, at Time, code Code) SeenAddress {
	return SeenAddress{IP: netip.AddrFrom4([4]byte{192, 0, 2, byte(host)}), FirstSeenAt: at, LastSeenAt: at, LastCode: code}
}

func hostsOf(recent RecentAddresses) []int {
	var hosts []int
	for _, seen := range recent {
		hosts = append(hosts, int(seen.IP.As4()[3]))
	}
	return hosts
}

func TestRecentAddressesKeepTheLastTenEvenWithinOneMillisecond(t *testing.T) {
	var recent RecentAddresses
	for _, host := range []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 1, 11, 12} {
		recent = recent.Add(sighting(host, 1000, CodeValid))
	}
	want := []int{12, 11, 1, 10, 9, 8, 7, 6, 5, 4}
	wantEqual(t, "hosts", hostsOf(recent), want)
	wantEqual(t, "hosts after a merge", hostsOf(RecentAddresses(nil).Merge(recent)), want)
	wantEqual(t, "hosts after a late sighting", hostsOf(recent.Add(sighting(13, 999, CodeValid))), want)
}

func TestAnAddressKeepsItsFirstTimeAndItsLastCodeInAnyOrder(t *testing.T) {
	early, late := sighting(1, 1000, CodeValid), sighting(1, 2000, CodeRevoked)
	want := RecentAddresses{{IP: early.IP, FirstSeenAt: 1000, LastSeenAt: 2000, LastCode: CodeRevoked}}
	wantEqual(t, "in order", RecentAddresses{early}.Add(late), want)
	wantEqual(t, "out of order", RecentAddresses{late}.Add(early), want)
}

func TestMergingKeepsTheFirstSightingOfAnAddressThatStaysAndCanBeRepeated(t *testing.T) {
	var stored, seen RecentAddresses
	for host := 1; host <= MaxRecentAddresses; host++ {
		stored = stored.Add(sighting(host, Time(host), CodeValid))
	}
	seen = seen.Add(sighting(20, 1000, CodeValid)).Add(sighting(1, 2000, CodeValid))

	merged := stored.Merge(seen)
	wantEqual(t, "hosts", hostsOf(merged), []int{1, 20, 10, 9, 8, 7, 6, 5, 4, 3})
	wantEqual(t, "first sighting", merged[0].FirstSeenAt, 1)
	wantEqual(t, "merged again", slices.Clone(merged).Merge(seen), merged)
	wantEqual(t, "hosts seen since", hostsOf(merged.SeenSince(10)), []int{1, 20, 10})
}
