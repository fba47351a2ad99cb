package dicom

import (
	"encoding/binary"
	"fmt"
	"math"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A tag is an element's group and number.
type tag uint32

const (
	transferSyntax       tag = 0x0002_0010
	imageType            tag = 0x0008_0008
	seriesDescription    tag = 0x0008_103e
	sliceThickness       tag = 0x0018_0050
	spacingBetweenSlices tag = 0x0018_0088
	imagerPixelSpacing   tag = 0x0018_1164
	seriesUID            tag = 0x0020_000e
	position             tag = 0x0020_0032
	orientation          tag = 0x0020_0037
	samplesPerPixel      tag = 0x0028_0002
	photometric          tag = 0x0028_0004
	planarConfiguration  tag = 0x0028_0006
	numberOfFrames       tag = 0x0028_0008
	rows                 tag = 0x0028_0010
	columns              tag = 0x0028_0011
	pixelSpacing         tag = 0x0028_0030
	bitsAllocated        tag = 0x0028_0100
	bitsStored           tag = 0x0028_0101
	highBit              tag = 0x0028_0102
	pixelRepresentation  tag = 0x0028_0103
	rescaleIntercept     tag = 0x0028_1052
	rescaleSlope         tag = 0x0028_1053
	frameOffsets         tag = 0x3004_000c
	doseScaling          tag = 0x3004_000e

	scannedPixelSpacing tag = 0x0018_2010
	planePixelSpacing   tag = 0x3002_0011
	pixelAspectRatio    tag = 0x0028_0034
	regionUnitX         tag = 0x0018_6024
	regionUnitY         tag = 0x0018_6026
	regionStepX         tag = 0x0018_602c
	regionStepY         tag = 0x0018_602e

	frameIncrement  tag = 0x0028_0009
	frameTime       tag = 0x0018_1063
	frameTimes      tag = 0x0018_1065
	sliceLocations  tag = 0x0018_2005
	sliceNumbers    tag = 0x0054_0080
	manufacturer    tag = 0x0008_0070
	slicesInUIHGrid tag = 0x0065_1050

	planePosition       tag = 0x0020_9113
	planeOrientation    tag = 0x0020_9116
	modalityLUT         tag = 0x0028_3000
	pixelMeasures       tag = 0x0028_9110
	valueTransformation tag = 0x0028_9145
	detectors           tag = 0x0054_0022
	ultrasoundRegions   tag = 0x0018_6011
	pixelProperties     tag = 0x0028_9443
	sharedGroups        tag = 0x5200_9229
	perFrameGroups      tag = 0x5200_9230

	item        tag = 0xfffe_e000
	itemEnd     tag = 0xfffe_e00d
	sequenceEnd tag = 0xfffe_e0dd
)

// names has the elements whose values are kept.
var names = map[tag]string{
	transferSyntax: "TransferSyntaxUID", imageType: "ImageType", seriesDescription: "SeriesDescription",
	sliceThickness: "SliceThickness", spacingBetweenSlices: "SpacingBetweenSlices", imagerPixelSpacing: "ImagerPixelSpacing",
	seriesUID: "SeriesInstanceUID", position: "ImagePositionPatient", orientation: "ImageOrientationPatient",
	samplesPerPixel: "SamplesPerPixel", photometric: "PhotometricInterpretation", planarConfiguration: "PlanarConfiguration",
	numberOfFrames: "NumberOfFrames", rows: "Rows", columns: "Columns", pixelSpacing: "PixelSpacing",
	bitsAllocated: "BitsAllocated", bitsStored: "BitsStored", highBit: "HighBit", pixelRepresentation: "PixelRepresentation",
	rescaleIntercept: "RescaleIntercept", rescaleSlope: "RescaleSlope", frameOffsets: "GridFrameOffsetVector", doseScaling: "DoseGridScaling",
	scannedPixelSpacing: "NominalScannedPixelSpacing", planePixelSpacing: "ImagePlanePixelSpacing", pixelAspectRatio: "PixelAspectRatio",
	regionUnitX: "PhysicalUnitsXDirection", regionUnitY: "PhysicalUnitsYDirection", regionStepX: "PhysicalDeltaX", regionStepY: "PhysicalDeltaY",
	frameIncrement: "FrameIncrementPointer", sliceLocations: "SliceLocationVector", sliceNumbers: "SliceVector",
	manufacturer: "Manufacturer", slicesInUIHGrid: "MRNumberOfSliceInVolume",
}

// sequences has the elements that are sequences whose items are kept.
var sequences = map[tag]bool{
	planePosition: true, planeOrientation: true, modalityLUT: true, pixelMeasures: true, valueTransformation: true,
	detectors: true, sharedGroups: true, perFrameGroups: true, ultrasoundRegions: true, pixelProperties: true,
}

// pixelTags gives, for each element that holds pixels, whether they are reals.
var pixelTags = map[tag]bool{0x7fe0_0008: true, 0x7fe0_0009: true, 0x7fe0_0010: false}

func (t tag) String() string {
	return strings.TrimSpace(fmt.Sprintf("%s (%04X,%04X)", names[t], uint32(t>>16), uint32(t&0xffff)))
}

// A dataset is the elements of a file, or of an item of a sequence.
type dataset struct {
	order  binary.ByteOrder
	values map[tag][]byte
	items  map[tag][]*dataset

	pixels         tag
	pixelLength    uint32
	pixelsAreWords bool
}

func newDataset(order binary.ByteOrder) *dataset {
	return &dataset{order: order, values: map[tag][]byte{}, items: map[tag][]*dataset{}}
}

func (d *dataset) text(t tag) string { return strings.Trim(string(d.values[t]), " \x00") }

func (d *dataset) has(t tag) bool { return len(d.values[t]) > 0 }

func (d *dataset) short(t tag, fallback int) int {
	if len(d.values[t]) < 2 {
		return fallback
	}
	return int(d.order.Uint16(d.values[t]))
}

func (d *dataset) shorts(t tag) (numbers []int) {
	for rest := d.values[t]; len(rest) >= 2; rest = rest[2:] {
		numbers = append(numbers, int(d.order.Uint16(rest)))
	}
	return numbers
}

func (d *dataset) double(t tag) float64 {
	if len(d.values[t]) < 8 {
		return 0
	}
	return math.Float64frombits(d.order.Uint64(d.values[t]))
}

// decimals returns the n numbers of an element, or nil if it is absent or empty.
func (d *dataset) decimals(t tag, n int) ([]float64, error) {
	if d.text(t) == "" {
		return nil, nil
	}
	words := strings.Split(d.text(t), `\`)
	numbers := make([]float64, len(words))
	for i, word := range words {
		x, ok := payload.ParseReal(strings.Replace(strings.TrimSpace(word), ",", ".", 1)) // some scanners follow their locale
		if numbers[i] = x; !ok || !raster.Finite(x) || len(words) != n {
			return nil, fmt.Errorf("%s is %s, but needs %d numbers", t, raster.Printable(d.text(t)), n)
		}
	}
	return numbers, nil
}

// holder returns the dataset in which to look up the element t for a DICOM frame: the item of
// this functional group for that frame, or else the one that all frames share, or else the
// file's own.
func (d *dataset) holder(frame int, group, t tag) *dataset {
	for _, groups := range [][]*dataset{d.items[perFrameGroups][min(frame, len(d.items[perFrameGroups])):], d.items[sharedGroups]} {
		if len(groups) > 0 && len(groups[0].items[group]) > 0 && groups[0].items[group][0].has(t) {
			return groups[0].items[group][0]
		}
	}
	if only := d.items[detectors]; len(only) == 1 && only[0].has(t) && !d.has(t) { // as in SPECT
		return only[0]
	}
	return d
}
