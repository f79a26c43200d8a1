from mlctt.inductive.blocks import WorldBlock

Block = WorldBlock
