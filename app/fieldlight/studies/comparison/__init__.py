"""Ranking methods on a corpus."""
