package ir

// A declaration is all that the passes know of an operation. Whatever it leaves out has the
// safe meaning: the operation then does not run in lanes, and is never speculated.
type declaration struct {
	name        string
	class       class
	signature   signature
	levels      Level // in which it may occur; with Lanes, vector code can run it
	speculation speculation
	obstacle    Reason // what users are told, if LowIR has it and lanes do not
}

// A class says how freely an operation may be moved, shared and dropped.
type class uint8

const (
	floating   class = iota + 1 // needs no computing, and stands in no block
	pure                        // equal operands give an equal value
	ordered                     // must not move, but may be dropped if unused
	effect                      // must happen
	region                      // holds blocks
	terminator                  // ends a block
)

// A speculation says whether an operation may run where the program would not have run it.
type speculation uint8

const (
	never        speculation = iota // it can fail, or takes much memory, or is not pure
	unlessByZero                    // as costly, but ints only if the divisor is known not to be zero
	costly                          // once for all strands, but not to save a branch
	cheap                           // also to save a branch
)

var (
	unaryNumber  = takes(number | alike).gives(number | alike)
	binaryNumber = takes(number|alike, number|alike).gives(number | alike)
	unaryReal    = takes(oneReal).gives(oneReal)
	logical      = takes(oneBool, oneBool).gives(oneBool)
	ordering     = takes(number|alike, number|alike).gives(oneBool)
)

// ops declares each operation.
var ops = [...]declaration{
	Const:    {"const", floating, takes().gives(fixed | handle), anyLevel, never, ""},
	Var:      {"var", floating, takes().gives(data), anyLevel, never, ""},
	KernelOf: {"kernel", floating, takes().gives(aKernel), High, never, ""},

	Neg:    {"neg", pure, unaryNumber, anyLevel, cheap, ""},
	Add:    {"add", pure, binaryNumber, anyLevel, cheap, ""},
	Sub:    {"sub", pure, binaryNumber, anyLevel, cheap, ""},
	Mul:    {"mul", pure, binaryNumber, anyLevel, cheap, ""},
	Div:    {"div", pure, binaryNumber, anyLevel, unlessByZero, ""},
	Rem:    {"rem", pure, takes(oneInt, oneInt).gives(oneInt), anyLevel, unlessByZero, ""},
	Abs:    {"abs", pure, unaryNumber, anyLevel, cheap, ""},
	Min:    {"min", pure, binaryNumber, anyLevel, cheap, ""},
	Max:    {"max", pure, binaryNumber, anyLevel, cheap, ""},
	Less:   {"less", pure, ordering, anyLevel, cheap, ""},
	LessEq: {"lesseq", pure, ordering, anyLevel, cheap, ""},
	Equal:  {"equal", pure, takes(scalar|alike, scalar|alike).gives(oneBool), anyLevel, cheap, ""},
	Not:    {"not", pure, takes(oneBool).gives(oneBool), anyLevel, cheap, ""},
	And:    {"and", pure, logical, anyLevel, cheap, ""},
	Or:     {"or", pure, logical, anyLevel, cheap, ""},
	Select: {"select", pure, takes(oneBool, anything|alike, anything|alike).gives(anything | alike), anyLevel, cheap, ""},
	ToReal: {"real", pure, takes(oneInt | array).gives(oneReal | array), anyLevel, cheap, ""},
	ToInt:  {"int", pure, takes(oneReal).gives(oneInt), anyLevel, cheap, ""},
	Hash:   {"hash", pure, takes(oneInt, oneInt).gives(oneInt), anyLevel, costly, ""},
	Call:   {"call", pure, takes(oneReal).more(oneReal).gives(oneReal), Mid | Low | Lanes, costly, ""},

	MulAdd:   {"muladd", pure, takes(oneReal, oneReal, oneReal).gives(oneReal), Lanes, cheap, ""},
	CopySign: {"copysign", pure, takes(oneReal, oneReal).gives(oneReal), Lanes, cheap, ""},
	Exp2:     {"exp2", pure, unaryReal, Lanes, costly, ""},
	Exponent: {"exponent", pure, unaryReal, Lanes, costly, ""},
	Mantissa: {"mantissa", pure, unaryReal, Lanes, costly, ""},

	Cons:      {"cons", pure, takes().more(fixed | alike).gives(array), High | Mid, costly, ""},
	Element:   {"element", pure, takes(array, oneInt).gives(fixed), High | Mid, never, ""},
	Ein:       {"ein", pure, takes().more(anything).gives(fixed | field), High | Mid, never, ""},
	Fact:      {"fact", pure, takes(handle).more(handle).gives(fixed), portable, costly, "it works out where an image lies"},
	GridPoint: {"gridpoint", pure, takes(handle, array).gives(fixed), High, never, ""},
	ImageOf:   {"image", pure, takes(handle).gives(image), High, never, ""},
	Pick:      {"pick", pure, takes(image, fixed).gives(fixed), High, never, ""},
	Bordered:  {"border", pure, takes(image | alike).more(fixed).gives(image | alike), High, never, ""},
	Sample:    {"sample", ordered, takes(handle, array, oneBool, oneBool).more(fixed).gives(nothing), Mid, never, ""},
	Partials:  {"partials", pure, takes(nothing).gives(fixed), Mid, never, ""},
	Rows:      {"rows", ordered, takes(handle, oneBool, oneBool).more(oneReal).gives(nothing), Low | Lanes, never, ""},
	Lined:     {"lined", ordered, takes().more(oneReal).gives(oneBool), Lanes, never, ""},
	Verdict:   {"verdict", ordered, takes(oneBool, oneReal, oneReal, oneReal).gives(oneReal), Low | Lanes, never, ""},
	SideEnd:   {"sideend", pure, takes().gives(oneReal), Lanes, never, ""},

	SeqOf:    {"seq", pure, takes().more(fixed).gives(sequence), portable, costly, "it builds a sequence"},
	SeqJoin:  {"join", pure, takes(sequence|alike, sequence|alike).gives(sequence | alike), portable, never, "it builds a sequence"},
	SeqRange: {"range", pure, takes(oneInt, oneInt).gives(sequence), portable, never, "it builds a sequence"},
	SeqLen:   {"length", pure, takes(sequence).gives(oneInt), anyLevel, costly, ""},
	SeqAt:    {"at", pure, takes(sequence, oneInt).gives(fixed), anyLevel, never, ""},

	Peer:    {"peer", pure, takes(oneInt).gives(data), anyLevel, never, ""},
	Inspect: {"inspect", ordered, takes(oneInt).gives(data), portable, never, onlyGlobal},
	Load:    {"load", ordered, takes().gives(data), portable, never, "it reads a sequence that is not a global"},
	Store:   {"store", effect, takes(data).gives(nothing), portable, never, "it builds a sequence"},
	Member:  {"member", ordered, takes(oneInt).gives(oneInt), portable, never, onlyGlobal},
	Search:  {"search", effect, takes().gives(nothing), anyLevel, never, ""},
	Advance: {"advance", ordered, takes(oneReal).more(fixed).gives(oneBool), anyLevel, never, ""},
	Found:   {"found", ordered, takes().gives(oneInt), anyLevel, never, ""},
	Any:     {"any", ordered, takes(oneBool).gives(oneBool), anyLevel, never, ""},
	Lowest:  {"lowest", ordered, takes(oneReal).gives(oneReal), Lanes, never, ""},
	Spend:   {"spend", ordered, takes().more(oneBool).gives(oneBool), Lanes, never, ""},
	Check:   {"check", effect, takes(oneBool).more(number).gives(nothing), portable, never, "the run fails"},
	Sweep:   {"sweep", ordered, takes(handle).more(data).gives(handle | sequence), portable, never, onlyGlobal},
	Ask:     {"ask", ordered, takes().more(data).gives(data), portable, never, "it calls the runtime"},
	Tell:    {"tell", effect, takes().more(data).gives(nothing), portable, never, onlyGlobal},
	Print:   {"print", effect, takes().more(data).gives(nothing), portable, never, "it prints"},
	New:     {"new", effect, takes().more(data).gives(nothing), portable, never, "it makes a strand"},
	Log:     {"log", effect, takes().more(scalar).gives(nothing), Lanes, never, ""},
	Reserve: {"reserve", ordered, takes().gives(oneBool), Lanes, never, ""},
	Current: {"current", ordered, takes().gives(oneInt), Lanes, never, ""},
	EndAll:  {"endall", effect, takes().gives(nothing), portable, never, onlyGlobal},
	Axis:    {"axis", effect, takes(oneInt, oneInt).gives(nothing), portable, never, onlyGlobal},

	If:        {"if", region, takes(oneBool).gives(nothing), anyLevel, never, ""},
	Scope:     {"scope", region, takes().gives(nothing), anyLevel, never, ""},
	Loop:      {"loop", region, takes().more(data).gives(nothing), anyLevel, never, ""},
	Param:     {"param", ordered, takes().gives(data), anyLevel, never, ""},
	Result:    {"result", ordered, takes().gives(data), anyLevel, never, ""},
	Exit:      {"exit", terminator, takes().more(data).gives(nothing), anyLevel, never, ""},
	Repeat:    {"repeat", terminator, takes().more(data).gives(nothing), anyLevel, never, ""},
	Return:    {"return", terminator, takes().more(data).gives(nothing), anyLevel, never, ""},
	Bail:      {"bail", terminator, takes().gives(nothing), Lanes, never, ""},
	Unreached: {"unreached", terminator, takes().gives(nothing), anyLevel, never, ""},
}

const onlyGlobal = "it does what only global code can"
