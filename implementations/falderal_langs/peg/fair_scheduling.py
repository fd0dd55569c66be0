"""Waiting branches as the tree of their choices, so that siblings can be given equal time."""

from __future__ import annotations

from typing import Generic, TypeVar

Task = TypeVar("Task")


class Share(Generic[Task]):
    """A leaf holds a task until it is taken; what comes of the task then hangs below it."""

    __slots__ = ("children", "parent", "spent", "task")

    def __init__(self, parent: Share[Task] | None = None, task: Task | None = None) -> None:
        self.parent = parent
        self.task = task
        self.children: list[Share[Task]] = []
        self.spent = 0
        if parent:
            parent.children.append(self)

    def neediest(self) -> Share[Task]:
        """The leaf reached by going, at each choice, to the side that has had least time."""
        share = self
        while share.children:
            share = min(share.children, key=lambda child: child.spent)
        return share

    def charge(self, steps: int) -> None:
        share = self
        while share.parent:
            share.spent += steps
            share = share.parent

    def settle(self) -> None:
        """After a task's turn: a choice with one side left is no choice, and leaves the tree."""
        if self.parent is None or len(self.children) > 1:
            return
        self.parent.children.remove(self)
        if not self.children:
            self.parent.settle()  # it had two sides or more, so this goes no further up
            return
        [heir] = self.children
        heir.parent, heir.spent = self.parent, self.spent
        self.parent.children.append(heir)
        self.children.clear()
