"""Other people's libraries open what programs write, with each value in its place."""

from pathlib import Path

import nibabel
import numpy as np
import PIL.Image
import PIL.ImageSequence
import plyfile
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkDataSet, vtkDataSetAttributes
from vtkmodules.vtkIOLegacy import vtkDataSetReader
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader

import diderot

SIZES = (5, 6, 7)
UPRIGHT = np.array([[2, 0, 0, 10], [0, 0.3, 0, -20], [0, 0, 4, 30], [0, 0, 0, 1]])
FLIPPED = np.diag([-1, -1, 1, 1]) @ UPRIGHT
TURNED = np.array([[0, -3, 0, 10], [1.8, 0, 1.2, -20], [-0.6, 0, 3.6, 30], [0, 0, 0, 1]])
DIAGONAL = np.array([[1, -1, 0, 10], [1, 1, 0, -20], [0, 0, 2, 30], [0, 0, 0, 1]])
VALUES = np.arange(np.prod(SIZES), dtype=np.float32).reshape(SIZES)


def read_vtk(name: str) -> vtkDataSet:
    reader = vtkDataSetReader() if name.endswith(".vtk") else vtkXMLGenericDataObjectReader()
    reader.SetFileName(name)
    reader.Update()
    assert reader.GetErrorCode() == 0
    return reader.GetOutput()


def arrays(data: vtkDataSetAttributes) -> dict[str, np.ndarray]:
    return {data.GetArrayName(i): vtk_to_numpy(data.GetArray(i)) for i in range(data.GetNumberOfArrays())}


@pytest.fixture(scope="module")
def tracts() -> diderot.Program:
    """From a voxel that is brighter than 200, a tract steps back along the scan's second axis."""
    return diderot.compile("""#version 2.0
        input image(3)[] scan;
        input vec3 step;
        field#0(3)[] F = tent ⊛ clamp(scan);
        strand S(vec3 x) {
            output vec3[] points = {};
            output real[] value = {};
            output real seed = round(F(x));
            update {
                if (seed < 200) die;
                if (seed == 200 || length(points) == 3) stabilize;
                points = points @ x;
                value = value @ F(x);
                x -= step;
            }
        }
        create_collection { S(x) | x in grid(scan) }""")


def trace(tracts: diderot.Program, scan: diderot.Image, name: str, outputs: list[str]) -> dict[str, diderot.Output]:
    step = scan.affine[:3, 1] * {"RAS": [1, 1, 1], "LAS": [-1, 1, 1], "LPS": [-1, -1, 1]}[scan.frame]
    tracts.run({"scan": scan, "step": step}, files=dict.fromkeys(outputs, name))
    return tracts(scan=scan, step=step)


@pytest.mark.parametrize("name", ["a.tck", "a.trk", "a.trk.gz"])
@pytest.mark.parametrize(("frame", "unit"), [("RAS", None), ("LPS", "mm"), ("LAS", "um")])
@pytest.mark.parametrize("affine", [UPRIGHT, FLIPPED, TURNED, DIAGONAL])
def test_tracts_overlay_their_scan(
    tracts: diderot.Program, name: str, frame: str, unit: str | None, affine: np.ndarray
) -> None:
    outputs = ["points"] if name == "a.tck" else ["points", "value", "seed"]
    trace(tracts, diderot.Image(VALUES, affine, frame=frame, unit=unit), name, outputs)
    in_mm = np.diag([1e-3, 1e-3, 1e-3, 1]) @ affine if unit == "um" else affine
    file = nibabel.streamlines.load(name)
    seeds = sorted((tuple(index) for index in np.argwhere(VALUES > 200)), key=lambda index: index[::-1])
    assert len(file.streamlines) == len(seeds) == 9
    for tract, seed in zip(file.streamlines, seeds, strict=True):
        indices = nibabel.affines.apply_affine(np.linalg.inv(in_mm), tract)
        assert_allclose(indices, np.subtract(seed, [[0, 0, 0], [0, 1, 0], [0, 2, 0]]), atol=1e-3)
    if name != "a.tck":
        assert_array_equal(file.tractogram.data_per_streamline["seed"][:, 0], [VALUES[seed] for seed in seeds])
        assert_allclose(file.tractogram.data_per_point["value"][0][:, 0], VALUES[seeds[0]] - [0, 7, 14], atol=1e-2)
        if affine is not DIAGONAL:
            assert_allclose(file.affine, in_mm, atol=1e-6)
            assert_array_equal(file.header["dimensions"], SIZES)


@pytest.mark.parametrize("name", ["a.vtk", "a.vtp"])
def test_vtk_reads_lines(tracts: diderot.Program, name: str) -> None:
    out = trace(tracts, diderot.Image(VALUES, TURNED, frame="LPS"), name, ["points", "value", "seed"])
    data, kept = read_vtk(name), out["points"].lengths > 0
    assert data.GetNumberOfLines() == kept.sum() == len(kept) - 1
    assert_array_equal(vtk_to_numpy(data.GetPoints().GetData()), out["points"])
    assert_array_equal(np.diff(vtk_to_numpy(data.GetLines().GetOffsetsArray())), out["points"].lengths[kept])
    assert_array_equal(vtk_to_numpy(data.GetLines().GetConnectivityArray()), range(len(out["points"].array)))
    assert_array_equal(arrays(data.GetPointData())["value"], out["value"])
    assert_array_equal(arrays(data.GetCellData())["seed"], out["seed"].array[kept])


@pytest.mark.parametrize("double", [False, True])
def test_points_have_their_other_outputs(double: bool) -> None:
    program = diderot.compile(
        """#version 2.0
        strand S(int i) {
            output vec3 normal = normalize([1, i, 0]);
            output vec3 pos = [i, 2*i, 0.1];
            output vec3 velocity = [i, 0, -i];
            output vec3 rgb = [i/29999.0, 0.5, 1];
            output real x = i/4.0;
            output int α = -i;
            output tensor[3,3] strain = i*[[1, 2, 3], [4, 5, 6], [7, 8, 9]];
            update { stabilize; }
        }
        create_array { S(i) | i in 0..29999 }""",
        double=double,
    )
    out = {name: output.array for name, output in program().items()}
    out |= {"rgb": np.floor(255 * out["rgb"].astype(float) + 0.5), "strain": out["strain"].reshape(-1, 9)}
    for name in "a.ply", "a.vtk", "a.vtp":
        program.run(files=dict.fromkeys(out, name))
    for data in read_vtk("a.vtk"), read_vtk("a.vtp"):
        found, uses = arrays(data.GetPointData()), data.GetPointData()
        found["pos"] = vtk_to_numpy(data.GetPoints().GetData())
        assert data.GetNumberOfVerts() == 30000 and found.keys() == out.keys()
        for name, values in out.items():
            assert_array_equal(found[name], values)
        active = uses.GetScalars(), uses.GetNormals(), uses.GetVectors(), uses.GetTensors()
        assert [array.GetName() for array in active] == ["rgb", "normal", "velocity", "strain"]
    vertices = plyfile.PlyData.read("a.ply")["vertex"]
    properties = {"pos": "x y z", "normal": "nx ny nz", "rgb": "red green blue", "x": "x_", "α": "u03b1"}
    for name, names in (properties | {"velocity": "velocity_0 velocity_1 velocity_2"}).items():
        assert_array_equal(np.transpose([vertices[each] for each in names.split()]).squeeze(), out[name])


@pytest.fixture(scope="module")
def images() -> diderot.Program:
    return diderot.compile("""#version 2.0
        input image(3)[] scan;
        output image(3)[] same = scan;
        strand S(vec3 x) {
            output vec3 position = x;
            output vec3 rgb = [(nearest ⊛ clamp(scan))(x)/209, 0.2, 1];
            update { stabilize; }
        }
        create_array { S(x) | x in grid(scan) }""")


@pytest.mark.parametrize("dtype", ["u1", "i2", "u4", "i8", "f4", "f8"])
@pytest.mark.parametrize(("extension", "affine"), [(".vti", TURNED), (".vti", FLIPPED), (".vtk", FLIPPED)])
def test_vtk_reads_images(images: diderot.Program, extension: str, affine: np.ndarray, dtype: str) -> None:
    files = {name: name + extension for name in ["same", "position"]}
    images.run({"scan": diderot.Image(VALUES, affine)}, files=files, types={"same": dtype})
    same, position = (read_vtk(name) for name in files.values())
    assert same.GetDimensions() == SIZES and arrays(same.GetPointData())["same"].dtype == dtype
    assert_array_equal(vtk_to_numpy(same.GetPointData().GetScalars()), VALUES.ravel("F"))
    where = [position.GetPoint(i) for i in range(VALUES.size)]
    assert_allclose(vtk_to_numpy(position.GetPointData().GetVectors()), where, atol=1e-5)
    assert_allclose(where[-1], nibabel.affines.apply_affine(affine, np.subtract(SIZES, 1)))


def test_what_a_format_cannot_place(images: diderot.Program) -> None:
    scan = {"scan": diderot.Image(VALUES, TURNED)}
    with pytest.raises(diderot.RunError, match="legacy format cannot say; write .vti"):
        images.run(scan, files={"same": "a.vtk"})
    with pytest.warns(diderot.DiderotWarning, match="TIFF cannot say"):
        images.run(scan, files={"same": "a.tif"})


@pytest.mark.parametrize("extension", [".tif", ".ome.tif"])
def test_tifffile_reads_stacks(images: diderot.Program, extension: str) -> None:
    scan = {"scan": diderot.Image(VALUES, UPRIGHT, unit="um")}
    files = {name: name + extension for name in ["same", "position", "rgb"]}
    out = images.run(scan, types={"rgb": "u1"})
    images.run(scan, files=files, types={"same": "u2", "rgb": "u1"})
    for name, axes, order in [
        ("same", "ZYX", (2, 1, 0)),
        ("position", "ZCYX", (2, 3, 1, 0)),
        ("rgb", "ZYXS", (2, 1, 0, 3)),
    ]:
        with tifffile.TiffFile(files[name]) as file:
            assert (file.series[0].axes, file.is_ome) == (axes, extension == ".ome.tif")
            assert_array_equal(file.asarray(), out[name].array.transpose(order))
            assert_allclose(file.pages[0].get_resolution(), [1 / 2, 1 / 0.3])
            if file.is_ome:
                pixels = tifffile.xml2dict(file.ome_metadata)["OME"]["Image"]["Pixels"]
                assert (pixels["PhysicalSizeZ"], pixels["PhysicalSizeZUnit"]) == (4, "µm")
            else:
                assert (file.imagej_metadata["spacing"], file.imagej_metadata["unit"]) == (4, "um")


def test_pillow_reads_frames_on_one_scale(images: diderot.Program) -> None:
    grey = np.floor(VALUES.T / 209 * 255 + 0.5)
    colour = np.stack([grey, np.full_like(grey, 51), np.full_like(grey, 255)], axis=-1)
    scan = {"scan": diderot.Image(VALUES, UPRIGHT)}
    for first, second in [("g%02d.png", "c%02d.png"), ("g%02d.pgm", "c%02d.ppm"), ("g%02d.ppm", "c%02d.pnm")]:
        images.run(scan, files={"same": first, "rgb": second})
        assert_array_equal([PIL.Image.open(first % z).convert("L") for z in range(7)], grey)
        assert_array_equal([PIL.Image.open(second % z) for z in range(7)], colour)
        assert not Path(first % 7).exists()
    images.run(scan, files={"same": "g%d.pbm", "rgb": "c.gif"})
    assert_array_equal([PIL.Image.open(f"g{z}.pbm") for z in range(7)], grey >= 128)
    with PIL.Image.open("c.gif") as film:
        assert_array_equal([frame.convert("RGB") for frame in PIL.ImageSequence.Iterator(film)], colour)
