"""Oracles for whole models. Each answers a `Question`: is there a solution with such and such values?"""
