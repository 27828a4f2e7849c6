"""Deciding cases: from a record to its outputs and the rules that decide them, or the reason why it has none."""
