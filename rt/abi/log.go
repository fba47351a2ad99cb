package abi

// A routine cannot print, make a strand or grow a sequence by itself. It writes a record of that
// to its worker's log, and the runtime carries the records out after the call. The runtime skips
// the lanes that have bailed since, for their whole step is done again.

// A Record starts a vector in the log. A vector for each of its operands follows.
type Record struct {
	Lanes Address // of their statuses
	Deed  uint32  // its number among those of [Needs]
	Mask  uint32  // a bit for each real of a vector
}

// A Deed is one place in a routine that writes records.
type Deed struct {
	Kind     DeedKind
	Operands int
	Seq      int    // the number of the sequence that it changes
	Format   string // of what it prints
}

// A DeedKind says what to do with the operands of a record.
type DeedKind uint8

// The kinds.
const (
	Print DeedKind = iota
	New
	Append
	Prepend
	Replace // they become the sequence
)

func (k DeedKind) String() string {
	return [...]string{"Print", "New", "Append", "Prepend", "Replace"}[k]
}

// A Length is a slot that holds the number of elements of a sequence, for routines to read.
type Length struct{ Seq, Width, Slot int }
