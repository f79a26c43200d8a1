"""What the notations with a lark grammar share: one scanner, one parser and one formatter, driven by a `Grammar`."""
