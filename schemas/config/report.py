"""[report]: the pages and sheets written beside the tables."""

import re

from pydantic import field_validator

from schemas.config.base import Section


class ReportOptions(Section):
    tiles_url: str | None = None
    tiles_attribution: str = ""

    @field_validator("tiles_url")
    @classmethod
    def _tile_template(cls, url: str) -> str:
        placeholders = set(re.findall(r"\{([^}]*)\}", url))
        if placeholders - {"s", "r"} not in ({"z", "x", "y"}, {"z", "x", "-y"}):
            raise ValueError(
                f"{url!r} is no tile address; it needs {{z}}, {{x}} and {{y}}, may have {{s}} and {{r}}, "
                'and nothing else in braces: "https://tiles.example.org/{z}/{x}/{y}.png"'
            )
        return url
