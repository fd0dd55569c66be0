"""A parser that puts all of the text into one element."""

import os
from types import SimpleNamespace
from xml.dom.minidom import Document

constants = SimpleNamespace(prefixes={})
getTreeBuilder = str


class HTMLParser:
    def __init__(self, tree):
        self.fault = os.environ["FAULT"]

    def parse(self, text, scripting):
        return self.parseFragment(text, "html", scripting)

    def parseFragment(self, text, context, scripting):
        document = Document()
        element = document.appendChild(document.createElement(context))
        if scripting and self.fault != "never-scripts":
            element.setAttribute("scripting", "on")
        text = text if self.fault == "keeps-cr" else text.replace("\r\n", "\n")
        element.appendChild(document.createTextNode(text))
        return document
