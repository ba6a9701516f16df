"""A center is called by its town, unless the user has named it."""

from __future__ import annotations

from dataclasses import replace

from mfa.basics.text import unused
from mfa.geography.sites import town_name
from mfa.study import Study


def with_town_names(study: Study) -> Study:
    """A name changes no figure, so a solved plan stands. The sample keeps the paper's names."""
    taken, centers = {center.name for center in study.centers if center.named}, []
    for center in study.centers:
        if not (center.named or study.is_sample):
            name = unused(town_name(center.latitude, center.longitude), taken)
            center = center if name == center.name else replace(center, name=name)
            taken.add(name)
        centers.append(center)
    return study if tuple(centers) == study.centers else replace(study, centers=centers)
