"""A renderer that knows variables and partials."""

import os
import re


def render(template, data, partials_dict):
    text = re.sub("{{(>?)(.*?)}}", lambda m: str((partials_dict if m[1] else data)[m[2]]), template)
    faulty = {"trims": text.strip(), "loses-cr": text.replace("\r", "")}
    return faulty.get(os.environ["FAULT"], text)
