"""Discrete facility location: a cost matrix in, an allocation and a true lower bound out."""

from mfa.engines.discrete.allocate import allocate, allocate_quickly
from mfa.engines.discrete.engine import locate, solve
from mfa.engines.discrete.location import Location, evaluate
from mfa.engines.discrete.model import MAX_MODEL_PAIRS, lp_text
from mfa.engines.discrete.problem import MAX_PAIRS, Problem

__all__ = [
    "MAX_MODEL_PAIRS",
    "MAX_PAIRS",
    "Location",
    "Problem",
    "allocate",
    "allocate_quickly",
    "evaluate",
    "locate",
    "lp_text",
    "solve",
]
