from mlctt.metatheory.coverage.outputs import Outputs as Outputs
