"""Whether a study's column with a header such as ``Safety function`` holds the register's ids."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from siltools.ingest.cells.parsing import parse_cell
from siltools.ingest.grid import Grid
from siltools.ingest.layout import Column, Fate, Region, SheetLayout
from siltools.model.fields import fields_of, fold
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tables.register import Sif


def with_sure_links(grids: Sequence[Grid], layouts: list[SheetLayout]) -> list[SheetLayout]:
    """Set aside such a column if it names anything else. Its study is then asked about."""
    read = [(g, region) for g, each in zip(grids, layouts, strict=True) for region in each.regions]
    unsure = [(g, region, c) for g, region in read if (c := _loose_link(region))]
    known = {
        name
        for grid, region in (read if unsure else ())
        if any(meaning.record_type is Sif for meaning in region.meanings)
        for column, meaning in region.pairs
        if meaning.name == "sif_id"
        for name in _ids(grid, region, column)
    }
    mended = {}
    for grid, region, link in unsure if known else ():
        if not known.issuperset(_ids(grid, region, link)):
            aside = replace(link, meaning=None, fate=Fate.KEPT)
            columns = tuple(aside if column is link else column for column in region.columns)
            mended[region] = replace(region, columns=columns)
    return [
        replace(each, regions=tuple(mended.get(r, r) for r in each.regions)) for each in layouts
    ]


def _loose_link(region: Region) -> Column | None:
    alone = all(meaning.record_type in (Scenario, Layer) for meaning in region.meanings)
    return next((c for c, m in region.pairs if alone and m.name == "sif_id" and m.loose), None)


def _ids(grid: Grid, region: Region, column: Column) -> Iterator[str]:
    spots = {spot.text for spot in column.spots if spot}
    for text in spots or {grid.text(row, column.index) for row in region.rows}:
        names = parse_cell(text, fields_of(Scenario)["sif_id"]).value
        yield from map(fold, names if isinstance(names, tuple) else ())
