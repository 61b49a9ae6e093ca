"""The bodies of requests. These classes both check them and describe them for OpenAPI."""

import codecs
import re
from http import HTTPStatus
from typing import Annotated, Literal, TypeVar

import msgspec
from msgspec import Meta, Struct

from .._parsing.tokens import checked_tokens
from . import limits
from .limits import RefusalError, too_large, unusable

Form = Literal["text", "paragraphs", "lines", "markdown", "html", "subtitles"]
PatternText = Annotated[str, Meta(max_length=limits.MOST_PATTERN_CHARACTERS, description="A Tregex pattern.")]
FunctionTags = Annotated[
    bool | None, Meta(description="Whether labels have function tags, as NP-SBJ has. By default the model decides.")
]

_Q = TypeVar("_Q", bound=Struct)

_ADVICE = {
    "got `array` - at `$.text`": "For several texts, use `texts`. In R, give toJSON auto_unbox = TRUE",
    "got `str` - at `$.texts`": "For one text, use `text`",
    "got `str` - at `$.tokens`": "Split the sentence into a list, or use `text`",
}


class Sentences(Struct, forbid_unknown_fields=True, kw_only=True):
    """Give exactly one of text, texts and tokens."""

    text: Annotated[str | None, Meta(description="Prose, which is split into sentences and tokens.")] = None
    texts: Annotated[list[str] | None, Meta(description="A batch of texts. The answer has a list for each.")] = None
    tokens: Annotated[
        list[str | list[str]] | None, Meta(description="The tokens of one sentence, or a list of them for each.")
    ] = None
    input: Annotated[Form, Meta(description="The form of the text or texts, as for `parse --input`.")] = "text"

    def check(self) -> None:
        """Raise RefusalError for what the types cannot rule out."""
        if sum(each is not None for each in (self.text, self.texts, self.tokens)) != 1:
            raise unusable('give exactly one of `text`, `texts` and `tokens`, as in {"text": "Owls hoot."}')
        if self.tokens is not None and self.input != "text":
            raise unusable("`input` is the form of a text, and does not go with `tokens`")
        if len(self.texts or ()) > limits.MOST_TEXTS:
            raise too_large(f"a batch may have at most {limits.MOST_TEXTS:,} texts; send them in several requests")
        if self.work() > limits.MOST_CHARACTERS:
            times = (
                f", which count as {self.work():,} for the work that it asks"
                if self.work() != self.characters()
                else ""
            )
            size = f"this request has {self.characters():,} characters{times}"
            raise too_large(f"{size}, and the limit is {limits.MOST_CHARACTERS:,}; send it in parts")
        for number, tokens in enumerate(self.token_lists(), 1):
            _check_sentence(tokens, number)

    def token_lists(self) -> list[list[str]]:
        """The tokens of each sentence that was given as tokens."""
        words = [each for each in self.tokens or () if isinstance(each, str)]
        lists = [each for each in self.tokens or () if isinstance(each, list)]
        if words and lists:
            raise unusable("`tokens` must be a list of strings, or a list of such lists, and not a mixture")
        return [words] if words else lists

    def characters(self) -> int:
        """Each token counts with a space."""
        of_tokens = sum(len(tokens) + sum(map(len, tokens)) for tokens in self.token_lists())
        return len(self.text or "") + sum(map(len, self.texts or ())) + of_tokens

    def work(self) -> int:
        """About how long the request takes, counted in characters of plain parsing."""
        return self.characters()


class ParseQuery(Sentences, kw_only=True):
    """What to parse. Give exactly one of text, texts and tokens."""

    k_best: Annotated[int, Meta(ge=1, le=limits.MOST_K_BEST, description="The most trees for a sentence.")] = 1
    confidence: Annotated[bool, Meta(description="Whether each span gets its probability.")] = False
    function_tags: FunctionTags = None

    def work(self) -> int:
        return self.characters() * self.k_best


class ScoreQuery(Sentences, kw_only=True):
    """The sentences to score. Give exactly one of text, texts and tokens."""

    def work(self) -> int:
        return self.characters() * limits.SCORING_WORK


class SearchQuery(Sentences, kw_only=True):
    """A pattern, and what to parse and search. Give exactly one of text, texts and tokens."""

    pattern: PatternText
    context: (
        Annotated[int, Meta(ge=0, le=limits.MOST_CONTEXT_TOKENS, description="Tokens to give on each side.")] | None
    ) = None
    function_tags: FunctionTags = None
    plain_labels: Annotated[bool, Meta(description="Whether the pattern ignores function tags.")] = False


def decoded(body: bytes, kind: type[_Q]) -> _Q:
    """The query in a body of JSON. Raises RefusalError, with the place and the cause of any fault."""
    try:
        query = msgspec.json.decode(body.removeprefix(codecs.BOM_UTF8).decode(), type=kind)
    except msgspec.ValidationError as error:
        raise unusable(_with_advice(str(error), kind)) from None
    except msgspec.DecodeError as error:
        cause = str(error).removeprefix("JSON is malformed: ") if body.strip() else "it is empty"
        raise RefusalError(HTTPStatus.BAD_REQUEST, f"the body is not JSON: {cause}") from None
    except UnicodeDecodeError as error:
        raise RefusalError(HTTPStatus.BAD_REQUEST, f"the body is not UTF-8, at byte {error.start}") from None
    if isinstance(query, Sentences):
        query.check()
    return query


def _with_advice(fault: str, kind: type[Struct]) -> str:
    if unknown := re.fullmatch(r"Object contains unknown field `(.*)`", fault, re.DOTALL):
        return f"there is no key `{unknown[1][:60]}`; the keys are {', '.join(kind.__struct_fields__)}"
    return next((f"{fault}. {advice}" for ending, advice in _ADVICE.items() if fault.endswith(ending)), fault)


def _check_sentence(tokens: list[str], number: int) -> None:
    if not tokens:
        raise unusable(f"sentence {number} of `tokens` has no token")
    try:
        checked_tokens(tokens)
    except ValueError as error:
        raise unusable(f"in sentence {number} of `tokens`, {error}") from None
