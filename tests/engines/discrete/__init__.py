"""Tests of the discrete facility-location engine."""
