"""A season's tickets count once, however they are typed, and their slips are found."""

import random
from datetime import date

import pytest

from lithodes import InputError
from lithodes.files.columns import read_columns
from lithodes.files.folder import Folder
from lithodes.kinds.strategy import Worksheet
from lithodes.management.season.files import read_settings, read_tickets
from lithodes.management.season.ledger import posted, replaced
from lithodes.management.season.progress import season_progress
from lithodes.management.season.tickets import tickets_in, tickets_text
from lithodes.management.season.totals import season_totals

HEADER = "ticket,line,date,vessel,pot_lifts,retained,retained_lb,void\n"
A = "101,,2003-10-01,Ann,100,1000,4000,\n"
B = "102,,2003-10-02,Bea,100,2000,8200,\n"
C = "103,,2003-10-03,Cat,100,1500,5900,\n"
LINES = "104,1,2003-10-04,Ann,10,100,400,\n104,2,2003-10-04,Ann,10,100,400,\n"
UNNUMBERED = ",,2003-10-05,Dot,10,110,450,\n"
SAMPLES = "pot_lifts,legal,legal_lb,sublegal,sublegal_lb\n"


def rows(text, header=HEADER, table="landings"):
    return tickets_in(read_columns((header + text).encode(), f"{table}.csv"), table)


def season(text, header=HEADER, table="landings", tac_lb=600_000):
    settings = f"format = 1\nyear = 2003\ntac_lb = {tac_lb}\n"
    return Folder({"season.toml": settings.encode(), f"{table}.csv": (header + text).encode()})


def pounds(tickets):
    return sum(one.pounds for one in tickets)


@pytest.mark.parametrize(
    ("stored", "sent", "effects", "total"),
    [
        (A, A + B, "unchanged added", 12_200),
        (A, "00101.0,,1 Oct 2003,ANN,100,1000,4000.0,no\n", "unchanged", 4000),
        ("230" + A, "230 " + A, "unchanged", 4000),
        (A, A.replace("4000", "4100"), "corrected", 4100),
        (A + B, "101,,,,,,,yes\n", "voided", 8200),
        (B, "101,,,,,,,TRUE\n", "unchanged", 8200),
        ("", A + A, "unchanged added", 4000),
        ("", A + "101,,,,,,,x\n", "unchanged", 0),
        (A, A + "101,,,,,,,x\n", "voided", 0),
        (A, "101,,,,,,,x\n" + A.replace("4000", "4100"), "corrected", 4100),
        ("", LINES, "added added", 800),
        (LINES, "104,2,,,,,,1\n", "voided", 400),
        (LINES, "104,,,,,,,1\n", "voided voided", 0),
        (LINES, "104,02,2003-10-04,Ann,10,100,410,\n", "corrected", 810),
        (A, A.replace("101,", "101,1"), "unchanged", 4000),
        (UNNUMBERED, UNNUMBERED, "added", 900),
        (UNNUMBERED * 2, UNNUMBERED.replace(",\n", ",yes\n"), "voided", 450),
    ],
)
def test_what_becomes_of_each_ticket(stored, sent, effects, total):
    tickets, entries = posted(rows(stored), rows(sent))
    assert ([one.effect for one in entries], pounds(tickets)) == (effects.split(), total)


def test_any_numbered_file_sent_again_changes_nothing_and_agrees_with_a_plain_tally():
    draw, stored, tally = random.Random(1), [], {}
    for _ in range(150):
        text = ""
        for number in draw.sample(range(1, 9), 4):
            line, weight, kind = draw.randint(1, 2), draw.choice([400, 410]), draw.random()
            if kind < 0.7:
                text += f"{number},{line},2003-10-04,Ann,10,100,{weight},\n"
                tally[number, line] = weight
            if kind > 0.5:
                text += f"{number},,,,,,,yes\n"
                tally = {key: one for key, one in tally.items() if key[0] != number}
        stored = posted(stored, rows(text))[0]
        stored = rows(tickets_text(stored), "") if stored else []
        assert pounds(stored) == sum(tally.values())
        assert {one.effect for one in posted(stored, rows(text))[1]} == {"unchanged"}


@pytest.mark.parametrize(
    ("stored", "sent", "message"),
    [
        ("", A + A.replace("4000", "4100"), "line 3, ticket: ticket 101 is also at .* line 2"),
        (LINES, "104,,2003-10-04,Ann,20,200,800,\n", "say which line"),
        ("", A.replace(",\n", ",perhaps\n"), "void: should be yes or no"),
        ("", A.replace("101", "1.23457E+11"), "a spreadsheet has rounded"),
        ("", A + ",2,2003-10-01,Ann,1,10,40,\n", "line 3, ticket: a row with a line number"),
        ("", A.replace("4000", ""), "line 2, retained_lb: a value is needed"),
        ("", A.replace("4000", "-4000"), "retained_lb: should be from zero"),
    ],
)
def test_what_cannot_be_told_is_refused(stored, sent, message):
    with pytest.raises(InputError, match=message):
        posted(rows(stored), rows(sent))


def test_a_table_written_anew_reads_the_same():
    header = "Date;Retained lb;Line;Price;Vessel\n"
    old = rows("20.10.2003;1,125;7;3,5;=Ann\n21.10.2003;3600,5;8;3,75;Bea\n", header)
    again = rows(tickets_text([*old, *rows(LINES)]), "")
    assert [(one.number, one.vessel, one.pounds) for one in again[:2]] == [
        ("", "=Ann", 1.125),
        ("", "Bea", 3600.5),
    ]
    assert again[0].others["price"] == "3,5"


@pytest.mark.parametrize(
    ("before", "after", "effects"),
    [
        (A + B, A + C, "unchanged dropped added"),
        (A + B, A + "102,,,,,,,yes\n", "unchanged voided"),
        (A, A.replace("4000", "4100"), "corrected"),
        (UNNUMBERED, UNNUMBERED.replace("450", "460"), "corrected"),
        (UNNUMBERED, UNNUMBERED.replace("10-05", "10-06"), "dropped added"),
        (UNNUMBERED, "105" + UNNUMBERED, "unchanged"),
        (UNNUMBERED * 2, UNNUMBERED, "unchanged dropped"),
    ],
)
def test_what_a_whole_table_does_to_the_old_one(before, after, effects):
    assert [one.effect for one in replaced(rows(before), rows(after))] == effects.split()


@pytest.mark.parametrize(
    ("more", "total", "found"),
    [
        ("", 0, {}),
        (LINES, 800, {}),
        (A.replace("101", "105").replace("Ann", "Dot"), 4000, {}),
        (A, 0, {"ticket_repeated": "note"}),
        ("101,,,,,,,yes\n", -4000, {"ticket_void": "note"}),
        ("101,,2003-10-01,Ann,10,100,400,\n", 400, {"ticket_lines_assumed": "doubt"}),
        (A.replace("101", "110"), 4000, {"likely_duplicate": "doubt"}),
        (",,2003-10-01,,100,1000,4000,\n", 4000, {"likely_duplicate": "doubt"}),
        ("105,,2003-10-05,Dot,100,1000,40000,\n", 40_000, {"impossible_mean_weight": "serious"}),
        ("105,,2003-10-05,Dot,100,1000,1814,\n", 1814, {"impossible_mean_weight": "serious"}),
        ("105,,2003-10-05,Dot,100,0,4000,\n", 4000, {"impossible_mean_weight": "serious"}),
        ("105,,2003-10-05,Dot,1,1,40,\n", 40, {"impossible_mean_weight": "doubt"}),
        ("105,,2003-10-05,Dot,1000,1000,4000,\n", 4000, {"catch_rate_unlike": "doubt"}),
        ("105,,2003-10-05,Dot,,,4000,\n", 4000, {}),
    ],
)
def test_the_pounds_that_count_and_what_is_said_of_them(more, total, found):
    tickets, findings = read_tickets(season(A + B + C + more), "landings")
    assert pounds(tickets) == 18_100 + total
    assert {one.code: one.severity for one in findings} == found


@pytest.mark.parametrize(
    ("numbers", "text", "pots"),
    [
        ("sample,", "7,10,90,400,5,10\n7,10,90,400,5,10\n", 10),
        ("ticket,", "7,1,0,0,0,0\n7,1,0,0,0,0\n7,1,9,40,0,0\n", 3),
        ("ticket,sample,", "7,1,1,0,0,0,0\n8,1,1,0,0,0,0\n8,1,1,0,0,0,0\n", 2),
    ],
)
def test_samples_count_once_by_their_own_number_and_not_by_their_trips(numbers, text, pots):
    samples = read_tickets(season(text, numbers + SAMPLES, "observer"), "observer")[0]
    again = rows(tickets_text(samples), "", "observer")
    assert sum(one.amounts["pot_lifts"] for one in samples) == pots
    assert [one.key for one in again] == [one.key for one in samples]


def test_a_mistyped_or_blank_count_is_left_out_of_the_rates():
    """The sound tickets have 4,500 crab in 18,100 lb and 300 pots."""
    folder = season(A + B + C + "105,,2003-10-05,Dot,100,10,4000,\n106,,2003-10-06,Eve,,,900,\n")
    sheet = Worksheet()
    season_totals(read_tickets(folder, "landings")[0], [], read_settings(folder), 0, sheet)
    steps = {one.name: one.value for one in sheet.steps}
    assert (steps["Mean weight"], steps["Retained CPUE"]) == pytest.approx((18_100 / 4500, 15))
    assert "leave out 2 of the landings" in sheet.notes[0]


def test_a_tac_that_is_met_exactly_is_reached_and_not_passed():
    folder = season("2003-10-01,0.1\n2003-10-02,0.2\n", "date,retained_lb\n", tac_lb=0.3)
    progress = season_progress(read_tickets(folder, "landings")[0], read_settings(folder))
    assert (progress.finishing_date, progress.remaining_lb) == ("2003-10-02", 0)
    assert not progress.findings


@pytest.mark.parametrize(
    ("days", "opens", "span", "codes"),
    [
        ([10], None, 7, ["pace_assumed"]),
        ([10], 8, 3, []),
        ([10], 12, 1, []),
        ([10, 11, 12], None, 3, []),
        ([10, 15], None, 10, []),
        ([10, 15], 9, 7, []),
        ([10, 22], None, 14, []),
    ],
)
def test_a_young_seasons_first_landings_were_not_caught_in_a_day(days, opens, span, codes):
    folder = season("".join(f"2003-10-{day},42000\n" for day in days), "date,retained_lb\n")
    settings = read_settings(folder).model_copy(update={"opens": opens and date(2003, 10, opens)})
    progress = season_progress(read_tickets(folder, "landings")[0], settings)
    assert progress.lb_per_day == 42_000 * len(days) / span
    assert [one.code for one in progress.findings] == codes


@pytest.mark.parametrize("heading", ["Ticket ID", "Ticket #", "ticket_num", "Fish Ticket No"])
def test_a_ticket_counts_once_under_the_usual_headings(heading):
    sent = rows(A, HEADER.replace("ticket", heading))
    assert [one.effect for one in posted(rows(A), sent)[1]] == ["unchanged"]


def test_a_status_of_void_is_a_void():
    sent = rows(f"{A[:-1]}Voided\n{B[:-1]}Final\n", HEADER.replace("void", "Status"))
    (left,) = posted(rows(A), sent)[0]
    assert (left.number, left.others) == ("102", {"status": "Final"})


@pytest.mark.parametrize(
    ("days", "is_stray"),
    [
        (["2004-06-05"], True),
        (["2003-01-05"], True),
        (["2003-11-30"], False),
        (["2003-12-10"], True),
        (["2003-12-06"], False),
        (["2004-02-05", "2004-02-08"], False),
    ],
)
def test_one_ticket_months_from_the_rest_is_doubted(days, is_stray):
    more = "".join(f"9{at},,{day},Dot,100,1100,4500,\n" for at, day in enumerate(days))
    findings = read_tickets(season(A + B + C + more), "landings")[1]
    assert [one.code for one in findings] == ["date_far_from_others"] * is_stray


def test_a_small_first_ticket_has_a_finishing_date():
    """At 1,000 lb a day, the other 593,000 take 593 days."""
    folder = season("2003-10-01,7000\n", "date,retained_lb\n")
    progress = season_progress(read_tickets(folder, "landings")[0], read_settings(folder))
    assert progress.finishing_date == "2005-05-16"


def test_a_status_that_voids_is_not_called_unused():
    header = "ticket,date,retained_lb,Status,port\n"
    folder = season("1,2003-10-01,400,Final,Adak\n2,2003-10-02,500,Voided,Adak\n", header)
    tickets, findings = read_tickets(folder, "landings")
    assert pounds(tickets) == 400
    assert findings[-1].message == "These columns of landings were not used: port."
