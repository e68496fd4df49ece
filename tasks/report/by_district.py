"""Plans as the dashboard counts them: by the districts of their sites."""

from collections import defaultdict

import pyarrow as pa
import pyarrow.compute as pc

from schemas.tables.declare import NUMBER

PLAN = ["date", "district", "stream", "run_id"]


def by_district(costs: pa.Table, district_costs: pa.Table) -> pa.Table:
    """`costs`, with each pool's row replaced by one for each of its districts and streams.

    A plan that has no rows in `district_costs`, as those of the first release, stays as it is.
    """
    is_pooled = pc.not_equal(district_costs["district"], district_costs["site_district"])
    shares = defaultdict(list)
    for share in district_costs.filter(is_pooled).to_pylist():
        own = {"district": share["site_district"], "stream": share["site_stream"]}
        shares[tuple(share[name] for name in PLAN)].append(share | own)
    if not shares:
        return costs
    rows = [plan | share for plan in costs.to_pylist() for share in shares.get(tuple(map(plan.get, PLAN)), [{}])]
    fields = (field.with_type(NUMBER) if field.name in ("vehicles", "trips") else field for field in costs.schema)
    return pa.Table.from_pylist(rows, pa.schema(fields))
