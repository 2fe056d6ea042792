"""The options that several methods share."""

from __future__ import annotations

from ..messages import tr
from ..sensors.quality_codes import mask_kind_titles
from .option import DEFAULT_MEMORY_MB, MOST_GROWTH, WIDEST_HOLE_LIMIT, Option


def helper_options() -> list[Option]:
    return [
        Option(
            "REFERENCES",
            "rasters",
            tr("Images of other dates"),
            tr(
                "Images of the same area on other dates, best first. They are aligned as needed, and may have gaps of "
                "their own."
            ),
            advanced=False,
        ),
        Option(
            "COARSE",
            "raster",
            tr("Coarse image of the same date"),
            tr("An image with larger pixels, such as MODIS for Landsat. It is aligned as needed."),
            advanced=False,
        ),
        Option(
            "REFERENCE_MASKS",
            "rasters",
            tr("Masks of the other dates"),
            tr("One for each image of another date, in their order. They are read as the input's mask is."),
        ),
        Option(
            "COARSE_FACTOR",
            "integer",
            tr("Width of a coarse pixel (input pixels)"),
            tr(
                "Set this if the coarse image was already resampled to a finer grid. By default it follows from the "
                "pixel sizes."
            ),
            lowest=1,
            highest=256,
        ),
    ]


def extent_option() -> Option:
    help_text = tr(
        "Restores and writes this part alone, such as the map's view, for a quick preview. It still learns from the "
        "ground around it. As numbers: xmin,xmax,ymin,ymax."
    )
    return Option("EXTENT", "extent", tr("Only this part"), help_text, advanced=False)


def drain_option() -> Option:
    help_text = tr(
        "For an elevation model: the fill holds no water and dams no valley that runs into a void. Measured heights "
        "stay as they are."
    )
    return Option("DRAIN", "switch", tr("Keep valleys open, in terrain"), help_text, False)


def texture_option() -> Option:
    help_text = tr(
        "Makes the fill as sharp as the ground nearby: with the detail of other dates where they show it, with random "
        "detail where not, and in terrain with valleys that drain. It raises the error."
    )
    return Option("TEXTURE", "switch", tr("Add texture, for pictures"), help_text, False)


def effort_option() -> Option:
    return Option(
        "EFFORT",
        "choice",
        tr("Effort"),
        tr("The quick fit takes half the time, and gives up a little accuracy. By default it is for large scenes."),
        "automatic",
        choices={"automatic": tr("By the scene's size"), "full": tr("Full"), "quick": tr("Quick")},
    )


def cloud_options(default: str = "delivered") -> list[Option]:
    return [
        Option(
            "FIND_CLOUDS",
            "choice",
            tr("Find and replace clouds"),
            tr(
                "Looks for clouds and their shadows, in the other dates too, and replaces them. Where it is off, what "
                "looks like cloud is only kept out of the fill."
            ),
            default,
            advanced=False,
            choices={
                "delivered": tr("Where a quality band missed them"),
                "always": tr("Always"),
                "never": tr("Never"),
            },
        ),
        Option(
            "DETECTOR",
            "choice",
            tr("Cloud detector"),
            tr("The network of ukis-csmask joins in where that package is installed and the bands allow."),
            "network",
            choices={"network": tr("With the network"), "built-in": tr("Built-in only")},
        ),
        Option(
            "BAND_ROLES",
            "text",
            tr("Which band is which"),
            tr("Such as blue,green,red,nir. By default bands are told by their names, wavelengths or colours."),
        ),
    ]


def band_options() -> list[Option]:
    return [
        Option(
            "BAND",
            "band",
            tr("Band to restore"),
            tr("The band with dead detectors, such as band 6 of Aqua MODIS. By default the one with the most gaps."),
            advanced=False,
        ),
        Option(
            "PREDICTORS",
            "bands",
            tr("Bands to learn from"),
            tr("By default all other bands, or the 32 best correlated."),
        ),
    ]


def cube_options() -> list[Option]:
    return [
        Option(
            "BANDS",
            "bands",
            tr("Bands to restore"),
            tr("By default all. The other bands inform them and stay as they are."),
            advanced=False,
        ),
        Option(
            "DENOISE",
            "switch",
            tr("Remove noise"),
            tr("Switch it off to repair dead cells only and keep every valid cell as it is."),
            True,
            optional=False,
            advanced=False,
        ),
        Option(
            "FIND_DEAD_COLUMNS",
            "switch",
            tr("Find dead, stuck and hot columns"),
            tr(
                "Also repairs defective columns that no mask declares, and lists them in the report. "
                "The cube must be in the sensor's geometry, not map-projected."
            ),
            False,
            optional=False,
            advanced=False,
        ),
        Option(
            "SNR",
            "number",
            tr("Signal-to-noise ratio"),
            tr("A power ratio for all bands: 100 is 20 dB. By default each band's noise is estimated."),
            lowest=0.001,
            highest=1e12,
        ),
    ]


def mask_options() -> list[Option]:
    """What is to be replaced, beside nodata."""
    return [
        Option(
            "NODATA",
            "number",
            tr("Value that marks gaps"),
            tr("A further value that means missing, such as 0 in a Landsat file that declares no nodata."),
            advanced=False,
        ),
        Option(
            "MASK",
            "raster",
            tr("Mask of cells to replace"),
            tr("A raster such as a cloud mask, with one band or one for each band of the input."),
            advanced=False,
        ),
        Option(
            "MASK_KIND",
            "choice",
            tr("Kind of mask"),
            tr(
                "Reads a quality band as it was delivered: clouds, their shadows and cirrus are replaced, and the "
                "mask grows over the haze and shadow that lie beside it."
            ),
            "values",
            advanced=False,
            choices=mask_kind_titles(),
        ),
        Option(
            "MASK_VALUES",
            "numbers",
            tr("Mask values to replace"),
            tr("Such as 2,4 for shadow and cloud in Fmask, or 0 for a USGS gap mask. By default, all but 0."),
        ),
        Option(
            "MASK_BITS",
            "numbers",
            tr("Mask bits to replace"),
            tr("For any other quality band: a cell is replaced if one of these bits, counted from 0, is set."),
        ),
        Option(
            "MASK_THRESHOLD",
            "number",
            tr("Mask threshold"),
            tr(
                "For a mask that is a probability: cells from this value on are replaced. For a score, those below it. "
                "By default the kind of mask chooses."
            ),
        ),
        Option(
            "MASK_POLYGONS",
            "polygons",
            tr("Polygons to replace"),
            tr("Pixels whose centres lie in these polygons are replaced in all bands."),
        ),
        Option(
            "MASK_GROW",
            "integer",
            tr("Grow the mask by (pixels)"),
            tr(
                "Widens the masks and the polygons, or with none the nodata holes, to take in the thin edges of "
                "clouds. By default a quality band chooses for itself, and nothing else grows."
            ),
            lowest=0,
            highest=MOST_GROWTH,
        ),
        Option(
            "GROW_NODATA",
            "switch",
            tr("Grow nodata holes too"),
            tr("The nodata holes grow as much as the mask does."),
            False,
        ),
        Option(
            "NODATA_TOLERANCE",
            "number",
            tr("Tolerance of nodata"),
            tr(
                "Values this near to nodata are missing too. By default 0, but in a JPEG-compressed file the ragged "
                "fringe of each hole is found."
            ),
            lowest=0,
        ),
        Option(
            "NODATA_IN_ALL_BANDS",
            "switch",
            tr("Nodata only where every band has it"),
            tr("For a colour image whose gaps are white or black, so that saturated colours stay valid."),
            False,
        ),
    ]


def area_options() -> list[Option]:
    """Where to fill, and with which values."""
    return [
        Option(
            "FILL_AREA",
            "choice",
            tr("Area to fill"),
            tr(
                "By default a scene keeps its collar and a clipped scene its outline. Choose every pixel if clouds "
                "at the edge are left."
            ),
            "inside",
            optional=False,
            choices={"inside": tr("Gaps inside the image"), "all": tr("Every missing pixel")},
        ),
        Option(
            "EXCLUDE",
            "raster",
            tr("Mask of cells to leave out"),
            tr("Cells that are not 0 here, such as the sea, are neither filled nor used."),
        ),
        Option(
            "EXCLUDE_POLYGONS",
            "polygons",
            tr("Polygons to leave out"),
            tr("Pixels whose centres lie in these polygons are neither filled nor used."),
        ),
        Option(
            "MAX_HOLE",
            "integer",
            tr("Widest hole to fill (pixels)"),
            tr("A hole that is wider anywhere is left whole. By default there is no limit."),
            lowest=1,
            highest=WIDEST_HOLE_LIMIT,
        ),
        Option(
            "VALID_RANGE",
            "numbers",
            tr("Lowest and highest value"),
            tr("Limits for restored values as stored, such as 0,100 or 0,inf. By default, those that the data shows."),
        ),
        Option(
            "DATA_KIND",
            "choice",
            tr("Kind of values"),
            tr(
                "Class codes are never averaged. Angles are filled the short way round. Values over many orders of "
                "magnitude are filled as logarithms."
            ),
            "automatic",
            choices={
                "automatic": tr("From the data"),
                "continuous": tr("Continuous"),
                "codes": tr("Class codes"),
                "angles": tr("Angles or wrapped phase"),
                "logarithmic": tr("Logarithmic, such as radar power"),
                "terrain": tr("Heights of terrain"),
            },
        ),
        Option(
            "SPIKES",
            "choice",
            tr("Isolated spikes and pits"),
            tr(
                "Single cells that stand far out from all their neighbours. By default nothing is learnt from them, "
                "and they come out unchanged."
            ),
            "keep",
            choices={"keep": tr("Keep them, unused"), "replace": tr("Replace them"), "ground": tr("They are ground")},
        ),
    ]


def run_options() -> list[Option]:
    return [
        Option(
            "SEED",
            "integer",
            tr("Random seed"),
            tr("The same input and seed give the same output."),
            0,
            optional=False,
            lowest=0,
        ),
        Option(
            "CREATION_OPTIONS",
            "text",
            tr("Creation options"),
            tr(
                "GDAL's options, such as COMPRESS=LZW|TILED=YES. By default a GeoTIFF is tiled, compressed and a "
                "BigTIFF when needed."
            ),
        ),
        Option(
            "COG",
            "switch",
            tr("Cloud-optimised GeoTIFF"),
            tr("Writes GeoTIFFs in the layout for the web, with overviews."),
            False,
        ),
        Option(
            "THREADS",
            "integer",
            tr("Threads"),
            tr("0 uses every core. The result is the same."),
            0,
            optional=False,
            lowest=0,
            highest=256,
        ),
        Option(
            "MEMORY",
            "integer",
            tr("Memory budget (MB)"),
            tr("Limits the tiles worked on at once. The result is the same."),
            DEFAULT_MEMORY_MB,
            optional=False,
            lowest=256,
        ),
    ]


def class_count_option() -> Option:
    help_text = tr(
        "For overall accuracy and kappa, both images are classified by this many k-means centres of the truth."
    )
    return Option(
        "CLASS_COUNT", "integer", tr("Number of classes"), help_text, 5, optional=False, lowest=2, highest=100
    )


def assess_options() -> list[Option]:
    return [
        Option(
            "TRUTH",
            "raster",
            tr("True raster"),
            tr("The scene before it was damaged, with the same bands."),
            optional=False,
            advanced=False,
        ),
        Option(
            "DAMAGED",
            "raster",
            tr("Damaged raster"),
            tr("The raster that was restored. Its gaps are the restored cells."),
            advanced=False,
        ),
        Option(
            "MASK",
            "raster",
            tr("Mask of the restored cells"),
            tr("One band, or one for each band of the input. It adds to the gaps of the damaged raster."),
            advanced=False,
        ),
        Option(
            "INDEX_BANDS",
            "bands",
            tr("Two bands of a normalised difference"),
            tr("Also measures this index. For NDSI, choose bands 4 and 6 of MODIS, or 2 and 5 of Landsat 7."),
            advanced=False,
        ),
        Option("MASK_VALUES", "numbers", tr("Mask values that were restored"), tr("By default, all but 0.")),
        Option(
            "NODATA",
            "number",
            tr("Value that marks gaps"),
            tr("A further value that means missing, in all three rasters."),
        ),
        Option(
            "WINDOW",
            "integer",
            tr("Window of SSIM and Q (pixels)"),
            tr("The side of the sliding window; odd."),
            7,
            optional=False,
            lowest=3,
            highest=63,
        ),
        class_count_option(),
        *(option for option in run_options() if option.name not in ("CREATION_OPTIONS", "COG")),
    ]
