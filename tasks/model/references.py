"""How a change names a truck or a site where the id alone could mean several."""

from tasks.model.job import plan_label


def truck_reference(district: str, stream: str, vehicle_id: str) -> str:
    return f"{plan_label(district, stream)}/{vehicle_id}"


def site_reference(site_id: str, site_stream: str) -> str:
    return f"{site_id}/{site_stream}"
