"""Turning the files of a run into arrays."""

from pathlib import Path
from typing import TypedDict

import numpy as np

from diderot import _nrrd
from diderot._image import Affine, Array, Frame, Output, between_ras_and, with_axes_reversed
from diderot._variable import Variable


class WorldJson(TypedDict, total=False):
    """What the positions of a run are in."""

    frame: Frame
    unit: str


def read(variable: Variable, stem: Path, world: WorldJson, x_last: bool | None) -> Output:
    """Read an output that was told to go to stem.nrrd.

    One that lies on a grid is indexed as the run's first array was. If there was none, x_last is
    None, and it is indexed as its usual readers would have it: a scan with x first, and a picture with x last.
    """
    values = _nrrd.read(Path(f"{stem}-data.nrrd" if variable.is_sequence else f"{stem}.nrrd"), variable.shape)
    array, frame, unit = values.array, world.get("frame"), world.get("unit")
    if variable.kind == "bool" and array.dtype == np.uint8:
        array = array.view(np.bool_)
    if variable.is_sequence and variable.is_of_strands:
        spans = _nrrd.read(Path(f"{stem}-len.nrrd"), (2,))
        starts, lengths = np.moveaxis(_indexed(spans.array, spans, x_last)[0], -1, 0).astype(np.int64)
        return Output(array, frame=frame, unit=unit, starts=starts, lengths=lengths)
    if not (variable.is_of_strands or variable.is_sequence or variable.axes):
        array = array.reshape(variable.shape)
    if values.affine is None:
        return Output(array, frame=frame, unit=unit)
    array, x_last = _indexed(array, values, x_last)
    affine = between_ras_and(values.frame, values.affine)
    affine = _made_square(with_axes_reversed(affine) if x_last else affine)
    vectors = values.kind.endswith(("-vector", "-matrix"))
    return Output(array, affine, frame=values.frame, unit=values.unit, vectors=vectors, x_last=x_last)


def _indexed(array: Array, file: _nrrd.Nrrd, x_last: bool | None) -> tuple[Array, bool]:
    """Return a file's array with its axes in the caller's order, and whether x is then last."""
    if file.affine is None or (file.frame is None if x_last is None else x_last):
        return array, True
    return array.transpose(*reversed(range(file.axes)), *range(file.axes, array.ndim)), False


def _made_square(affine: Affine) -> Affine:
    """Give the affine of a slice in space a step of 1 across it, since nibabel takes only 4 x 4."""
    if affine.shape != (4, 3):
        return affine
    across = np.cross(affine[:3, 0], affine[:3, 1])
    return np.insert(affine, 2, [*across / np.linalg.norm(across), 0], axis=1)
