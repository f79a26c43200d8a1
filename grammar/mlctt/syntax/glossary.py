"""What each directive says, with an example that is right in both notations."""

from typing import Final

MEANINGS: Final = {
    "%mode": "Says which explicit arguments of a family are inputs (+), outputs (-) or neither (*).",
    "%block": "Names a group of assumptions. The variables after some stand for any terms.",
    "%worlds": "The family is used only in contexts that are made of these blocks.",
    "%terminates": "Each recursive call is smaller in this order.",
    "%reduces": "Whenever the family succeeds, the first order is related so to the second.",
    "%covers": "Some clause of the family matches any inputs.",
    "%total": "The family is a theorem: all inputs have outputs, by induction on this order.",
    "%unique": "The inputs determine the outputs that are marked -1.",
    "%freeze": "These families may have no more constants.",
    "%thaw": "These families may have more constants again. What rests on that is at best trusted.",
    "%subord": "Terms of the first family may occur in those of the second.",
    "%theorem": "Declares a family and its mode.",
    "%assert": "The theorem is taken as total, and is trusted.",
    "%trustme": "The directive after it is not verified. What rests on that is at best trusted.",
}
EXAMPLES: Final = {
    "%mode": "%mode plus +M +N -K.",
    "%block": "%block b : some {A : tp} block {x : tm A}.",
    "%worlds": "%worlds (a | b) (plus _ _ _).",
    "%terminates": "%terminates M (plus M _ _).",
    "%reduces": "%reduces N <= K (plus _ N K).",
    "%covers": "%covers plus +M +N -K.",
    "%total": "%total M (plus M _ _).",
    "%unique": "%unique plus +M +N -1K.",
    "%freeze": "%freeze nat.",
    "%thaw": "%thaw nat.",
    "%subord": "%subord (nat tm).",
    "%theorem": "%theorem t : forall* {N} forall {D : even N} exists {E : odd (s N)} true.",
    "%assert": "%assert (t _ _).",
}
