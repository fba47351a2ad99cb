"""Does one job with other tools, for cmd/internal/dev/benchmark.

    python rivals.py JOB IMAGE FOLDER

It answers each line of its input with a line of JSON, which has a number for each rival. For "time", every rival does
the job once, and the number is its seconds. For "compare", it is the share of the rival's last result that agrees
with our program's output in FOLDER.
"""

import json
import os
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import SimpleITK as sitk
from numpy.typing import NDArray
from scipy import ndimage
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import VTK_FLOAT, vtkMultiThreader, vtkPoints, vtkSMPTools
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkPolyData
from vtkmodules.vtkCommonMath import vtkMatrix4x4
from vtkmodules.vtkFiltersFlowPaths import vtkStreamTracer
from vtkmodules.vtkImagingCore import vtkImageReslice

import ospray

Array = NDArray[Any]  # with the slowest axis first: z, y, x, and then any components
Work = Callable[[], Any]  # what is timed
Rival = Callable[[Array], Work]  # it loads the image, which is not timed

# The numbers below repeat the defaults of the programs beside this file.


def read_nrrd(path: Path) -> Array:
    header, _, samples = path.read_bytes().partition(b"\n\n")
    fields = dict(line.split(": ", 1) for line in header.decode().splitlines() if ": " in line)
    types = {"short": "<i2", "int": "<i4", "int32": "<i4", "float": "<f4"}
    sizes = [int(size) for size in fields["sizes"].split()]
    return np.frombuffer(samples, types[fields["type"]]).reshape(sizes[::-1])


def rotation(scan: Array) -> Array:
    """Returns the homogeneous matrix that takes a voxel of the result to its place in the scan."""
    c, s = np.cos(0.3), np.sin(0.3)
    about_z = np.array([[c, -s, 0], [s, c, 0], [0, 0, 1]])
    about_x = np.array([[1, 0, 0], [0, c, -s], [0, s, c]])
    centre = (np.array(scan.shape[::-1]) - 1) / 2
    matrix = np.eye(4)
    matrix[:3, :3] = about_z @ about_x
    matrix[:3, 3] = centre - matrix[:3, :3] @ centre
    return matrix


def vtk_image(image: Array) -> vtkImageData:
    loaded = vtkImageData()
    loaded.SetDimensions(image.shape[:3][::-1])
    samples = numpy_to_vtk(image.reshape(loaded.GetNumberOfPoints(), -1), deep=True)
    if image.ndim == 3:
        loaded.GetPointData().SetScalars(samples)
    else:
        loaded.GetPointData().SetVectors(samples)
    return loaded


def vtk_reslice(scan: Array, matrix: Array, shape: tuple[int, ...], cubic: bool) -> Work:
    loaded, axes = vtk_image(scan), vtkMatrix4x4()
    axes.DeepCopy(matrix.ravel())
    depth, height, width = shape

    def work() -> object:
        reslice = vtkImageReslice()
        reslice.SetInputData(loaded)
        reslice.SetResliceAxes(axes)
        if cubic:
            reslice.SetInterpolationModeToCubic()
        else:
            reslice.SetInterpolationModeToLinear()
        reslice.SetOutputScalarType(VTK_FLOAT)
        reslice.SetOutputOrigin(0, 0, 0)
        reslice.SetOutputSpacing(1, 1, 1)
        reslice.SetOutputExtent(0, width - 1, 0, height - 1, 0, depth - 1)
        reslice.Update()
        return vtk_to_numpy(reslice.GetOutput().GetPointData().GetScalars()).reshape(shape)

    return work


def vtk_rotate(scan: Array, cubic: bool) -> Work:
    return vtk_reslice(scan, rotation(scan), scan.shape, cubic)


def vtk_enlarge(scan: Array) -> Work:
    return vtk_reslice(scan, np.diag([0.75, 0.75, 0.75, 1]), tuple(n * 4 // 3 - 1 for n in scan.shape), cubic=True)


def itk_rotate(scan: Array) -> Work:
    loaded, matrix = sitk.GetImageFromArray(scan), rotation(scan)
    transform = sitk.AffineTransform(matrix[:3, :3].ravel(), matrix[:3, 3])
    return lambda: sitk.Resample(loaded, transform, sitk.sitkLinear, 0, sitk.sitkFloat32)


def scipy_gradient(scan: Array) -> Work:
    spline, slope = [1 / 6, 4 / 6, 1 / 6], [-0.5, 0, 0.5]  # bspln3 and its derivative, at the voxels
    along = partial(ndimage.correlate1d, mode="nearest", output=np.float32)
    z, y, x = range(3)

    def work() -> object:
        smooth, sloped = along(scan, spline, x), along(scan, slope, x)
        # In one expression, NumPy reuses the memory of the terms.
        return np.sqrt(
            along(along(sloped, spline, y), spline, z) ** 2
            + along(along(smooth, slope, y), spline, z) ** 2
            + along(along(smooth, spline, y), slope, z) ** 2
        )

    return work


def scipy_blur(scan: Array) -> Work:
    return lambda: ndimage.gaussian_filter(scan, 2, mode="nearest", output=np.float32)


def vtk_streamlines(flow: Array) -> Work:
    loaded, points, seeds = vtk_image(flow), vtkPoints(), vtkPolyData()
    ticks = np.arange(24.0, 72, 2)
    points.SetData(numpy_to_vtk(np.array([(x, y, z) for z in ticks for y in ticks for x in ticks]), deep=True))
    seeds.SetPoints(points)

    def work() -> object:
        tracer = vtkStreamTracer()
        tracer.SetInputData(loaded)
        tracer.SetSourceData(seeds)
        tracer.SetIntegratorTypeToRungeKutta2()
        tracer.SetIntegrationStepUnit(tracer.LENGTH_UNIT)
        tracer.SetInitialIntegrationStep(0.25)
        tracer.SetMaximumPropagation(200 * 0.25)
        tracer.SetComputeVorticity(False)
        tracer.Update()
        return tracer.GetOutput()

    return work


def share(agrees: Array) -> float:
    return float(agrees.mean()) if agrees.size else 0


def same_voxels(theirs: Array | sitk.Image, ours: Array) -> float:
    """Leaves out our zeros, which mark the outside, since the tools differ on where that begins."""
    inside = ours != 0
    if share(inside) < 0.5:  # or a result that is nearly all zeros would pass
        return 0
    voxels = sitk.GetArrayFromImage(theirs) if isinstance(theirs, sitk.Image) else theirs
    return share(np.abs(voxels - ours)[inside] < 0.1)


def same_blur(theirs: Array, ours: Array) -> float:
    return share(np.abs(theirs - ours) < 1e-3 * np.ptp(theirs))


def same_paths(theirs: vtkPolyData, points: Array, spans: Array) -> float:
    """Compares an early point of each path, since the tools size their steps differently and drift apart."""
    early = 20
    starts = vtk_to_numpy(theirs.GetLines().GetOffsetsArray())[:-1]
    gaps = vtk_to_numpy(theirs.GetPoints().GetData())[starts + early] - points[spans[:, 0] + early]
    return share(np.linalg.norm(gaps, axis=1) < 0.1)


def same_depths(theirs: Array, ours: Array) -> float:
    """Compares the rays that hit in either picture. A miss is infinite in theirs, and zero in ours."""
    theirs, ours = np.nan_to_num(theirs, posinf=0), ours[..., 3]
    return share(np.abs(theirs - ours)[(theirs > 0) | (ours > 0)] < 1)


# A job's comparison takes a rival's result, and then our output files in the order of their names.
JOBS: dict[str, tuple[dict[str, Rival], Callable[..., float]]] = {
    "rotate-linear": ({"VTK": partial(vtk_rotate, cubic=False), "ITK": itk_rotate}, same_voxels),
    "rotate-cubic": ({"VTK": partial(vtk_rotate, cubic=True)}, same_voxels),
    "enlarge": ({"VTK": vtk_enlarge}, same_voxels),
    "gradient": ({"SciPy": scipy_gradient}, same_voxels),
    "blur": ({"SciPy": scipy_blur}, same_blur),
    "streamlines": ({"VTK": vtk_streamlines}, same_paths),
    "isosurface": ({"OSPRay": ospray.isosurface}, same_depths),
}


def use_one_core() -> None:
    if sys.platform == "linux":
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})  # the one that the stopwatch gives our program
    sitk.ProcessObject.SetGlobalDefaultNumberOfThreads(1)
    vtkSMPTools.SetBackend("Sequential")
    vtkMultiThreader.SetGlobalMaximumNumberOfThreads(1)


def serve(job: str, image: Path, folder: Path) -> None:
    rivals, compare = JOBS[job]
    samples = read_nrrd(image)
    works = {name: rival(samples) for name, rival in rivals.items()}
    results: dict[str, object] = {}

    def seconds(name: str) -> float:
        results.pop(name, None)  # so that freeing the last one is not timed
        start = time.perf_counter()
        results[name] = works[name]()
        return time.perf_counter() - start

    def agreement(name: str) -> float:
        return compare(results[name], *map(read_nrrd, sorted(folder.iterdir())))

    for request in sys.stdin:
        measure = {"time": seconds, "compare": agreement}[request.strip()]
        print(json.dumps({name: measure(name) for name in rivals}), flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    use_one_core()
    serve(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]))
