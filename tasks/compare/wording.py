"""A comparison's results in words, the same in the terminal and on the page."""

from collections.abc import Sequence
from typing import NamedTuple

from schemas.config import Config
from schemas.wording import count_of
from tasks.compare.changes import cautions
from tasks.compare.totals import LEAST_CHANGE, OTHER_WORK, Verdict, judge
from tasks.cost.tabulate import Row


class Figure(NamedTuple):
    column: str
    heading: str
    scale: int = 1

    def text(self, value: float, sign: str = "") -> str:
        """A whole number, unless it would round to nothing."""
        value *= self.scale
        decimals = 2 if abs(value) < 1 else 0
        return f"{value:{sign},.{decimals}f}" if round(value, decimals) else "0"


COST = Figure("total_cost", "cost")
FIGURES = (COST, Figure("vehicles", "truck shifts"), Figure("km", "km"), Figure("co2_t", "CO2 kg", 1000))


def change_text(row: Row, base: Row, figure: Figure) -> str:
    if (change := row[f"{figure.column}_change"]) is None:
        return "-"
    return figure.text(change, "+") + _share(change, base[figure.column], "+")


def noise_text(row: Row, figure: Figure) -> str:
    return "-" if (noise := row[f"{figure.column}_noise"]) is None else figure.text(noise)


def verdict_text(row: Row, base: Row) -> str:
    """A sentence or two that start with the variant's name."""
    name, other, verdict = row["config"], base["config"], row["verdict"]
    if verdict in OTHER_WORK:
        return f"{name} {verdict} than {other}: {_service(row, base)}. Their costs are not like for like."
    if verdict == Verdict.OTHER_CURRENCY:
        return (
            f"{name} is priced in {row['currency']} and {other} in {base['currency']}. Nothing is converted, so only "
            "trucks, km and CO2 are compared."
        )
    costs = f"{name} costs {_amount(row, base, 'total_cost')} {other} for the same work"
    if verdict != Verdict.OTHER_PRICES:
        return f"{costs}{_certainty(row, 'total_cost')}.{_electric(row, base)}"
    by_prices = COST.text(row["total_cost"] - row["cost_at_base_prices"], "+")
    return (
        f"{name} has other prices, which by themselves change the bill by {by_prices} {row['currency']}. At the same "
        f"prices its routes cost {_amount(row, base, 'cost_at_base_prices')} those of {other}"
        f"{_certainty(row, 'cost_at_base_prices')}.{_electric(row, base)}"
    )


def caution_texts(row: Row, base: Row, config: Config, base_config: Config) -> list[str]:
    """What the verdict and the noise cannot show."""
    texts = cautions(base_config, config)
    if config.solver.seconds and row["plans"] != base["plans"] and row["verdict"] not in OTHER_WORK:
        shorter = row if row["plans"] < base["plans"] else base
        texts.append(
            f"Each plan had the same time, so {shorter['config']}, with fewer plans, was searched less and may do "
            "better than shown."
        )
    is_unsettled = (row["cost_at_base_prices_noise"] or 0) >= LEAST_CHANGE["cost_at_base_prices"]
    is_claimed = judge(row, "cost_at_base_prices") in (Verdict.CHEAPER, Verdict.DEARER)
    if abs(row["vehicles_change"]) == 1 and is_unsettled and is_claimed and row["verdict"] not in OTHER_WORK:
        texts.append("The change is one truck shift, which a search can also win or lose by luck; compare more days.")
    return texts


def method_text(totals: Sequence[Row]) -> str:
    if (repeats := min(row["repeats"] for row in totals)) < 2:
        return "The search's noise is unknown for a config that was planned only once; --repeats 3 measures it."
    return (
        f"Each config was planned {repeats} times, with different random seeds, and the first is shown. The noise is "
        "the gap between the highest and the lowest total of one config, plus that of the other. A change no larger "
        "than that may be chance."
    )


def _electric(row: Row, base: Row) -> str:
    """Nothing where neither fleet has a battery."""
    if not row["electric_vehicles"] and not base["electric_vehicles"]:
        return ""
    text = f" Of its {count_of(row['vehicles'], 'truck shift')}, {row['electric_vehicles']:,} run on a battery."
    if price := row["break_even_carbon_price"]:
        text += f" These routes are the cheaper ones above a carbon price of {price:,.0f} {row['currency']} a tonne."
    return text


def _service(row: Row, base: Row) -> str:
    facts = [f"{row['tonnes']:,.2f} t against {base['tonnes']:,.2f} t"]
    if row["days"] != base["days"]:
        facts.append(f"a plan on {count_of(row['days'], 'day')} against {base['days']:,}")
    if row["missed_sites"]:
        facts.append(f"{count_of(row['missed_sites'], 'lift')} left out or lighter")
    if row["extra_sites"]:
        facts.append(f"{count_of(row['extra_sites'], 'lift')} added or heavier")
    return ", ".join(facts)


def _amount(row: Row, base: Row, figure: str) -> str:
    if judge(row, figure) == Verdict.SAME:
        return "the same as"
    change = row[f"{figure}_change"]
    size = f"{COST.text(abs(change))} {row['currency']}{_share(abs(change), base['total_cost'])}"
    return f"{size} {'less' if change < 0 else 'more'} than"


def _certainty(row: Row, figure: str) -> str:
    verdict = judge(row, figure)
    if verdict == Verdict.SAME:
        return ""
    if verdict == Verdict.NOISE_UNKNOWN:
        return ", but the search's noise was not measured, so that may be chance"
    if verdict != Verdict.WITHIN_NOISE and row[f"{figure}_noise"] < LEAST_CHANGE[figure]:
        return ", with every seed alike"
    noise = f"the search's own noise of {COST.text(row[f'{figure}_noise'])} {row['currency']}"
    return f", but that is within {noise}" if verdict == Verdict.WITHIN_NOISE else f", which is beyond {noise}"


def _share(part: float, whole: float, sign: str = "") -> str:
    percent = 100 * part / whole if whole else 0
    return f" ({percent:{sign}.1f} %)" if round(percent, 1) else ""
