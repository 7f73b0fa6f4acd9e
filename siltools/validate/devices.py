"""Rules on reliability data: which rate counts, and whether it is plausible."""

import dataclasses
from collections.abc import Iterator

from siltools.model.case import undetected_rate
from siltools.model.fields import fields_of, value_text
from siltools.model.notation import scientific
from siltools.model.quantities import Distribution, InputId, Shape, point
from siltools.model.results.findings import Finding, finding, place_of
from siltools.model.tables import Tables
from siltools.model.tables.hardware import Device
from siltools.validate.identify import identity_of

# Certified modules reach about 1 FIT and poor valves about 1e-5 per hour. Far outside that,
# a wrong unit is likelier than a real device.
USUAL_LAMBDA_DU = (1e-10, 1e-4)
# Handbooks round each of their columns, so a rate and its parts agree only roughly.
ROUNDING = 1.1
DC_ROUNDING = 0.005


def merge_handbooks(tables: Tables) -> tuple[Tables, list[Finding]]:
    """Keep one row of a device that several handbooks give alike. Other repeats stay, to fail."""
    data = [n for n in fields_of(Device) if n not in ("device_id", "description", "source")]
    first: dict[tuple[str, ...], Device] = {}
    repeats: dict[int, Finding] = {}
    for device in tables[Device]:
        kept = first.setdefault((*identity_of(device), *(_text(device, n) for n in data)), device)
        if (kept.origin.file, kept.origin.sheet) != (device.origin.file, device.origin.sheet):
            message = (
                f"Device '{device.device_id}' has the same data at {place_of(kept)}, which is used."
            )
            repeats[id(device)] = finding("repeated_device", message, device, "device_id")
    return Tables(r for r in tables if id(r) not in repeats), list(repeats.values())


def _text(device: Device, name: str) -> str:
    value = getattr(device, name)
    # A cell that could not be read is blank too, but agrees with nothing.
    cell = device.cells.get(name)
    return cell.text if value is None and cell else value_text(value)


def with_error_factor(device: Device) -> Device:
    """Return the device with its dangerous rate as a lognormal, if it has an error factor."""
    name = "lambda_d" if device.lambda_du is None else "lambda_du"
    median = getattr(device, name)
    if not (isinstance(median, float) and median > 0 and (device.error_factor or 1) > 1):
        return device
    rate = Distribution(
        Shape.LOGNORMAL,
        (median, device.error_factor or 1.0),
        source=InputId(device.table, device.key, name, device.device_id),
    )
    if name == "lambda_d":
        return dataclasses.replace(device, lambda_d=rate)
    return dataclasses.replace(device, lambda_du=rate)


def check_device(device: Device) -> Iterator[Finding]:
    """Yield the findings on a device whose cells were all read and are in range."""
    rate = device.lambda_du if device.lambda_du is not None else device.lambda_d
    field = "lambda_d" if device.lambda_du is None and rate is not None else "lambda_du"
    if device.pfd is not None and not (rate and point(rate)):
        return
    if rate is None or (device.lambda_du is None and device.dc is None):
        message = "The device has no lambda_du. Fill it in, or give both lambda_d and dc."
        yield finding("missing_value", message, device, "lambda_du")
        return
    if isinstance(rate, Distribution) and device.error_factor not in (None, 1):
        message = f"{field} is a distribution and has an error factor too. Keep one of the two."
        yield finding("two_uncertainties", message, device, "error_factor")
    yield from _consistency(device)
    low, high = USUAL_LAMBDA_DU
    if (undetected := float(undetected_rate(device))) < low:
        message = (
            f"{device.device_id} has a lambda_du of {scientific(undetected)} per hour, and real "
            f"devices have {scientific(low)} or more. It counts as all but perfect. Check the "
            "value and its unit."
        )
        yield finding("rate_too_low", message, device, field, values=[undetected])
    elif point(rate) > high:
        message = (
            f"{field} of {scientific(point(rate))} per hour is far outside the usual "
            f"{scientific(low)} to {scientific(high)}. Check the value and its unit."
        )
        yield finding("unusual_rate", message, device, field)
    if device.pfd is not None:
        yield finding(
            "unused_value", "pfd is not used, since the device has a rate.", device, "pfd"
        )
    for name in ("dc", "ptc"):
        if getattr(device, name) == 1:
            yield full_coverage(name).at(device)
    if not device.source:
        message = "The device's rates have no source. Name the handbook or certificate in source."
        yield finding("no_source", message, device, "source")


def full_coverage(field: str) -> Finding:
    message = f"{field} is 100%, which few real tests reach. Check it against the safety manual."
    return finding("full_coverage", message, field=field)


def _consistency(device: Device) -> Iterator[Finding]:
    """Hold the redundant figures among lambda_du, lambda_dd, lambda_d and dc against each other."""
    undetected = float(undetected_rate(device))
    total, detected, dc = (
        None if value is None else point(value)
        for value in (device.lambda_d, device.lambda_dd, device.dc)
    )
    if detected is None and (total is None) != (dc is None):
        name = "dc" if total is None else "lambda_d"
        message = f"{name} is not used, since lambda_du is given. Give lambda_dd in its place."
        yield finding("unused_value", message, device, name)
    if total is not None:
        # A difference of rounded figures is only as good as the larger one's rounding.
        implied = max(
            0.0 if dc is None else total * (1 - dc - DC_ROUNDING),
            0.0 if detected is None else total / ROUNDING - detected,
        )
        if implied > undetected * ROUNDING:
            message = (
                f"lambda_du is {scientific(undetected)} per hour, but lambda_d and its detected "
                f"part leave at least {scientific(implied)}. Correct one of them."
            )
            yield finding("rates_disagree", message, device, "lambda_du")
        if detected is not None and detected > total * ROUNDING:
            message = "lambda_dd is above lambda_d, of which it is a part. Correct one of them."
            yield finding("rates_disagree", message, device, "lambda_dd")
    if dc is not None and detected:
        coverage = detected / (detected + undetected)
        if coverage > dc + 2 * DC_ROUNDING:
            # A data sheet may give the foot of the DC's band, such as 90% for 98%.
            code = "rates_disagree" if coverage > dc + 0.1 else "dc_below_rates"
            message = (
                f"dc is {dc:.1%}, but lambda_dd and lambda_du claim {coverage:.1%}. "
                "Correct one of them, or leave dc blank."
            )
            yield finding(code, message, device, "dc", values=(dc, detected, undetected))
