"""Surface trees to raised terms: names, simple types, reconstruction, and its messages.

Untrusted: the kernel re-checks what it makes. It uses `printing` and `raised`.
"""
