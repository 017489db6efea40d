package access

import "math/bits"

// An index finds a decider by its entity type's id. It is an open-addressed table, filled once and
// never more than a quarter full. A Go map would do the same job at about half the cost of a whole
// decision, and more once it outgrows eight keys.
type index struct {
	slots []*Decider
}

func newIndex(size int) index {
	return index{slots: make([]*Decider, 4<<bits.Len(uint(size)))}
}

func (x index) add(d *Decider) {
	mask := uint64(len(x.slots) - 1)
	i := hash(d.entityType.ID) & mask
	for x.slots[i] != nil {
		i = (i + 1) & mask
	}
	x.slots[i] = d
}

func (x index) find(id string) *Decider {
	if len(x.slots) == 0 {
		return nil
	}
	mask := uint64(len(x.slots) - 1)
	for i := hash(id) & mask; ; i = (i + 1) & mask {
		if d := x.slots[i]; d == nil || d.entityType.ID == id {
			return d
		}
	}
}

// hash needs no seed: the keys are fixed at build time, so no caller can lengthen a probe.
func hash(s string) uint64 {
	const odd = 0x9e3779b97f4a7c15
	h := uint64(len(s))
	for ; len(s) >= 4; s = s[4:] {
		h = (h ^ uint64(uint32(s[0])|uint32(s[1])<<8|uint32(s[2])<<16|uint32(s[3])<<24)) * odd
	}
	for i := range len(s) {
		h = (h ^ uint64(s[i])) * odd
	}
	return h >> 40
}
