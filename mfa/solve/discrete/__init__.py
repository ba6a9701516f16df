"""Discrete facility location: a cost matrix in, an allocation and a true lower bound out."""

from mfa.solve.discrete.allocate import allocate_quickly
from mfa.solve.discrete.engine import locate, solve
from mfa.solve.discrete.location import Location
from mfa.solve.discrete.model import MAX_MODEL_PAIRS, lp_text
from mfa.solve.discrete.problem import MAX_PAIRS, Problem

__all__ = [
    "MAX_MODEL_PAIRS",
    "MAX_PAIRS",
    "Location",
    "Problem",
    "allocate_quickly",
    "locate",
    "lp_text",
    "solve",
]
