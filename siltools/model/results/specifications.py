"""The safety requirements specification."""

from dataclasses import dataclass

from siltools.model.results.row import Row, output


@dataclass(frozen=True, kw_only=True)
class Specification(Row):
    """Each SIF's safety requirements specification, and how complete it is."""

    view = "srs_completeness"

    sif_id: str = output("The SIF")
    completeness: float = output("The share of the items that are given, 0 to 1 [-]")
    missing: tuple[str, ...] = output("The items that are not given")
    items: tuple[str, ...] = output("The items that are given")
    texts: tuple[str, ...] = output("What the specification says on each of those")
    from_project: tuple[str, ...] = output(
        "Those of them whose text is the project's, for all SIFs"
    )


@dataclass(frozen=True, kw_only=True)
class SharedRequirement(Row):
    """Each text under [srs] in project.toml, for the SIFs that have none of their own."""

    view = "srs_shared"
    order = ("item",)

    item: str = output("The item, by the name of its column in sifs")
    text: str = output("The requirement")
