"""Bytes on their way in and out: unpacking, decoding, and files that are replaced whole."""
