package dicom

import (
	"fmt"
	"strings"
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

	instanceUID    tag = 0x0008_0018
	seriesNumber   tag = 0x0020_0011
	numberInMosaic tag = 0x0019_100a
	slicePosition  tag = 0x0019_1015
	mosaicTimes    tag = 0x0019_1029
	csaHeader      tag = 0x0029_1010

	segmentNumber     tag = 0x0062_000b
	complexPart       tag = 0x0008_9208
	echoNumber        tag = 0x0018_0086
	echoTime          tag = 0x0018_0081
	effectiveEchoTime tag = 0x0018_9082
	diffusionOrder    tag = 0x2005_1596
	bValueNumber      tag = 0x2005_1412
	gradientNumber    tag = 0x2005_1413
	temporalPosition  tag = 0x0020_0100
	referenceTime     tag = 0x0054_1300
	instanceNumber    tag = 0x0020_0013
	dimensionIndices  tag = 0x0020_9157
	dimensionPointer  tag = 0x0020_9165
	inStackPosition   tag = 0x0020_9057
	temporalIndex     tag = 0x0020_9128
	acquisitionNumber tag = 0x0020_0012
	triggerTime       tag = 0x0018_1060
	acquisitionTime   tag = 0x0008_0032
	contentTime       tag = 0x0008_0033

	// Those for green and blue follow those for red.
	redDescriptor tag = 0x0028_1101
	redTable      tag = 0x0028_1201
	redSegments   tag = 0x0028_1221
	lutDescriptor tag = 0x0028_3002
	lutData       tag = 0x0028_3006

	segmentIdentity     tag = 0x0062_000a
	frameType           tag = 0x0018_9226
	echo                tag = 0x0018_9114
	frameContent        tag = 0x0020_9111
	dimensions          tag = 0x0020_9222
	philipsFrame        tag = 0x2005_140f
	uihTiles            tag = 0x0065_1051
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
	instanceUID: "SOPInstanceUID", seriesNumber: "SeriesNumber", numberInMosaic: "NumberOfImagesInMosaic", csaHeader: "CSAImageHeaderInfo",
	slicePosition: "SlicePosition_PCS", mosaicTimes: "MosaicRefAcqTimes",
	segmentNumber: "ReferencedSegmentNumber", complexPart: "ComplexImageComponent",
	echoNumber: "EchoNumbers", echoTime: "EchoTime", effectiveEchoTime: "EffectiveEchoTime",
	diffusionOrder: "DiffusionOrder", bValueNumber: "DiffusionBValueNumber", gradientNumber: "GradientOrientationNumber",
	temporalPosition: "TemporalPositionIdentifier", referenceTime: "FrameReferenceTime", instanceNumber: "InstanceNumber",
	dimensionIndices: "DimensionIndexValues", dimensionPointer: "DimensionIndexPointer", temporalIndex: "TemporalPositionIndex",
	acquisitionNumber: "AcquisitionNumber", triggerTime: "TriggerTime", acquisitionTime: "AcquisitionTime", contentTime: "ContentTime",
	redDescriptor: "RedPaletteColorLookupTableDescriptor", redTable: "RedPaletteColorLookupTableData", redSegments: "SegmentedRedPaletteColorLookupTableData",
	redDescriptor + 1: "GreenPaletteColorLookupTableDescriptor", redTable + 1: "GreenPaletteColorLookupTableData", redSegments + 1: "SegmentedGreenPaletteColorLookupTableData",
	redDescriptor + 2: "BluePaletteColorLookupTableDescriptor", redTable + 2: "BluePaletteColorLookupTableData", redSegments + 2: "SegmentedBluePaletteColorLookupTableData",
	lutDescriptor: "LUTDescriptor", lutData: "LUTData",
}

// sequences has the elements that are sequences whose items are kept.
var sequences = map[tag]bool{
	planePosition: true, planeOrientation: true, modalityLUT: true, pixelMeasures: true, valueTransformation: true,
	detectors: true, sharedGroups: true, perFrameGroups: true, ultrasoundRegions: true, pixelProperties: true,
	segmentIdentity: true, frameType: true, echo: true, frameContent: true, dimensions: true, philipsFrame: true, uihTiles: true,
}

// A privateOwner names a set of private elements. One name may mean other sets in other groups.
type privateOwner struct {
	group tag
	name  string
}

// privateBlocks has the block of 256 tags in which the constants above put each owner's elements.
// A file may put them in another, and names the owner of each block.
var privateBlocks = map[privateOwner]tag{
	{0x0019, "SIEMENS MR HEADER"}: 0x0019_10, {0x0029, "SIEMENS CSA HEADER"}: 0x0029_10, {0x0065, "Image Private Header"}: 0x0065_10,
	{0x2005, "Philips MR Imaging DD 005"}: 0x2005_14, {0x2005, "Philips MR Imaging DD 006"}: 0x2005_15,
}

// ownsBlock reports whether t names the owner of a block.
func (t tag) ownsBlock() bool { return t>>16&1 == 1 && 0x10 <= t&0xffff && t&0xffff <= 0xff }

// pixelTags gives, for each element that holds pixels, whether they are reals.
var pixelTags = map[tag]bool{0x7fe0_0008: true, 0x7fe0_0009: true, 0x7fe0_0010: false}

func (t tag) String() string {
	return strings.TrimSpace(fmt.Sprintf("%s (%04X,%04X)", names[t], uint32(t>>16), uint32(t&0xffff)))
}
