"""Each kind of doubt is read on the safe side or asked about, and its tidy twin is not."""

import pytest
from support.quick import TIDY, quick_run, swapped

VALVE = "S1,final element,1oo1,,XV-1,XV,8760 h,0.99,"
LOPA = "scenario_id,sif_id,cause,cause_kind,cause_tag,initiating_frequency,tolerable_frequency\n"
LAYERS = "scenario_id,layer,kind,tag,pfd,justification\n"
PARTS = "function_id,subsystem,category,channel,tag,mttfd,dc,ccf_score,pfh,pl\n"
BOUGHT = "F,input,,,B1,,,,2e-9,e\nF,logic,,,A1,,,,2e-9,e\n"


def with_valves(*rows):
    """Each row is a voting, a channel, a tag and a device."""
    lines = (f'S1,final element,{v},{c},"{tag}",{d},8760 h,0.99,0.1' for v, c, tag, d in rows)
    return quick_run(elements=swapped("elements", VALVE, "\n".join(lines)))


def with_layers(*layers, cause="Blocked outlet,,", tolerable=1e-4):
    return quick_run(
        hazop=f"{LOPA}H1,S1,{cause},0.1,{tolerable}",
        layers=LAYERS + "\n".join(f"H1,{layer}" for layer in layers) if layers else None,
    )


def rrf(run):
    return run.view("determinations", method="lopa")[0].required_rrf


def machine(output, required="d", functions=None):
    functions = functions or f"function_id,required_pl\nF,{required}"
    rows = "".join(f"F,output,{row},,\n" for row in output)
    return quick_run({}, machine_functions=functions, machine_parts=PARTS + BOUGHT + rows)


def test_a_tidy_project_has_no_question():
    run = quick_run()
    assert (run.status.verdict, run.status.open_questions, run.asked) == ("pass", 0, [])


@pytest.mark.parametrize(
    ("old", "new", "asked"),
    [
        ("S1,logic,1oo1,,PLC-1,PLC,8760 h,0.99,\n", "", ["incomplete_function"]),
        ("final element,1oo1,,XV-1,XV", "Solenoid valve,1oo1,,XY-1,SOV", ["incomplete_function"]),
        ("logic,1oo1,,PLC-1,PLC", "Output card,1oo1,,DO-1,SOV", ["incomplete_function"]),
        ("final element", "Aktor", []),
        ("final element", "ESD valve", []),
        ("sensor", "s1", []),
        ("8760 h,0.99,\nS1,logic", "8760 h,,\nS1,logic", []),
        ("XV,8760 h,0.99", "XV,8760 h,", ["coverage_decides"]),
        ("XV,8760 h,0.99", "XV,8760 h,100%", ["coverage_decides"]),
        ("XV-1", '"XV-101, P-201"', ["tag_count"]),
        ("XV-1", "XV-101-104", ["tag_count"]),
        ("XV-1", "13-XV-101-1", []),
    ],
)
def test_a_row_of_the_elements(old, new, asked):
    run = quick_run(elements=swapped("elements", old, new))
    assert (run.status.status, run.asked) == ("pass", asked)


@pytest.mark.parametrize(
    ("first", "second", "verdict"),
    [
        ("XV-101", "xv 0101", "invalid"),
        ("XV–101", "XV_101", "invalid"),
        ("XV-1A/B", "XV-1B", "invalid"),
        ("13-XV-101", "XV-101", "provisional"),
        ("XV-101", "XV-1O1", "provisional"),
        ("XV-101", "XV-101 (inlet)", "provisional"),
        ("Valve XV-101", "U13-XV-101", "pass"),
        ("XV-101", "U13-XV-101", "provisional"),
        ("XV-101", "XV-101A", "provisional"),
        ("13-XV-101", "XV-13-101", "provisional"),
        ("13-XV-101", "XV-101 inlet", "provisional"),
        ("=M1+C1-Q1", "=M1+C1-Q2", "pass"),
        ("13-XV-101", "14-XV-101", "pass"),
        ("XV-101A", "XV-101B", "pass"),
        ("XV-1.11", "XV-11.1", "pass"),
        ("XV-10-11", "XV-10-12", "pass"),
    ],
)
def test_one_item_never_backs_itself_up(first, second, verdict):
    assert (
        with_valves(("1oo2", 1, first, "XV"), ("1oo2", 2, second, "XV")).status.verdict == verdict
    )


@pytest.mark.parametrize(
    ("rows", "asked"),
    [
        ([(1, "XV-1", "XV"), (1, "XY-1", "SOV"), (2, "XV-2", "XV")], ["channel_lacks_part"]),
        ([("all", "", "XV"), (1, "", "SOV")], ["channel_lacks_part"]),
        ([(1, "XV-1", "XV"), (2, "XY-2", "SOV")], ["channel_lacks_part"]),
        ([(1, "XV-1", "XV"), (1, "XY-1", "SOV"), (2, "SDV-2", "PLC")], ["channel_lacks_part"]),
        ([(1, "SOV-1", "SOV"), (2, "SOV-2", "SOV")], ["incomplete_function"]),
        ([(1, "XV-1", "XV")], ["channel_lacks_part"]),
        ([(1, "XV-1", "XV"), (1, "XY-1", "SOV"), (2, "CB-2", "PLC")], []),
        ([("all", "XY-1", "SOV"), ("all", "XV-1A/B", "XV")], ["one_tag_for_all"]),
        ([("all", "XY-1A/B", "SOV"), (1, "XV-1", "XV"), (2, "XV-2", "XV")], []),
        ([("all", "XY-1", "SOV"), ("all", "XV-1", "XV")], []),
        ([("all", "XV-1, XV1", "XV")], ["tag_count"]),
    ],
)
def test_the_channels_of_a_pair(rows, asked):
    run = with_valves(*(("1oo2", *row) for row in rows))
    assert (run.status.status, run.asked) == ("pass", asked)


@pytest.mark.parametrize(
    ("layers", "needed", "asked"),
    [
        (["Alarm,alarm,PAH-8,0.001,an hour to act"], 10, []),
        (["Alarm,alarm,PAH-8,0.01,TBD by process"], 100, []),
        (["Alarm,alarm,PAH-8,0.1,", "Alarm,alarm,LAH-9,0.2,"], 100, []),
        (["Alarm,alarm,PAH-8,0.1,", "Alarm,alarm,LAH-9,0.1,another operator"], 10, []),
        (
            ["Alarm,alarm,PAH-8,0.1,", "Alarm,alarm,LAH-9,0.01,an hour to act"],
            1,
            ["layers_share_control_system"],
        ),
        (
            ["Loop,bpcs,PIC-7,0.1,", "Loop,bpcs,FIC-6,0.1,", "Alarm,alarm,LAH-9,0.1,"],
            1,
            ["layers_share_control_system"],
        ),
        (["Relief,relief,PSV-5,0.01,"], 10, []),
        (["Relief,relief,PSV-5,0.001,"], 1, ["credit_unjustified"]),
        (["Relief,relief,PSV-5,0.001,clean service"], 1, []),
        (["Relief,relief,,0.1,", "Relief,relief,,0.1,"], 10, ["layer_repeated"]),
        (["XV-1 closes,other,,0.1,"], 100, ["layer_may_be_own"]),
        (["High pressure trip,other,,0.1,"], 100, ["untagged_trip"]),
        (["High pressure trip,other,PSHH-7,0.1,"], 100, []),
        (["DCS interlock,other,PIC-7,0.01,"], 10, []),
    ],
)
def test_the_credit_of_layers(layers, needed, asked):
    run = with_layers(*layers)
    assert (rrf(run), run.asked) == (pytest.approx(needed), asked)


def test_a_layer_s_kind_is_asked_only_where_the_pass_rests_on_it():
    assert with_layers("DCS interlock,other,PIC-7,0.01,", tolerable=1e-5).asked == [
        "layer_kind_decides"
    ]


@pytest.mark.parametrize(
    ("layers", "asked"),
    [
        ([",,PAH-5,0.1,", ",other,LAH-2,0.1,"], "layer_kind_decides"),
        (["Loop,bpcs,PIC-7,0.1,", "Alarm,alarm,PAH-7,0.1,"], "layer_in_cause_loop"),
        (["Operating procedure,other,,0.01,"], "layer_kind_decides"),
    ],
)
def test_layers_that_the_pass_rests_on(layers, asked):
    assert with_layers(*layers, tolerable=1e-5).asked == [asked]


def test_a_mission_so_short_that_the_coverage_cannot_matter():
    elements = swapped("elements", "XV,8760 h,0.99", "XV,8760 h,0.6")
    run = quick_run(sifs=swapped("sifs", "15 years", "1 year"), elements=elements)
    assert (run.status.status, run.asked) == ("pass", ["mission_decides"])


def test_a_cause_that_is_or_may_be_a_control_loop():
    hazop = LOPA + "H1,S1,{},0.001,1e-5"
    assert rrf(quick_run(hazop=hazop.format("Loop fails,bpcs,"))) == pytest.approx(8760)
    assert quick_run(hazop=hazop.format("PIC-7 fails open,,")).asked == ["cause_may_be_bpcs"]
    assert quick_run(hazop=hazop.format("Tube rupture,,")).asked == []
    same_loop = with_layers("Alarm,alarm,LAH-7,0.1,", cause="Reads low,,LT-7")
    assert same_loop.asked == ["layer_in_cause_loop"]


@pytest.mark.parametrize(
    ("columns", "cells", "asked"),
    [
        ("initiating_frequency,tolerable_frequency", "0,1e-4", ["scenario_never_happens"]),
        (
            "initiating_frequency,tolerable_frequency,modifiers",
            "1,1e-4,1e-4",
            ["scenario_never_happens"],
        ),
        ("initiating_frequency,tolerable_frequency", "2,0.1", ["demand_above_low_mode"]),
        ("initiating_frequency,tolerable_frequency", "0.1,", ["target_leaves_out_scenario"]),
        (
            "initiating_frequency,tolerable_frequency,stated_sil",
            "0.1,1e-2,3",
            ["stated_need_is_higher"],
        ),
        (
            "initiating_frequency,tolerable_frequency,stated_rrf",
            "0.1,1e-2,500",
            ["stated_need_is_higher"],
        ),
        ("initiating_frequency,tolerable_frequency,stated_rrf", "0.1,1e-2,50", []),
        ("cause", "Blocked outlet", []),
    ],
)
def test_a_scenario(columns, cells, asked):
    run = quick_run(hazop=f"scenario_id,sif_id,{columns}\nH1,S1,{cells}")
    assert (run.status.status, run.asked) == ("pass", asked)


def test_a_scenario_that_names_the_sif_only_in_its_words():
    files = {name: text.replace("S1", "SIF-1") for name, text in TIDY.items()}
    hazop = "scenario_id,safeguards,initiating_frequency,tolerable_frequency\nH1,SIF 1 trips,1,1e-4"
    assert quick_run(files, hazop=hazop).status.verdict == "provisional"


@pytest.mark.parametrize(
    ("columns", "cells", "asked"),
    [
        ("lambda_du,systematic_capability", "1e-6,", ["capability_unknown"]),
        ("lambda_du,systematic_capability", "0,3", ["rate_too_low"]),
        ("lambda_du,systematic_capability,pfd", ",3,1e-3", ["declared_pfd"]),
        ("lambda_du,systematic_capability,ptc", "1e-6,3,0.8", ["coverage_decides"]),
        ("lambda_du,systematic_capability,lambda_d", "1e-6,3,9e-4", ["implied_rate_decides"]),
        ("lambda_du,systematic_capability,lambda_d", "1e-6,3,2e-6", []),
        ("lambda_du,systematic_capability,error_factor", "1.7e-6,3,10", ["low_confidence"]),
    ],
)
def test_a_device(columns, cells, asked):
    blanks = "," * (columns.count(",") - 1)
    devices = f"device_id,{columns}\nPT,1e-7,3{blanks}\nPLC,1e-8,3{blanks}\nXV,{cells}"
    run = quick_run(devices=devices)
    assert (run.status.status, run.asked) == ("pass", asked)


def test_a_declared_pfd_counts_and_needs_no_test_interval():
    devices = "device_id,lambda_du,pfd\nPT,0,\nPLC,,0.02\nXV,,0.03"
    run = quick_run(devices=devices, elements=swapped("elements", "8760 h", ""))
    assert run.status.pfd_avg == pytest.approx(1 - 0.98 * 0.97)


def test_a_model_that_passes_what_the_exact_one_fails():
    files = TIDY | {"project.toml": 'model = "pds"'}
    run = quick_run(files, elements=swapped("elements", "XV,8760 h,0.99", "XV,8760 h,0.6"))
    assert (run.status.verdict, run.asked) == ("provisional", ["exact_model_fails"])


@pytest.mark.parametrize(
    ("valve", "asked"),
    [
        ("1e-6,5e-5,", ["detected_failures_decide"]),
        ("1e-6,1e-6,", []),
        ("1e-6,,0.05", ["p_tif_not_in_pfh"]),
    ],
)
def test_what_a_pfh_leaves_out(valve, asked):
    devices = f"device_id,lambda_du,lambda_dd,p_tif\nPT,1e-7,,\nPLC,1e-8,,\nXV,{valve}"
    run = quick_run(sifs="sif_id,target_sil,demand_mode\nS1,1,high", devices=devices)
    assert (run.status.status, run.asked) == ("pass", asked)


@pytest.mark.parametrize(
    ("rate", "record", "used", "verdict"),
    [
        # 0.05 failures are expected, so ten refute it: (10 + 0.5) / 1e6.
        ("5e-8", "1e6 h,10", 1.05e-5, "fail"),
        # One in 30,000 h has a chance of 3%: (1 + 1) / (1e6 + 3e4). Alone it gives 5e-5.
        ("1e-6", "30000 h,1", 2 / 1.03e6, "fail"),
        ("9e-7", "30000 h,1", 2 / (1 / 9e-7 + 3e4), "provisional"),
        ("1e-6", "2e6 h,2", 1e-6, "pass"),
        # None where 20 are expected: 1 / (1e5 + 2e6).
        ("1e-5", "2e6 h,0", 1 / 2.1e6, "provisional"),
    ],
)
def test_field_records(rate, record, used, verdict):
    run = quick_run(
        devices=swapped("devices", "1e-6", rate),
        field_records=f"device_id,operating_hours,du_failures\nXV,{record}",
    )
    assert run.view("element_terms", device_id="XV")[0].lambda_du == pytest.approx(used)
    assert run.status.verdict == verdict


def test_the_file_s_own_failing_result_and_a_mistyped_function_type():
    assert quick_run(sifs="sif_id,target_sil,stated_pfd\nS1,2,0.02").asked == [
        "stated_result_fails"
    ]
    minimum = "function_type,sil\nPSD PAHH,3"
    typed = "sif_id,target_sil,function_type\nS1,2,{}"
    assert quick_run(sifs=typed.format("PAHH"), minimum_sil=minimum).status.verdict == "provisional"
    assert quick_run(sifs=typed.format("PSD LAHH"), minimum_sil=minimum).status.verdict == "pass"


def test_a_partial_test_finds_no_more_than_its_device_s_proof_test():
    devices = "device_id,lambda_du,ptc\nXV,1e-6,0.5"
    header = "sif_id,subsystem,device_id,test_interval,partial_interval,partial_coverage\n"
    capped, typed = (
        quick_run(devices=devices, elements=f"{header}S1,final,XV,8760,2190,{coverage}").status
        for coverage in (0.6, 0.5)
    )
    assert capped.pfd_avg == typed.pfd_avg > 0


@pytest.mark.parametrize(
    ("output", "required", "verdict", "asked"),
    [
        (["3,1,K1,50,0.9,70", "3,2,K2,50,0.9,70"], "d", "pass", []),
        (["3,1,K1,50,0.9,70", "3,2,K 1,50,0.9,70"], "d", "provisional", ["shared_part"]),
        (
            ["3,1,K1,90,0.9,70", "3,1,V1,90,0.9,70", "3,2,K2,90,0.9,70"],
            "d",
            "provisional",
            ["channel_lacks_part"],
        ),
        (
            ["3,all,V1,90,0.9,70", "3,1,K1,90,0.9,70", "3,2,K2,90,0.9,70"],
            "d",
            "provisional",
            ["one_tag_for_all"],
        ),
        (["2,1,K1,100,0.9,70", "2,test,K2,100,,70"], "d", "pass", []),
        (["2,1,K1,100,0.9,70", "2,test,K1,100,,70"], "d", "provisional", ["shared_part"]),
        (["4,,K1,100,0.99,70"], "e", "provisional", ["channel_lacks_part"]),
        (["2,1,K1,100,0.9,70"], "d", "provisional", ["no_test_channel"]),
        (["4,1,K1,20,0.99,70", "4,2,K2,200,0.99,70"], "e", "provisional", ["weak_channel"]),
        (["4,1,K1,90,1,70", "4,2,K2,90,0.98,70"], "e", "provisional", ["coverage_decides"]),
        (["4,1,K1,40,0.999,70", "4,2,K2,4000,,70"], "e", "fail", []),
        # Table K.1 has PL d for category 3 at 47 years and 90%, and at 100 years and 60%.
        (["3,all,K1,47,0.99,70"], "e", "fail", []),
        (["3,all,K1,100,0.6,70"], "e", "fail", []),
        (["3,all,K1,100,0.9,70"], "e", "pass", []),
    ],
)
def test_a_machine_s_subsystem(output, required, verdict, asked):
    run = machine(output, required)
    assert (run.status.verdict, run.asked) == (verdict, asked)


def test_an_assessor_who_asks_for_more_than_is_achieved():
    functions = "function_id,assessor,s,f,p\nF,A,S2,F2,P2\nF,B,S1,F2,P2\nF,C,S1,F2,P2"
    run = machine(["1,1,K1,50,,"], functions=functions)
    assert (run.status.required_pl, run.status.verdict) == ("c", "provisional")
    assert run.asked == ["assessor_asks_more"]


@pytest.mark.parametrize(
    ("cause", "asked"),
    [
        ("Sensor fails,,13-PT-1", ["cause_may_be_own_item"]),
        ("Sensor fails,,PT-1A", ["cause_may_be_own_item"]),
        ("PT-1 reads low,,", ["cause_may_be_own_item"]),
        ("PT-2 reads low,,", []),
    ],
)
def test_a_cause_that_may_be_the_sif_s_own_item(cause, asked):
    run = with_layers(cause=cause, tolerable=2e-3)
    assert (run.status.status, run.asked) == ("pass", asked)


@pytest.mark.parametrize(("kind", "need"), [("BPCS", 87.6), ("non-BPCS", 10), ("not BPCS", 10)])
def test_a_cause_that_is_said_not_to_be_a_control_loop(kind, need):
    run = quick_run(hazop=f"{LOPA}H1,S1,Leak,{kind},,0.01,1e-3")
    assert rrf(run) == pytest.approx(need)


@pytest.mark.parametrize(
    ("cause", "layer", "asked"),
    [
        ("Leak", "Relief,relief,PSV-1,5e-5,Tested in place", ["credit_beyond_practice"]),
        ("Leak", "Relief,relief,PSV-1,1e-4,Tested in place", []),
        ("VA-2001 overfills", "Relief on VA-2001,relief,,0.01,", []),
        ("NH3 boils in KOD-101", "NH3 relief on KOD-101,relief,,0.01,", []),
        ("PSV-7 sticks", "Relief by PSV-7,relief,,0.01,", ["layer_may_be_cause"]),
    ],
)
def test_what_a_layer_claims_and_names(cause, layer, asked):
    assert with_layers(layer, cause=f"{cause},,").asked == asked


def test_an_answer_on_an_untagged_layer_does_not_cover_a_new_scenario():
    def name(*scenarios):
        hazop = LOPA + "\n".join(f"{each},S1,Leak,,,0.1,1e-4" for each in scenarios)
        layers = LAYERS + "\n".join(f"{each},PSV,relief,,1e-3," for each in scenarios)
        (found,) = {q.question_id for q in quick_run(hazop=hazop, layers=layers).view("questions")}
        return found

    assert name("H1") != name("H1", "H2")


@pytest.mark.parametrize(("tolerable", "asked"), [(2e-4, ["lopa_set_aside"]), (2e-3, [])])
def test_a_lopa_that_the_staged_policy_sets_aside(tolerable, asked):
    columns = "scenario_id,sif_id,severity,exposure,avoidance,demand_rate,initiating_frequency"
    hazop = f"{columns},tolerable_frequency\nH1,S1,CC,FA,PB,W2,0.1,{tolerable}"
    run = quick_run(TIDY | {"project.toml": 'policy = "staged"\ndraws = 2000'}, hazop=hazop)
    assert (run.status.status, run.asked) == ("pass", asked)
