"""The equations of the verification models, as plain text for a terminal."""

from siltools.model.voting import Voting

SOURCES = {
    "exact": "the time average of PFD(t) over the mission",
    "iec61508": "IEC 61508-6:2010, annex B",
    "vdi2180": "Gabriel, Hildebrandt and Menck (2016), equations 4, 10 and 11",
    "isa": "ISA-TR84.00.02, as in Lulu (2017), equations 1 to 3, mended",
    "pds": "the PDS method, as in Chang (2015), equation 3",
    "pds_ptc": "the PDS method with test coverage, as in Chang (2015), equation 4",
}
TRIPS = "Spurious trips of a group = N·C(N-1, M-1)·((1-β)·λS)^M·MTTR^(M-1) + β·λS. Groups add."
VOTED_GROUPS = "Voted groups also fail together: group β · the M-th smallest group unavailability."
_T_K = "t(k) = (L/k + λDU·MRT + λDD·MTTR) / λD;  a = (1-β)·λDU + (1-βD)·λDD"
_X_Y = "x = PTC·λDU·T;  y = (1-PTC)·λDU·mission"


def group_equations(model: str, voting: Voting, *, low_demand: bool) -> tuple[str, ...]:
    """Return the equations that a model uses for a group of this voting."""
    if voting.diagnostic:
        clause = "B.3.2.2.4" if low_demand else "B.3.3.2.4"
        return (f"1oo2D by IEC 61508-6:2010, {clause}, whichever model decides.",)
    if model == "exact":
        return _exact(voting, low_demand)
    if model == "iec61508":
        return _annex_b(voting, low_demand)
    if model == "vdi2180":
        if not voting.redundant:
            return ("PFDavg = L / 2",)
        common = f"b = {'β' if voting.n == 2 else '1.5·β'};  τ = the channels' mean of L / λDU"
        return "PFDavg = (1-b)²·Σ Li·Lj / 3 over the pairs of channels + b·min λDU·τ / 2", common
    if model == "isa":
        forms = {
            1: "(x+y)/2",
            2: "(1-β)²·(x²+y²)/3 + β·(x+y)/2",
            3: "(1-β)²·(x²+y²) + 3·λDU·λDD·MTTR·T + β·(x+y)/2",
        }
        return f"PFDavg = {forms[voting.n]}", _X_Y
    single, exposure = ("λDU·T/2 + P_TIF", "(λDU·T)") if model == "pds" else ("L/2", "L")
    if not voting.redundant:
        return (f"PFDavg = N·({single})",)
    return (f"PFDavg = C_MooN·β·({single}) + N!/((N-M+2)!·(M-1)!)·{exposure}^(N-M+1)",)


def _exact(voting: Voting, low_demand: bool) -> tuple[str, ...]:
    lines = ["A channel's exposure E(t) = Σ rate·(time since its last test) + λDU·MRT + λDD·MTTR"]
    lines.append("A P_TIF or a declared PFD p adds -ln(1 - p) to it")
    if voting.redundant:
        lines += [
            "A channel is down with q(t) = 1 - exp(-(1-β)·E(t)); βD applies to the λDD term",
            "The common cause is down with c(t) = 1 - exp(-β · the M-th smallest E(t))",
            "PFD(t) = 1 - (1 - c(t))·P(at least M of the N channels work)",
        ]
    else:
        lines.append("PFD(t) = 1 - exp(-Σ E(t)) over the channels")
    if not low_demand:
        lines.append("PFH = the mean rate at which undetected failures take the working SIF down")
    return tuple(lines)


def _annex_b(voting: Voting, low_demand: bool) -> tuple[str, ...]:
    if not voting.redundant:
        return ("PFDavg = N·(L/2 + λDU·MRT + λDD·MTTR)" if low_demand else "PFH = N·λDU",)
    if not low_demand:
        return "PFH = N!/(M-1)!·(1-β)·λDU·Π a·t(k) over k = 2 .. N-M+1 + β·λDU", _T_K
    common = "β·(L/2 + λDU·MRT) + βD·λDD·MTTR"
    return f"PFDavg = N!/(M-1)!·Π a·t(k) over k = 2 .. N-M+2 + {common}", _T_K
