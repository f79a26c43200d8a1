"""Small sources in Beluga's notation."""

NAT = "LF nat : type = | z : nat | s : nat -> nat;\n"
PLUS = """rec plus : [|- nat] -> [|- nat] -> [|- nat] = / total 1 /
fn m, n => case m of | [|- z] => n | [|- s M] => let [|- K] = plus [|- M] n in [|- s K];
"""
NEXT = "rec next : [|- nat] -> [|- nat] = fn n => let [|- N] = n in [|- s N];\n"
TWICE = "rec twice : [|- nat] -> [|- nat] = fn n => next (next n);\n"
TWO = "let two = twice [|- z];\n"
