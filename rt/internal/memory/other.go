//go:build !unix

package memory

func hasRoom(int) bool { return true }
