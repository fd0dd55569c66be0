import random
import shutil
import subprocess

import pytest

from falderal_py.authoring.strength.tree_sitter.conditionals import dead_spans

pytestmark = pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc")


def preprocess(text, *flags):
    command = ["gcc", "-E", "-P", "-xc++" if 'R"' in text else "-xc", *flags, "-"]
    return subprocess.run(command, input=text, capture_output=True, text=True)


def live_words(text, *flags):
    spans = dead_spans(text, lambda changed: preprocess(changed, *flags).returncode == 0)
    words = [each for each in text.split() if each.startswith("word")]
    return [w for w in words if not any(start <= text.index(w) < end for start, end in spans)]


def test_the_flags_of_the_build_decide():
    text = "word_a\n#ifdef X\nword_b\n#elif Y\nword_c\n#else\nword_d\n#endif\nword_e\n"
    assert live_words(text) == ["word_a", "word_d", "word_e"]
    assert live_words(text, "-DY") == ["word_a", "word_c", "word_e"]


@pytest.mark.parametrize(
    "text",
    [
        "/*\n#if 0\n*/ word_a /*\n#endif\n*/\n",
        'char *s = "/*";\n#if 1 /* a\n b */\nword_a\n#endif\n',
        "#if 0 || \\\n 1\nword_a\n#endif\n",
    ],
)
def test_only_whole_directives_count(text):
    assert live_words(text) == ["word_a"]


def test_a_build_that_never_reads_the_file_shows_nothing_dead():
    assert dead_spans("#ifdef X\nint x;\n#endif\n", lambda text: True) == []


@pytest.mark.parametrize("seed", range(4))
def test_what_lives_is_what_the_preprocessor_keeps(seed):
    chance, numbers = random.Random(seed), iter(range(100, 999))

    def block(depth):
        text = f"word{next(numbers)}\n"
        if depth and chance.random() < 0.8:
            heads = [f"#if {chance.randrange(2)}", f" # elif {chance.randrange(2)}", "#else"]
            branches = (f"{head}\n{block(depth - 1)}" for head in heads[: chance.randint(1, 3)])
            text += f"{''.join(branches)}#endif\nword{next(numbers)}\n"
        return text

    text = block(2)
    assert live_words(text) == preprocess(text).stdout.split()
