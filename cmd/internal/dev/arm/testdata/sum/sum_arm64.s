#include "textflag.h"

TEXT ·sumNEON(SB), NOSPLIT, $0-16
	MOVD squared+0(FP), R0
	MOVD times+8(FP), R1

again:
	VLD1  (R0), [V1.S4]
	VFMLA V1.S4, V1.S4, V0.S4
	SUBS  $1, R1
	BNE   again
	RET
