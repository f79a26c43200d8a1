"""Theorems that are false, and theorems that are true, each named `claim`, over one prelude."""

from mlctt.check.beluga.declaration import check_program
from mlctt.report.declarations import Options
from mlctt.signature.scope import Signature
from mlctt.syntax.beluga.scanner import split
from mlctt.syntax.notations import BELUGA
from mlctt.workspace.runtime import run_deep

PRELUDE = r"""
LF void : type = ;
LF nat : type = | z : nat | s : nat -> nat;
LF tm : type = | lam : (tm -> tm) -> tm | app : tm -> tm -> tm;
LF eq : nat -> nat -> type = | refl : eq N N;
LF same : tm -> tm -> type = | alike : same M M;
LF le : nat -> nat -> type = | le_z : le z N | le_s : le M N -> le (s M) (s N);
schema terms = tm;
schema nats = nat;
schema pairs = block (x : tm, y : tm);
schema mixed = tm + nat;
inductive Bool : ctype = | Yes : Bool | No : Bool;
inductive Vec : [|- nat] -> ctype = | Nil : Vec [|- z] | Cons : Bool -> Vec [|- N] -> Vec [|- s N];
inductive Ord : ctype = | Zero : Ord | Limit : ([|- nat] -> Ord) -> Ord;
coinductive Stream : ctype = | Hd : Stream :: [|- nat] | Tl : Stream :: Stream;
"""

FALSE = {
    "a bare loop": "rec claim : [|- void] = / total / claim;",
    "the same argument": "rec claim : [|- nat] -> [|- void] = / total 1 / fn n => claim n;",
    "a rebuilt argument": """rec claim : [|- nat] -> [|- void] = / total 1 /
        fn n => case n of | [|- z] => claim [|- z] | [|- s N] => claim [|- N];""",
    "a partial application": """rec apply : ([|- nat] -> [|- void]) -> [|- void] = / total / fn f => f [|- z];
        rec claim : [|- nat] -> [|- void] = / total 1 / fn n => apply claim;""",
    "an inner function's argument": """rec apply : ([|- nat] -> [|- void]) -> [|- void] = fn f => f [|- s z];
        rec claim : [|- nat] -> [|- void] = / total 1 / fn n =>
        apply (fn m => case m of | [|- s M] => claim [|- M] | [|- z] => claim n);""",
    "arguments that take turns": """rec claim : [|- nat] -> [|- nat] -> [|- void] = / total 1 /
        fn m, n => case m of | [|- s M] => claim [|- M] [|- s z] | [|- z] => claim [|- s z] [|- z];""",
    "a mutual loop": """rec claim : [|- nat] -> [|- void] = / total 1 / fn n => other n
        and rec other : [|- nat] -> [|- void] = / total 1 / fn n => claim n;""",
    "a loop through a function that claims nothing": """rec claim : [|- void] = / total / other
        and rec other : [|- void] = claim;""",
    "a loop in a value": """rec loop : Bool -> [|- void] = fn b => loop b; let value = loop;
        rec claim : [|- void] = / total / value Yes;""",
    "a loop in a module": """module M = struct rec loop : [|- void] = loop; end
        rec claim : [|- void] = / total / M.loop;""",
    "a loop that shadows a theorem": """rec f : [|- nat] = / total / [|- z]; rec f : [|- void] = f;
        rec claim : [|- void] = / total / f;""",
    "a substitution that makes a term larger": r"""rec claim : [|- tm] -> [|- void] = / total 1 /
        fn m => case m of | [|- lam \x. M] => claim [|- M[lam \x. M]] | [|- app M N] => claim [|- M];""",
    "a substitution that is rebuilt": """rec claim : {g : terms} {$S : $[|- g, x : tm]} [|- void] = / total 2 /
        mlam g, $S => let $[|- $T, M] = $[|- $S] in claim [g] $[|- $T, app M M];""",
    "a function, η-expanded": r"""rec claim : [f : tm -> tm |- tm -> tm] -> [|- nat] = / total 1 /
        fn m => case m of | [f : tm -> tm |- \x. f M] => claim [f : tm -> tm |- f] | other => [|- z];""",
    "recursion on codata": "rec claim : Stream -> [|- void] = / total 1 / fn t => claim (t .Tl);",
    "a guarded call that is observed": "rec claim : Stream = / total / fun .Hd => [|- z] | .Tl => claim .Tl;",
    "a guarded call that is passed on": """rec tail : Stream -> Stream = / total / fn t => t .Tl;
        rec stream : Stream = fun .Hd => [|- z] | .Tl => tail stream;
        rec claim : Stream = / total / stream;""",
    "a guarded call that is named": """rec stream : Stream = fun .Hd => [|- z] | .Tl => let t = stream in t .Tl;
        rec claim : Stream = / total / stream;""",
    "a constructor as a guard": """inductive Endless : ctype = | More : Endless -> Endless;
        rec endless : Endless = More endless; rec claim : Endless = / total / endless;""",
    "induction through codata": """inductive T : ctype = | In : S -> T and coinductive S : ctype = | Out : S :: T;
        rec claim : T -> [|- void] = / total 1 / fn t => case t of | In u => claim (u .Out);""",
    "a missing constant": """rec claim : {N : [|- nat]} [|- eq N z] = / total /
        mlam N => let [|- z] = [|- N] in [|- refl];""",
    "a missing constructor": "rec claim : Bool -> Bool = / total / fn b => case b of | Yes => No;",
    "a missing observation": "rec claim : Stream = / total / fun .Hd => [|- z];",
    "a missing parameter": """rec claim : (g : nats) [g |- nat] -> Bool = / total /
        fn n => case n of | [g |- z] => Yes | [g |- s N] => No;""",
    "a missing entry": """rec claim : (g : terms) [g, x : tm |- tm] -> Bool = / total / fn m => case m of
        | [g, x : tm |- #p[..]] => Yes | [g, x : tm |- app M N] => No | [g, x : tm |- lam \\y. M] => No;""",
    "a missing field": r"""rec claim : (g : pairs) [g |- tm] -> Bool = / total /
        fn m => case m of | [g |- #p.1] => Yes | [g |- app M N] => No | [g |- lam \y. M] => No;""",
    "a missing alternative": """rec claim : {g : mixed} Bool = / total /
        mlam g => case [g] of | [] => Yes | [h, x : tm] => No;""",
    "a hypothesis of the empty type": "rec claim : [x : void |- void] -> [|- void] = / total / fn v => impossible v;",
    "a hypothesis that concludes in it": """rec claim : [f : nat -> void |- void] -> [|- void] = / total /
        fn v => impossible v;""",
    "strengthening a relevant variable": """rec claim : [x : nat |- nat] -> [|- nat] = / total /
        fn n => let [x : nat |- N[]] = n in [|- N];""",
    "strengthening past a higher-order entry": """rec claim : [f : tm -> nat, x : tm |- nat] -> Bool = / total /
        fn n => let [f : tm -> nat, x : tm |- N[f]] = n in Yes;""",
    "strengthening past a λ": r"""rec claim : [x : void |- (void -> nat) -> nat] -> Bool = / total /
        fn n => let [x : void |- \f. N[f]] = n in Yes;""",
    "strengthening past a schema": """schema casts = tm -> nat;
        rec claim : (g : casts) [g, x : tm |- nat] -> [g |- nat] = / total /
        fn n => let [g, x : tm |- N[..]] = n in [g |- N];""",
    "a context of another schema": """schema voids = void;
        rec strengthen : {g : terms} [g |- void] -> [|- void] = / total / mlam g => fn v => impossible v;
        rec claim : [|- void] = / total / strengthen [x : void] [x : void |- x];""",
    "a variable of another schema": """schema voids = void;
        rec strengthen : (g : terms) [g |- void] -> [|- void] = / total / fn v => impossible v;
        rec claim : (g : voids) [g |- void] -> [|- void] = / total / fn v => strengthen v;""",
    "a context of another schema in a constructor": """
        inductive Some : ctype = | Pack : (g : terms) [g |- void] -> Some;
        rec claim : [|- void] = / total / let Pack v = Pack [x : void |- x] in impossible v;""",
    "a field as a parameter": """rec none : {g : pairs} {#p : #[g |- tm]} [|- void] = / total /
        mlam g, #p => impossible [g |- #p];
        rec claim : [|- void] = / total / none [b : block (x : tm, y : tm)] [b : block (x : tm, y : tm) |- b.1];""",
    "a substitution as a renaming": """rec claim : {g : terms} {$S : $[g |- x : tm]} Bool = / total /
        mlam g, $S => let $[g |- #p] = $[g |- $S] in Yes;""",
    "a nonlinear pattern": """rec claim : [|- nat] -> [|- nat] -> Bool = / total /
        fn m, n => let ([|- K], [|- K]) = (m, n) in Yes;""",
    "an undetermined variable": """rec claim : [|- nat] -> [|- void] = / total /
        fn n => case n of | {V : [|- void]} [|- N] => [|- V];""",
    "an equation that is no pattern": """rec claim : {M : [x : nat |- nat]} [|- eq M[z] z] -> [|- void] =
        / total / mlam M => fn e => impossible e;""",
    "an occurrence that is not rigid": """
        rec claim : {F : [x : nat |- nat]} {N : [|- nat]} [|- eq N F[s N]] -> [|- void] =
        / total / mlam F, N => fn e => impossible e;""",
    "parameters that may be equal": """rec claim : {g : terms} {#p : #[g |- tm]} {#q : #[g |- tm]}
        [g |- same #p #q] -> [|- void] = / total / mlam g, #p, #q => fn e => impossible e;""",
    "a family that grows": """late : type. rec none : [|- late] -> [|- void] = / total / fn x => impossible x;
        one : late. rec claim : [|- void] = / total / none [|- one];""",
    "a family that grows in a module": """
        late : type. rec none : [|- late] -> [|- void] = / total / fn x => impossible x;
        module M = struct one : late. end rec claim : [|- void] = / total / none [|- M.one];""",
    "a constant in a module": """late : type. module M = struct one : late. end
        rec claim : [|- late] -> [|- void] = / total / fn x => impossible x;""",
    "a constant that is shadowed": """late : type. one : late. LF other : type = | one : other;
        rec claim : [|- late] -> [|- void] = / total / fn x => impossible x;""",
    "a subordination that grows": """late : type. one : late.
        rec drop : [x : void |- late] -> [|- late] = / total / fn l => let [x : void |- L[]] = l in [|- L];
        two : void -> late. rec claim : [|- late] = / total / drop [x : void |- two x];""",
    "a negative type": """inductive Bad : ctype = | Wrap : (Bad -> [|- void]) -> Bad;
        rec claim : Bad -> [|- void] = / total / fn b => let Wrap f = b in f b;""",
    "a negative type behind a typedef": """stratified Bad : ctype = | Wrap : (Bad -> [|- void]) -> Bad;
        typedef Hidden : ctype = Bad;
        rec claim : Hidden -> [|- void] = / total / fn b => let Wrap f = b in f b;""",
    "a negative group": """
        inductive A : ctype = | Wrap : (B -> [|- void]) -> A and inductive B : ctype = | Back : A -> B;
        rec claim : A -> [|- void] = / total / fn a => let Wrap f = a in f (Back a);""",
    "negative codata": """coinductive Bad : ctype = | Run : Bad :: Bad -> [|- void];
        rec claim : Bad -> [|- void] = / total / fn b => b .Run b;""",
    "a stratified type that stays level": """stratified Bad : [|- nat] -> ctype =
        | Wrap : (Bad [|- N] -> [|- void]) -> Bad [|- N];
        rec claim : Bad [|- z] -> [|- void] = / total / fn b => let Wrap f = b in f b;""",
    "a stratified type over every index": """stratified Bad : [|- nat] -> ctype =
        | Wrap : (Bad [|- M] -> [|- void]) -> Bad [|- s N];
        rec claim : Bad [|- s z] -> Bool = / total / fn b => let Wrap f = b in Yes;""",
    "a stratified type on an η-expansion": r"""stratified Bad : [f : tm -> tm |- tm -> tm] -> ctype =
        | Wrap : (Bad [f : tm -> tm |- f] -> [|- void]) -> Bad [f : tm -> tm |- \x. f x];
        rec claim : Bad [f : tm -> tm |- f] -> [|- void] = / total / fn b => let Wrap f = b in f b;""",
    "void from an η-expansion": r"""stratified Bad : [|- nat -> nat] -> ctype =
        | Wrap : (Bad [|- s] -> [|- void]) -> Bad [|- \x. s x];
        rec self : Bad [|- s] -> [|- void] = / total / fn b => let Wrap f = b in f b;
        rec claim : [|- void] = / total / self (Wrap self);""",
    "a stratified type on a longer context": """stratified Bad : {g : terms} ctype =
        | Wrap : {g : terms} (Bad [g, x : tm] -> [|- void]) -> Bad [g];
        rec claim : Bad [] -> Bool = / total / fn b => let Wrap [] f = b in Yes;""",
    "a stratified type beside an inductive one": """stratified A : [|- nat] -> ctype =
        | Wrap : (B -> [|- void]) -> A [|- z] and inductive B : ctype = | Back : A [|- z] -> B;
        rec claim : A [|- z] -> [|- void] = / total / fn a => let Wrap f = a in f (Back a);""",
}

TRUE = {
    "two fields of one block": """rec claim : {g : pairs} {#p : #[g |- block (x : tm, y : tm)]}
        [g |- same #p.1 #p.2] -> [|- void] = / total / mlam g, #p => fn e => impossible e;""",
    "a variable that no branch mentions": """rec claim : {D : [|- le M z]} [|- le M N] -> Bool = / total /
        mlam D => fn e => case e of | [|- le_z] => Yes;""",
    "a term that a renaming takes to a variable": """inductive Var : (g : terms) [g |- tm] -> ctype =
        | Is : {#p : #[g |- tm]} Var [g |- #p];
        rec claim : (g : terms) (h : terms) {$R : $[h |-# g]} {M : [g |- tm]} Var [h |- M[$R]] -> Var [g |- M] =
        / total / mlam $R, M => fn v => case v of | Is [_ |- _] => Is [_ |- _];""",
    "induction on a term": """rec claim : {N : [|- nat]} [|- le N N] = / total 1 /
        mlam N => case [|- N] of | [|- z] => [|- le_z] | [|- s M] => let [|- D] = claim [|- M] in [|- le_s D];""",
    "induction on a derivation": """rec claim : [|- le A B] -> [|- le B C] -> [|- le A C] = / total 1 /
        fn d, e => case d of | [|- le_z] => [|- le_z]
        | [|- le_s D] => let [|- le_s E] = e in let [|- F] = claim [|- D] [|- E] in [|- le_s F];""",
    "induction on a value": """rec claim : Vec [|- N] -> Bool = / total 1 /
        fn v => case v of | Nil => Yes | Cons b w => claim w;""",
    "induction through a function": """rec claim : Ord -> Bool = / total 1 /
        fn o => case o of | Zero => Yes | Limit f => claim (f [|- z]);""",
    "induction on a context": """rec claim : {g : mixed} Bool = / total 1 /
        mlam g => case [g] of | [] => Yes | [h, x : tm] => claim [h] | [h, x : nat] => claim [h];""",
    "induction under a binder": r"""rec claim : (g : terms) [g |- tm] -> Bool = / total 1 / fn m => case m of
        | [g |- #p] => Yes | [g |- app M N] => claim [g |- N] | [g |- lam \x. M] => claim [g, x : tm |- M];""",
    "blocks": r"""rec claim : (g : pairs) [g |- tm] -> Bool = / total 1 / fn m => case m of
        | [g |- #p.1] => Yes | [g |- #p.2] => No | [g |- app M N] => No
        | [g |- lam \x. M] => claim [g, b : block (x : tm, y : tm) |- M[.., b.1]];""",
    "a lexicographic order": """rec ack : [|- nat] -> [|- nat] -> [|- nat] = fn m, n => case (m, n) of
        | ([|- z], [|- N]) => [|- s N] | ([|- s M], [|- z]) => ack [|- M] [|- s z]
        | ([|- s M], [|- s N]) => ack [|- M] (ack m [|- N]);
        rec claim : [|- nat] = / total / ack [|- z] [|- z];""",
    "mutual recursion": """rec claim : [|- nat] -> Bool = / total 1 / fn n => other n
        and rec other : [|- nat] -> Bool = / total 1 / fn n => case n of | [|- z] => Yes | [|- s N] => claim [|- N];""",
    "corecursion": """rec from : [|- nat] -> Stream = fun [|- N] .Hd => [|- N] | [|- N] .Tl => from [|- s N];
        rec claim : Stream = / total / from [|- z];""",
    "a clash": "rec claim : [|- eq z (s N)] -> [|- void] = / total / fn e => impossible e;",
    "an index that excludes a constructor": """rec claim : Vec [|- s N] -> Bool = / total /
        fn v => let Cons b w = v in b;""",
    "the occurs check": "rec claim : [|- eq N (s N)] -> [|- void] = / total / fn e => impossible e;",
    "a variable that only one side has": """rec claim : [x : tm |- same x M[]] -> [|- void] = / total /
        fn e => impossible e;""",
    "pruning": """rec claim : {M : [x : tm |- tm]} [x : tm |- same (app M M) N[]] -> [|- tm] = / total /
        mlam M => fn e => let [x : tm |- alike] = e in let [x : tm |- K[]] = [x : tm |- M] in [|- K];""",
    "strengthening": """rec claim : (g : terms) [g |- nat] -> [|- nat] = / total /
        fn n => let [g |- N[]] = n in [|- N];""",
    "a parameter": """rec claim : {g : terms} {#p : #[g, x : tm |- tm]} Bool = / total / mlam g, #p =>
        case [g, x : tm |- #p] of | [g, x : tm |- x] => Yes | [g, x : tm |- #q[..]] => No;""",
    "a substitution": """rec claim : {g : terms} {h : terms} {$S : $[h |- g, x : tm]} [h |- tm] = / total /
        mlam g, h, $S => let $[h |- $T, M] = $[h |- $S] in [h |- M];""",
    "a stratified type": """stratified Red : [|- nat] -> ctype = | Base : Red [|- z]
        | Step : (Red [|- N] -> Red [|- N]) -> Red [|- s N];
        rec claim : Red [|- s N] -> Red [|- N] -> Red [|- N] = / total / fn f, x => let Step g = f in g x;""",
}


class Judged:
    """The theorems of a text after the prelude, by name, and its diagnostics."""

    def __init__(self, text):
        self.theorems, self.diagnostics = {}, []
        run_deep(lambda: self._check(PRELUDE + text))
        self.codes = {each.code for each in self.diagnostics}

    def _check(self, text):
        signature = Signature()
        for chunk in split(text):
            checked = check_program(BELUGA.parse(chunk.text), signature, Options(), None)
            signature.extend(checked.exports)
            self.theorems |= {row.name: row for row in checked.report.theorems}
            self.diagnostics += checked.report.diagnostics
