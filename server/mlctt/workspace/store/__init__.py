"""Results without their terms, for the disk cache and for worker processes. It uses `engine`."""
