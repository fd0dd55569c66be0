"""The values that flow between the steps, and the text and file helpers that all steps use."""
