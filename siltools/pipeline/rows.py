"""Everything that a run publishes, as rows."""

from siltools.assessment.credits import credit_rows, inherited
from siltools.assessment.plant import plant_rows
from siltools.assessment.questions import ask, on_answers, open_counts, with_open_questions
from siltools.assessment.scenario_risks import Plant
from siltools.assessment.specification import specification
from siltools.model.fields import fold
from siltools.model.frozen import altered
from siltools.model.results.findings import Finding
from siltools.model.results.machines import MachineStatus
from siltools.model.results.reuse import Fingerprint
from siltools.model.results.row import Row
from siltools.model.results.specifications import SharedRequirement
from siltools.model.results.status import SifStatus
from siltools.pipeline.compute import Results
from siltools.pipeline.plan import Plan
from siltools.pipeline.service import service_rows
from siltools.store.views import OwnedRow
from siltools.validate.project import Validated


def run_rows(
    validated: Validated, inputs: list[Row], plan: Plan, computed: Results
) -> list[OwnedRow]:
    """Return a run's rows, bar its changes and the reused ones that were not loaded."""
    records = {(record.table, record.key): record for record in validated.tables}

    def placed(row: Row) -> Row:
        # A reused finding's row may have moved in its file.
        if isinstance(row, Finding):
            record = records.get((row.input_table or "", row.record_key or ""))
            return row.at(record) if record else row
        return row

    results = plan.reused | computed
    owned = [(owner, placed(row)) for owner in plan.fingerprints for row in results[owner]]
    statuses = (row for _, row in owned if isinstance(row, SifStatus))
    plant = Plant(validated.cases, statuses, validated.settings)
    shared = [
        *credit_rows(validated.cases, plant.statuses),
        *plant.scenario_rows(validated.hazards),
    ]
    shared = list(dict.fromkeys(shared))
    every = (*inputs, *shared, *(row for _, row in owned))
    questions = ask((row for row in every if isinstance(row, Finding)), validated.answers)
    questions += list(inherited(questions, validated.cases))
    counts = open_counts(questions)

    def marked(row: Row) -> Row:
        if isinstance(row, SifStatus):
            # A verdict is kept through a change of wording.
            sif = plant.cases[fold(row.sif_id)].sif
            row = altered(row, description=sif.description, area=sif.area)
            return with_open_questions(row, counts[fold(row.sif_id)])
        if isinstance(row, MachineStatus):
            return with_open_questions(row, counts[fold(row.function_id)])
        return row

    owned = [(owner, marked(row)) for owner, row in owned]
    texts = {row.item: row.text for row in inputs if isinstance(row, SharedRequirement)}
    project = [
        *inputs,
        *shared,
        *(specification(plant.cases[key], row, texts) for key, row in plant.statuses.items()),
        *questions,
        *on_answers(validated.answers, questions),
        *plan.findings,
        *(Fingerprint(owner=owner, fingerprint=f) for owner, f in plan.fingerprints.items()),
        *plant_rows([row for _, row in owned], validated.settings),
        *service_rows(validated, [row for _, row in owned]),
    ]
    return [*owned, *((None, row) for row in project)]
