"""The bundled languages. They import neither the harness nor the adapters."""
