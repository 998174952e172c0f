"""What `symmaint list` shows."""

from symmaint.distributions import FAMILIES
from symmaint.models.parameters import Decision
from symmaint.models.registry import MODEL_NAMES, model_class
from symmaint.reports.records import Record
from symmaint.reports.terminal import print_wrapped
from symmaint.verification.loading import bundled_papers


def catalogue_record() -> Record:
    return {
        "models": [model_record(name) for name in MODEL_NAMES],
        "distributions": [family.signature for family in FAMILIES.values()],
        "papers": list(bundled_papers()),
    }


def model_record(name: str) -> Record:
    model = model_class(name)
    return {
        "name": model.name,
        "title": model.title,
        "source": model.source,
        "parameters": [
            {
                "keyword": each.keyword,
                "symbol": each.short_name,
                "meaning": each.meaning,
                "accepts": each.accepts,
                "required": each.required,
                "default": None if each.default is None else each.text(each.when_left_out()),
                "decision": isinstance(each, Decision),
            }
            for each in model.declarations()
        ],
    }


def print_catalogue(catalogue: Record) -> None:
    print_wrapped("Models", style="bold")
    for model in catalogue["models"]:
        print_wrapped(model["source"], f"  {model['name']:<24}")
    print()
    print_wrapped("Distributions", style="bold")
    for signature in catalogue["distributions"]:
        print_wrapped(signature, "  ")
    print_wrapped("mixtures, such as 0.1*A + 0.9*B", "  ")
    print()
    print_wrapped("Papers", style="bold")
    print_wrapped(", ".join(catalogue["papers"]), "  ")
    print()
    print_wrapped("`symmaint list MODEL` shows a model's parameters.")


def print_model(model: Record) -> None:
    print_wrapped(f"{model['name']}: {model['title']}", style="bold")
    if model["source"]:
        print_wrapped(model["source"], "Source: ")
    print()
    parameters = model["parameters"]
    names = [", ".join(dict.fromkeys((each["symbol"], each["keyword"]))) for each in parameters]
    width = max(map(len, names), default=0)
    for name, each in zip(names, parameters, strict=True):
        print_wrapped(f"{each['meaning']}; {each['accepts']}{_need(each)}", f"  {name:<{width}}  ")


def _need(parameter: Record) -> str:
    if parameter["decision"]:
        return " (solved for, unless given)"
    if parameter["default"] is not None:
        return f" (default: {parameter['default']})"
    return "" if parameter["required"] else " (optional)"
