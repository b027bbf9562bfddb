"""JSON and YAML files, which hold a bare message, a request or a reply."""

from typing import Any

from orgplan.errors import InvalidInputError, Violation
from orgplan.files.loaded import Loaded, M, is_plan
from orgplan.messages import descriptor_of, from_dict, load_json

_BESIDE_A_PLAN = ("summary", "evaluation", "problem", "steps", "failed_step", "failedStep")


def read_document(message_type: type[M], name: str, text: str, *, is_yaml: bool) -> Loaded[M]:
    descriptor = descriptor_of(message_type)
    if is_yaml:
        from orgplan.files.yaml_text import load_yaml, typed

        data = load_yaml(text, name)
    else:
        data = load_json(text, name)
    loaded = Loaded(message_type(), places={"": name})
    root = "plan" if is_plan(descriptor) else "problem"
    if isinstance(data, dict) and {root, "summary"}.isdisjoint(descriptor.fields_by_name):
        data = _unwrap(data, root, name, loaded.warnings)
    try:
        loaded.message = from_dict(typed(data, descriptor) if is_yaml else data, message_type, root)
    except InvalidInputError as error:
        raise InvalidInputError(
            Violation(v.field, f"{v.description} [{name}]") for v in error.violations
        ) from None
    return loaded


def _unwrap(data: dict[str, Any], root: str, name: str, warnings: list[str]) -> Any:
    if root == "plan" and "summary" in data and "plan" not in data:
        raise InvalidInputError.at(name, "this reply holds no plan")
    if root not in data:
        return data
    expected = {root, "options", *(_BESIDE_A_PLAN if root == "plan" else ())}
    if unknown := [key for key in data if key not in expected]:
        raise InvalidInputError(
            Violation(f"{key!r:.80}", f"unknown field beside {root} [{name}]") for key in unknown
        )
    if data.get("options"):
        warnings.append(f"{name}: its options are ignored; give them with the request instead")
    return data[root]
