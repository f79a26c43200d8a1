from mlctt.metatheory.formulas import Formula as Formula
from mlctt.metatheory.verification import Verification

Inquiry = Verification
