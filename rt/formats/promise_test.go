package formats

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"hash/crc32"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/godiderot/diderot/rt"
)

// promising returns small files whose headers promise gigabytes.
func promising(t *testing.T) map[string][]byte {
	const side = 60000
	little, big := binary.LittleEndian, binary.BigEndian
	files := map[string][]byte{
		"nrrd": []byte("NRRD0004\ntype: uchar\ndimension: 2\nsizes: 60000 60000\nencoding: raw\n\n1234"),
		"text": []byte("NRRD0004\ntype: uchar\ndimension: 2\nsizes: 60000 60000\nencoding: ascii\n\n1 2"),
		"meta": []byte("NDims = 2\nDimSize = 60000 60000\nElementType = MET_UCHAR\nElementDataFile = LOCAL\n1234"),
	}
	// change lets edit at a file, or at what follows the last of some mark in it.
	change := func(name string, edit func(after func(mark string) []byte)) {
		data, err := os.ReadFile(filepath.Join(images, name))
		if err != nil {
			t.Fatal(err)
		}
		edit(func(mark string) []byte {
			if mark == "" {
				return data
			}
			return data[bytes.LastIndex(data, []byte(mark))+len(mark):]
		})
		files[name] = data
	}
	change("qform.nii", func(after func(string) []byte) { little.PutUint32(after("")[42:], 30000<<16|30000) })
	change("grey.jpg", func(after func(string) []byte) { big.PutUint32(after("\xff\xc0")[3:], side<<16|side) })
	change("grey.png", func(after func(string) []byte) {
		big.PutUint64(after("IHDR"), side<<32|side)
		big.PutUint32(after("IHDR")[13:], crc32.ChecksumIEEE(after("")[12:29]))
	})
	for name, sizeType := range map[string]string{"palette.tif": "\x04", "packbits.tif": "\x03"} {
		change(name, func(after func(string) []byte) {
			for _, tag := range []string{"\x00\x01", "\x01\x01", "\x16\x01"} { // width, length, rows in a strip
				little.PutUint16(after(tag+sizeType+"\x00\x01\x00\x00\x00"), 30000)
			}
		})
	}
	change("dose.dcm", func(after func(string) []byte) {
		little.PutUint16(after("\x28\x00\x10\x00US\x02\x00"), 20000)
		little.PutUint16(after("\x28\x00\x11\x00US\x02\x00"), 20000)
		little.PutUint32(after("\xe0\x7f\x10\x00OW\x00\x00"), 0xfffffff0)
	})
	return files
}

func TestAPromiseAllocatesNothing(t *testing.T) {
	for name, data := range promising(t) {
		var zipped bytes.Buffer
		w := gzip.NewWriter(&zipped)
		if _, err := w.Write(data); err != nil || w.Close() != nil {
			t.Fatal(err)
		}
		for _, data := range [][]byte{data, zipped.Bytes()} {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			_, err := rt.ReadImage(bytes.NewReader(data))
			runtime.ReadMemStats(&after)
			if taken := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.Contains(err.Error(), "shorter than the header says") || taken > 32<<20 {
				t.Errorf("%s: got %v, after taking %d bytes", name, err, taken)
			}
		}
	}
}
