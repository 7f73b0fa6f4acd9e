"""Source sheets."""

from siltools_dashboards import layout, session, sheet_grid

from siltools.reports.blocks import notice
from siltools.reports.content.sheet_grid import VIEWS, stored_sheet, stored_sheets

layout.heading("Source sheets", "Each sheet as this run read it, and what became of each cell.")
views = session.views(*VIEWS)
if not (sheets := stored_sheets(views)):
    layout.stop("This run read no sheets. An Open-PHA study or a VDMA library has none.")
pointer = sheet_grid.pick({place: place for place in sheets}, next(iter(sheets)))
key = sheets[pointer.sheet]
if not (sheet := session.of_run(("grid", key), lambda run: stored_sheet(run, views, *key))):
    layout.stop("The run holds no copy of this sheet.")
if not sheet.fates:
    layout.show(notice("note", "This run is from a release that did not record each cell's fate."))
sheet_grid.show(sheet, pointer)
