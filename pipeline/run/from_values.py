"""Makes a job of the options that the algorithms, the functions and the command share."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...core.options.option import Values
from ...core.run.values import creation_options_of, fit_options, given_fields, resources_of
from ..read.inputs import Inputs
from .job import Job

LAYERS = ("FILLED", "UNCERTAINTY", "CLASSES", "ABUNDANCES", "REMOVED", "CLOUDS")


def job_of(method: str, values: Values, options: Mapping[str, Any] | None = None) -> Job:
    """`values` also holds INPUT, OUTPUT, and any of REPORT and the `LAYERS`. `options` overrides the method's own."""
    return Job(
        method,
        Inputs(values["INPUT"], **given_fields(values)),
        values["OUTPUT"],
        fit_options(method, values) if options is None else options,
        report=values.get("REPORT"),
        layers={name: values[name] for name in LAYERS if values.get(name)},
        creation_options=creation_options_of(values),
        find_dead_columns=bool(values.get("FIND_DEAD_COLUMNS")),
        resources=resources_of(values),
    )
