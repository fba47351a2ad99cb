"""Images go in and come out with their values in their places."""

import os
from pathlib import Path

import nibabel
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import diderot
from diderot import _nrrd

TURNED = np.array([[0, -3, 0, 10], [1.6, 0, 2.4, -20], [-1.2, 0, 3.2, 30], [0, 0, 0, 1]])
VOLUME = np.arange(24, dtype=np.int16).reshape(2, 3, 4)


@pytest.fixture(scope="module")
def probe() -> diderot.Program:
    return diderot.compile("""#version 2.0
        input image(3)[] scan;
        output int width = size(scan)[0];
        strand S(vec3 x) {
            output real value = (nearest ⊛ clamp(scan))(x);
            output vec3 position = x;
            output real[] twice = {value, value};
            update { stabilize; }
        }
        create_array { S(x) | x in grid(scan) }""")


@pytest.fixture(scope="module")
def copy_vectors() -> diderot.Program:
    return diderot.compile("""#version 2.0
        input image(3)[3] warp;
        output image(3)[3] same = warp;""")


def positions(affine: np.ndarray) -> np.ndarray:
    return nibabel.affines.apply_affine(affine, np.moveaxis(np.indices(VOLUME.shape), 0, -1))


@pytest.mark.parametrize("dtype", ["u1", ">i2", "<u4", "i8", "f2", "f4", ">f8", "?"])
@pytest.mark.parametrize("order", ["C", "F"])
def test_an_array_has_x_last(probe: diderot.Program, dtype: str, order: str) -> None:
    array = np.asarray(VOLUME, dtype, order=order)
    out = probe(scan=array)
    assert_array_equal(out["value"], array)
    assert_array_equal(out["position"].array[1, 2, 3], [3, 2, 1])
    assert_array_equal(positions(out["value"].affine), out["position"])
    assert out["width"].array == 4 and out["value"].frame is None
    assert probe(scan=out["value"])["width"].array == 4


@pytest.mark.parametrize("form", ["affine", "nibabel", "loaded", "mgh", "path"])
def test_a_scan_is_indexed_and_placed_as_in_nibabel(probe: diderot.Program, form: str) -> None:
    nifti = nibabel.Nifti1Image(VOLUME, TURNED)
    nifti.to_filename("scan.nii")
    scan = {
        "affine": diderot.Image(VOLUME, TURNED),
        "nibabel": nifti,
        "loaded": nibabel.load("scan.nii"),
        "mgh": nibabel.MGHImage(VOLUME, TURNED),
        "path": Path("scan.nii"),
    }[form]
    out = probe(scan=scan)
    assert_array_equal(out["value"], VOLUME)
    assert_allclose(out["value"].affine, TURNED, atol=1e-6)
    assert_allclose(out["position"], positions(TURNED), atol=1e-5)
    assert_array_equal(out["twice"].sequences(), np.stack([VOLUME.ravel()] * 2, axis=1))
    assert out["width"].array == 2 and out["value"].frame == "RAS"


def test_the_affine_is_in_ras_whatever_the_frame(probe: diderot.Program) -> None:
    probe.run({"scan": diderot.Image(VOLUME, TURNED, unit="um")}, space="LPS", files={"value": "lps.nrrd"})
    assert b"left-posterior-superior" in Path("lps.nrrd").read_bytes()
    out = probe(scan="lps.nrrd")
    for each in out, probe(scan=out["value"]):
        assert {(output.frame, output.unit) for output in each.values()} == {("LPS", "um")}
        assert_array_equal(each["value"], VOLUME)
        assert_allclose(each["value"].affine, TURNED)
        assert_allclose(each["position"], positions(TURNED) * [-1, -1, 1], atol=1e-5)


def test_a_scaled_file_and_one_volume_of_a_series(probe: diderot.Program) -> None:
    series = nibabel.Nifti1Image(np.stack([VOLUME, VOLUME * 0.37], axis=-1), TURNED, dtype=np.int16)
    series.to_filename("series.nii")
    loaded = nibabel.load("series.nii")
    for scan in loaded.slicer[..., 1], "series.nii#volume=1":
        assert_allclose(probe(scan=scan)["value"], loaded.get_fdata()[..., 1], atol=1e-5)


def test_vectors_turn_with_their_frame(copy_vectors: diderot.Program) -> None:
    vectors = np.random.default_rng(1).normal(size=(2, 3, 4, 3)).astype(np.float32)
    assert_array_equal(copy_vectors(warp=vectors)["same"], vectors)
    turned = copy_vectors.run({"warp": diderot.Image(vectors, TURNED, vectors=True)}, space="LPS")["same"]
    assert_array_equal(turned, vectors * [-1, -1, 1])
    assert_array_equal(copy_vectors.run({"warp": turned}, space="RAS")["same"], vectors)

    of_itk = nibabel.Nifti1Image(vectors[:, :, :, None], TURNED)
    of_itk.header.set_intent("vector")
    of_itk.header["regular"] = b"r"
    assert_array_equal(copy_vectors(warp=of_itk)["same"], vectors * [-1, -1, 1])


def test_a_picture_and_strands_from_ranges() -> None:
    program = diderot.compile("""#version 2.0
        input image(2)[] picture;
        output image(2)[] same = picture;
        strand S(int row, int column) {
            output real grey = (nearest ⊛ clamp(picture))([column, row]);
            update { stabilize; }
        }
        create_array { S(row, column) | row in 0..2, column in 0..3 }""")
    out = program.run({"picture": VOLUME[1]}, types={"same": np.uint8})
    assert_array_equal(out["grey"], VOLUME[1])
    assert out["grey"].affine is None and out["same"].array.dtype == np.uint8
    program.run({"picture": VOLUME[1]}, types={"same": np.uint8}, files={"same": "a.png"})
    assert_array_equal(program(picture="a.png")["same"], VOLUME[1])
    flat = program(picture=nibabel.Nifti1Image(VOLUME[1].T, TURNED))["same"]
    assert_allclose(flat.affine, TURNED * [1, 1, 1 / 4, 1], atol=1e-6)
    placed = diderot.Image(VOLUME[1].T, np.diag([2.0, 3.0, 1.0]))
    grey = program.run({"picture": VOLUME[1]}, like=placed)["grey"]
    assert_array_equal(grey, placed)
    assert_array_equal(grey.affine, placed.affine)


def test_large_arrays_are_mapped(probe: diderot.Program, tmp_path: Path) -> None:
    large = np.random.default_rng(2).random((3, 64, 64, 64), np.float32)
    np.save("large.npy", large)
    mapped = np.load("large.npy", mmap_mode="r")[1]
    _nrrd.write(tmp_path / "linked", _nrrd.Nrrd(mapped, axes=3))
    assert Path("linked.raw").is_symlink() == Path("/proc/self/maps").exists()
    out = probe(scan=mapped)["value"].array
    assert_array_equal(out, large[1])
    assert isinstance(out.base, np.memmap) == (os.name == "posix")
    out[0] = 0  # it is the caller's

    changed = np.load("large.npy", mmap_mode="c")[2]
    changed[5] = 7
    assert_array_equal(probe(scan=changed)["value"], changed)
    np.save("other.npy", large[::-1])
    first = np.load("large.npy", mmap_mode="r")[0]
    os.replace("other.npy", "large.npy")
    assert_array_equal(probe(scan=first)["value"], large[0])
    assert_array_equal(probe(scan=large[0, ::2, ::-1])["value"], large[0, ::2, ::-1])


def test_an_image_of_another_type_is_refused(probe: diderot.Program) -> None:
    with pytest.raises(diderot.RunError, match=r"^input scan: the array: the image is image\(2\)\[\] of size 4 x 3"):
        probe(scan=VOLUME[0])
    with pytest.raises(diderot.RunError, match="input scan: .*missing.nii: no such file"):
        probe(scan="missing.nii")
    with pytest.raises(ValueError, match="input scan: an affine is a matrix whose last row"):
        probe(scan=diderot.Image(VOLUME, TURNED.T))
    with pytest.raises(TypeError, match="input scan: the values must be numbers"):
        probe(scan=np.array([None]))
