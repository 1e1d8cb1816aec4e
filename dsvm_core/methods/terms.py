"""The terms that the paper's method is made of, in words and in symbols."""

from typing import NamedTuple


class Term(NamedTuple):
    label: str
    about: str
    symbols: str


TERMS = {
    "slope": Term("Its own slope", "downhill in its own bowl", "−α∇fᵢ(xᵢ)"),
    "links": Term("The pull of its links", "towards its neighbours", "Σⱼ wᵢⱼ (xⱼ − xᵢ)"),
    "correction": Term("The tracker’s correction", "learnt from its neighbours", "−αqᵢ"),
}
TRACKER = Term(
    "Tracker = own gradient + correction.",
    "Neighbours trade corrections until their trackers agree.",
    "yᵢ = ∇fᵢ(xᵢ) + qᵢ,  q̇ᵢ = Σⱼ aᵢⱼ (yⱼ − yᵢ)",
)
