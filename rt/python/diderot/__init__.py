"""Run Diderot programs on NumPy arrays, nibabel images and files.

>>> edges = diderot.compile("edges.diderot")
>>> result = edges(scan=nibabel.load("head.nii.gz"))["edges"]
>>> result.array, result.affine
"""

from diderot._command import CompileError, DiderotError, DiderotWarning, RunError
from diderot._image import Image, Output
from diderot._program import Program, compile

__all__ = ["CompileError", "DiderotError", "DiderotWarning", "Image", "Output", "Program", "RunError", "compile"]
