// This runs vector routines with no runtime around them. The test adds their assembly, and the map routines.
package main

import (
	"encoding/gob"
	"log"
	"os"
	"unsafe"
)

type request struct {
	Routine  string
	Memory   []uint64       // the Call comes first
	Pointers map[int]uint64 // words of Memory that are to hold the address of one of its bytes
}

func main() {
	var r request
	if err := gob.NewDecoder(os.Stdin).Decode(&r); err != nil {
		log.Fatal(err)
	}
	room := make([]uint64, len(r.Memory)+1<<16) // so large that it starts on a page
	copy(room, r.Memory)
	for word, offset := range r.Pointers {
		room[word] = uint64(uintptr(unsafe.Pointer(&room[0]))) + offset
	}
	routines[r.Routine](&room[0])
	if err := gob.NewEncoder(os.Stdout).Encode(room[:len(r.Memory)]); err != nil {
		log.Fatal(err)
	}
}
