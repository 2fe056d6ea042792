"""A series that is one array, a DataArray or a Dataset, with its masks matched by time."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from ..core.messages import RasterMendError, tr
from ..core.options.option import Values
from ..core.run.clouds import roles_of
from ..core.run.flags import Flags
from ..core.run.given import Given
from ..core.run.values import given_fields
from ..core.sensors.quality_bands import MaskRule
from ..core.sensors.quality_codes import mask_kind_of
from ..core.series.coarse_days import CoarseSeries
from ..core.series.dates import date_in, label_of, listed_dates
from ..core.window import Window
from .array_scene import GivenArrays
from .array_store import ArrayStore, holding
from .converting import image_of
from .images import Image, is_path, laid_like, plain_image
from .labelled import as_times, is_labelled, time_dimension
from .placing import mask_store, placed, require_plain_mask, source_store, stores_in, with_areas


class ArraySeries:
    """`order` gives each date's place in the user's array, and `stores` is all that it reads."""

    def __init__(self, given: Any, image: Image, values: Values) -> None:
        times = times_of(given, values.get("DATES"))
        self.coarse: CoarseSeries | None = None
        self.order = sorted(range(len(times)), key=times.__getitem__)
        self.times, self.sensors = sorted(times), [""] * len(times)
        inputs: Given[Any] = Given(None, **{**given_fields(values), "fill_all": True})
        self._source = source_store(image, inputs)
        first = self._source.part(0, len(times))
        self._masks: list[ArrayStore] = []
        masks: Any
        masks, kind = (values["MASKS"], None) if values.get("MASKS") is not None else image.quality or (None, None)
        if masks is not None:
            named = kind or mask_kind_of(
                str(getattr(masks[0], "name", None) or (masks[0] if is_path(masks[0]) else ""))
            )
            inputs = replace(inputs, mask_kind=named) if named and inputs.mask_rule == MaskRule() else inputs
            self._masks = _masks(masks, given, image, times, inputs.mask_rule, first)
        self._inputs = with_areas(inputs, replace(image, axes=image.axes[-2:]), None, first.bands)
        self.roles = roles_of(first.description, inputs.band_roles)
        if Flags.of(first) is None:
            self._source.forget_range()
        self._source.range_is_checked = True
        self.stores = list(
            {each.pixels.key: each for each in (self._source, *self._masks, *stores_in(self._inputs))}.values()
        )

    def open(self, date: int | None) -> AbstractContextManager[GivenArrays]:
        place = 0 if date is None else self.order[date]
        source = self._source.part(place, len(self.times), empty=date is None)
        source.name = "" if date is None else label_of(self.times[date])
        mask = self._masks[place] if self._masks and date is not None else None
        return nullcontext(GivenArrays(replace(self._inputs, source=source, mask=mask)))

    def holding(self, windows: Sequence[Window]) -> AbstractContextManager[None]:
        return holding([each.pixels for each in self.stores], [self.with_margin(each) for each in windows])

    def with_margin(self, window: Window) -> Window:
        """What reading the masks of a window looks at."""
        return window.grown((self._inputs.mask_grow or 0) + self._inputs.mask_rule.context).clipped(self._source.extent)


def merged(given: Any, name: str) -> Image:
    """With each date's bands after those of the date before."""
    if is_labelled(given):
        return image_of(given, name, leading=time_dimension(given))
    array = given if hasattr(given, "dask") else np.asanyarray(given)
    if array.ndim not in (3, 4):
        raise RasterMendError(
            tr(
                "{name} has shape {shape}. Give (dates, rows, columns) or (dates, bands, rows, columns).",
                name=name,
                shape=array.shape,
            )
        )
    image = image_of(array.reshape(-1, *array.shape[-2:]), name)
    return replace(image, like=lambda values, masked: image.like(values, masked).reshape(array.shape))


def times_of(given: Any, dates: Any) -> list[datetime]:
    """`dates` are times, or text that lists them. By default they are the array's own."""
    own = own_times(given) if not dates else None
    times = own or (dates if isinstance(dates, list) else [time for _, time in listed_dates(dates or "")])
    if not times:
        raise RasterMendError(tr("{name} is missing. Give it a value.", name="dates"))
    if len(times) != (given.sizes[time_dimension(given)] if is_labelled(given) else len(given)):
        raise _another_number(len(times))
    return times


def own_times(given: Any) -> list[datetime] | None:
    if not is_labelled(given) or time_dimension(given) not in given.coords:
        return None
    values = given[time_dimension(given)].values
    return as_times(values) or (
        [time for _, time in listed_dates(",".join(values))] if values.dtype.kind in "OU" else None
    )


def _another_number(count: int) -> RasterMendError:
    return RasterMendError(tr("There are {count} dates, but the series or its masks have another number.", count=count))


def _masks(
    masks: Any, given: Any, image: Image, times: list[datetime], rule: MaskRule, first: ArrayStore
) -> list[ArrayStore]:
    """One for each of `times`, which are in the array's own order."""
    name = tr("the mask")
    theirs: Sequence[datetime | None] | None = None
    if not isinstance(masks, Image) and (len(masks) > 1 or is_path(masks[0])):
        theirs = [_time_of(each) for each in masks]
        each = [placed(mask, replace(image, axes=image.axes[-2:]), name, None, rule=rule) for mask in masks]
        shapes = {own.values.shape for own in each}
        if len(shapes) > 1:
            raise _another_number(len(times))
        whole = replace(
            plain_image(np.concatenate([own.values for own in each])), nodata=[v for own in each for v in own.nodata]
        )
        count = len(masks) if len(masks) > 1 else len(times)
    else:
        own = (
            masks if isinstance(masks, Image) else masks[0] if is_labelled(masks[0]) else _like_series(masks[0], image)
        )
        theirs = own_times(own)
        whole = placed(own if isinstance(own, Image) else merged(own, "masks"), image, name, None, rule=rule)
        count = len(theirs or times)
    by_time = theirs is not None and len(theirs) == count and None not in theirs and theirs != own_times(given)
    places = matched(times, theirs or ()) if by_time else list(range(len(times)))
    if len(whole.values) % count or not (by_time or count == len(times)):
        raise _another_number(len(times))
    mask_store(replace(whole, values=whole.values[: len(whole.values) // count]), first.bands)
    store = ArrayStore(whole, name)
    if rule == MaskRule() and not isinstance(masks, Image) and not is_path(masks[0]):
        require_plain_mask(store.part(places[0], count), first)
    return [store.part(place, count) for place in places]


def matched(times: Sequence[datetime], theirs: Sequence[Any]) -> list[int]:
    """The mask of each time: the nearest of its day. Equal times are paired in their order."""
    by_day: dict[Any, list[int]] = {}
    for place, time in enumerate(theirs):
        by_day.setdefault(time.date(), []).append(place)
    places: list[int] = []
    for time in times:
        if time.date() not in by_day:
            raise RasterMendError(tr("No mask has the date {date}.", date=label_of(time)))
        places.append(min(by_day[time.date()], key=lambda place: (abs(theirs[place] - time), place in places)))
    return places


def _time_of(mask: Any) -> datetime | None:
    if is_path(mask):
        return date_in(Path(mask).name)
    scalars = [as_times([each.values[()]]) for each in getattr(mask, "coords", {}).values() if not each.ndim]
    return next((each[0] for each in scalars if each), None)


def _like_series(mask: Any, image: Image) -> Any:
    """A plain mask has a DataArray's order of dimensions, with or without that of the bands."""
    mask, axes = mask if hasattr(mask, "dask") else np.asanyarray(mask), list(image.axes)
    if mask.ndim == 3 < len(axes):
        axes = [sorted(axes[:1] + axes[-2:]).index(axis) for axis in axes[:1] + axes[-2:]]
    return laid_like(mask, tuple(axes))
