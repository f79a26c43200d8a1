"""Twelf's notation."""
