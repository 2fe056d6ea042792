"""Damage as people bring it: tight masks, heavy cloud, and values that are no reflectance."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from qgis.core import QgsProcessingException, QgsVectorLayer
from scipy import ndimage

from support import CORNER, SAMPLE, clouds, disc, landscape, read, rmse, stripes, with_rim, write

NODATA = -9999
TRUTH = read(SAMPLE)[:4, :200, :200].astype(np.float32)
SHAPE = TRUTH.shape[1:]
OTHER_DATE = (0.8 * TRUTH + np.random.default_rng(0).normal(20, 4, TRUTH.shape)).astype(np.float32)
HOLES = clouds(SHAPE, 0.15, 10) & disc(SHAPE, 90)
HAZY, RIM = with_rim(TRUTH, HOLES)


@pytest.fixture
def file(tmp_path):
    """Writes values, with nodata where they are `missing`."""
    paths = (tmp_path / f"{number}.tif" for number in range(100))

    def written(values, missing=None):
        if missing is None:
            return write(next(paths), values.astype(np.uint8) if values.dtype == bool else values)
        return write(next(paths), np.where(missing, NODATA, values.astype(np.float32)), NODATA)

    return written


@pytest.fixture
def fill(run):
    return lambda source, method="fillgaps", **parameters: read(run(method, INPUT=source, **parameters)["OUTPUT"])


@pytest.fixture
def report(run, tmp_path):
    def reported(source, method="fillgaps", **parameters):
        result = run(method, INPUT=source, REPORT=str(tmp_path / "report.html"), **parameters)
        return result, json.loads((tmp_path / "report.json").read_text("utf-8"))

    return reported


class TestAHazyRim:
    def test_is_kept_out_of_the_fill_and_the_estimate_and_comes_out_unchanged(self, file, fill, report, log):
        references = [file(OTHER_DATE)]
        best = rmse(fill(file(TRUTH, HOLES | RIM), REFERENCES=references), TRUTH, (..., HOLES))
        assert not log.warnings
        result, figures = report(file(HAZY, HOLES), REFERENCES=references)
        filled = read(result["OUTPUT"])
        assert rmse(filled, TRUTH, (..., HOLES)) < 1.1 * best and (filled == HAZY)[:, ~HOLES].all()
        assert result["ESTIMATED_RMSE"] == pytest.approx(best, rel=0.25) and result["FILLED_PIXELS"] == HOLES.sum()
        assert figures["advice"] == "a MASK_GROW of 4"

    def test_is_replaced_by_the_growth_that_the_warning_names(self, file, fill, log):
        fill(file(HAZY, HOLES))
        (width,) = re.findall(r"MASK_GROW to (\d+)", " ".join(log.warnings))
        log.warnings.clear()
        assert (fill(file(HAZY, HOLES), MASK_GROW=int(width)) != HAZY)[:, RIM].mean() > 0.99 and not log.warnings

    def test_leaves_a_published_method_as_it_is_but_with_no_estimate(self, file, report, log):
        result, figures = report(file(HAZY, HOLES), "neighbourfill")
        assert (result["ESTIMATED_RMSE"], result["VERDICT"]) == (None, "not measured")
        assert "spreads them" in log.warnings[0] and "haze" in figures["no_estimate_because"]

    def test_is_kept_out_of_the_other_recommended_methods(self, file, fill):
        cube = landscape(12, 200, 200).astype(np.float32)
        hazy = with_rim(cube, HOLES)[0]
        lines = np.zeros(cube.shape, bool)
        lines[0, ::4] = True
        for method, options in (("restoreband", {"BAND": 1}), ("restorecube", {"DENOISE": False})):
            inputs = file(hazy, HOLES | lines), file(cube, HOLES | RIM | lines)
            got, best = (rmse(fill(source, method, **options)[0], cube[0], HOLES) for source in inputs)
            assert got < 1.2 * best

    @pytest.mark.parametrize(
        ("kind", "clear", "cloud"), [(1, 5440, 5896), (2, 4, 9), (3, 0, 4), (4, 64, 66), (5, 8, 9)]
    )
    def test_is_replaced_with_a_quality_band(self, file, fill, log, kind, clear, cloud):
        quality = file(np.where(HOLES, cloud, clear).astype(np.uint16))
        changed = (fill(file(HAZY), "neighbourfill", MASK=quality, MASK_KIND=kind) != HAZY).any(0)
        assert changed[HOLES | RIM].mean() > 0.99 and changed[~(HOLES | RIM)].mean() < 0.02
        assert any("grown by up to about 4 pixels" in line for line in log.infos) and not log.warnings
        tight = fill(file(HAZY), "neighbourfill", MASK=quality, MASK_KIND=kind, MASK_GROW=0)
        assert (tight == HAZY)[:, ~HOLES].all()


def test_nodata_holes_grow_with_a_mask_only_on_request(file, run):
    gaps, cloud = stripes(*SHAPE), disc(SHAPE, 10)
    counts = [
        run("neighbourfill", INPUT=file(TRUTH, gaps), MASK=file(cloud), MASK_GROW=1, GROW_NODATA=both)["FILLED_PIXELS"]
        for both in (False, True)
    ]
    square = np.ones((3, 3))
    assert counts == [
        (gaps | ndimage.binary_dilation(cloud, square)).sum(),
        ndimage.binary_dilation(gaps | cloud, square).sum(),
    ]


def test_bits_select_cells(file, run):
    quality = file((HOLES * 2048 + 5).astype(np.uint16))
    assert run("neighbourfill", INPUT=file(TRUTH), MASK=quality, MASK_BITS="10,11")["FILLED_PIXELS"] == HOLES.sum()


@pytest.mark.parametrize("method", ["fillgaps", "nspi"])
def test_a_masked_reference_is_one_with_its_clouds_cut_out(file, fill, method):
    theirs, source = clouds(SHAPE, 0.2, 8, 1), file(TRUTH, HOLES)
    masked = fill(
        source, method, REFERENCES=[file(OTHER_DATE + 500 * theirs.astype("f4"))], REFERENCE_MASKS=[file(theirs)]
    )
    assert (masked == fill(source, method, REFERENCES=[file(OTHER_DATE, theirs)])).all()


def test_a_references_quality_band_chooses_its_own_growth(file, fill, log):
    theirs = clouds(SHAPE, 0.15, 10, 1)
    options = {"REFERENCES": [file(with_rim(OTHER_DATE, theirs)[0])], "MASK_KIND": 3}
    fill(file(TRUTH, HOLES), REFERENCE_MASKS=[file(theirs * np.uint8(4))], **options)
    assert "The mask of reference 1 was grown by 4 pixels." in log.infos and not log.warnings
    with pytest.raises(QgsProcessingException, match="2 REFERENCE_MASKS for 1 REFERENCES"):
        fill(file(TRUTH, HOLES), REFERENCE_MASKS=[file(theirs)] * 2, **options)


class TestTheArea:
    def test_heavy_cloud_is_filled(self, file, run):
        heavy = clouds(SHAPE, 0.6, 16)
        result = run("neighbourfill", INPUT=file(TRUTH, heavy))
        assert (result["FILLED_PIXELS"], result["OUTSIDE_PIXELS"]) == (heavy.sum(), 0)

    def test_the_outside_is_counted(self, file, report, log):
        result, figures = report(file(TRUTH, ~disc(SHAPE, 95) | disc(SHAPE, 10)))
        assert result["OUTSIDE_PIXELS"] == figures["outside_pixels"] == (~disc(SHAPE, 95)).sum() and not log.warnings

    def test_an_outside_that_may_be_cloud_is_warned_of(self, file, run, log):
        corner = np.roll(disc((400, 400), 70), (200, 200), (0, 1))[:200, :200]
        assert run("neighbourfill", INPUT=file(TRUTH, corner | disc(SHAPE, 2)))["OUTSIDE_PIXELS"] == corner.sum()
        assert f"{corner.sum():,} missing pixels" in log.warnings[0] and "may be cloud" in log.warnings[0]

    def test_much_doubt_lowers_the_verdict_and_a_reference_settles_it(self, file, report):
        rows, columns = np.indices((90, 90))
        plane = rows + columns + TRUTH[:1, :90, :90] / 100
        source = file(plane, (np.hypot(rows, columns) < 40) | (np.hypot(rows - 60, columns - 60) < 2.5))
        result, figures = report(source)
        assert result["VERDICT"] == "fair" and "at the edge were left, but may be cloud" in figures["summary"]
        result, figures = report(source, REFERENCES=[file(2 * plane)])
        assert (result["VERDICT"], result["OUTSIDE_PIXELS"], figures["doubtful_pixels"]) == ("good", 0, 0)

    def test_a_dead_first_row_of_one_band_is_no_part_of_the_collar(self, file, fill):
        missing = np.broadcast_to(np.arange(200) < 40, TRUTH.shape).copy()
        collar, missing[1, 0] = missing.copy(), True
        assert ((fill(file(TRUTH, missing), "restoreband") == NODATA) == collar).all()

    def test_a_border_with_another_value_in_each_band_counts_as_nodata(self, file, fill, run, log):
        border, gaps, values = ~disc(SHAPE, 95), disc(SHAPE, 6), np.float32([-3.5, 2, 40, 0.25])[:, None, None]
        source = file(np.where(border | gaps, values, TRUTH))
        declared = fill(file(TRUTH, border | gaps), "neighbourfill")
        assert not log.warnings and (fill(source, "neighbourfill") == np.where(border, values, declared)).all()
        assert "another value in each band" in log.warnings[0]
        assert run("neighbourfill", INPUT=source, DATA_KIND=1)["FILLED_PIXELS"] == 0
        assert run("diagnose", INPUT=source)["ALGORITHM"] == "rastermend:fillgaps"

    @pytest.mark.parametrize("as_polygon", [False, True])
    def test_excluded_cells_are_neither_filled_nor_used(self, file, run, tmp_path, as_polygon):
        sea, gaps = np.broadcast_to(np.arange(200) < 60, SHAPE), stripes(*SHAPE)
        x, y = CORNER
        ring = [[x, y], [x + 1800, y], [x + 1800, y - 6000], [x, y - 6000], [x, y]]
        shape = {
            "type": "Polygon",
            "coordinates": [ring],
            "crs": {"type": "name", "properties": {"name": "EPSG:32633"}},
        }
        (tmp_path / "sea.geojson").write_text(json.dumps(shape))
        exclude = (
            {"EXCLUDE_POLYGONS": QgsVectorLayer(str(tmp_path / "sea.geojson"))}
            if as_polygon
            else {"EXCLUDE": file(sea)}
        )
        results = [run("fillgaps", INPUT=file(np.where(sea, level, TRUTH), gaps), **exclude) for level in (0, 1e6)]
        low, high = (read(result["OUTPUT"]) for result in results)
        assert (low == high)[:, ~sea].all() and (high[:, sea] == np.where(gaps, NODATA, 1e6)[sea]).all()
        assert (results[0]["FILLED_PIXELS"], results[0]["OUTSIDE_PIXELS"]) == ((gaps & ~sea).sum(), (gaps & sea).sum())

    def test_wide_holes_are_left_whole_and_counted(self, file, run, log, tmp_path):
        lake, gaps = disc(SHAPE, 30), stripes(*SHAPE) & ~disc(SHAPE, 34)
        result = run("fillgaps", INPUT=file(TRUTH, lake | gaps), MAX_HOLE=10, FILLED=str(tmp_path / "states.tif"))
        assert (read(result["FILLED"]) == 3 * lake + gaps).all() and ((read(result["OUTPUT"]) == NODATA) == lake).all()
        assert (result["UNFILLED_PIXELS"], result["OUTSIDE_PIXELS"], log.warnings) == (lake.sum(), 0, [])

    def test_an_undeclared_fill_value_voids_the_verdict(self, file, report, log):
        result, figures = report(file(np.where(HOLES, -999, TRUTH), stripes(*SHAPE)))
        assert "set NODATA to -999" in log.warnings[0]
        assert (result["VERDICT"], figures["advice"]) == ("not measured", "setting NODATA to -999")

    def test_saturated_colours_survive_white_gaps(self, file, run):
        colours = np.where(HOLES, 255, np.minimum(TRUTH[:3] * [[[3.2]], [[1]], [[1]]], 255)).astype(np.uint8)
        white = (colours == 255).all(0)
        result = run("fillgaps", INPUT=file(colours), NODATA=255, NODATA_IN_ALL_BANDS=True)
        assert (colours[0] == 255)[~white].any() and (read(result["OUTPUT"]) == colours)[:, ~white].all()
        assert result["FILLED_PIXELS"] == white.sum()
        assert run("neighbourfill", INPUT=result["OUTPUT"])["FILLED_PIXELS"] == 0


class TestValues:
    STANDARD = (TRUTH[3:] - TRUTH[3].mean()) / TRUTH[3].std()
    CODES = np.array([11, 21, 42, 82, 95], np.uint8)[
        np.digitize(ndimage.gaussian_filter(STANDARD, 3), (-1, -0.3, 0.3, 0.8))
    ]

    @pytest.mark.parametrize("method", ["fillgaps", "histogrammatch"])
    @pytest.mark.parametrize(
        ("values", "low", "high"),
        [
            (np.maximum(STANDARD, 0) ** 1.5, 0, np.inf),
            (np.tanh(3 * STANDARD), -1, 1),
            (np.clip(60 + 60 * STANDARD, 0, 100), 0, 100),
        ],
        ids=["rain", "index", "percentage"],
    )
    def test_stay_within_hard_limits(self, file, fill, method, values, low, high):
        source, references = file(values, HOLES), [file(OTHER_DATE[3:])]
        held, free = (fill(source, method, REFERENCES=references, VALID_RANGE=limits) for limits in (None, "-inf,inf"))
        assert (held == np.clip(free, low, high)).all() and (held != free).any()

    def test_a_given_range_holds_for_filled_cells_alone(self, file, fill):
        filled = fill(file(TRUTH, HOLES), VALID_RANGE="60,70")
        assert (filled[:, HOLES].min(), filled[:, HOLES].max()) == (60, 70) and (filled == TRUTH)[:, ~HOLES].all()
        with pytest.raises(QgsProcessingException, match="VALID_RANGE as the lowest and the highest"):
            fill(file(TRUTH, HOLES), VALID_RANGE="70")

    def test_codes_are_filled_with_codes_and_judged_by_agreement(self, file, report):
        result, figures = report(file(self.CODES, HOLES))
        right = (read(result["OUTPUT"]) == self.CODES)[:, HOLES].mean()
        assert np.isin(read(result["OUTPUT"]), self.CODES).all() and result["ESTIMATED_RMSE"] is None
        assert figures["estimated_agreement"] == pytest.approx(right, abs=0.08) and "right class" in figures["summary"]
        assert report(file(self.CODES, HOLES), REFERENCES=[file(self.CODES)])[0]["VERDICT"] == "good"

    def test_data_kind_overrides_and_other_methods_invent_no_code(self, file, fill):
        source = file(self.CODES, HOLES)
        assert not np.isin(fill(source, DATA_KIND=1), self.CODES).all()
        assert np.isin(fill(source, "histogrammatch", REFERENCES=[file(OTHER_DATE[3:])]), self.CODES).all()
        counts = TRUTH[:1] // 10 * 10
        assert np.isin(fill(file(counts, HOLES), DATA_KIND=2), counts).all()


class TestTrust:
    def test_a_stack_whose_bands_have_their_own_clouds(self, file, report, tmp_path):
        stack = np.concatenate([TRUTH, OTHER_DATE])
        missing = np.array([clouds(SHAPE, 0.35, 8, seed) for seed in range(8)])
        result, _ = report(file(stack, missing), FILL_AREA=1, UNCERTAINTY=str(tmp_path / "errors.tif"))
        filled = read(result["OUTPUT"])
        assert 0.85 < (abs(filled - stack) <= 1.645 * read(result["UNCERTAINTY"]))[missing].mean() < 0.95
        assert result["ESTIMATED_RMSE"] == pytest.approx(rmse(filled, stack, missing), rel=0.2)

    @pytest.mark.parametrize("lost", [[1], [1, 0]])
    def test_predictors_that_are_dead_on_the_same_lines(self, file, report, lost):
        missing = np.zeros(TRUTH.shape, bool)
        missing[2, np.arange(200) % 10 < 3] = True
        missing[lost] = missing[2]
        result, _ = report(file(TRUTH, missing), "restoreband", BAND=3)
        assert result["ESTIMATED_RMSE"] == pytest.approx(
            rmse(read(result["OUTPUT"])[2], TRUTH[2], missing[2]), rel=0.15
        )

    def test_a_reference_with_the_same_holes_does_not_flatter_the_estimate(self, file, report):
        gaps = stripes(*SHAPE, 7, 30)
        result, _ = report(file(TRUTH, gaps), REFERENCES=[file(OTHER_DATE, gaps)])
        assert result["ESTIMATED_RMSE"] == pytest.approx(rmse(read(result["OUTPUT"]), TRUTH, (..., gaps)), rel=0.15)

    def test_the_verdict_follows_its_rule(self, file, report, run):
        found = [
            report(file(TRUTH, stripes(*SHAPE)), REFERENCES=[file(1.1 * TRUTH + 3)])[1],
            report(file(TRUTH, stripes(*SHAPE, 4)))[1],
            report(file(TRUTH, disc(SHAPE, 50)))[1],
        ]
        assert [figures["verdict"] for figures in found] == ["good", "fair", "poor"]
        assert found[0]["relative_error"] < 0.5 < found[1]["relative_error"] < 0.8 < found[2]["relative_error"]
        assert run("fillgaps", INPUT=file(TRUTH, HOLES))["VERDICT"] == "not measured"

    def test_a_report_opens_with_the_verdict_and_shows_the_uncertainty(self, file, report):
        result, figures = report(file(TRUTH, HOLES))
        pattern = (
            rf"(Fair|Poor): {HOLES.mean():.0%} of 0.tif was filled; the typical error \(RMSE\) is [\d.]+ in the "
            r"data's units, or \d+% of the ground's own variation; .* Fill nodata; what would help most is a clear "
            r"image of another date\."
        )
        assert re.fullmatch(pattern, figures["summary"])
        page = Path(result["REPORT"]).read_text("utf-8")
        assert page.index("Before") < page.index("Standard error") < page.index("Method:") and "nugget" not in page

    def test_hidden_cells_are_counted_once(self, file, report):
        hole = disc(SHAPE, 65)
        assert 0 < report(file(TRUTH[:1], hole))[1]["hidden_cells"] <= (~hole).sum()

    def test_a_cubes_report_opens_with_how_much_the_noise_fell(self, file, report):
        signal = landscape(40, 64, 64, noise=0)
        noisy = (signal + np.random.default_rng(0).normal(0, 3, signal.shape)).astype(np.float32)
        result, figures = report(file(noisy), "restorecube")
        assert figures["noise_left"] == pytest.approx(rmse(read(result["OUTPUT"]), signal) / 3, abs=0.07)
        assert figures["summary"].startswith("Good: the noise in 0.tif fell by about")

    def test_a_denoiser_that_takes_the_ground_too_is_poor(self, file, report, log):
        cube = landscape(40, 64, 64).astype(np.float32)
        assert report(file(cube), "mnf", COMPONENTS=1)[0]["VERDICT"] == "poor"
        assert any("more than noise" in warning for warning in log.warnings)
