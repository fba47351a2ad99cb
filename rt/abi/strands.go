package abi

// SlotBytes is the size of a slot, which holds one number for each strand of a block.
// A block has 16 strands, or 8 if any of the program's numbers have 64 bits.
const SlotBytes = 64

// StatusSlot is the slot of a block that holds its strands' statuses.
const StatusSlot = 0

// A Layout says which slots hold a strand's variables. Dynamic sequences are kept outside
// the blocks, and are numbered apart.
type Layout struct {
	Slots, Lasting     int // in all, and those at the front that outlast a step
	Seqs               int
	Lengths            []Length   // of those sequences whose lengths routines read
	Iterators          []Iterator // if the first strands fill a box
	Params, SeqParams  []int      // where new puts its arguments
	Shared, SharedSeqs []int      // what other strands read
	Pos                []int      // the position, if spheres are queried
	Self               int        // the strand's own number, likewise
	Queries            int        // how deep sphere queries nest
}

// An Iterator is an axis of the first strands.
type Iterator struct {
	Name string
	Slot int
}

// Sphere queries read a copy of each block that was taken at the start of the step. This
// block of peers has the slots of Pos, in which a dead strand has NaN, and then those of Shared.

// PeerSlot returns where a block of peers has shared slot n.
func (l *Layout) PeerSlot(n int) int { return len(l.Pos) + n }

// PeerSlots returns the number of slots in a block of peers.
func (l *Layout) PeerSlots() int { return l.PeerSlot(len(l.Shared)) }

// A Box is a range along each axis, and has 0 for those that are not used. An empty one
// has Lo above Hi.
type Box[R float32 | float64] struct{ Lo, Hi [3]R }

// A Node of the spatial index is the box around a block of peers, or around the nodes
// that follow it up to Skip.
type Node[R float32 | float64] struct {
	Box[R]
	Skip int32 // the node to go on with if the box is too far away
	Leaf int32 // the number of the block, or -1
}

// A Status is where a strand is in its life.
type Status uint32

// The statuses.
const (
	Dead        Status = iota // or an empty lane
	Fresh                     // its state is still to be initialized
	Starting                  // its start method is due
	Active                    // its update method is due
	Stabilizing               // its stabilize method is due
	Stable
	Redo // a vector routine has left this step to the portable code
)

func (s Status) String() string {
	return [...]string{"Dead", "Fresh", "Starting", "Active", "Stabilizing", "Stable", "Redo"}[s]
}

// A StrandSet is the strands that a loop in a global block runs over.
type StrandSet uint8

// The sets.
const (
	AllStrands StrandSet = iota
	ActiveStrands
	StableStrands
)

func (s StrandSet) String() string {
	return [...]string{"AllStrands", "ActiveStrands", "StableStrands"}[s]
}
