package programs

import "testing"

// onRamp returns a program that prints an expression for i from 0 to 4. F goes from
// 10 to 40 between 0 and 3, and Narrow is inside only between 1 and 2.
func onRamp(globals, statements, expr string) string {
	return inUpdate("input image(1)[] img; field#0(1)[] F = tent ⊛ img; field#0(1)[] Narrow = bspln3 ⊛ img;"+globals,
		"if (j == 0 && i < 5) { "+statements+" print("+expr+`, " "); } stabilize;`)
}

// printsOnRamp also requires that no probe is outside its domain.
func printsOnRamp(want string) func(*testing.T, program, string) {
	return func(t *testing.T, p program, isa string) { prints(want, "-img", ramp(t), "--strict")(t, p, isa) }
}

func failsOnRamp(t *testing.T, p program, isa string) {
	failsWith("a probe is outside", "-img", ramp(t), "--strict")(t, p, isa)
	p.run(t, isa, "-img", ramp(t))
}

const manyChoices = "field#0(1)[] f = F; foreach (int k in 2..40) { if (i % k == 0) f += k*Narrow; }"

// Fields meet control flow here: formulas that branch, and fields that are chosen.
var fieldScenarios = []scenario{
	{"choice in a formula", printing("field(1)[] f(p) = p^3 if p > 0 && p < 2 else floor(p)*p;", `∇f(1.5*i), " ", ∇f(3.5*i)`), prints("6.75 3")},
	{"eigenvectors in a formula", printing("field(1)[2,2] f(p) = evecs([[cos(p), sin(p)], [sin(p), -cos(p)]])[0] ⊗ [1, 0];", // it turns at half the rate
		`round(1e4*|∇⊗f(0.7*i)|), " ", round(1e4*|∇⊗∇⊗f(0.7*i)|)`), prints("5000 2500")},
	{"derivative of an element", printing("field(1)[2,2] f(p) = [[p^3, 0], [0, -p]];", `round(∇evals(f)[0](2*i)), " ", round(∇∇evals(f)[0](2*i))`), prints("12 12")},
	{"inside in a formula", onRamp("field#0(1)[] G(p) = F(2*p) if inside(2*p, F^0 + F∘(F/16)) else -1;",
		"", "G(0.5*i - 0.25)"), printsOnRamp("-1 15 25 35 -1 ")},
	{"derivative of a call", printing("field(1)[] f(p) = p*p;", "∇sqrt(f*f)(3*i)"), prints("6")},
	{"fields from a loop", inUpdate("field(1)[] f(p) = p;",
		"field(1)[] g = f; foreach (int k in 2..3) { if (i > 0) g = g*f*(k*i); } if (j == 0 && i < 3) print(∇g(1), \" \"); stabilize;"), prints("1 18 72 ")},
	{"unchosen arm outside", onRamp("field#0(1)[] G(p) = Narrow(p) if p > 1.2 && p < 1.8 else F(p);", "", "round(G(0.75*i))"), printsOnRamp("10 18 25 33 40 ")},
	{"chosen arm outside", onRamp("field#0(1)[] G(p) = Narrow(p) if p > 1.2 else F(p);", "", "G(0.75*i)"), failsOnRamp},
	{"chosen arm outside in lanes", inUpdate("input image(1)[] img; field#0(1)[] G(p) = (tent ⊛ img)(p) if p > 1 else 0;", "x = G(i - 9); stabilize;"), failsOnRamp},
	{"many choices", onRamp("", manyChoices, "f(0.5) if inside(0.5, f) else -1"), printsOnRamp("-1 15 -1 -1 -1 ")},
	{"many choices outside", onRamp("", manyChoices, "f(0.5)"), failsOnRamp},
	{"sequence of fields", onRamp("field#0(1)[][2] both = {F, Narrow};", "field#0(1)[][2] s = both if i < 2 else {Narrow, F};",
		"inside(0.5, s[i % 2]), length(s)"), printsOnRamp("true2 false2 false2 true2 false2 ")},
	{"early returns in a formula", onRamp(`function real g(real p) {
    if (!inside(p, F)) return -1;
    real y;
    foreach (int k in 1..2) { if (p < k) return k*F(p); }
    if (p > 2.5) return 0; else y = p;
    return 4*y;
}
field#0(1)[] G(p) = g(p);`, "", "G({-1, 0.5, 1.5, 2.25, 2.75}[i])"), printsOnRamp("-1 15 50 9 0 ")},
	{"returns that do not all vary", printing(`input int k = 1; function real g(real p) { if (k == 0) return p; if (k == 1) return 5; return 7; }
field(1)[] f(p) = p*g(p);`, `f(3*i), " ", ∇f(3*i)`), prints("15 5")},
	{"ints and bools in a formula", onRamp(`field(1)[] f(p) = p*p*sum { 1 if p > a else -1 | a in {0.5, 1.5} };
field(1)[] g(p) = 1 if all { p > a | a in {0.5, 1.5} } == (p < 3.5) else 0;`, "", `∇f(i + 0.25), ":", g(i)`), printsOnRamp("-1:0 0:0 9:1 13:1 17:0 ")},
	{"NaN in a formula", printing("field(1)[3] f(p) = [1 if sqrt(p) >= 0 else 0, 1 if sqrt(p) == 1 else 0, 1 if sqrt(p) != 1 else 0];", "f(-i), f(i), f(inf*i)"),
		prints("[0,0,1][1,1,0][1,0,1]")},
}

func TestFieldsInControlFlow(t *testing.T) { testScenarios(t, fieldScenarios) }
