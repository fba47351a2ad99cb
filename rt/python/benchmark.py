"""Time a call on a small array, and one on a large array against the same run from a file."""

import statistics
import tempfile
import timeit
from pathlib import Path

import numpy as np

import diderot

SOURCE = """#version 2.0
input image(3)[] scan;
output image(3)[] edges = sample(|∇(bspln3 ⊛ clamp(scan))|, grid(scan));
"""


def main() -> None:
    edges = diderot.compile(SOURCE)

    def report(what: str, scan: "np.ndarray | Path", runs: int) -> None:
        median = statistics.median(timeit.repeat(lambda: edges(scan=scan), number=1, repeat=runs))
        print(f"{what}: {1000 * median:.1f} ms, the median of {runs} calls")

    random = np.random.default_rng(1)
    report("16³ in memory", random.random((16, 16, 16), np.float32), 200)
    large = random.random((256, 256, 256), np.float32)
    report("256³ in memory", large, 11)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.npy")
        np.save(path, large)
        report("256³ mapped", np.load(path, mmap_mode="r"), 11)
        report("256³ by its path", path, 11)


if __name__ == "__main__":
    main()
