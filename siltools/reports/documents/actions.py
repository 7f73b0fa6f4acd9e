"""The action list."""

from siltools.reports.blocks import present
from siltools.reports.content.actions import action_table, action_tiles, read_actions
from siltools.reports.documents.document import Document, Scope
from siltools.reports.markup import join


def action_list(scope: Scope) -> Document:
    actions = read_actions(scope.results, scope.covers)
    opening = join([action_tiles(actions), scope.tiles()])
    panels = present(action_table(actions), *scope.provisional())
    return scope.document("Action list", opening, panels, landscape=True)
