"""The hash in ids and shards. Importing hashlib loads OpenSSL, which slows a cold start."""

try:
    from _blake2 import blake2s
except ImportError:
    from hashlib import blake2s

__all__ = ["blake2s"]
