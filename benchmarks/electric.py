"""Write the configs of the worked example in docs/electric.md, and print the command that compares them.

python -m benchmarks.electric AMSTERDAM/one-fleet.toml out/electric
"""

import argparse
import shlex
from pathlib import Path
from typing import Any

import tomli_w

from schemas.config.fleet import VehicleType
from tasks.settings import config_file, load_config

# docs/electric.md gives the source of each figure, or says that it is assumed.
BATTERIES_KWH = (100, 200, 300)
USABLE_SHARE = 0.8
BATTERY_T_PER_KWH, ENGINE_T, MOST_GROSS_T = 3.5 / 300, 1, 28
EXTRA_PRICE_AT_300_KWH, PRICE_PER_BATTERY_KWH, SHIFTS_IN_A_LIFE = 250_000, 300, 10 * 260
IDLE_L_PER_H, KWH_PER_LIFT, EFFICIENCY = 3, 0.75, 0.8
ELECTRICITY = {"price_per_kwh": 0.2, "co2_t_per_kwh": 0.0003}
CHARGER_KW = 150
DEAR_CARBON_PER_T = 1000


def electric_keys(diesel: VehicleType, battery_kwh: float) -> dict[str, Any]:
    """What differs from the diesel truck."""
    tare_t = round(diesel.tare_t + battery_kwh * BATTERY_T_PER_KWH - ENGINE_T, 1)
    extra_price = EXTRA_PRICE_AT_300_KWH - (300 - battery_kwh) * PRICE_PER_BATTERY_KWH
    return {
        "tare_t": tare_t,
        "capacity_t": min(diesel.capacity_t, MOST_GROSS_T - tare_t),
        "fixed_cost": round(diesel.fixed_cost + extra_price / SHIFTS_IN_A_LIFE),
        "battery": {"usable_kwh": USABLE_SHARE * battery_kwh, "efficiency": EFFICIENCY, "kwh_per_lift": KWH_PER_LIFT},
    }


def write_configs(base: Path, folder: Path) -> list[Path]:
    """The diesel fleet first, and then its variants."""
    trucks = load_config(base).vehicles
    plugged = {"base": "diesel.toml", "energy": ELECTRICITY, "stations": [{"id": "*", "charger_kw": CHARGER_KW}]}
    offered = [
        truck.model_dump(mode="json", by_alias=True, exclude_unset=True)
        | {"id": f"electric-{truck.id}", **electric_keys(truck, BATTERIES_KWH[0])}
        for truck in trucks
    ]
    documents: dict[str, dict[str, Any]] = {
        "diesel": {"base": str(config_file(base)), "output": ".", "energy": {"idle_l_per_h": IDLE_L_PER_H}},
        **{
            f"electric-{kwh}": plugged | {"vehicles": [{"id": it.id, **electric_keys(it, kwh)} for it in trucks]}
            for kwh in BATTERIES_KWH
        },
        "mixed": plugged | {"vehicles": offered},
        f"mixed-at-{DEAR_CARBON_PER_T}": {"base": "mixed.toml", "energy": {"carbon_price_per_t": DEAR_CARBON_PER_T}},
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, document in documents.items():
        (folder / f"{name}.toml").write_text(tomli_w.dumps(document), encoding="utf-8")
    return [folder / f"{name}.toml" for name in documents]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("config", type=Path, help="of a diesel fleet")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--date", default="2020-03-02")
    options = parser.parse_args()
    configs = map(str, write_configs(options.config, options.folder))
    print(shlex.join(["wasteroute", "compare", *configs, "--from", options.date, "--to", options.date]))


if __name__ == "__main__":
    main()
