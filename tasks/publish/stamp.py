"""What each file says about itself in its metadata, so that files of different runs can be told apart."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from schemas.errors import InputError
from schemas.tables.declare import FORMAT_VERSION

FORMAT_KEY, STAMP_KEY = "wasteroute_format", "wasteroute_stamp"


class PlanKey(NamedTuple):
    district: str
    stream: str


class Edition(NamedTuple):
    run_id: str
    fingerprint: str | None  # None if planning failed, so that it is never up to date


@dataclass(frozen=True)
class Stamp:
    # Also the plans without a row in this file, which is how an empty `unserved` differs from an old one.
    plans: Mapping[PlanKey, Edition] = field(default_factory=dict)
    source: str | None = None  # in a table of inputs, the digest of those inputs

    def as_metadata(self) -> dict[str, str]:
        plans = [[*key, *self.plans[key]] for key in sorted(self.plans)]
        return {FORMAT_KEY: str(FORMAT_VERSION), STAMP_KEY: json.dumps({"plans": plans, "source": self.source})}

    @classmethod
    def from_metadata(cls, metadata: Mapping[str, str], location: str) -> Self:
        """A file that another program has rewritten has no stamp, so none of its plans is up to date."""
        require_known_format(int(metadata.get(FORMAT_KEY, FORMAT_VERSION)), location)
        if STAMP_KEY not in metadata:
            return cls()
        stamp = json.loads(metadata[STAMP_KEY])
        return cls({PlanKey(*plan[:2]): Edition(*plan[2:4]) for plan in stamp["plans"]}, stamp["source"])


def require_known_format(version: int, location: str) -> None:
    if version > FORMAT_VERSION:
        raise InputError(
            f"{location} has format {version}, and this release of wasteroute knows only up to {FORMAT_VERSION}; "
            "upgrade wasteroute, or choose another output"
        )
