"""Times examples/vesselness against scikit-image's frangi, at three scales on 256³ voxels, on one core.

    python testdata/recipes/race.py

Each is a whole process that reads the volume and writes the result, both as float32. Run it from the root of the
repository, on Linux.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy import ndimage

SIZE = 256
RUNS = 3  # of which the fastest counts
HEADER = f"NRRD0004\ntype: float\ndimension: 3\nsizes: {SIZE} {SIZE} {SIZE}\nendian: little\nencoding: raw\n\n"
# The scales are the recipe's defaults.
FRANGI = """
import numpy, skimage.filters
numpy.save("theirs.npy", skimage.filters.frangi(numpy.load("scan.npy"), [2, 3, 4], black_ridges=False))
"""


def measure(folder: Path, *command: str | Path) -> tuple[float, float]:
    """Returns a command's seconds, and its peak memory in bytes."""
    runs = [subprocess.check_output([folder / "stopwatch", "1", *command], cwd=folder).split() for _ in range(RUNS)]
    return min(float(seconds) for seconds, _ in runs), max(float(peak) for _, peak in runs)


def race(folder: Path) -> None:
    subprocess.check_call(["go", "build", "-o", folder, "./cmd/diderot", "./cmd/internal/dev/benchmark/stopwatch"])
    subprocess.check_call(
        [folder / "diderot", "build", "examples/vesselness/vesselness.diderot", "-o", folder / "ours"]
    )
    scan = ndimage.gaussian_filter(np.random.default_rng(0).normal(0, 1000, (SIZE,) * 3), 2).astype("<f4")
    np.save(folder / "scan.npy", scan)
    (folder / "scan.nrrd").write_bytes(HEADER.encode() + scan.tobytes())

    ours = measure(folder, folder / "ours", "-scan", "scan.nrrd", "-o", "ours.npy")
    theirs = measure(folder, sys.executable, "-c", FRANGI)
    for name, (seconds, peak) in [("Diderot", ours), ("scikit-image", theirs)]:
        print(f"{name:12} {seconds:6.2f} s {peak / 1e6:6.0f} MB, or {peak / scan.nbytes:.1f} volumes")
    difference = np.abs(np.load(folder / "ours.npy") - np.load(folder / "theirs.npy"))
    print(f"{theirs[0] / ours[0]:.1f} times as fast", end="; ")
    print(f"99% of the voxels differ by less than {np.quantile(difference, 0.99):.1g}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="diderot-race-") as temporary:
        race(Path(temporary))
