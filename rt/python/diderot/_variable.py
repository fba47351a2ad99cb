"""The inputs and outputs of a program, as it describes them."""

from dataclasses import dataclass
from typing import Literal, TypedDict

Kind = Literal["bool", "int", "real", "string"]


class VariableJson(TypedDict):
    name: str
    doc: str
    type: str
    kind: Kind
    shape: list[int]
    axes: int
    sequence: bool
    ofStrands: bool


class ProgramJson(TypedDict):
    executable: str
    inputs: list[VariableJson]
    outputs: list[VariableJson]


@dataclass(frozen=True)
class Variable:
    """An input or an output."""

    name: str
    doc: str
    type: str  # as in the source
    kind: Kind  # of one component
    shape: tuple[int, ...]  # of a value, an element of a sequence or a voxel
    axes: int  # of an image, and otherwise 0
    is_sequence: bool
    is_of_strands: bool


def by_name(variables: list[VariableJson]) -> dict[str, Variable]:
    return {
        v["name"]: Variable(
            v["name"], v["doc"], v["type"], v["kind"], tuple(v["shape"]), v["axes"], v["sequence"], v["ofStrands"]
        )
        for v in variables
    }
