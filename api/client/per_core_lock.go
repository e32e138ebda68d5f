package client

import (
	"runtime"
	"sync"
	"sync/atomic"
)

const (
	maxLockShards = 16
	// lockShardPadding keeps each shard out of its neighbours' cache lines.
	lockShardPadding = 128
)

// perCoreLock is a reader/writer lock whose readers rarely write to the same memory.
// With one sync.RWMutex, a seventh of a hit's time goes to moving the count of readers between cores.
type perCoreLock struct {
	// A reader locks any one shard, and a writer locks all of them.
	shards []lockShard
	// shardPool tends to give each core the shard that it had last.
	shardPool sync.Pool
}

type lockShard struct {
	sync.RWMutex
	_ [lockShardPadding]byte
}

func newPerCoreLock() *perCoreLock {
	l := &perCoreLock{shards: make([]lockShard, min(2*runtime.GOMAXPROCS(0), maxLockShards))}
	var next atomic.Uint32
	l.shardPool.New = func() any { return &l.shards[next.Add(1)%uint32(len(l.shards))] }
	return l
}

// RLock returns the shard that the caller must unlock.
func (l *perCoreLock) RLock() *lockShard {
	shard := l.shardPool.Get().(*lockShard)
	l.shardPool.Put(shard)
	shard.RLock()
	return shard
}

func (l *perCoreLock) Lock() {
	for i := range l.shards {
		l.shards[i].Lock()
	}
}

func (l *perCoreLock) Unlock() {
	for i := range l.shards {
		l.shards[i].Unlock()
	}
}
