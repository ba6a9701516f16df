"""Distances by road, from the network that ships in data/roads."""
