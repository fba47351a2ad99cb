"""Turning the files of a run into arrays."""

from pathlib import Path

import numpy as np

from diderot import _nrrd
from diderot._image import Output, between_ras_and, with_axes_reversed
from diderot._variable import Variable


def read(variable: Variable, stem: Path, x_last: bool | None) -> Output:
    """Read an output that was told to go to stem.nrrd.

    One that lies on a grid is indexed as the run's first array was. If there was none, x_last is
    None, and it is indexed as its usual readers would have it: a scan with x first, and a picture with x last.
    """
    if variable.is_sequence:
        values = _nrrd.read(stem.with_name(stem.name + "-data.nrrd"), variable.shape)
    else:
        values = _nrrd.read(stem.with_suffix(".nrrd"), variable.shape)
    array = values.array
    if variable.kind == "bool" and array.dtype == np.uint8:
        array = array.view(np.bool_)
    if variable.is_sequence and variable.is_of_strands:
        spans = _nrrd.read(stem.with_name(stem.name + "-len.nrrd"), (2,)).array
        return Output(array, frame=None, lengths=spans[..., 1].astype(np.int32))
    if not (variable.is_of_strands or variable.is_sequence or variable.axes):
        array = array.reshape(variable.shape)
    if values.affine is None:
        return Output(array, frame=None)
    affine = between_ras_and(values.frame, values.affine)
    if x_last is None:
        x_last = values.frame is None
    if x_last:
        affine = with_axes_reversed(affine)
    else:
        array = array.transpose(*reversed(range(values.axes)), *range(values.axes, array.ndim))
    vectors = values.kind.endswith(("-vector", "-matrix"))
    return Output(array, affine, frame=values.frame, unit=values.unit, vectors=vectors, x_last=x_last)
