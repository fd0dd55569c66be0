"""S-expression text: a reader and a printer that leave the choice of values to each language."""

from falderal_langs.sexp.printer import write
from falderal_langs.sexp.reader import Atom, Form, Node, String, fold, read_all, read_one

__all__ = ["Atom", "Form", "Node", "String", "fold", "read_all", "read_one", "write"]
