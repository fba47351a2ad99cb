//go:build gc && !purego

#include "go_asm.h"
#include "textflag.h"

// TRANSPOSE does the two loops of the boxes in AX. BOX reads rows R8 bytes apart at SI, and
// writes rows R9 bytes apart at DI. R10 and R11 are three times those.
#define TRANSPOSE(BOX) \
	MOVQ    boxes_from(AX), R12              \
	MOVQ    boxes_to(AX), R13                \
	MOVQ    boxes_fromPitch(AX), R8          \
	MOVQ    boxes_toPitch(AX), R9            \
	LEAQ    (R8)(R8*2), R10                  \
	LEAQ    (R9)(R9*2), R11                  \
	MOVQ    (boxes_outer+loop_count)(AX), DX \
outer:                                       \
	MOVQ    R12, SI                          \
	MOVQ    R13, DI                          \
	MOVQ    (boxes_inner+loop_count)(AX), CX \
inner:                                       \
	BOX                                      \
	ADDQ    (boxes_inner+loop_from)(AX), SI  \
	ADDQ    (boxes_inner+loop_to)(AX), DI    \
	DECQ    CX                               \
	JNE     inner                            \
	ADDQ    (boxes_outer+loop_from)(AX), R12 \
	ADDQ    (boxes_outer+loop_to)(AX), R13   \
	DECQ    DX                               \
	JNE     outer                            \
	VZEROUPPER                               \
	RET

// A box is two squares of 16 bytes, one above the other. Each is loaded into one half of the
// vectors, so that only the cheap shuffles within a half are needed.
#define BOX32 \
	LEAQ        (SI)(R8*4), BX          \
	VMOVUPS     (SI), X0                \
	VMOVUPS     (SI)(R8*1), X1          \
	VMOVUPS     (SI)(R8*2), X2          \
	VMOVUPS     (SI)(R10*1), X3         \
	VINSERTF128 $1, (BX), Y0, Y0        \
	VINSERTF128 $1, (BX)(R8*1), Y1, Y1  \
	VINSERTF128 $1, (BX)(R8*2), Y2, Y2  \
	VINSERTF128 $1, (BX)(R10*1), Y3, Y3 \
	VUNPCKLPS   Y1, Y0, Y4              \
	VUNPCKHPS   Y1, Y0, Y5              \
	VUNPCKLPS   Y3, Y2, Y6              \
	VUNPCKHPS   Y3, Y2, Y7              \
	VUNPCKLPD   Y6, Y4, Y0              \
	VUNPCKHPD   Y6, Y4, Y1              \
	VUNPCKLPD   Y7, Y5, Y2              \
	VUNPCKHPD   Y7, Y5, Y3              \
	VMOVUPS     Y0, (DI)                \
	VMOVUPS     Y1, (DI)(R9*1)          \
	VMOVUPS     Y2, (DI)(R9*2)          \
	VMOVUPS     Y3, (DI)(R11*1)

#define BOX64 \
	VMOVUPD     (SI), X0                \
	VMOVUPD     (SI)(R8*1), X1          \
	VINSERTF128 $1, (SI)(R8*2), Y0, Y0  \
	VINSERTF128 $1, (SI)(R10*1), Y1, Y1 \
	VUNPCKLPD   Y1, Y0, Y2              \
	VUNPCKHPD   Y1, Y0, Y3              \
	VMOVUPD     Y2, (DI)                \
	VMOVUPD     Y3, (DI)(R9*1)

// func transpose32(b *boxes)
TEXT ·transpose32(SB), NOSPLIT, $0-8
	MOVQ b+0(FP), AX
	TRANSPOSE(BOX32)

// func transpose64(b *boxes)
TEXT ·transpose64(SB), NOSPLIT, $0-8
	MOVQ b+0(FP), AX
	TRANSPOSE(BOX64)
