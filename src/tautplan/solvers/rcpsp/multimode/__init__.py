"""Undated projects with plain links whose tasks have modes, or which have budgets."""
