"""Says how far the recipes' results are from those of SciPy, scikit-image and SimpleITK.

    python compare.py CASE/RUN...

The current folder has the inputs. Each argument is a folder with what one run of a case wrote, and gets a line with
its greatest error. A result of the wrong size, at the wrong place or with a wrong int is an exception.
"""

import re
import sys
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
import SimpleITK as sitk
from numpy.testing import assert_allclose, assert_array_equal
from numpy.typing import NDArray
from scipy import integrate, ndimage
from skimage import feature, filters

Array = NDArray[Any]
# A case computes what is wanted, and returns the judge of a run's folder.
Judge = Callable[[Path], float]


class Volume:
    """An image as ITK reads it. The samples and the spacing list z first."""

    def __init__(self, path: str | Path) -> None:
        self.image = sitk.ReadImage(path)
        self.samples: Array = sitk.GetArrayFromImage(self.image).astype(float)
        self.spacing: Array = np.array(self.image.GetSpacing())[::-1]
        self.origin: Array = np.array(self.image.GetOrigin())
        self.axes: Array = np.reshape(self.image.GetDirection(), (3, 3))[:, ::-1]

    def derivative(self, scale: float, *axes: int) -> Array:
        """Returns a Gaussian derivative along some of the array's axes, in world units."""
        order = np.bincount(axes, minlength=3)
        per_voxel = ndimage.gaussian_filter(self.samples, scale / self.spacing, order, truncate=8)
        return np.asarray(per_voxel / np.prod(self.spacing**order))


def like(name: str, want: Array, model: Volume, spacing: Array | None = None, where: Array | bool = True) -> Judge:
    """Judges an image by its greatest error over the wanted range, in the voxels where that is fair."""

    def judge(run: Path) -> float:
        got = Volume(run / f"{name}.nrrd")
        assert_array_equal(got.samples.shape, want.shape)
        assert_allclose(got.origin, model.origin, atol=1e-4)
        assert_allclose(got.axes, model.axes, atol=1e-6)
        assert_allclose(got.spacing, model.spacing if spacing is None else spacing, rtol=1e-6)
        return float(np.where(where, np.abs(got.samples - want), 0).max() / np.ptp(want))

    return judge


def edges() -> Judge:
    scan = Volume("vessels.nrrd")
    h = scan.spacing[0]
    return like("edges", ndimage.gaussian_gradient_magnitude(scan.samples, 2 / h) / h, scan)


def edges_thick() -> Judge:
    scan = Volume("head.nrrd")
    return like("edges", np.linalg.norm([scan.derivative(6, axis) for axis in range(3)], axis=0), scan)


def cubic(step: float) -> Judge:
    scan = Volume("head.nrrd")
    sizes = ((np.array(scan.samples.shape) - 1) * scan.spacing / step + 1e-3).astype(int) + 1
    want = ndimage.affine_transform(scan.samples, step / scan.spacing, output_shape=tuple(sizes), mode="reflect")
    return like("cubic", want, scan, np.full(3, step))


def warp() -> Judge:
    target = Volume("vessels.nrrd")
    shift = sitk.DisplacementFieldTransform(sitk.ReadImage("swirl.nrrd", sitk.sitkVectorFloat64))
    scan, labels = (
        sitk.GetArrayFromImage(sitk.Resample(sitk.ReadImage(path), target.image, shift, interpolator))
        for path, interpolator in [("head.nrrd", sitk.sitkLinear), ("labels.nrrd", sitk.sitkNearestNeighbor)]
    )

    def judge(run: Path) -> float:
        # Rounding decides the side of a position that is halfway between two voxels, or on the scan's very edge.
        like("warpedLabels", labels, target)(run)
        assert np.mean(Volume(run / "warpedLabels.nrrd").samples != labels) < 1e-5
        got = Volume(run / "warped.nrrd").samples
        on_edge = (got == 0) != (scan == 0)
        assert np.mean(on_edge) < 1e-5
        return like("warped", np.where(on_edge, got, scan), target)(run)

    return judge


def regions() -> Judge:
    scan = Volume("head.nrrd")
    resampled = sitk.Resample(sitk.ReadImage("labels.nrrd"), scan.image, interpolator=sitk.sitkNearestNeighbor)
    labels = sitk.GetArrayFromImage(resampled).astype(int)
    rows = []
    for n in np.unique(labels[labels > 0]):
        volume = ndimage.sum_labels(np.prod(scan.spacing), labels, n)
        mean, (low, high, _, _) = ndimage.mean(scan.samples, labels, n), ndimage.extrema(scan.samples, labels, n)
        rows.append([n, volume, mean, low, high, *ndimage.histogram(scan.samples, low, high, 8, labels, n)])
    want, whole = np.array(rows), [0, *range(5, 13)]

    def judge(run: Path) -> float:
        lines = (run / "stdout").read_text().splitlines()
        got = np.array([re.findall(r"-?\d[\d.e+-]*", line) for line in lines], float)
        assert_array_equal(got[:, whole], want[:, whole])
        return float(np.abs(got[:, 1:5] / want[:, 1:5] - 1).max())

    return judge


def vesselness() -> Judge:
    scan = Volume("vessels.nrrd")
    want = filters.frangi(scan.samples, np.array([2, 3, 4]) / scan.spacing[0], black_ridges=False)
    # scikit-image mirrors the gradient, which is wrong near the rim, as a mirrored image has the opposite one.
    return like("vesselness", want, scan, where=np.pad(np.ones(np.array(want.shape) - 16, bool), 8))


def vesselness_thick() -> Judge:
    """scikit-image knows only cubic voxels, so here its formula gets SciPy's Hessians."""
    scan = Volume("head.nrrd")
    # It also puts 1e-10 for an eigenvalue of the wrong sign, which a few voxels would not tell from the right one.
    gain = 1e9

    def hessian(_: Array, scale: float, **__: object) -> list[Array]:
        return [gain * scan.derivative(scale, i, j) for i in range(3) for j in range(i, 3)]

    with mock.patch("skimage.filters.ridges.hessian_matrix", hessian):
        want = filters.frangi(scan.samples, [6, 8], alpha=0.4, beta=0.7, gamma=gain * 0.3)
    # The measure jumps where the two weakest eigenvalues cancel, and the least error decides the side.
    values = np.array([feature.hessian_matrix_eigvals(hessian(want, scale)) for scale in (6, 8)])
    jumps = (np.abs(values[:, 1] + values[:, 2]) < 0.04 * values[:, 0]).any(axis=0)
    assert jumps.mean() < 0.1
    return like("vesselness", want, scan, where=~jumps)


def diffusion_time(scan: Volume) -> float:
    return float(1 / (4 * np.sum(scan.spacing**-2)))


def diffusion() -> Judge:
    scan = Volume("head.nrrd")

    def slope(u: Array, axis: int, weights: list[float]) -> Array:
        return np.asarray(ndimage.correlate1d(u, weights, axis, mode="nearest") / scan.spacing[axis])

    u = scan.samples
    edge = np.linalg.norm([slope(u, axis, [-0.5, 0, 0.5]) for axis in range(3)], axis=0).mean()
    for _ in range(20):
        slopes = [slope(u, axis, [0, -1, 1]) for axis in range(3)]
        flows = [s / (1 + (s / edge) ** 2) for s in slopes]
        inflow = sum(np.diff(flows[axis], axis=axis, prepend=0) / scan.spacing[axis] for axis in range(3))
        u = u + diffusion_time(scan) * inflow
    return like("smooth", u, scan)


def diffusion_no_edges() -> Judge:
    scan = Volume("head.nrrd")
    scale = np.sqrt(2 * 150 * diffusion_time(scan))
    return like("smooth", ndimage.gaussian_filter(scan.samples, scale / scan.spacing), scan)


def tracts(tensors_path: str, mask_path: str, steps: int) -> Judge:
    """Judges tracts by how far they stray from the exact solution, in the finest spacing."""
    tensors, mask = Volume(tensors_path), Volume(mask_path)
    components, step = np.moveaxis(tensors.samples, -1, 0).copy(), tensors.spacing.min() / 2

    def eigen(x: Array) -> tuple[float, Array]:
        """Returns the fractional anisotropy and the main direction."""
        index = ((x - tensors.origin) @ tensors.axes / tensors.spacing)[:, None]
        matrix = [ndimage.map_coordinates(c, index, order=1, mode="grid-constant") for c in components]
        values, vectors = np.linalg.eigh(np.reshape(matrix, (3, 3)))
        return np.sqrt(1.5 * np.sum((values - values.mean()) ** 2) / (np.sum(values**2) or 1)), vectors[:, 2]

    def follow(x: Array, heading: Array) -> list[Array]:
        def onward(_: float, x: Array) -> Array:
            return np.asarray(np.sign((direction := eigen(x)[1]) @ heading) * direction)

        points: list[Array] = []
        while len(points) < steps:
            x = integrate.solve_ivp(onward, (0, step), x, first_step=step, atol=1e-5 * step, rtol=1e-7).y[:, -1]
            if eigen(x)[0] <= 0.2:
                break
            points.append(x)
            heading = onward(0, x)
        return points

    positions = mask.origin + (np.argwhere(mask.samples) * mask.spacing) @ mask.axes.T
    seeds = [seed for seed in positions if eigen(seed)[0] > 0.2]
    some = range(0, len(seeds), len(seeds) // 4)
    halves = [(n, np.array(follow(seeds[n], sign * eigen(seeds[n])[1]))) for n in some for sign in (-1, 1)]

    def judge(run: Path) -> float:
        spans, data = np.load(run / "tracts-len.npy"), np.load(run / "tracts-data.npy")
        got = [data[offset : offset + length] for offset, length in spans]
        assert len(got) == len(seeds)
        middles = [np.linalg.norm(tract - seed, axis=1).argmin() for tract, seed in zip(got, seeds, strict=True)]
        errors = [np.linalg.norm(tract[at] - seed) for tract, at, seed in zip(got, middles, seeds, strict=True)]
        for n, want in halves:
            ways = got[n][middles[n] + 1 :], got[n][: middles[n]][::-1]
            half = min(ways, key=lambda way: np.linalg.norm(way[0] - want[0]))
            assert abs(len(half) - len(want)) <= 1
            errors.extend(np.linalg.norm(half[: len(want)] - want[: len(half)], axis=1))
        return float(np.max(errors) / (2 * step))

    return judge


CASES: dict[str, Callable[[], Judge]] = {
    "edges": edges,
    "edges-thick": edges_thick,
    "cubic": partial(cubic, 1.25),
    "cubic-step": partial(cubic, 3),
    "warp": warp,
    "regions": regions,
    "vesselness": vesselness,
    "vesselness-thick": vesselness_thick,
    "diffusion": diffusion,
    "diffusion-no-edges": diffusion_no_edges,
    "tracts": partial(tracts, "fibres.nrrd", "seeds.nrrd", 200),
    "tracts-thick": partial(tracts, "helix.nrrd", "spot.nrrd", 150),
}


@cache
def judge_of(case: str) -> Judge:
    return CASES[case]()


if __name__ == "__main__":
    for folder in map(Path, sys.argv[1:]):
        print(judge_of(folder.parent.name)(folder))
