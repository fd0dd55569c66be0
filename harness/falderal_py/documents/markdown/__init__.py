"""What the Markdown formats share: the parser, headings, fences and sections."""
