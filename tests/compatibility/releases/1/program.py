from mlctt.core.budget import Budget
from mlctt.core.checker import declare, define
from mlctt.core.equality import equal
from mlctt.core.terms import TYPE, Apply, Declaration, Hat, Lambda, Pi, Variable

nat = Apply(declare("nat", TYPE, Budget()))
x = Declaration("x", 0, nat)
z = Apply(declare("z", nat, Budget()))
s = declare("s", Pi(x, nat), Budget())

# twice : {F^1 : nat[x : nat]} nat = \F. F[F[z]].
body = Variable(1, 0, (Variable(1, 0, (z,)),))
twice = define("twice", Pi(Declaration("F", 1, nat, (x,)), nat), Lambda("F", 1, body), Budget())

# twice (x. s x) = s (s z)
successor = Hat(1, ("x",), (0,), Apply(s, (Variable(0, 0),)))
assert equal(Apply(twice, (successor,)), Apply(s, (Apply(s, (z,)),)), Budget())
