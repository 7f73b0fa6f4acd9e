import openpyxl
import pytest
from support.resave import column

from siltools.ingest.project import read_project
from siltools.ingest.snapshot import take_snapshot
from siltools.model.tables.hardware import Device, ElementRow
from siltools.reports.template import WORKBOOK, write_template


@pytest.mark.parametrize("form", ["xlsx", "csv"])
def test_a_blank_template_reads_back_with_every_column_known(tmp_path, form):
    write_template(tmp_path, form)
    project = read_project(take_snapshot(tmp_path))
    assert not project.findings
    assert not list(project.tables)
    assert {"sifs", "hazop", "options", "machine_parts"} < {r.input_table for r in project.readings}
    assert all(r.header.partition(" ")[0] == r.field for r in project.readings)


def test_a_filled_workbook_reads_in_the_units_of_its_headers(tmp_path):
    write_template(tmp_path, "xlsx")
    book = openpyxl.load_workbook(tmp_path / WORKBOOK)
    element = {"sif_id": "A", "subsystem": "final", "device_id": "V", "test_interval (h)": 4380}
    for name, row in {
        "devices": {"device_id": "V", "lambda_du (1/h)": "300 FIT"},
        "elements": element,
    }.items():
        for header in book[name][1]:
            book[name].cell(2, header.column, row.get(header.value))
            assert header.comment.text
    lists = {rule.formula1 for rule in book["elements"].data_validations.dataValidation}
    assert {"devices!$A$2:$A$5000", '"1oo1,1oo2,1oo2D,2oo2,1oo3,2oo3,2oo4"'} < lists
    book.save(tmp_path / WORKBOOK)
    project = read_project(take_snapshot(tmp_path))
    assert column(project, Device, "lambda_du") == [3e-7]
    assert column(project, ElementRow, "test_interval") == [4380]
    assert not project.findings
