"""A scene as it reads after some changes."""

from __future__ import annotations

from abc import abstractmethod

from ..window import Window
from .scene import Census, Layout, Scene
from .tile import Tile


class View(Scene):
    """A subclass says what becomes of a tile. A view of a view reads the first scene, and makes all changes in turn."""

    def __init__(self, scene: Scene, layout: Layout | None = None, census: Census | None = None) -> None:
        self._source: Scene = scene._source if isinstance(scene, View) else scene
        self._earlier: tuple[View, ...] = (*scene._earlier, scene) if isinstance(scene, View) else ()
        self.layout, self.census, self.sample_share = layout or scene.layout, census or scene.census, scene.sample_share

    @abstractmethod
    def changed(self, tile: Tile, helpers: bool) -> Tile:
        """It may overwrite the `tile`, which was read with or without its `helpers`."""

    def read(self, inner: Window, halo: int = 0, *, helpers: bool = True) -> Tile:
        tile = self._source.read(inner, halo, helpers=helpers)
        for view in (*self._earlier, self):
            tile = view.changed(tile, helpers)
        return tile


class Relabelled(View):
    """The same tiles, under another layout or census."""

    def changed(self, tile: Tile, helpers: bool) -> Tile:
        return tile
