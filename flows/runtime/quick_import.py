"""For processes that are wasteroute's own: it changes a default of pydantic's."""


def defer_model_building() -> None:
    """Prefect and FastAPI define hundreds of models, and a run uses few. Each is now built when it is first used."""
    from pydantic import BaseModel

    BaseModel.model_config["defer_build"] = True
