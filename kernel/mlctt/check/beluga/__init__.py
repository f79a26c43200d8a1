"""The declarations of Beluga's notation. `declaration` is the way in."""
