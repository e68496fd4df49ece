"""A comparison as one page that needs no other file."""

from itertools import groupby
from typing import Any, NamedTuple

from tasks.compare.changes import changes
from tasks.compare.findings import Findings
from tasks.compare.totals import OTHER_WORK, Verdict, judge, other_work
from tasks.compare.wording import (
    COST,
    FIGURES,
    Figure,
    caution_texts,
    change_text,
    method_text,
    noise_text,
    verdict_text,
)
from tasks.cost.tabulate import Row
from tasks.publish import write_file
from tasks.report.render import render

TONES = {Verdict.CHEAPER: "better", Verdict.DEARER: "worse", Verdict.SERVES_LESS: "worse"}
TITLES = {"total_cost": "Cost", "vehicles": "Truck shifts", "km": "Distance", "co2_t": "CO₂"}


class Tile(NamedTuple):
    title: str
    change: str
    unit: str
    span: str
    remark: str
    tone: str


def write_comparison_page(findings: Findings) -> None:
    request, totals = findings.request, findings.totals
    base, config = totals[0], request.base.config
    variants = [
        {
            "row": row,
            "tone": TONES.get(row["verdict"], ""),
            "sentence": verdict_text(row, base),
            "tiles": [_tile(row, base, figure) for figure in FIGURES],
            "changes": changes(config, scenario.config),
            "cautions": caution_texts(row, base, scenario.config, config),
        }
        for row, scenario in zip(totals[1:], request.scenarios[1:], strict=True)
    ]
    page = render(
        "compare.html",
        request=request,
        totals=totals,
        variants=variants,
        days=[_day(list(rows)) for _, rows in groupby(findings.shown_days, lambda row: row["date"])],
        problems=findings.problems,
        notes=findings.notes,
        method=method_text(totals),
        data=_page_data(findings, totals),
    )
    write_file(config, request.page_path, page.encode())


def _tile(row: Row, base: Row, figure: Figure) -> Tile:
    """Only a change that is like for like, and beyond the noise, gets a colour."""
    own, tone, unit = judge(row, figure.column), "", _unit(row, figure)
    if own == Verdict.OTHER_CURRENCY:
        remark = "not compared"
    elif row["verdict"] in OTHER_WORK:
        remark, tone = f"not like for like: it {row['verdict']}", "void"
    elif figure == COST and row["verdict"] == Verdict.OTHER_PRICES:
        remark = f"{COST.text(row['total_cost'] - row['cost_at_base_prices'], '+')} of it is prices alone"
    elif own in (Verdict.SAME, Verdict.NOISE_UNKNOWN):
        remark = "no change" if own == Verdict.SAME else "may be chance"
    elif noise_text(row, figure) == "0":
        remark, tone = "the same with every seed", TONES.get(own, "")
    else:
        tone = TONES.get(own, "")
        remark = (
            f"{'beyond' if tone else 'may be chance: within'} the noise of {noise_text(row, figure)} {unit}".strip()
        )
    before, after = (f"{figure.text(its[figure.column])} {_unit(its, figure)}".strip() for its in (base, row))
    unit = "" if own == Verdict.OTHER_CURRENCY else unit
    return Tile(TITLES[figure.column], change_text(row, base, figure), unit, f"{before} → {after}", remark, tone)


def _unit(row: Row, figure: Figure) -> str:
    return {"total_cost": str(row["currency"]), "km": "km", "co2_t": "kg"}.get(figure.column, "")


def _day(rows: list[Row]) -> list[Row]:
    """Each config's row, with what stands in the way of comparing it or else its change in cost."""
    base, *variants = rows

    def change(row: Row) -> str:
        if row["status"] == "missing" or row["cost_at_base_prices"] is None:
            return "-"
        return other_work(row, base) or COST.text(row["total_cost"] - base["total_cost"], "+")

    return [base, *(row | {"change": change(row)} for row in variants)]


def _page_data(findings: Findings, totals: list[Row]) -> dict[str, Any]:
    first = next((data for maps in findings.maps.values() for data in maps if data), {})
    figures = {(str(row["date"]), row["config"]): row for row in findings.shown_days}

    def side(date: str, name: str, data: dict[str, Any] | None) -> dict[str, Any]:
        shown = {key: figures[date, name][key] for key in ("vehicles", "km", "total_cost", "currency", "error")}
        return shown | {key: data[key] if data else [] for key in ("trucks", "unserved")}

    return {
        "tiles": findings.request.base.config.report.model_dump(),
        "grid": first.get("grid"),
        "backdrop": first.get("backdrop", []),
        "totals": [
            {key: value for key, value in row.items() if key.endswith("_cost")}
            | {"label": [row["config"], *[f"({row['verdict']})"] * (row["verdict"] in OTHER_WORK)]}
            for row in totals
            if row["cost_at_base_prices"] is not None
        ],
        "days": {
            date: [side(date, row["config"], data) for row, data in zip(totals, maps, strict=True)]
            for date, maps in findings.maps.items()
        },
    }
