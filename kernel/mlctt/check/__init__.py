"""The way into the kernel: a declaration or directive goes in, and an outcome comes out. It uses all below."""
