//go:build gc && !purego

#include "textflag.h"

// RECUR runs a recursion forward and back over R2 bytes at R0, whose rows lie R3 bytes apart.
// The rows have no gaps, so each direction is one loop, in which R0 is the earlier row and R4
// the later one. A pass takes 64 bytes, of which a row has a whole number.
#define RECUR(MIX) \
	ADD     R0, R2            \
	ADD     R3, R0, R4        \
	MOVD    R0, R5            \
forward:                      \
	FLDPQ   (R4), (F0, F1)    \
	FLDPQ   32(R4), (F2, F3)  \
	FLDPQ   (R0), (F4, F5)    \
	FLDPQ   32(R0), (F6, F7)  \
	MIX                       \
	FSTPQ   (F0, F1), (R4)    \
	FSTPQ   (F2, F3), 32(R4)  \
	ADD     $64, R0           \
	ADD     $64, R4           \
	CMP     R2, R4            \
	BLO     forward           \
back:                         \
	FLDPQ.W -64(R0), (F0, F1) \
	FLDPQ   32(R0), (F2, F3)  \
	FLDPQ.W -64(R4), (F4, F5) \
	FLDPQ   32(R4), (F6, F7)  \
	MIX                       \
	FSTPQ   (F0, F1), (R0)    \
	FSTPQ   (F2, F3), 32(R0)  \
	CMP     R5, R0            \
	BHI     back              \
	RET

// A row is in V0 to V3, and its neighbour in V4 to V7. V8 has the factors for the two.
#define MIX32 \
	WORD $0x4f889000 \ // fmul v0.4s, v0.4s, v8.s[0]
	WORD $0x4f889021 \ // fmul v1.4s, v1.4s, v8.s[0]
	WORD $0x4f889042 \ // fmul v2.4s, v2.4s, v8.s[0]
	WORD $0x4f889063 \ // fmul v3.4s, v3.4s, v8.s[0]
	WORD $0x4fa81080 \ // fmla v0.4s, v4.4s, v8.s[1]
	WORD $0x4fa810a1 \ // fmla v1.4s, v5.4s, v8.s[1]
	WORD $0x4fa810c2 \ // fmla v2.4s, v6.4s, v8.s[1]
	WORD $0x4fa810e3   // fmla v3.4s, v7.4s, v8.s[1]

#define MIX64 \
	WORD $0x4fc89000 \ // fmul v0.2d, v0.2d, v8.d[0]
	WORD $0x4fc89021 \ // fmul v1.2d, v1.2d, v8.d[0]
	WORD $0x4fc89042 \ // fmul v2.2d, v2.2d, v8.d[0]
	WORD $0x4fc89063 \ // fmul v3.2d, v3.2d, v8.d[0]
	WORD $0x4fc81880 \ // fmla v0.2d, v4.2d, v8.d[1]
	WORD $0x4fc818a1 \ // fmla v1.2d, v5.2d, v8.d[1]
	WORD $0x4fc818c2 \ // fmla v2.2d, v6.2d, v8.d[1]
	WORD $0x4fc818e3   // fmla v3.2d, v7.2d, v8.d[1]

// func recur32NEON(data, factors unsafe.Pointer, bytes, pitch int)
TEXT ·recur32NEON(SB), NOSPLIT, $0-32
	MOVD  data+0(FP), R0
	MOVD  factors+8(FP), R1
	MOVD  bytes+16(FP), R2
	MOVD  pitch+24(FP), R3
	FMOVD (R1), F8
	RECUR(MIX32)

// func recur64NEON(data, factors unsafe.Pointer, bytes, pitch int)
TEXT ·recur64NEON(SB), NOSPLIT, $0-32
	MOVD  data+0(FP), R0
	MOVD  factors+8(FP), R1
	MOVD  bytes+16(FP), R2
	MOVD  pitch+24(FP), R3
	FMOVQ (R1), F8
	RECUR(MIX64)
