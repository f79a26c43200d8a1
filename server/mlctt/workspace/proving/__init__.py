"""The search for clauses and lemmas, which checks what it finds as text. It knows no file and no project."""
