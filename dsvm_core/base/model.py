"""The base of every validated model, with errors that read as one sentence."""

import difflib
from collections.abc import Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any, Self, TypeVar, cast

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from .errors import InputError, InvalidValue
from .wording import quoted

Part = TypeVar("Part")
MOST_KEYS = 200
PLAIN_REASONS = {  # in place of pydantic's, which speak of parsing
    "int_parsing": "it must be a whole number, with no unit",
    "float_parsing": "it must be a number, with no unit",
}


if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)


class PlainErrors(ModelMetaclass):
    """Makes a constructor refuse as parse does. Overriding __init__ would change how pydantic checks nested models."""

    def __call__(cls, /, **values: Any) -> Any:
        return cast(type[Model], cls).parse(values)


class Model(BaseModel, metaclass=PlainErrors):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _refuse_many_keys(cls, values: Any) -> Any:
        """Refuse at once what pydantic would take long over, since it makes an error of every unknown key."""
        if isinstance(values, dict) and len(values) > MOST_KEYS:
            raise ValueError(f"There are {len(values):,} settings here, which is far more than exist.")
        return values

    @classmethod
    def parse(cls, values: object) -> Self:
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise cls._plain_error(error.errors()[0]) from None

    def replace(self, **changes: Any) -> Self:
        """Return a checked copy with some values changed."""
        return self.parse({**dict(self), **changes})

    def part(self, kind: type[Part]) -> Part:
        """Fill the dataclass kind with the settings of the same names. A low layer asks for values in this way."""
        return kind(**{field.name: getattr(self, field.name) for field in fields(kind)})  # type: ignore[arg-type]

    @classmethod
    def _plain_error(cls, error: Mapping[str, Any]) -> InputError:
        """Turn one of pydantic's errors into one sentence."""
        path = [str(step) for step in error["loc"]]
        if error["type"] == "value_error":
            return InputError(str(error["ctx"]["error"]))
        if error["type"] == "extra_forbidden":
            alike = (
                difflib.get_close_matches(path[0][:50], cls.model_fields, n=1, cutoff=0.75) if len(path) == 1 else []
            )
            guess = f": did you mean {quoted(alike[0])}?" if alike else "."
            return InputError(f"There is no setting called {quoted(path[-1])}{guess}")
        if error["type"] == "missing" and len(path) == 3 and path[1].isdigit():
            return InputError(f"Number {int(path[1]) + 1} of {quoted(path[0])} has no {quoted(path[2])}.")
        if not path:
            return InputError(f"A {cls.__name__.lower()} must be a JSON object of settings.")
        about = describe(cls, path[0])
        if len(path) == 1 and "minimum" in about:
            kind = "whole number" if about["whole"] else "number"
            limits = f"from {about['minimum']:,} to {about['maximum']:,}"
            return InputError(f"{about['label']} ({path[0]}) must be a {kind} {limits}.")
        reason = PLAIN_REASONS.get(error["type"]) or error["msg"].replace("valid tuple", "list")
        return InvalidValue(quoted(".".join(path)), reason=reason[0].lower() + reason[1:])


def setting(default: Any, label: str, help: str, *, within: tuple[float, float] | None = None, **control: Any) -> Any:
    """Return a field, with all that a control, a link or a manual needs to know of it.

    control may give symbol, choices (value → label), group, advanced, when (field → values that show it), and for
    a slider log, zero (a word for 0) and finest (the least stop above 0).
    """
    limits: dict[str, Any] = {"ge": within[0], "le": within[1]} if within else {}
    if within:
        control |= {"minimum": within[0], "maximum": within[1]}
    return Field(default, title=label, description=help, json_schema_extra=control, **limits)


def describe(model: type[BaseModel], name: str) -> dict[str, Any]:
    field = model.model_fields.get(name)
    if field is None or not isinstance(field.json_schema_extra, dict):
        return {}
    basics = {
        "label": field.title,
        "help": field.description,
        "default": field.default,
        "whole": field.annotation is int,
    }
    return basics | field.json_schema_extra
