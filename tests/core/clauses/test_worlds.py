from tests.core.clauses.scripts import refuses


def test_no_instance_of_a_block_is_assumed():
    refuses(
        "never assumed",
        """
        block absurd has {x : void}
        claim echo in absurd forall {v : void} exists {w : void}
          conclude v
        claim c in absurd exists {u : void}
          call echo under {j : absurd} on (x j)
          conclude w
        """,
    )
