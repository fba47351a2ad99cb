package gogen_test

import (
	"go/types"
	"testing"

	"github.com/godiderot/diderot/internal/testprogram"
	"github.com/godiderot/diderot/lower"
)

// rarities use what the conformance cases do not.
var rarities = []string{`#version 2.0
input image(3)[] img;
strand S(int k) {
    real t = 0; bool wasAbove = false; output real y = 0;
    update {
        bool isAbove = 2*(tent ⊛ img)([t, k, 1]) + 1 > 0;
        if (isAbove != wasAbove) y = sqrt(t);
        wasAbove = isAbove; t += 1;
    }
}
create_array { S(k) | k in 0..9 }`, `#version 2.0
input image(3)[] img;
input bool on = true;
input real level = 1;
field#1(3)[] F = ctmr ⊛ img;
real[] table = {0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31,32};
strand S(int k) {
    output vec3 pos = [k, k, k];
    real[] seen = table;
    update {
        real f = F(pos);
        if (!(min(-f, 2*f) <= max(|f|, sqrt(f*f + 1))/(f - level)) && (f if on else 1) < 3 || f > 9) stabilize;
    }
}
create_array { S(k) | k in 0..9 }`, `#version 2.0
strand S(int k) {
    output vec2 pos = [k, k];
    real[] seen = {};
    update { foreach (S other in sphere(2.0)) seen = other.seen; }
}
update { print(max { length(s.seen) + sum { length(t.seen) | t in S.all } | s in S.all }); }
create_collection { S(k) | k in 0..9 }`, `#version 2.0
input image(1)[] img;
input real[] levels;
output int[] counts = histogram(sort(reverse(levels)), 0, 1, 4);
output real total = sum { img[p]*levels[0]*length(counts)*spacing(img) | p in voxels(img) } + sum { x*size(img)[0] | x in grid(img, levels[1]) };
output real[2] ends = bounds(img);
output real shifted = mean { total*x | x in grid(img) };`}

// What rt/engine exports can change only with the version, so it should be no more than is needed.
func TestEngineExportsOnlyWhatIsUsed(t *testing.T) {
	t.Parallel()
	used := map[string]bool{"EnforceVersion": true} // by the code of version 1
	programs := testprogram.Conformance(t, "..")
	for _, source := range rarities {
		programs = append(programs, testprogram.Lower(t, source, lower.Options{}))
	}
	for _, p := range programs {
		checked, err := p.Generate(t, p.Config()).TypeCheck()
		if err != nil {
			t.Fatal(p.Name, err)
		}
		for _, object := range checked.Info.Uses {
			if f, isFunc := object.(*types.Func); isFunc && f.Signature().Recv() != nil {
				used[f.Origin().FullName()] = true
			} else if object.Pkg() != nil && object.Pkg().Path() == testprogram.EnginePath {
				used[object.Name()] = true
			}
		}
	}
	engine, err := testprogram.Importer{}.Import(testprogram.EnginePath)
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range engine.Scope().Names() {
		object := engine.Scope().Lookup(name)
		if object.Exported() && !used[name] {
			t.Errorf("no generated code uses engine.%s", name)
		}
		if named, isNamed := types.Unalias(object.Type()).(*types.Named); isNamed && object.Exported() {
			for method := range named.Methods() {
				if method.Exported() && !used[method.Origin().FullName()] {
					t.Errorf("no generated code calls engine.%s.%s", name, method.Name())
				}
			}
		}
	}
}
