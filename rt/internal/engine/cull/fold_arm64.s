//go:build gc && !purego

#include "go_asm.h"
#include "textflag.h"

// FOLD goes along the rows 32 bytes at a time, and the last of those overlap the ones before.
// It keeps the least samples in V0 and V1, and the greatest in V2 and V3. The next row is loaded
// into V4 to V7 likewise.
#define FOLD(FIRST, NEXT, FINISH) \
	MOVD  folding_fromLo(R0), R1 \
	MOVD  folding_fromHi(R0), R2 \
	MOVD  folding_toLo(R0), R3   \
	MOVD  folding_toHi(R0), R4   \
	MOVD  folding_stride(R0), R5 \
	MOVD  folding_ahead(R0), R6  \
	MOVD  folding_rows(R0), R7   \
	MOVD  folding_length(R0), R8 \
	SUB   $32, R8                \
	MOVD  ZR, R9                 \
vector:                          \
	ADD   R9, R1, R10            \
	ADD   R9, R2, R11            \
	ADD   R6, R10, R12           \
	PRFM  (R12), PLDL1KEEP       \
	FIRST                        \
	SUBS  $1, R7, R13            \
	BEQ   store                  \
row:                             \
	ADD   R5, R12                \
	PRFM  (R12), PLDL1KEEP       \
	NEXT                         \
	SUBS  $1, R13                \
	BNE   row                    \
store:                           \
	FINISH                       \
	ADD   R9, R3, R10            \
	ADD   R9, R4, R11            \
	FSTPQ (F0, F1), (R10)        \
	FSTPQ (F2, F3), (R11)        \
	CMP   R8, R9                 \
	BEQ   done                   \
	ADD   $32, R9                \
	CMP   R8, R9                 \
	CSEL  GT, R8, R9, R9         \
	B     vector                 \
done:                            \
	RET

#define LOAD_FIRST \
	VLD1.P (R10)(R5), [V0.B16, V1.B16] \
	VLD1.P (R11)(R5), [V2.B16, V3.B16]

#define LOAD_NEXT \
	VLD1.P (R10)(R5), [V4.B16, V5.B16] \
	VLD1.P (R11)(R5), [V6.B16, V7.B16]

#define NOTHING

#define UINT8 \
	LOAD_NEXT                    \
	VUMIN V4.B16, V0.B16, V0.B16 \
	VUMIN V5.B16, V1.B16, V1.B16 \
	VUMAX V6.B16, V2.B16, V2.B16 \
	VUMAX V7.B16, V3.B16, V3.B16

#define UINT16 \
	LOAD_NEXT                 \
	VUMIN V4.H8, V0.H8, V0.H8 \
	VUMIN V5.H8, V1.H8, V1.H8 \
	VUMAX V6.H8, V2.H8, V2.H8 \
	VUMAX V7.H8, V3.H8, V3.H8

#define INT16 \
	LOAD_NEXT        \
	WORD $0x4e646c00 \ // smin v0.8h, v0.8h, v4.8h
	WORD $0x4e656c21 \ // smin v1.8h, v1.8h, v5.8h
	WORD $0x4e666442 \ // smax v2.8h, v2.8h, v6.8h
	WORD $0x4e676463   // smax v3.8h, v3.8h, v7.8h

// Reals are compared and chosen, which gives the bits that amd64 does: of two zeros the later one
// counts, where fmin would take the negative one. V16 and V17 get a NaN where there is one, since
// fmin keeps that, and both results are then all ones.
#define FIRST_REALS \
	LOAD_FIRST           \
	VMOV V0.B16, V16.B16 \
	VMOV V1.B16, V17.B16

// START makes the differences in V4 and V5 the first row.
#define START \
	VMOV V4.B16, V0.B16  \
	VMOV V5.B16, V1.B16  \
	VMOV V4.B16, V2.B16  \
	VMOV V5.B16, V3.B16  \
	VMOV V4.B16, V16.B16 \
	VMOV V5.B16, V17.B16

// CHOOSE takes the next row where V18 to V21 are clear.
#define CHOOSE \
	VBIF V18.B16, V4.B16, V0.B16 \
	VBIF V19.B16, V5.B16, V1.B16 \
	VBIF V20.B16, V6.B16, V2.B16 \
	VBIF V21.B16, V7.B16, V3.B16

#define FILL_NANS \
	WORD $0x4ef01c00 \ // orn v0.16b, v0.16b, v16.16b
	WORD $0x4ef11c21 \ // orn v1.16b, v1.16b, v17.16b
	WORD $0x4ef01c42 \ // orn v2.16b, v2.16b, v16.16b
	WORD $0x4ef11c63   // orn v3.16b, v3.16b, v17.16b

#define TAKE32 \
	WORD $0x6ea0e492 \ // fcmgt v18.4s, v4.4s, v0.4s
	WORD $0x6ea1e4b3 \ // fcmgt v19.4s, v5.4s, v1.4s
	WORD $0x6ea6e454 \ // fcmgt v20.4s, v2.4s, v6.4s
	WORD $0x6ea7e475 \ // fcmgt v21.4s, v3.4s, v7.4s
	WORD $0x4ea4f610 \ // fmin v16.4s, v16.4s, v4.4s
	WORD $0x4ea5f631 \ // fmin v17.4s, v17.4s, v5.4s
	CHOOSE

#define FINISH32 \
	WORD $0x4e30e610 \ // fcmeq v16.4s, v16.4s, v16.4s
	WORD $0x4e31e631 \ // fcmeq v17.4s, v17.4s, v17.4s
	FILL_NANS

#define FLOAT32 LOAD_NEXT; TAKE32

#define MINUS32 \
	LOAD_NEXT           \
	WORD $0x4ea6d484    \ // fsub v4.4s, v4.4s, v6.4s
	WORD $0x4ea7d4a5    \ // fsub v5.4s, v5.4s, v7.4s
	VMOV V4.B16, V6.B16 \
	VMOV V5.B16, V7.B16

#define FIRST_MINUS32 MINUS32; START
#define NEXT_MINUS32  MINUS32; TAKE32

#define TAKE64 \
	WORD $0x6ee0e492 \ // fcmgt v18.2d, v4.2d, v0.2d
	WORD $0x6ee1e4b3 \ // fcmgt v19.2d, v5.2d, v1.2d
	WORD $0x6ee6e454 \ // fcmgt v20.2d, v2.2d, v6.2d
	WORD $0x6ee7e475 \ // fcmgt v21.2d, v3.2d, v7.2d
	WORD $0x4ee4f610 \ // fmin v16.2d, v16.2d, v4.2d
	WORD $0x4ee5f631 \ // fmin v17.2d, v17.2d, v5.2d
	CHOOSE

#define FINISH64 \
	WORD $0x4e70e610 \ // fcmeq v16.2d, v16.2d, v16.2d
	WORD $0x4e71e631 \ // fcmeq v17.2d, v17.2d, v17.2d
	FILL_NANS

#define FLOAT64 LOAD_NEXT; TAKE64

#define MINUS64 \
	LOAD_NEXT           \
	WORD $0x4ee6d484    \ // fsub v4.2d, v4.2d, v6.2d
	WORD $0x4ee7d4a5    \ // fsub v5.2d, v5.2d, v7.2d
	VMOV V4.B16, V6.B16 \
	VMOV V5.B16, V7.B16

#define FIRST_MINUS64 MINUS64; START
#define NEXT_MINUS64  MINUS64; TAKE64

// func foldUint8(f *folding)
TEXT ·foldUint8(SB), NOSPLIT, $0-8
	MOVD f+0(FP), R0
	FOLD(LOAD_FIRST, UINT8, NOTHING)

// func foldInt16(f *folding)
TEXT ·foldInt16(SB), NOSPLIT, $0-8
	MOVD f+0(FP), R0
	FOLD(LOAD_FIRST, INT16, NOTHING)

// func foldUint16(f *folding)
TEXT ·foldUint16(SB), NOSPLIT, $0-8
	MOVD f+0(FP), R0
	FOLD(LOAD_FIRST, UINT16, NOTHING)

// func foldFloat32(f *folding)
TEXT ·foldFloat32(SB), NOSPLIT, $0-8
	MOVD f+0(FP), R0
	FOLD(FIRST_REALS, FLOAT32, FINISH32)

// func foldFloat64(f *folding)
TEXT ·foldFloat64(SB), NOSPLIT, $0-8
	MOVD f+0(FP), R0
	FOLD(FIRST_REALS, FLOAT64, FINISH64)

// func foldDifferences32(f *folding)
TEXT ·foldDifferences32(SB), NOSPLIT, $0-8
	MOVD f+0(FP), R0
	FOLD(FIRST_MINUS32, NEXT_MINUS32, FINISH32)

// func foldDifferences64(f *folding)
TEXT ·foldDifferences64(SB), NOSPLIT, $0-8
	MOVD f+0(FP), R0
	FOLD(FIRST_MINUS64, NEXT_MINUS64, FINISH64)
