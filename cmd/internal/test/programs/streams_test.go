package programs

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
)

// Its outputs are too large to be held for a format that needs them whole. With a
// global block they are held anyway.
const largeOutputs = `#version 2.0
input int height = 1030;
strand S(int i, int j) {
    output vec4 colour = [i/1000.0, j/1000.0, 0.5, 1 if j < 1020 else 0.5];
    output real grey = i - 2*j;
    output tensor[3,4] ballast = zeros[3,4];
    update { stabilize; }
}
%s
create_array { S(i, j) | j in 0..height-1, i in 0..999 }`

func TestStreamedFilesAreThoseOfMemory(t *testing.T) {
	const held = "update { }"
	var b bundle
	images := [2]program{b.add(t, fmt.Sprintf(largeOutputs, "")), b.add(t, fmt.Sprintf(largeOutputs, held))}
	var sequences [][2]program
	for _, source := range []string{fmt.Sprintf(trails, "", "array"), fmt.Sprintf(trails, "if (i % 3 == 0) die;", "collection")} {
		sequences = append(sequences, [2]program{b.add(t, source), b.add(t, strings.Replace(source, "create_", held+"\ncreate_", 1))})
	}
	b.build(t)
	same := func(pair [2]program, args ...string) {
		streamed, whole := pair[0].run(t, "", args...), pair[1].run(t, "", args...)
		if sameFiles(t, streamed.dir, whole.dir); streamed.stdout != whole.stdout || len(glob(t, streamed.dir, "*")) != len(glob(t, whole.dir, "*")) {
			t.Errorf("with %v, streaming prints something else or leaves other files", args)
		}
	}
	same(images, "-o-colour", "a.png", "-o-grey", "b.png", "-o-ballast", "c.npy.gz")
	same(images, "-o-colour", "a.nii", "-o-grey", "b.csv", "-o-ballast", "-")
	same(images, "-o-colour", "a.png", "-o-grey", "b.nii.gz", "-height", "1000")
	for _, pair := range sequences {
		same(pair, "-last", "99999", "-longest", "70", "-o-trail", "a.npy")
	}

	// A merge takes the same way, and the range of its shards.
	dir := t.TempDir()
	for _, shard := range []string{"1/2", "2/2"} {
		images[0].try(t, dir, "", "--shard", shard, "--range", "-500", "500")
	}
	merged := t.TempDir()
	images[0].merge(t, dir, "-o", filepath.Join(merged, "b.png"), "grey-1-of-2.nrrd", "grey-2-of-2.nrrd")
	sameFiles(t, merged, images[1].run(t, "", "-o-grey", "b.png", "--range", "-500", "500").dir)
}
