"""The base of every section of `cuadre.toml`."""

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    """A misspelt setting is refused. Each field's docstring is its entry in the template and the docs."""

    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True)
