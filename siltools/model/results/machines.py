"""What a machine function needs, and what it achieves."""

from dataclasses import dataclass

from siltools.model.results.inputs import record_view
from siltools.model.results.row import Row, output
from siltools.model.results.status import OPEN_QUESTIONS, verdict_of
from siltools.model.tables.machines import MachineDevice


@dataclass(frozen=True, kw_only=True)
class MachineStatus(Row):
    """Each machine function's required level, what it achieves, and the verdict."""

    view = "machine_status"
    order = ("function_id",)

    function_id: str = output("The machine function")
    description: str = output("What the function does", "")
    status: str = output("pass, fail, no_target, no_design or invalid")
    reason: str = output("The verdict in words")
    required_pl: str | None = output("The PL that it is judged by: the highest demand", None)
    required_by: str | None = output("What sets it: iso13849, iec62061 or assigned", None)
    required_pfh: float | None = output("The PFH must be below this for that PL [1/h]", None)
    graph_pl: str | None = output("PLr by the ISO 13849-1 risk graph alone", None)
    required_sil: int | None = output("SIL by the IEC 62061 matrix, or assigned if higher", None)
    standards_agree: bool | None = output("Whether graph and matrix ask for the same SIL", None)
    fuzzy_pl: str | None = output("PLr by the fuzzy graph; it informs, and never decides", None)
    fuzzy_pfh: float | None = output("The PFH that the fuzzy graph asks for [1/h]", None)
    assessors: int = output("How many rated the risk", 0)
    most_disputed: str | None = output("The parameter that they disagree on most", None)
    achieved_pl: str | None = output("The PL that it reaches; null where it reaches none", None)
    achieved_sil: int | None = output("The SIL that it reaches, 0 to 3", None)
    pfh: float | None = output("Frequency of dangerous failure, over all subsystems [1/h]", None)
    pfh_is_estimate: bool | None = output("True where part of it is by our Markov chain", None)
    open_questions: int | None = output(OPEN_QUESTIONS, None)

    @property
    def verdict(self) -> str:
        return verdict_of(self.status, self.open_questions)


@dataclass(frozen=True, kw_only=True)
class MachineDegree(Row):
    """The degree to which the fuzzy risk graph asks each machine function for each PL."""

    view = "machine_degrees"
    order = ("function_id", "pl")

    function_id: str = output("The machine function")
    pl: str = output("The performance level, a to e")
    degree: float = output("Its degree, 0 to 1; the five need not add up to 1 [-]")


@dataclass(frozen=True, kw_only=True)
class MachineParameter(Row):
    """Each risk parameter of a machine function, over all its assessors."""

    view = "machine_parameters"
    order = ("function_id", "parameter")

    function_id: str = output("The machine function")
    parameter: str = output("s, f or p of ISO 13849-1; se, fr, pr or av of IEC 62061")
    chosen: str = output("The crisp graph's level, or the score behind the highest SIL")
    low_degree: float | None = output("Pooled membership of S1, F1 or P1 [-]", None)
    high_degree: float | None = output("Pooled membership of S2, F2 or P2 [-]", None)
    disagreement: float = output("0 where all agree, 1 where they split evenly to both ends [-]")


@dataclass(frozen=True, kw_only=True)
class MachineAssessor(Row):
    """What each assessor's rating of a machine function would require by itself."""

    view = "machine_assessors"
    order = ("function_id", "assessor")

    function_id: str = output("The machine function")
    assessor: str = output("The assessor; empty where none is named")
    weight: float = output("Share of the pool [-]")
    s: float = output("Where the severity lies, from 0 (S1) to 1 (S2) [-]")
    f: float = output("Where the exposure lies, from 0 (F1) to 1 (F2) [-]")
    p: float = output("Where the chance of avoiding harm lies, from 0 (P1) to 1 (P2) [-]")
    graph_pl: str = output("PLr by the ISO 13849-1 risk graph")
    fuzzy_pl: str = output("PLr by the fuzzy graph")
    risk_class: int | None = output("Cl of IEC 62061: Fr + Pr + Av")
    sil: int | None = output("SIL by the IEC 62061 matrix, 0 to 3")


@dataclass(frozen=True, kw_only=True)
class MachineSubsystem(Row):
    """What each subsystem of a machine function achieves."""

    view = "machine_subsystems"
    order = ("function_id", "subsystem")

    function_id: str = output("The machine function")
    subsystem: str = output("The subsystem")
    method: str = output("Where its PFH is from: mttfd, markov, annex_k, iec62061 or declared")
    category: str | None = output("Its ISO 13849-1 category", None)
    architecture: str | None = output("Its IEC 62061 architecture, A to D", None)
    mttfd: float | None = output("A channel's MTTFd; in a category, capped and evened [yr]", None)
    dc_avg: float | None = output("Average diagnostic coverage [-]", None)
    ccf_score: float | None = output("Its score against common causes, 0 to 100", None)
    t10d: float | None = output("When its first wearing part must be replaced [yr]", None)
    pl: str | None = output("The PL that it reaches; null where it reaches none", None)
    sil: int = output("The SIL that it reaches, 0 to 3", 0)
    pfh: float | None = output("Its PFH; null where it lacks what its category needs [1/h]", None)
    pfh_is_estimate: bool = output("True where the PFH is by our Markov chain", False)
    fuzzy_pfh: float | None = output("PFH by fuzzy validation; it never decides [1/h]", None)
    share: float | None = output("Share of the function's PFH [-]", None)
    basis: str = output("How it comes to its PL, or why it has none, in words")


@dataclass(frozen=True, kw_only=True)
class MachineBlock(Row):
    """Each part of a machine function, with the figures that were used."""

    view = "machine_blocks"
    order = ("function_id", "subsystem", "channel", "part")

    function_id: str = output("The machine function")
    subsystem: str = output("The subsystem")
    channel: str = output("1, 2, all or test; empty for a bought subsystem")
    part: str = output("Its tag, else its device, else its subsystem")
    device_id: str | None = output("Its use case in machine_devices")
    mttfd: float | None = output("Mean time to dangerous failure, with no cap [yr]")
    dc: float | None = output("Diagnostic coverage [-]")
    b10d: float | None = output("Operations until a tenth have failed dangerously [cycles]")
    nop: float | None = output("Operations [1/yr]")
    t10d: float | None = output("When it must be replaced, B10d / nop [yr]")
    pfh: float | None = output("The PFH that its maker declares [1/h]")
    pl: str | None = output("The PL that its maker declares")


@dataclass(frozen=True, kw_only=True)
class MachineStep(Row):
    """The way from each machine function's ratings and parts to its verdict, in words."""

    view = "machine_steps"
    order = ("function_id", "step")

    function_id: str = output("The machine function")
    step: int = output("Place in the account, from 1")
    stage: str = output("required or achieved")
    subject: str = output("The method or subsystem that the step is about")
    account: str = output("What goes in and what comes out")


MACHINE_DEVICES = record_view(
    MachineDevice, "machine_devices", "Each use case of the makers' VDMA 66413 libraries.", {}
)
