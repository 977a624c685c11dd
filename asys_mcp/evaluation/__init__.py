"""Admit, fit, score and diagnose a candidate: one job in, one result out."""
