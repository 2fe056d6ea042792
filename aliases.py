"""Keeps every import path of release 1.0 working."""

from __future__ import annotations

import importlib
import importlib.machinery
import importlib.util
import sys
from collections.abc import Sequence
from types import ModuleType
from typing import Any

MOVED = {
    "core.accelerators": "core.numerics.accelerators",
    "core.blocks": "core.numerics.blocks",
    "core.clustering": "core.numerics.clustering",
    "core.damage": "core.scenes.damage",
    "core.footprint": "core.scenes.footprint",
    "core.guided": "core.kriging",
    "core.gaps.guided": "core.kriging",
    "core.holdout": "core.scenes.holdout",
    "core.scenes.quality_bands": "core.sensors.quality_bands",
    "core.run.options": "core.options.option core.options.sets",
    "core.kernels": "core.numerics.kernels",
    "core.patterns": "core.numerics.patterns",
    "core.restore": "core.scenes.restore",
    "core.scene": "core.scenes.scene",
    "core.smooth": "core.numerics.smooth",
    "core.tile": "core.scenes.tile",
    "pipeline.aligning": "pipeline.read.aligning",
    "pipeline.baseline": "pipeline.check.fill_nodata",
    "pipeline.blas": "core.run.blas",
    "pipeline.block_cache": "pipeline.rasters.block_cache",
    "pipeline.coarsening": "pipeline.prepare.coarsening",
    "pipeline.diagnosis": "core.run.advice pipeline.check.storage",
    "pipeline.file_scene": "pipeline.read.file_scene core.run.given_scene",
    "pipeline.gdal_calls": "pipeline.rasters.gdal_calls",
    "pipeline.grid": "pipeline.rasters.grid",
    "pipeline.index": "pipeline.prepare.normalised_difference",
    "pipeline.job": "pipeline.run.job",
    "pipeline.masks": "pipeline.read.masks",
    "pipeline.methods": "core.run.methods",
    "pipeline.outline": "core.scenes.outline",
    "pipeline.products": "pipeline.write.output_layers core.run.tile_results",
    "pipeline.profile": "pipeline.rasters.description",
    "pipeline.raster": "pipeline.rasters.raster core.scenes.stored",
    "pipeline.resampling": "pipeline.read.resampling",
    "pipeline.rounding": "core.numerics.rounding",
    "pipeline.runner": "pipeline.run.runner",
    "pipeline.sample": "pipeline.prepare.sample_scene",
    "pipeline.self_check": "pipeline.check.self_check",
    "pipeline.prepare.sensors.archives": "pipeline.read.archives",
    "pipeline.prepare.sensors.landsat_metadata": "pipeline.read.landsat_metadata",
    "pipeline.sensors.archives": "pipeline.read.archives",
    "pipeline.sensors.landsat_metadata": "pipeline.read.landsat_metadata",
    "pipeline.sensors.documents": "pipeline.read.documents",
    "pipeline.sensors": "pipeline.prepare.sensors",
    "pipeline.simulation": "pipeline.prepare.simulation",
    "pipeline.spectra": "pipeline.read.endmember_file",
    "pipeline.staging": "pipeline.write.staging",
    "pipeline.survey": "core.scenes.survey",
    "pipeline.workers": "core.run.workers",
    "pipeline.writer": "pipeline.write.writer",
}
"""Each old module or package, and where it is now. One that was split lists all its parts. The first match counts."""


class _Aliases:
    """Finds and loads the old names, once the usual finders have found no file."""

    package = __package__

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> importlib.machinery.ModuleSpec | None:
        places = self._places(name)
        return importlib.machinery.ModuleSpec(name, self) if places else None  # type: ignore[arg-type]

    def create_module(self, spec: importlib.machinery.ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        parts = [importlib.import_module(place) for place in self._places(module.__name__)]
        if len(parts) == 1 and not hasattr(parts[0], "__path__"):
            sys.modules[module.__name__] = parts[0]
            return
        for part in reversed(parts):
            public = {name: item for name, item in vars(part).items() if not name.startswith("_")}
            vars(module).update({name: item for name, item in public.items() if not isinstance(item, ModuleType)})
        # With no folder to search, a package's modules come here too, and are not loaded a second time.
        module.__path__ = []

    def _places(self, name: str) -> Sequence[str]:
        for old, new in MOVED.items() if name.startswith(f"{self.package}.") else ():
            rest = f"{name}.".partition(f"{self.package}.{old}.")
            if rest[1] and not rest[0]:
                places = [f"{self.package}.{each}.{rest[2]}".rstrip(".") for each in new.split()]
                return places if not rest[2] or importlib.util.find_spec(places[0]) else ()
        return ()


def install_aliases() -> None:
    """A plugin that is loaded again replaces its earlier finder."""
    sys.meta_path[:] = [each for each in sys.meta_path if getattr(each, "package", None) != __package__]
    sys.meta_path.append(_Aliases())
