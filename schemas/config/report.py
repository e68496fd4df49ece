"""[report]: the pages and sheets written beside the tables."""

from schemas.config.base import Section


class ReportOptions(Section):
    tiles_url: str | None = None
