"""How a report opens, and how a batch ends."""

import pytest

from rastermend.pipeline.reports import markup
from rastermend.pipeline.reports.batch import BatchRow, batch_page, batch_text
from rastermend.pipeline.reports.summary_lines import lines_of

ROWS = [
    BatchRow("a.tif", "good", []),
    BatchRow("<b>.tif", "poor", ["One.", "Two."]),
    BatchRow("c.tif", "good", ["A long warning " * 9]),
    BatchRow("d.tif", "failed", ["It is cut."]),
]


@pytest.mark.parametrize(
    ("summary", "expected"),
    [
        (
            "Fair: 3% was filled; the error is 0.5 (of 2; in K).",
            ("fair", ["3% was filled.", "the error is 0.5 (of 2; in K)."]),
        ),
        (
            "a.tif: 2 bands have stripes. Use Remove stripes.",
            ("", ["a.tif: 2 bands have stripes.", "Use Remove stripes."]),
        ),
    ],
)
def test_a_summary_falls_into_a_verdict_and_lines(summary, expected):
    assert lines_of(summary) == expected


def test_a_page_opens_with_its_verdict_and_fetches_nothing():
    picture = markup.image(b"1", "png", 10)
    page = markup.page("t", "Poor: <i> was filled; it is bad.", [], [markup.slider(picture, picture, '"><i>')])
    assert page.index(">Poor<") < page.index("&lt;i&gt; was filled.") < page.index("<li>it is bad.")
    assert "<i>" not in page and "http" not in page and 'type="range"' in page


def test_a_batch_lists_the_worst_first():
    lines = batch_text(ROWS, 70).splitlines()
    assert [line.split()[1] for line in lines[1:] if line[0] != " "] == ["d.tif", "<b>.tif", "c.tif", "a.tif"]
    assert max(map(len, lines)) <= 70 and "<b>" not in batch_page(ROWS)
